// A trustee's two calls. Both take the responses and count them: a sum from someone else could be one person's.
import type { JsonText } from '../arguments/json.js'
import { readStrictOptions } from '../arguments/options.js'
import { readFunction } from '../arguments/values.js'
import { ZerokError } from '../errors.js'
import type { Share } from '../trustees/committee.js'
import { type Call, LONG_CALL_OPTIONS, type LongCallOptions, runCall } from '../work/call.js'
import { type ClosedCount, closeCount, runUncounted } from './closed-count.js'
import { runCount } from './count.js'
import { type Approval, DealtTrustees, type PollPart } from './dealer/trustees.js'
import type { CheckedPoll } from './document.js'
import { type FromTrustees, type Holder, readFromTrustees, type Trustees, tooFew } from './from-trustees.js'
import { type Ledger, readLedger, recordApproval } from './ledger.js'
import { OwnKeys } from './own-keys/committee.js'
import type { TrusteePrivateKey } from './own-keys/keys.js'
import type { PollPartV2 } from './own-keys/parts.js'
import { type ApprovalV2, OwnTrustees } from './own-keys/trustees.js'
import type { Responses } from './source.js'
import { type Count, readFingerprint } from './tally.js'
import type { ByVersion, PollInput, Questions, Version } from './types.js'

/** A trustee's private key in a poll of version 2, or their share in one of version 1. Either tells the version. */
export type TrusteeSecret = TrusteePrivateKey | Share | JsonText

/** `Two` if the poll's type or the secret's shows version 2. */
export type MadeWith<V, Secret, One, Two> = Share extends Secret
  ? ByVersion<V, One, Two>
  : Secret extends TrusteePrivateKey
    ? Two
    : ByVersion<V, One, Two>

/** The options of `approveCount`. */
export interface ApproveOptions extends LongCallOptions {
  /** Where this trustee records what it has approved. */
  ledger: Ledger
  /** The one that the trustees agreed on. Any other count is refused. */
  fingerprint?: string
  /** Is shown the count before anything is recorded, and must answer true. */
  confirm?: (count: Count) => boolean | Promise<boolean>
}

/** The options of `decryptPoll`. */
export interface DecryptOptions extends LongCallOptions {
  /** The parts that have been published so far. Version 2 needs them for its second round. */
  parts?: FromTrustees<PollPart | PollPartV2>
}

export function trusteesOf({ committee }: CheckedPoll): Trustees {
  return committee instanceof OwnKeys ? new OwnTrustees(committee) : new DealtTrustees(committee)
}

/** Approves the count of these responses, once the poll has closed. No other count of it can be approved later. */
export function approveCount<V extends Version = 1, Secret extends TrusteeSecret = Share>(
  poll: PollInput<Questions, V>,
  responses: Responses,
  secret: Secret,
  options: ApproveOptions,
): Promise<MadeWith<V, Secret, Approval, ApprovalV2>>
export async function approveCount(
  poll: unknown,
  responses: unknown,
  secret: unknown,
  options: unknown,
): Promise<object> {
  return afterCount(poll, responses, secret, options, approving(options))
}

/** This trustee's part of the result. It needs enough trustees' approvals of the count of these very responses. */
export function decryptPoll<V extends Version = 1, Secret extends TrusteeSecret = Share>(
  poll: PollInput<Questions, V>,
  responses: Responses,
  secret: Secret,
  approvals: FromTrustees<Approval | ApprovalV2>,
  options?: DecryptOptions,
): Promise<MadeWith<V, Secret, PollPart, PollPartV2>>
export async function decryptPoll(
  poll: unknown,
  responses: unknown,
  secret: unknown,
  approvals: unknown,
  options?: unknown,
): Promise<object> {
  return afterCount(poll, responses, secret, options, decrypting(approvals, options))
}

/** `approveCount` for a count that this trustee has made with `closePoll`. */
export async function approveClosed(
  closed: ClosedCount,
  secret: TrusteeSecret,
  options: ApproveOptions,
): Promise<ApprovalV2> {
  return onClosed(closed, secret, options, approving(options)) as Promise<ApprovalV2>
}

/** The same for `decryptPoll`. */
export async function decryptClosed(
  closed: ClosedCount,
  secret: TrusteeSecret,
  approvals: FromTrustees<unknown>,
  options?: DecryptOptions,
): Promise<PollPartV2> {
  return onClosed(closed, secret, options, decrypting(approvals, options)) as Promise<PollPartV2>
}

/** What a trustee does with a count. Its arguments are checked before the count begins. */
type Act = (call: Call, closed: ClosedCount, holder: Holder) => Promise<object>

function afterCount(
  poll: unknown,
  responses: unknown,
  secret: unknown,
  options: unknown,
  act: Act,
): Promise<object> {
  return runCount(poll, responses, options, async (counting) => {
    const holder = trusteesOf(counting.checked).holderOf(secret)
    return act(counting.call, await closeCount(counting), holder)
  })
}

function onClosed(closed: ClosedCount, secret: unknown, options: unknown, act: Act): Promise<object> {
  return runCall(options, (call) => act(call, closed, trusteesOf(closed.poll).holderOf(secret)))
}

function approving(options: unknown): Act {
  const given = readStrictOptions(options, ['ledger', 'fingerprint', 'confirm', ...LONG_CALL_OPTIONS])
  const ledger = readLedger(given.ledger)
  // A variable that was never set must not switch a check off.
  const agreed = 'fingerprint' in given ? readFingerprint(given.fingerprint) : undefined
  const { confirm }: Partial<ApproveOptions> = given
  if ('confirm' in given) readFunction(confirm, 'confirm')

  return async (call, { poll, count }, holder) => {
    const { fingerprint } = count
    const refusal = (message: string) => Object.assign(new ZerokError('WRONG_COUNT', message), { count })
    if (agreed !== undefined && agreed !== fingerprint) {
      throw refusal(`these responses have the fingerprint ${fingerprint}, and not the one that was agreed on`)
    }
    if (confirm && (await confirm(count)) !== true) throw refusal('the count was not confirmed')
    // It throws if the call was aborted in the meantime.
    await call.pause()
    await recordApproval(ledger, poll.ballot.terms.digest, fingerprint)
    return runUncounted(call, holder.approve(fingerprint))
  }
}

function decrypting(approvals: unknown, options: unknown): Act {
  const { parts = [] } = readStrictOptions(options, ['parts', ...LONG_CALL_OPTIONS])
  const list = readFromTrustees(approvals, 'approvals')
  const published = readFromTrustees(parts, 'parts')

  return async (call, closed, holder) => {
    const { poll, count } = closed
    const { approvers, rejected } = await runUncounted(
      call,
      trusteesOf(poll).checkApprovals(count.fingerprint, list),
    )
    if (approvers < poll.approvals) throw tooFew('approval', poll.approvals, approvers, rejected)
    return runUncounted(call, holder.decrypt(closed, published))
  }
}
