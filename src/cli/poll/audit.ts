// The commands that anyone can run, from public files: count and open.
import { ZerokError } from '../../errors.js'
import type { PollView } from '../../poll/document.js'
import { openClosed } from '../../poll/open.js'
import type { PartsError } from '../../poll/own-keys/parts.js'
import { describeNote, notesOn, type ResultNote, resultCsv } from '../../poll/result-table.js'
import type { Count } from '../../poll/tally.js'
import { isFailedCheck, misuse } from '../errors.js'
import { onEveryCore } from './cores.js'
import { Destination } from './destination.js'
import { leftOut, readItems, readPollFile, textsOf } from './documents.js'
import { awaited, paragraphs, resultOf, turnoutOf } from './report.js'
import { hashIn, ResponsesInput } from './responses.js'
import { print, printJson, say } from './terminal.js'
import type { Flags } from './usage.js'

function afterCount({ minimum, approvals }: PollView, { counted, rejected }: Count): string {
  if (counted === 0 && rejected.length > 0)
    return 'No response counts. Check that the file is for this poll. zerok-wasm poll gather mends broken lines.'
  if (rejected.some(({ code }) => code === 'MALFORMED'))
    return 'Next: run zerok-wasm poll gather on this file. It may recover the damaged lines.'
  if (counted < minimum)
    return `Next: collect more responses. The poll cannot be opened with fewer than ${minimum}.`
  return `Next: once the poll has closed, publish this file and its fingerprint. Then ${approvals} trustees run zerok-wasm poll approve.`
}

export async function count(flags: Flags, [pollPath, responsesPath]: string[]): Promise<void> {
  const receipt = hashIn(flags, 'receipt')
  const poll = await readPollFile(pollPath)
  const file = new ResponsesInput(responsesPath)
  const result = await onEveryCore(flags, (cores) => file.count(poll, cores))
  if (flags.json) printJson({ ...result, rejected: file.responses.withLines(result.rejected) })
  else print(paragraphs(turnoutOf(poll.view, result), file.rejectionsIn(result)))

  if (receipt === undefined) say(['', afterCount(poll.view, result)])
  else if (result.receipts.includes(receipt))
    say(['', 'Your response counts. Next: check that the result is published with this fingerprint.'])
  else {
    say([
      '',
      'No response with this receipt counts. Next: tell the trustees, before they approve this count.',
    ])
    process.exitCode = 1
  }
}

function whyNotOpened(error: ZerokError, view: PollView, responses: string): string {
  if (error.code !== 'TOO_FEW_PARTS') return `the audit failed: ${error.message}`
  const { round, waitingFor } = error as Partial<PartsError>
  const who = waitingFor ? awaited(view, waitingFor) : ''
  if (round === 2) return `there is no result yet, since it takes a second round. ${who}`
  return `the audit failed: it takes the parts of ${view.threshold} different trustees, made for the responses in ${responses}${who && `. ${who}`}`
}

/** For a note that does not stand under its question. */
function placeOf(note: ResultNote): string {
  return 'question' in note ? `${note.question}, for ${note.groups.join(' + ') || 'everyone'}: ` : ''
}

export async function open(flags: Flags, [pollPath, responsesPath, ...partPaths]: string[]): Promise<void> {
  if (flags.csv === '' || flags.csv === '-') throw misuse('--csv must name a new file')
  const poll = await readPollFile(pollPath)
  const parts = await readItems(partPaths, 'PART')
  const csv = flags.csv === undefined ? undefined : new Destination([flags.csv])
  const file = new ResponsesInput(responsesPath)
  const { result, turnout } = await onEveryCore(flags, async (cores) => {
    const closed = await file.close(poll, cores)
    return { result: await openClosed(closed, textsOf(parts), cores), turnout: closed.count.groups }
  }).catch((error) => {
    if (!isFailedCheck(error)) throw error
    say(leftOut((error as Partial<PartsError>).rejected ?? [], parts, 'a part'))
    throw new ZerokError(error.code, whyNotOpened(error, poll.view, file.input.name))
  })

  const notes = notesOn(poll.view, result, turnout)
  if (flags.json) {
    const rejectedParts = result.rejectedParts.map((part) => ({ ...part, file: parts[part.index].name }))
    printJson({ ...result, rejected: file.responses.withLines(result.rejected), rejectedParts })
    say(notes.map((note) => `${placeOf(note)}${describeNote(note)}`))
  } else print(paragraphs(resultOf(poll.view, result, notes), file.rejectionsIn(result)))
  await csv?.write([{ content: resultCsv(poll.view, result, turnout) }])
  say([
    '',
    ...leftOut(result.rejectedParts, parts, 'a part'),
    ...(csv ? [`Wrote ${csv.names[0]}.`] : []),
    `The audit passed: this is the true result of the ${result.counted} responses that count.`,
    'Next: check the digest and the fingerprint against those announced. Anyone with these files can repeat this audit.',
  ])
}
