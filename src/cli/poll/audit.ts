// The commands that anyone can run, from public files: count and open.
import { ZerokError } from '../../errors.js'
import { countResponses } from '../../poll/count.js'
import type { PollView } from '../../poll/document.js'
import { openPoll } from '../../poll/open.js'
import type { Count } from '../../poll/tally.js'
import { onEveryCore } from './cores.js'
import { readEach, readHex, readPollFile } from './files.js'
import { isFailedCheck, leftOut, rejectedIn } from './refusals.js'
import { paragraphs, rejectionsOf, resultOf, turnoutOf } from './report.js'
import { ResponsesInput } from './responses.js'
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
  const receipt = flags.receipt === undefined ? undefined : readHex(flags.receipt, 'receipt')
  const poll = await readPollFile(pollPath)
  const file = new ResponsesInput(responsesPath)
  const result = await onEveryCore(flags, (cores) =>
    countResponses(poll.document, file.responses, { ...cores, onProgress: file.onProgress }),
  )
  const rejected = file.responses.withLines(result.rejected)
  if (flags.json) printJson({ ...result, rejected })
  else print(paragraphs(turnoutOf(poll.view, result), rejectionsOf(rejected, file.input.name)))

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

export async function open(flags: Flags, [pollPath, responsesPath, ...partPaths]: string[]): Promise<void> {
  const poll = await readPollFile(pollPath)
  const parts = await readEach(partPaths, 'PART')
  const file = new ResponsesInput(responsesPath)
  const result = await onEveryCore(flags, (cores) =>
    openPoll(poll.document, file.responses, parts.texts, { ...cores, onProgress: file.onProgress }),
  ).catch((error) => {
    if (!isFailedCheck(error)) throw error
    say(leftOut(rejectedIn(error), parts.names))
    const cause =
      error.code === 'TOO_FEW_PARTS'
        ? `it takes the parts of ${poll.view.threshold} different trustees, made for the responses in ${file.input.name}`
        : error.message
    throw new ZerokError(error.code, `the audit failed: ${cause}`)
  })

  const rejected = file.responses.withLines(result.rejected)
  const rejectedParts = result.rejectedParts.map((part) => ({ ...part, file: parts.names[part.index] }))
  if (flags.json) printJson({ ...result, rejected, rejectedParts })
  else print(paragraphs(resultOf(poll.view, result), rejectionsOf(rejected, file.input.name)))
  say([
    '',
    ...leftOut(rejectedParts, parts.names),
    `The audit passed: this is the true result of the ${result.counted} responses that count.`,
    'Next: check the digest and the fingerprint against those announced. Anyone with these files can repeat this audit.',
  ])
}
