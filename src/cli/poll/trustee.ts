// The commands that need a share: approve and decrypt.
import { realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { ZerokError } from '../../errors.js'
import type { Count } from '../../poll/tally.js'
import { approveCount, decryptPoll } from '../../poll/trustee.js'
import { readCommittee, readShare, type Share } from '../../trustees/committee.js'
import { misuse, naming, shown } from '../errors.js'
import { required } from '../flags.js'
import { type Input, inputAt } from '../input.js'
import { onEveryCore } from './cores.js'
import { outlet, type PollFile, readDocument, readEach, readHex, readPollFile } from './files.js'
import { FileLedger } from './ledger.js'
import { isFailedCheck, leftOut, rejectedIn } from './refusals.js'
import { paragraphs, rejectionsOf, turnoutOf } from './report.js'
import { ResponsesInput } from './responses.js'
import { asking, canAsk, say } from './terminal.js'
import type { Flags } from './usage.js'

async function readShareFor(poll: PollFile, input: Input): Promise<Share> {
  const share = await readDocument(input, 'share')
  const { board } = naming(input.name, () => readShare(share))
  if (Buffer.compare(board.digest, readCommittee(poll.document.committee).digest) === 0) return share as Share
  throw new ZerokError('WRONG_KEY', `${input.name} is a share of another committee than that of ${poll.name}`)
}

/** In the folder where the share really is, and named by its number: no link or new name gets a second ledger. */
function ledgerBeside({ path, name }: Input, { trustee }: Share): FileLedger {
  const stats = path === '-' ? undefined : statSync(path)
  if (!stats?.isFile()) throw misuse('--share must be a file, since the ledger is kept beside it')
  if (stats.nlink > 1) {
    throw new ZerokError(
      'LEDGER_FAILED',
      `${name} has a hard link, beside which there could be a second ledger: remove one of the two names`,
    )
  }
  const file = `share-${trustee}.ledger`
  const ledgerPath = join(dirname(realpathSync.native(path)), file)
  return new FileLedger(ledgerPath, shown(ledgerPath, file))
}

async function isApproved(): Promise<boolean> {
  say([
    '',
    'Approve only if the poll has closed, the numbers invited are the real headcounts, and the other trustees',
    'see this same fingerprint. You cannot take it back, or ever approve another count of this poll.',
  ])
  return (await asking((ask) => ask('Type yes to approve:'))).toLowerCase() === 'yes'
}

export async function approve(flags: Flags, [pollPath, responsesPath]: string[]): Promise<void> {
  const input = inputAt(required(flags, 'share'), '--share')
  const agreed = flags.fingerprint === undefined ? undefined : readHex(flags.fingerprint, 'fingerprint')
  if (agreed === undefined && !canAsk())
    throw misuse('there is no terminal to ask at, so give the --fingerprint that the trustees agreed on')
  const poll = await readPollFile(pollPath)
  const share = await readShareFor(poll, input)
  const ledger = ledgerBeside(input, share)
  // Before the count, which may take minutes, so that a damaged ledger is found at once.
  const approvedBefore = () => ledger.get(`poll:${poll.view.digest}`)
  const earlier = approvedBefore()
  const out = outlet(flags, `approval-${share.trustee}.json`)
  const file = new ResponsesInput(responsesPath)

  function show(count: Count): void {
    const rejections = rejectionsOf(file.responses.withLines(count.rejected), file.input.name)
    // The turnout comes last, so that it is on the screen with the question.
    say(paragraphs(rejections, turnoutOf(poll.view, count)))
  }
  async function confirm(count: Count): Promise<boolean> {
    show(count)
    // There is nothing to ask of one who has approved before: the ledger decides.
    return agreed !== undefined || earlier !== undefined || isApproved()
  }
  function causeOf({ code, message }: ZerokError): string {
    if (code === 'ALREADY_APPROVED')
      return `${ledger.name} shows that you approved another count of this poll, with the fingerprint ${approvedBefore()}. Get the responses of that count`
    if (code !== 'WRONG_COUNT') return message
    if (agreed === undefined) return 'you did not type yes'
    return `the fingerprint of ${file.input.name} is not that of --fingerprint. Get the same file as the other trustees`
  }

  const approval = await onEveryCore(flags, (cores) =>
    approveCount(poll.document, file.responses, share, {
      ledger,
      confirm,
      ...(agreed && { fingerprint: agreed }),
      ...cores,
      onProgress: file.onProgress,
    }),
  ).catch((error) => {
    if (!isFailedCheck(error)) throw error
    const { count } = error as { count?: Count }
    if (count) show(count)
    throw new ZerokError(error.code, `nothing was approved: ${causeOf(error)}`)
  })
  await out.put([JSON.stringify(approval)])
  say([
    '',
    `Approved, and noted in ${ledger.name}. Always keep that file with your share.`,
    `Next: send ${out.name} to the other trustees. With ${poll.view.approvals} approvals, run zerok-wasm poll decrypt.`,
  ])
}

export async function decrypt(flags: Flags, [pollPath, responsesPath, ...paths]: string[]): Promise<void> {
  const input = inputAt(required(flags, 'share'), '--share')
  const poll = await readPollFile(pollPath)
  const share = await readShareFor(poll, input)
  const approvals = await readEach(paths, 'APPROVAL')
  const out = outlet(flags, `part-${share.trustee}.json`)
  const file = new ResponsesInput(responsesPath)
  const part = await onEveryCore(flags, (cores) =>
    decryptPoll(poll.document, file.responses, share, approvals.texts, {
      ...cores,
      onProgress: file.onProgress,
    }),
  ).catch((error) => {
    if (!isFailedCheck(error)) throw error
    say(leftOut(rejectedIn(error), approvals.names))
    const cause =
      error.code === 'TOO_FEW_APPROVALS'
        ? `it takes the approvals of ${poll.view.approvals} different trustees, for the responses in ${file.input.name}`
        : error.message
    throw new ZerokError(error.code, `nothing was decrypted: ${cause}`)
  })
  await out.put([JSON.stringify(part)])
  say([
    `Made your part of the count with the fingerprint ${part.fingerprint}.`,
    `Next: publish ${out.name}. With ${poll.view.threshold} parts, anyone can run zerok-wasm poll open.`,
  ])
}
