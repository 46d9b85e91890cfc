import { ZerokError } from '../../errors.js'
import { createPoll, type PollOptions } from '../../poll/create.js'
import { codesCsv } from '../../poll/csv.js'
import { readPoll } from '../../poll/document.js'
import { readQuestionsFile } from '../../poll/questions-file.js'
import { approvalsFor } from '../../poll/quorum.js'
import { readCommittee } from '../../trustees/committee.js'
import { misuse, named, naming } from '../errors.js'
import { required } from '../flags.js'
import { inputAt, readFileBytes } from '../input.js'
import { jsonText } from '../output.js'
import { onEveryCore } from './cores.js'
import { Destination, MOST_POLL_MIB, readDocument } from './files.js'
import { headingOf, plural, questionsOf, termsOf, tradeOffsOf } from './report.js'
import { progressOf, say } from './terminal.js'
import type { Flags } from './usage.js'

/** The code goes behind a `#`, which a browser never sends to the server. */
function readLink(link: string): string {
  if (!/^https?:\/\//i.test(link) || !URL.canParse(link) || /#./.test(link))
    throw misuse('--link must be a web address with no # part, such as https://example.org/survey')
  return new URL(link.replace(/#$/, '')).href
}

export async function create(flags: Flags, [path]: string[]): Promise<void> {
  const [input, committeeInput] = [
    inputAt(path, 'QUESTIONS'),
    inputAt(required(flags, 'committee'), '--committee'),
  ]
  const link = flags.link === undefined ? undefined : readLink(flags.link)
  const settings = readQuestionsFile(await readFileBytes(input, MOST_POLL_MIB), input.name) as Omit<
    PollOptions,
    'committee'
  >
  const given = await readDocument(committeeInput, 'committee')
  const committee = naming(committeeInput.name, () => readCommittee(given)).toJSON()
  if (settings.approvals === undefined && approvalsFor(committee).mustChoose) {
    say(tradeOffsOf(committee))
    throw new ZerokError('INVALID_POLL', `${input.name} needs "approvals", with one of the numbers above`)
  }
  const destination = Destination.inFolder(flags.out, ['codes.csv', 'poll.json'])

  const { poll, codes } = await onEveryCore(flags, (cores) =>
    createPoll({ ...settings, committee, ...cores, onProgress: progressOf('Making the codes') }).catch(
      (error) => {
        throw named(error.code === 'WEAK_KEY' ? committeeInput.name : input.name, error)
      },
    ),
  )
  await destination.write([{ content: codesCsv(codes, link), isSecret: true }, { content: jsonText(poll) }])

  const view = readPoll(poll)
  const [codesName, pollName] = destination.names
  const isOpen = view.invited === null
  say([
    `Wrote ${pollName}, which is public, and ${codesName}, with ${isOpen ? 'one code for everybody' : plural(view.invited as number, 'secret code')}.`,
    '',
    ...questionsOf(view),
    '',
    ...headingOf(view),
    `No result is shown for fewer than ${view.minimum} people. Of the trustees:`,
    ...termsOf(view, view.approvals),
    '',
    `Next: publish ${pollName}, and announce its digest where everybody sees the same message.`,
    `Send ${isOpen ? 'everybody the code' : 'each person one code, in private'}. They answer with zerok-wasm poll respond.`,
  ])
}
