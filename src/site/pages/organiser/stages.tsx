// A poll once it is made: handing it out, opening it, closing it and waiting for the trustees.
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { checkCode } from '../../../poll/respond.js'
import { links, type PollStatus, type TrusteeStatus } from '../../protocol.js'
import { Card, Notice } from '../common/parts.js'
import {
  Ask,
  dayOf,
  Form,
  fetchPoll,
  type KnownPoll,
  listOf,
  plural,
  Steps,
  someOf,
  TextField,
  Turnout,
} from '../common/roles.js'
import { call } from '../common/server.js'
import { Loading, useLoaded, useTask } from '../common/task.js'
import { ClosingDate, STEPS } from './editor.js'
import { type Invitations, NoticeSheet, PollNotice, Slips, saveCodes } from './invitations.js'
import { useWarningOnLeaving } from './kept.js'
import { LinkToCopy, type PollProps, Trustees } from './trustees.js'

type Test = (trustee: TrusteeStatus) => boolean

/** The one next step, from the server's word alone. */
export function nextStepOf({ stage, trustees, terms, counted, round, damaged }: PollStatus): string {
  const namesNot = (test: Test) => trustees.filter((each) => !test(each)).map(({ name }) => name)
  function whoIsNeeded(needed: number, hasDone: Test): string {
    const others = namesNot(hasDone)
    return someOf(needed - (trustees.length - others.length), others)
  }
  if (damaged) return 'ask whoever runs the server to restore this poll’s files, which are damaged'
  if (stage === 'draft' || !terms) {
    const missing = namesNot(({ keyId }) => keyId !== null)
    if (trustees.length < 2) return 'write the questions, and name the trustees'
    return missing.length > 0 ? `ask ${listOf(missing)} to make a key` : 'make the poll'
  }
  if (stage === 'confirming') {
    const missing = namesNot(({ confirmed }) => confirmed)
    return missing.length > 0 ? `post the notice, and ask ${listOf(missing)} to confirm` : 'open the poll'
  }
  if (stage === 'open')
    return counted === 0 ? 'hand out the invitations' : 'wait for answers, then close the poll'
  if (stage === 'approving')
    return `ask ${whoIsNeeded(terms.approvals, ({ approved }) => approved)} to approve`
  if (stage === 'done') return 'share the result'
  return `ask ${whoIsNeeded(terms.threshold, ({ rounds }) => rounds >= (round ?? 1))} to come back with their key`
}

interface MadeProps extends PollProps {
  /** Until the page is left, or the poll opens. */
  invitations?: Invitations
  /** The digest of the poll that this browser made, or has seen an invitation to. */
  ownDigest?: string
  onOwnDigest(digest: string): void
}

type StageProps = MadeProps & { poll: KnownPoll; show(sheet: 'slips' | 'notice'): void }

export function MadePoll(props: MadeProps): VNode {
  const { address, status, invitations, ownDigest } = props
  const loaded = useLoaded((signal) => fetchPoll({ ...address, signal }), [])
  const [sheet, show] = useState<'slips' | 'notice'>()
  const [isTaken, setTaken] = useState(false)
  const [isSaved, setSaved] = useState(false)
  const poll = loaded.value
  const codes = invitations?.digest === poll?.view.digest ? invitations?.codes : undefined
  useWarningOnLeaving(Boolean(codes) && !isSaved)
  if (!poll) return <Loading of={loaded} label="Loading the poll…" />

  const { view } = poll
  const sheetProps = { status, view, onBack: () => show(undefined) }
  if (sheet === 'slips' && codes) return <Slips {...sheetProps} codes={codes} />
  if (sheet === 'notice') return <NoticeSheet {...sheetProps} />

  const stageProps = { ...props, poll, show }
  const isOwn = ownDigest === view.digest
  const isConfirming = status.stage === 'confirming'
  const taking = (way: () => void) => () => {
    way()
    setTaken(true)
  }
  const ways = codes && (
    <Ways onSlips={taking(() => show('slips'))} onTable={taking(() => saveCodes(codes, status))} />
  )
  function step(): VNode {
    if (!isOwn && (isConfirming || ownDigest)) {
      const title = ownDigest ? 'Stop: this is not the poll that you made here' : 'Next: enter an invitation'
      return (
        <Card title={title} focus>
          <Recognise {...stageProps} />
        </Card>
      )
    }
    if (status.stage === 'open') return <Open {...stageProps} />
    if (!isConfirming) return <AfterClosing {...stageProps} />
    if (!ways || isSaved) return <Confirming {...stageProps}>{ways}</Confirming>
    return (
      <Card title={`Next: save the ${plural(view.invited ?? 0, 'invitation')}`} focus>
        <Notice tone="warning">
          They exist only on this page: the server never sees them. If you leave or reload before you have
          them, you must discard the poll and make it again.
        </Notice>
        {ways}
        {isTaken && (
          <div>
            <button type="button" onClick={() => setSaved(true)}>
              I have them all: continue
            </button>
          </div>
        )}
      </Card>
    )
  }
  return (
    <>
      <Steps names={STEPS} at={isConfirming ? 3 : status.stage === 'open' ? 4 : 5} />
      {step()}
      {isConfirming && (
        <Removal
          summary="Found a mistake, or lost the invitations?"
          label="Discard the poll"
          yes="Yes, discard it"
          remove={async () => props.onStatus(await call('discard', address))}
        >
          You go back to your draft, and the trustees keep their keys. These invitations and this notice stop
          working, and every trustee must confirm again.
        </Removal>
      )}
      {!isConfirming && (isOwn || !ownDigest) && (
        <details>
          <summary>The notice</summary>
          {isOwn ? (
            <NoticeToPost {...stageProps} />
          ) : (
            <div class="stack">
              <Recognise {...stageProps} />
            </div>
          )}
        </details>
      )}
    </>
  )
}

function Ways({ onSlips, onTable }: { onSlips(): void; onTable(): void }): VNode {
  return (
    <div class="columns wide">
      <div class="stack">
        <h3>On paper (recommended)</h3>
        <p>Slips with a QR code. If people draw them at random, not even you can tell who has answered.</p>
        <div>
          <button type="button" onClick={onSlips}>
            Show the slips to print
          </button>
        </div>
      </div>
      <div class="stack">
        <h3>By mail</h3>
        <p>
          A table of links, for a mail merge. Company mail gives the employer every invitation: they could see
          who has answered, or answer in someone’s place.
        </p>
        <div>
          <button type="button" class="plain" onClick={onTable}>
            Save codes.csv
          </button>
        </div>
      </div>
    </div>
  )
}

function NoticeToPost({ status, poll, show }: StageProps): VNode {
  return (
    <div class="stack">
      <PollNotice status={status} view={poll.view} />
      <div>
        <button type="button" class="plain" onClick={() => show('notice')}>
          Show the notice to print
        </button>
      </div>
    </div>
  )
}

/** An invitation holds the start of its poll's digest, so it fits no other. It is checked here, and never sent. */
function EnterInvitation(props: { poll: KnownPoll; button: string; onFits(): Promise<void> | void }): VNode {
  const [text, setText] = useState('')
  const { run, report } = useTask()
  async function enter(): Promise<void> {
    try {
      checkCode(props.poll.document, text)
    } catch {
      throw new Error(
        'This is not an invitation to this poll. Check each character. If the poll was made again, the old invitations no longer work.',
      )
    }
    await props.onFits()
  }
  return (
    <Form onSend={() => run('Checking…', enter)}>
      <TextField
        label="One of the invitations"
        note="Type it from a slip, or paste a link from codes.csv. It stays on this page, and is not used up."
        value={text}
        onText={setText}
        secret
      />
      <div>
        <button type="submit">{props.button}</button>
      </div>
      {report}
    </Form>
  )
}

/** A notice that was drawn from the server's poll, unchecked, would vouch for whatever the server had put there. */
function Recognise({ poll, ownDigest, onOwnDigest }: StageProps): VNode {
  return (
    <>
      {ownDigest ? (
        <Notice tone="bad">
          Unless you have made it again on another device, the server has changed it. Then hand out nothing,
          and tell the trustees. If you did make it again, one of its invitations will show that.
        </Notice>
      ) : (
        <p>
          This browser did not make the poll. An invitation that you saved shows that the server has not
          changed it.
        </p>
      )}
      <EnterInvitation poll={poll} button="Check the poll" onFits={() => onOwnDigest(poll.view.digest)} />
    </>
  )
}

function Confirming(props: StageProps & { children?: VNode }): VNode {
  const { address, status, poll, onStatus, children } = props
  const open = async () => onStatus(await call('open', address, { digest: poll.view.digest }))
  return (
    <>
      <Card title={`Next: ${nextStepOf(status)}`} focus>
        {status.trustees.every(({ confirmed }) => confirmed) ? (
          <>
            <p>
              The server says that every trustee has confirmed.{' '}
              <strong>Make sure that each has told you so too.</strong> Then enter one invitation, to show
              that your copy works. Once the poll is open, nothing in it can change, and this page forgets the
              invitations.
            </p>
            <EnterInvitation poll={poll} button="Open the poll" onFits={open} />
          </>
        ) : (
          <p>
            Post the notice below where everyone can see it. Then ask each trustee to open their link again,
            and to compare their page with the notice, <strong>in person or by phone</strong>. That is how you
            would find out if the server had swapped their keys for its own. Hand out no invitation yet.
          </p>
        )}
        <Trustees {...props} />
      </Card>
      <NoticeToPost {...props} />
      {children && (
        <details>
          <summary>Print or save the invitations again</summary>
          {children}
        </details>
      )}
    </>
  )
}

interface RemovalProps {
  summary: string
  label: string
  yes: string
  remove(): Promise<void>
  children: string
}

/** Folded away, so that it is never taken for the next step. */
export function Removal({ summary, remove, ...question }: RemovalProps): VNode {
  const { run, report } = useTask()
  return (
    <details class="screen-only">
      <summary>{summary}</summary>
      <div class="stack">
        <Ask {...question} kind="danger" onYes={() => run('Removing…', remove)} />
        {report}
      </div>
    </details>
  )
}

function Open(props: StageProps): VNode {
  const { address, status, poll, onStatus } = props
  const { counted, groups, closingDate } = status
  const { minimum, invited } = poll.view
  const { run, report } = useTask()
  const close = async () => onStatus(await call('close', address))
  return (
    <>
      <Card title={`Next: ${nextStepOf(status)}`} focus>
        <p>
          The poll is open{closingDate && `, and you have said that it closes on ${dayOf(closingDate)}`}. This
          page does not show who has answered, so send any reminder to everyone.
        </p>
        <Turnout counted={counted} invited={invited ?? 0} groups={groups} />
        {counted < minimum ? (
          <Notice>
            The poll can be closed once {minimum} people have answered. If it never gets that many, there is
            no result, and it can only be deleted.
          </Notice>
        ) : (
          <Ask label="Close the poll" yes="Yes, close it for good" onYes={() => run('Closing…', close)}>
            {counted} of {invited} have answered. Closing is final: nobody can answer afterwards, and the poll
            cannot be opened again.
          </Ask>
        )}
        {report}
      </Card>
      <details>
        <summary>The closing date, and the trustees</summary>
        <div class="card">
          <ClosingDate {...props} />
          <Trustees {...props} />
        </div>
      </details>
    </>
  )
}

function AfterClosing(props: StageProps): VNode {
  const { status } = props
  const results = links.results(status.site.origin, status.id)
  const link = <LinkToCopy label="The results page, for everyone" link={results} />
  if (status.stage === 'done') {
    return (
      <Card title={`Next: ${nextStepOf(status)}`} focus>
        <p>
          The result is out. Anyone with this link can read it and check it. Remind the trustees to delete
          their keys.
        </p>
        {link}
        <div class="actions">
          <a class="button" href={results}>
            See the result
          </a>
        </div>
      </Card>
    )
  }
  return (
    <Card title={`Next: ${nextStepOf(status)}`} focus>
      <p>
        The poll has closed with {plural(status.counted, 'response')}.{' '}
        {status.stage === 'approving'
          ? 'Tell everyone to look for their receipt on the results page, and give them a day. Then each trustee opens their link, checks that the others see the same responses, and approves.'
          : 'Enough trustees have approved. Their pages decrypt the totals while they are open with the key file loaded. That can take two turns, so a trustee may be needed again.'}
      </p>
      {link}
      <Trustees {...props} />
    </Card>
  )
}
