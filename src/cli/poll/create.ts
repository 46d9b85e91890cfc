// The organiser's command, and the one with which anybody checks what it made.
import { ZerokError } from '../../errors.js'
import { createPoll, type PollOptions } from '../../poll/create.js'
import { codesCsv } from '../../poll/csv.js'
import { type PollView, readEitherCommittee, readPoll, USE_VERSION_2 } from '../../poll/document.js'
import { OwnKeys } from '../../poll/own-keys/committee.js'
import { identify } from '../../poll/own-keys/keys.js'
import { readQuestionsFile } from '../../poll/questions-file.js'
import { approvalsFor } from '../../poll/quorum.js'
import { misuse } from '../errors.js'
import { required } from '../flags.js'
import { inputAt, readFileBytes } from '../input.js'
import { jsonText } from '../output.js'
import { onEveryCore } from './cores.js'
import { Destination } from './destination.js'
import { expecting, MOST_POLL_MIB, readDocument, readPollFile } from './documents.js'
import { headingOf, introductionOf, paragraphs, plural, questionsOf, termsOf, tradeOffsOf } from './report.js'
import { print, progressOf, say } from './terminal.js'
import { readTrustee } from './trustee.js'
import type { Flags } from './usage.js'

/** The code goes behind a `#`, which a browser never sends to the server. */
function readFormAddress(link: string): string {
  if (!/^https?:\/\//i.test(link) || !URL.canParse(link) || /#./.test(link))
    throw misuse('--link must be a web address with no # part, such as https://example.org/survey')
  return new URL(link.replace(/#$/, '')).href
}

/** The library's cure names its functions. */
function inCommands(message: string): string {
  const cure =
    'make a poll of version 2, whose trustees make their own keys with poll keygen, for poll committee'
  return message.replace(USE_VERSION_2, cure)
}

function summaryOf(view: PollView): string[] {
  const numbers = view.keys ? ", and no number's total with fewer answers" : ''
  return paragraphs(introductionOf(view), questionsOf(view), [
    ...headingOf(view),
    `No group is shown with fewer than ${view.minimum} responses${numbers}. Of the trustees:`,
    ...termsOf(view, view.approvals),
  ])
}

export async function create(flags: Flags, [path]: string[]): Promise<void> {
  const input = inputAt(path, 'QUESTIONS')
  const committeeInput = inputAt(required(flags, 'committee'), '--committee')
  const link = flags.link === undefined ? undefined : readFormAddress(flags.link)
  const settings = await expecting(input, 'a questions file', async () =>
    readQuestionsFile(await readFileBytes(input, MOST_POLL_MIB), input.name),
  )
  const committee = await readDocument(committeeInput, 'a committee', readEitherCommittee)
  const { threshold, trustees } = committee
  if (settings.approvals === undefined && approvalsFor({ threshold, trustees }).mustChoose) {
    const keys = committee instanceof OwnKeys ? committee.members.map(identify) : undefined
    say(tradeOffsOf({ threshold, trustees, keys }))
    throw new ZerokError('INVALID_POLL', `${input.name} needs "approvals", with one of the numbers above`)
  }
  const destination = Destination.inFolder(flags.out, ['codes.csv', 'poll.json'])

  const warnings: string[] = []
  const options = { ...settings, committee: committee.toJSON() } as PollOptions
  const { poll, codes } = await onEveryCore(flags, (cores) =>
    createPoll({
      ...options,
      ...cores,
      onProgress: progressOf('Making the codes'),
      onWarning: (message) => warnings.push(`Warning: ${inCommands(message)}`),
    }).catch((error) => {
      if (!(error instanceof ZerokError)) throw error
      throw new ZerokError(error.code, `${input.name}: ${inCommands(error.message)}`)
    }),
  )
  await destination.write([{ content: codesCsv(codes, link), isSecret: true }, { content: jsonText(poll) }])

  const view = readPoll(poll)
  const [codesName, pollName] = destination.names
  const isOpen = view.invited === null
  const wrote = `Wrote ${pollName}, which is public, and ${codesName}, with ${isOpen ? 'one code for everybody' : plural(view.invited as number, 'secret code')}.`
  say(
    paragraphs([wrote], summaryOf(view), warnings, [
      `Next: check all this. Then publish ${pollName}, and announce its digest where everybody sees the same message.`,
      ...(view.keys ? ['Wait until each trustee has found their key in it, with zerok-wasm poll show.'] : []),
      `Send ${isOpen ? 'everybody the code' : 'each person one code, in private'}. They answer with zerok-wasm poll respond.`,
    ]),
  )
}

export async function show(flags: Flags, [path]: string[]): Promise<void> {
  const poll = await readPollFile(path)
  const trustee = (flags.key ?? flags.share) === undefined ? undefined : await readTrustee(flags, poll)
  print(paragraphs(summaryOf(poll.view), trustee ? [trustee.role] : []))
  say(['', 'Next: check the digest against the one that was announced.'])
}
