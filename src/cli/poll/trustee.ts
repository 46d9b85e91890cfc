// The commands that need a trustee's private key or share: approve and decrypt.
import { existsSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { ZerokError } from '../../errors.js'
import { type ClosedCount, runUncounted } from '../../poll/closed-count.js'
import { loadPoll, type PollView } from '../../poll/document.js'
import { identifyPrivateKey } from '../../poll/own-keys/keys.js'
import { type PartsReview, reviewParts } from '../../poll/own-keys/parts.js'
import type { Count } from '../../poll/tally.js'
import { approveClosed, decryptClosed, type TrusteeSecret, trusteesOf } from '../../poll/trustee.js'
import type { Rejection } from '../../trustees/check-part.js'
import type { Share } from '../../trustees/committee.js'
import { runCall } from '../../work/call.js'
import { isFailedCheck, misuse, shown } from '../errors.js'
import { type Input, inputAt } from '../input.js'
import { type Cores, onEveryCore } from './cores.js'
import { outlet } from './destination.js'
import {
  type Item,
  leftOut,
  type PollFile,
  readDocument,
  readItems,
  readPollFile,
  textsOf,
} from './documents.js'
import { FileLedger } from './ledger.js'
import { awaited, paragraphs, turnoutOf } from './report.js'
import { hashIn, ResponsesInput } from './responses.js'
import { asking, canAsk, say } from './terminal.js'
import type { Flags } from './usage.js'

/** Whoever runs the command. */
interface Trustee {
  input: Input
  secret: TrusteeSecret
  /** What messages call the secret, and its flag. */
  noun: 'key' | 'share'
  /** From 1. */
  number: number
  /** It follows from the secret alone, so that no new name of the file gets a second ledger. */
  ledgerName: string
  /** A sentence that tells them who they are in this poll. */
  role: string
}

/** The poll's version says which of the two the file must be, whichever flag gave it. */
export async function readTrustee({ key, share }: Flags, { document, view }: PollFile): Promise<Trustee> {
  const { keys } = view
  const noun = keys ? 'key' : 'share'
  if (key !== undefined && share !== undefined) throw misuse('give --key or --share, not both')
  const path = key ?? share
  if (!path) throw misuse(`--${noun} is required`)
  const input = inputAt(path, `--${noun}`)
  return readDocument(input, keys ? "a trustee's private key" : 'a share', (secret: TrusteeSecret) => {
    trusteesOf(loadPoll(document)).holderOf(secret)
    if (!keys) {
      const number = (secret as Share).trustee
      return {
        input,
        secret,
        noun,
        number,
        ledgerName: `share-${number}.ledger`,
        role: `You are trustee ${number}.`,
      }
    }
    const { keyId } = identifyPrivateKey(secret)
    const number = 1 + keys.findIndex((each) => each.keyId === keyId)
    const role = `Your key, with the id ${keyId}, is in this poll: you are trustee ${number}, ${keys[number - 1].name}.`
    return { input, secret, noun, number, ledgerName: `key-${keyId}.ledger`, role }
  })
}

/** In the folder where the secret really is, so that no link gets a second ledger. */
function ledgerOf({ input: { path, name }, noun, ledgerName }: Trustee): FileLedger {
  const stats = path === '-' ? undefined : statSync(path)
  if (!stats?.isFile()) throw misuse(`--${noun} must be a file, since the ledger is kept beside it`)
  if (stats.nlink > 1) {
    throw new ZerokError(
      'LEDGER_FAILED',
      `${name} has a hard link, beside which there could be a second ledger: remove one of the two names`,
    )
  }
  const ledgerPath = join(dirname(realpathSync.native(path)), ledgerName)
  return new FileLedger(ledgerPath, shown(ledgerPath, ledgerName))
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
  const agreed = hashIn(flags, 'fingerprint')
  if (agreed === undefined && !canAsk())
    throw misuse('there is no terminal to ask at, so give the --fingerprint that the trustees agreed on')
  const poll = await readPollFile(pollPath)
  const trustee = await readTrustee(flags, poll)
  const ledger = ledgerOf(trustee)
  // Before the count, which may take minutes, so that a damaged ledger is found at once.
  const approvedBefore = () => ledger.get(`poll:${poll.view.digest}`)
  const earlier = approvedBefore()
  const out = outlet(flags, `approval-${trustee.number}.json`)
  const file = new ResponsesInput(responsesPath)

  function show(count: Count): void {
    // The turnout comes last, so that it is on the screen with the question.
    say(
      paragraphs(file.rejectionsIn(count), poll.view.keys ? [trustee.role] : [], turnoutOf(poll.view, count)),
    )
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

  const options = { ledger, confirm, ...(agreed && { fingerprint: agreed }) }
  const approval = await onEveryCore(flags, async (cores) =>
    approveClosed(await file.close(poll, cores), trustee.secret, { ...options, ...cores }),
  ).catch((error) => {
    if (!isFailedCheck(error)) throw error
    const { count } = error as { count?: Count }
    if (count) show(count)
    throw new ZerokError(error.code, `nothing was approved: ${causeOf(error)}`)
  })
  await out.put([JSON.stringify(approval)])
  say([
    '',
    `Approved, and noted in ${ledger.name}. Always keep that file with your ${trustee.noun}.`,
    `Next: send ${out.name} to the other trustees. With ${poll.view.approvals} approvals, run zerok-wasm poll decrypt.`,
  ])
}

/** In version 2 a trustee may come back, and their earlier part stays as it is. */
function partNameOf({ noun, number }: Trustee): string {
  let name = `part-${number}.json`
  for (let run = 2; noun === 'key' && existsSync(name); run++) name = `part-${number}-${run}.json`
  return name
}

/** `decryptClosed` tells of bad approvals only if too few are left. */
async function badApprovals(
  { poll, count }: ClosedCount,
  approvals: Item[],
  cores: Cores,
): Promise<Rejection[]> {
  const checking = trusteesOf(poll).checkApprovals(count.fingerprint, textsOf(approvals))
  return (await runCall(cores, (call) => runUncounted(call, checking))).rejected
}

/** What follows, as far as the parts that this trustee was given can tell. */
function stepsAfter(view: PollView, review: PartsReview | undefined): string[] {
  if (!view.keys || !review) return [`With ${view.threshold} parts, anyone can run zerok-wasm poll open.`]
  const { rounds, roundsNeeded } = review
  const done = rounds[rounds.length - 1]
  if (done.length >= view.threshold) return ['That completes the parts. Anyone can run zerok-wasm poll open.']
  const names = view.keys.filter((_, i) => !done.includes(i + 1)).map(({ name }) => name)
  const who = `${awaited(view, names)}.`
  if (roundsNeeded === 2) return ['A second round is needed, and your part covers it.', who]
  if (roundsNeeded === 1) return [who]
  return [
    who,
    'A second round may be needed then: be ready to run this again, with their parts among the files.',
  ]
}

export async function decrypt(flags: Flags, [pollPath, responsesPath, ...paths]: string[]): Promise<void> {
  const poll = await readPollFile(pollPath)
  const { view } = poll
  const trustee = await readTrustee(flags, poll)
  const items = await readItems(paths, 'APPROVAL')
  const parts = items.filter(({ kind }) => view.keys && kind === 'a part')
  const approvals = items.filter((item) => !parts.includes(item))
  const out = outlet(flags, partNameOf(trustee))
  const file = new ResponsesInput(responsesPath)

  const { part, review } = await onEveryCore(flags, async (cores) => {
    const closed = await file.close(poll, cores)
    say(leftOut(await badApprovals(closed, approvals, cores), approvals, 'an approval'))
    const made = await decryptClosed(closed, trustee.secret, textsOf(approvals), {
      parts: textsOf(parts),
      ...cores,
    })
    // These two are for the caller, and no part of the format.
    const { comeBack: _, rejectedParts: __, ...part } = made
    return { part, review: view.keys && (await reviewParts(closed, [...textsOf(parts), part], cores)) }
  }).catch((error) => {
    if (!isFailedCheck(error)) throw error
    const cause =
      error.code === 'TOO_FEW_APPROVALS'
        ? `it takes the approvals of ${view.approvals} different trustees, for the responses in ${file.input.name}`
        : error.message
    throw new ZerokError(error.code, `nothing was decrypted: ${cause}`)
  })
  await out.put([JSON.stringify(part)])
  say([
    ...(review ? [...leftOut(review.rejected, parts, 'a part'), trustee.role] : []),
    `Made your part of the count with the fingerprint ${part.fingerprint}.`,
    `Next: publish ${out.name}.`,
    ...stepsAfter(view, review),
  ])
}
