// The page behind an invitation. The code follows the link's #, which a browser never sends to a server.
import type { VNode } from 'preact'
import { useEffect, useId, useState } from 'preact/hooks'
import { ZerokError } from '../../../errors.js'
import { codeIn } from '../../../poll/codes.js'
import { checkCode } from '../../../poll/respond.js'
import type { Answers } from '../../../poll/types.js'
import { links, readLink } from '../../protocol.js'
import { useCommonTexts } from '../common/language.js'
import { Card, Digest, inGroups, Live, Notice, Page, Progress, saveFile } from '../common/parts.js'
import {
  ClosingDate,
  type LoadedPoll,
  PollNumber,
  Stop,
  startPage,
  TryAgain,
  trusteesOf,
  Unavailable,
} from '../common/public-page.js'
import { call, ServerError } from '../common/server.js'
import * as de from '../languages/de.js'
import * as en from '../languages/en.js'
import * as fr from '../languages/fr.js'
import { deliver, type Encrypted, encrypt, keep, kept, type Pause } from './outbox.js'
import { Questionnaire, type Texts } from './questionnaire.js'
import './respondent.css'

interface Invitation {
  code: string
  respondent: string
  group: string | null
}

type Step =
  | { at: 'notOpen' }
  | { at: 'stop'; why: keyof Texts['stops']; receipt?: string }
  /** The site once confirmed a response, and now denies it. */
  | { at: 'lost'; invitation: Invitation; receipt: string }
  | { at: 'questions'; invitation: Invitation }
  /** With answers to encrypt, or the response that an earlier visit left. */
  | { at: 'sending'; invitation: Invitation; answers?: Answers; responded?: Encrypted }
  | { at: 'done'; receipt: string }

interface Props {
  loaded: LoadedPoll
  texts: Texts
}

/** Some mail programs make the # a %23. The address is mended at once, so that no reload sends the code again. */
function takeCode(): string {
  const link = readLink(location.href)
  if (!link?.secret) return ''
  history.replaceState(null, '', `${links.form('', link.poll)}#${link.secret}`)
  return codeIn(link.secret)
}

function confirmed(respondent: string, receipt: string): Step {
  keep(respondent, { receipt })
  return { at: 'done', receipt }
}

/** All that can be known before anything is typed. */
async function firstStep({ id, poll, status }: LoadedPoll, code: string): Promise<Step> {
  if (!code)
    return history.state?.receipt
      ? { at: 'done', receipt: history.state.receipt }
      : { at: 'stop', why: 'noCode' }
  let invitation: Invitation
  try {
    const { respondent, group } = checkCode(poll, code)
    invitation = { code, respondent: respondent as string, group }
  } catch (error) {
    return {
      at: 'stop',
      why: error instanceof ZerokError && error.code === 'WRONG_POLL' ? 'wrongPoll' : 'damaged',
    }
  }
  if (status.stage === 'confirming') return { at: 'notOpen' }
  const { respondent } = invitation
  const { receipt } = await call('invitation', { poll: id }, { respondent })
  const earlier = kept(respondent)
  if (receipt)
    return receipt === earlier?.receipt
      ? confirmed(respondent, receipt)
      : { at: 'stop', why: 'used', receipt }
  if (earlier?.response) return { at: 'sending', invitation, responded: earlier }
  if (earlier) return { at: 'lost', invitation, receipt: earlier.receipt }
  return status.stage === 'open' ? { at: 'questions', invitation } : { at: 'stop', why: 'closed' }
}

function Form({ loaded, texts, first }: Props & { first: Step }): VNode {
  const [step, setStep] = useState(first)
  const { id, poll, view, status } = loaded
  const shared = { loaded, texts }
  // A poll that is not the invitation's gets no word in.
  const { brand, trustees } = useCommonTexts()
  const title = step.at === 'stop' && step.why === 'wrongPoll' ? brand : view.title
  const whomToTell = <p>{trustees(trusteesOf(view))}</p>
  const isClosed = status.fingerprint !== null
  return (
    <Page title={title} site={status.site}>
      {step.at === 'notOpen' && <Unavailable why="notOpen" />}
      {step.at === 'questions' && (
        <Questionnaire
          poll={poll}
          questions={view.questions}
          texts={texts}
          before={<Introduction {...shared} group={step.invitation.group} />}
          after={
            <div class="small-print">
              <PollNumber view={view} />
            </div>
          }
          onSend={(answers) => setStep({ at: 'sending', invitation: step.invitation, answers })}
        />
      )}
      {step.at === 'sending' && <Sending {...shared} step={step} onEnd={setStep} />}
      {step.at === 'done' && <Thanks {...shared} receipt={step.receipt} />}
      {step.at === 'lost' && (
        <Stop says={texts.stops.lost}>
          {whomToTell}
          <Receipt {...shared} label={texts.receipt} receipt={step.receipt} />
          {!isClosed && (
            <div class="actions">
              <button
                type="button"
                class="plain"
                onClick={() => setStep({ at: 'questions', invitation: step.invitation })}
              >
                {texts.answerAgain}
              </button>
            </div>
          )}
        </Stop>
      )}
      {step.at === 'stop' && (
        <Stop says={texts.stops[step.why]}>
          {step.why === 'used' && whomToTell}
          {step.why === 'refused' && <TryAgain />}
          {['noCode', 'damaged', 'wrongPoll'].includes(step.why) && <TypedInvitation texts={texts} />}
          {step.receipt ? (
            <Receipt {...shared} label={texts.usedReceipt} receipt={step.receipt} />
          ) : (
            (isClosed || step.why === 'tooLate') &&
            step.why !== 'wrongPoll' && <a href={links.results('', id)}>{texts.seeResults}</a>
          )}
        </Stop>
      )}
    </Page>
  )
}

/** For a printed slip, where there is no camera. */
function TypedInvitation({ texts }: { texts: Texts }): VNode {
  const id = useId()
  const [typed, setTyped] = useState(inGroups(codeIn(location.hash)))
  function open(event: Event): void {
    event.preventDefault()
    history.replaceState(null, '', `#${codeIn(typed)}`)
    location.reload()
  }
  return (
    <form class="stack" onSubmit={open}>
      <div class="field">
        <label for={id}>{texts.typeInvitation}</label>
        <textarea
          id={id}
          class="typed"
          rows={3}
          required
          spellcheck={false}
          autocapitalize="characters"
          autocomplete="off"
          value={typed}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
      </div>
      <div class="actions">
        <button type="submit">{texts.goOn}</button>
      </div>
    </form>
  )
}

function Introduction({ loaded: { view, status }, texts, group }: Props & { group: string | null }): VNode {
  const common = useCommonTexts()
  return (
    <>
      {view.text && (
        <p class="lead" dir="auto">
          {view.text}
        </p>
      )}
      {(status.closingDate || group) && (
        <p>
          <ClosingDate day={status.closingDate} /> {group && texts.group(group)}
        </p>
      )}
      <Notice tone="good">
        <h2>{texts.privacy}</h2>
        <p>{texts.promise(view.minimum, view.threshold)}</p>
        <p>{common.trustees(trusteesOf(view))}</p>
        <details>
          <summary>{texts.limits}</summary>
          <ul class="tight">
            <li>{texts.limitUse}</li>
            <li>{texts.limitTotals}</li>
            {view.questions.some((each) => each.type === 'number' && (each.by || each.optional)) && (
              <li>{texts.limitKnown}</li>
            )}
          </ul>
        </details>
      </Notice>
    </>
  )
}

function Sending({
  loaded,
  texts,
  step,
  onEnd,
}: Props & { step: Step & { at: 'sending' }; onEnd: (step: Step) => void }): VNode {
  const { code, respondent } = step.invitation
  const [isEncrypted, setEncrypted] = useState(!step.answers)
  const [pause, setPause] = useState<Pause>()

  async function send(): Promise<Step> {
    const responded = step.responded ?? (await encrypt(loaded.poll, step.answers as Answers, code))
    keep(respondent, responded)
    setEncrypted(true)
    const receipt = await deliver(loaded.id, responded, setPause)
    return receipt === responded.receipt ? confirmed(respondent, receipt) : { at: 'stop', why: 'refused' }
  }

  function afterRefusal(error: unknown): Step {
    const refusal = error instanceof ServerError ? error : undefined
    if (refusal?.code === 'CLOSED') return { at: 'stop', why: 'tooLate' }
    keep(respondent, undefined)
    if (refusal?.code === 'DUPLICATE_RESPONSE')
      return { at: 'stop', why: 'used', receipt: refusal.details.receipt }
    return { at: 'stop', why: 'refused' }
  }

  useEffect(() => {
    send().catch(afterRefusal).then(onEnd)
  }, [])

  return (
    <Card title={texts.sendingTitle} focus>
      <Progress label={isEncrypted ? texts.sending : texts.encrypting} />
      <Live>{pause && <Notice tone="warning">{pause.skip ? texts.offline : texts.busy}</Notice>}</Live>
      {pause?.skip && (
        <div class="actions">
          <button type="button" class="plain" onClick={pause.skip}>
            {texts.tryNow}
          </button>
        </div>
      )}
    </Card>
  )
}

function Thanks({ loaded, texts, receipt }: Props & { receipt: string }): VNode {
  // The code leaves the address, which people pass on. A reload still shows the receipt.
  useEffect(() => history.replaceState({ receipt }, '', links.form('', loaded.id)), [])
  return (
    <Card title={texts.thanks} focus>
      <Receipt loaded={loaded} texts={texts} label={texts.receipt} receipt={receipt} />
    </Card>
  )
}

function Receipt({
  loaded: { id, view },
  texts,
  label,
  receipt,
}: Props & { label: string; receipt: string }): VNode {
  const link = `${links.results(location.origin, id)}#${receipt}`
  const file = [view.title, '', label, inGroups(receipt), '', texts.receiptWhy, link, ''].join('\r\n')
  return (
    <>
      <Digest label={label} value={receipt}>
        {texts.receiptWhy}
      </Digest>
      <div class="actions">
        <button type="button" onClick={() => saveFile('receipt.txt', file, 'text/plain')}>
          {texts.saveReceipt}
        </button>
        <a class="button plain" href={link}>
          {texts.findReceipt}
        </a>
      </div>
    </>
  )
}

const code = takeCode()
// Each is named, so that the texts of the results stay out of this page's download.
const languages = {
  en: { common: en.common, form: en.form },
  de: { common: de.common, form: de.form },
  fr: { common: fr.common, form: fr.form },
}
startPage(languages, async (loaded, { form }) => (
  <Form loaded={loaded} texts={form} first={await firstStep(loaded, code)} />
))
