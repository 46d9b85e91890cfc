// Before a trustee does anything with a poll: is their key in it, and is it the poll that the organiser made?
import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import { hintOf } from '../common/fields.js'
import { useCommonTexts } from '../common/language.js'
import { Card, Digest, Notice } from '../common/parts.js'
import { DIGEST_LABEL, KeyList, type KnownPoll, listOf, plural } from '../common/roles.js'
import { useTask } from '../common/task.js'
import { type Key, LoadKey } from './key.js'

export function Stop({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <Card title={`Stop: ${title}`} focus>
      <Notice tone="bad">{children}</Notice>
      <p>
        <strong>Next: tell the organiser and the other trustees, in person or by phone.</strong> Keep your key
        file.
      </p>
    </Card>
  )
}

interface ConfirmProps {
  view: KnownPoll['view']
  own?: Key
  /** Why the trustee is asked, if it is not simply the first time. */
  doubt?: 'changed' | 'unknown here'
  onKey(key: Key): void
  onConfirm(): Promise<void>
}

const DOUBTS = {
  changed:
    'This is not the poll that you confirmed before. That is in order only if the organiser tells you that they have made it again, and has posted a new notice.',
  'unknown here':
    'The server says that you have confirmed this poll, but this browser has no note of it. If you did so on another device, check it once more here. If you never did, tell the organiser.',
}

export function Confirm({ view, own, doubt, onKey, onConfirm }: ConfirmProps): VNode {
  const [differs, setDiffers] = useState(false)
  const { run, report } = useTask()
  const warning = doubt && <Notice tone="warning">{DOUBTS[doubt]}</Notice>
  if (!own) {
    return (
      <Card key="load" title="Next: load your key file, to check the poll" focus>
        {warning}
        <p>
          The organiser has made the poll. This page will look for your key in it. The file stays on your
          device, and its name starts with “secret-key”.
        </p>
        <LoadKey onKey={onKey} />
        <p class="note">
          If you have lost it, or never made one, tell the organiser and the other trustees now.
        </p>
      </Card>
    )
  }
  if (differs) {
    return (
      <>
        <Stop title="this is not the organiser’s poll">
          The server may be showing you a decoy, while people’s answers would go to other keys. Nothing was
          confirmed. Nobody should answer this poll.
        </Stop>
        <div>
          <button type="button" class="plain" onClick={() => setDiffers(false)}>
            Compare again
          </button>
        </div>
      </>
    )
  }
  return (
    <>
      <Card key="compare" title="Next: compare this poll with the organiser’s notice" focus>
        {warning}
        <p>
          Your key is in this poll. But a dishonest server could show you one poll and everyone else another.
          So look at the notice that the organiser has posted, or have them read it to you{' '}
          <strong>in person or by phone</strong>. A copy that came through this site proves nothing.
        </p>
        <Digest label={DIGEST_LABEL} value={view.digest}>
          It must be the same on the notice, to the last character. Any change to the poll would change it.
        </Digest>
        <KeyList keys={view.keys} own={own.keyId} />
        <p class="note">
          The notice must show the same number for your key. You should know every trustee as a real person,
          and agree with the questions below.
        </p>
        <div class="actions">
          <button type="button" onClick={() => run('Confirming…', onConfirm)}>
            They match: confirm the poll
          </button>
          <button type="button" class="danger" onClick={() => setDiffers(true)}>
            They differ
          </button>
        </div>
        {report}
      </Card>
      <Contents view={view} />
    </>
  )
}

function Contents({ view }: Pick<KnownPoll, 'view'>): VNode {
  const texts = useCommonTexts()
  const { questions, groups, minimum, approvals, threshold, trustees } = view
  const wordingOf = (name: string) => questions.find((each) => each.name === name)?.text ?? name
  const byGroup = groups.map(({ name, invited }) => `${invited} for ${name}`)
  return (
    <Card title="What you are confirming">
      {view.text && (
        <p class="lead" dir="auto">
          {view.text}
        </p>
      )}
      <ol class="points">
        {questions.map((question) => (
          <li key={question.name}>
            <bdi>{question.text ?? question.name}</bdi>
            <p class="note">
              {[
                question.optional && texts.optional,
                hintOf(question, texts),
                question.type === 'boolean' && 'Yes or no.',
                'options' in question && question.options.join(' · '),
                'by' in question && question.by && `Broken down by “${wordingOf(question.by)}”`,
                'spread' in question && question.spread && 'The result shows how far answers spread.',
              ]
                .filter(Boolean)
                .join(' ')}
            </p>
          </li>
        ))}
      </ol>
      <p>
        There are <strong>{plural(view.invited ?? 0, 'invitation')}</strong>
        {groups.length > 0 && `: ${listOf(byGroup)}`}. If that is more than there are people, ask the
        organiser why: whoever holds spare ones can answer with them.
      </p>
      <p>
        No total is shown for fewer than {minimum} people. After the poll closes, {approvals} of the{' '}
        {trustees} trustees must approve, and then any {threshold} can decrypt the totals.
      </p>
    </Card>
  )
}
