// A poll's result, from its public record. Whoever computes it has audited it.
import { readStrictOptions } from '../arguments/options.js'
import type { Rejection } from '../trustees/check-part.js'
import { type Call, LONG_CALL_OPTIONS, type LongCallOptions, runCall } from '../work/call.js'
import { type ClosedCount, closeCount, runUncounted } from './closed-count.js'
import { runCount } from './count.js'
import type { PollPart } from './dealer/trustees.js'
import { type FromTrustees, readFromTrustees } from './from-trustees.js'
import type { PollPartV2 } from './own-keys/parts.js'
import type { Responses } from './source.js'
import { type GroupResult, resultsOf } from './totals.js'
import { trusteesOf } from './trustee.js'
import type { OverallTotals, PollInput, Questions, Version } from './types.js'

/** What a poll comes to. */
export interface PollResult<Qs extends Questions = Questions, V extends Version = 1> {
  fingerprint: string
  counted: number
  rejected: Rejection[]
  rejectedParts: Rejection[]
  answers: OverallTotals<Qs, V>
  /** Empty unless people were invited by group. */
  groups: GroupResult<Qs, V>[]
}

/** Checks every response and every part, and gives the result. It throws if too few good parts remain. */
export function openPoll<Qs extends Questions, V extends Version = 1>(
  poll: PollInput<Qs, V>,
  responses: Responses,
  parts: FromTrustees<PollPart | PollPartV2>,
  options?: LongCallOptions,
): Promise<PollResult<Qs, V>>
export async function openPoll(
  poll: unknown,
  responses: unknown,
  parts: unknown,
  options?: unknown,
): Promise<object> {
  const given = readStrictOptions(options, LONG_CALL_OPTIONS)
  const list = readFromTrustees(parts, 'parts')
  return runCount(poll, responses, given, async (counting) =>
    open(counting.call, await closeCount(counting), list),
  )
}

/** `openPoll` for a count that was made with `closePoll`. */
export async function openClosed(
  closed: ClosedCount,
  parts: FromTrustees<unknown>,
  options?: LongCallOptions,
): Promise<PollResult<Questions, 2>> {
  const list = readFromTrustees(parts, 'parts')
  return runCall(readStrictOptions(options, LONG_CALL_OPTIONS), (call) => open(call, closed, list))
}

async function open(call: Call, closed: ClosedCount, parts: unknown[]): Promise<PollResult<Questions, 2>> {
  const { opened, rejected: rejectedParts } = await runUncounted(
    call,
    trusteesOf(closed.poll).open(closed, parts),
  )
  const { fingerprint, counted, rejected } = closed.count
  return { fingerprint, counted, rejected, rejectedParts, ...(await call.here(resultsOf(closed, opened))) }
}
