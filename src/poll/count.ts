// Checks a poll's responses as they stream past, and adds up those that count, still encrypted.
import { readStrictOptions } from '../arguments/options.js'
import { readFunction } from '../arguments/values.js'
import { type Call, LONG_CALL_OPTIONS, type LongCallOptions, runCall } from '../work/call.js'
import { chunksOf, evenSize, growingSize, inOrder } from '../work/chunks.js'
import { type CheckedPoll, loadPollInSteps } from './document.js'
import { admit, checkAdmitted } from './response.js'
import { type Responses, Source } from './source.js'
import { type Count, type CountedResponse, Tally } from './tally.js'
import type { AnyPoll } from './types.js'

/** The options of `countResponses`. */
export interface CountOptions extends LongCallOptions {
  /** Called for each response that counts, in order. */
  onCounted?: (response: CountedResponse) => void
}

/** Which responses count, and why the others do not. It decrypts nothing, and anyone can run it. */
export async function countResponses(
  poll: AnyPoll,
  responses: Responses,
  options?: CountOptions,
): Promise<Count> {
  const given = readStrictOptions(options, ['onCounted', ...LONG_CALL_OPTIONS])
  const { onCounted }: CountOptions = given
  if (onCounted !== undefined) readFunction(onCounted, 'onCounted')
  return runCount(poll, responses, given, async (counting) => (await tallyUp(counting, { onCounted })).count)
}

/** A long call that counts responses. */
export interface Counting {
  call: Call
  checked: CheckedPoll
  source: Source
}

export async function runCount<Result>(
  poll: unknown,
  responses: unknown,
  options: unknown,
  body: (counting: Counting) => Promise<Result>,
): Promise<Result> {
  const source = new Source(responses)
  try {
    return await runCall(options, async (call) =>
      body({ call, checked: await call.here(loadPollInSteps(poll)), source }),
    )
  } finally {
    source.release()
  }
}

/** Bounds the memory of a chunk. */
const CHUNK_CHARACTERS = 2 ** 23

export interface TallyOptions extends Pick<CountOptions, 'onCounted'> {
  /** Checks no proof. Only for a collector's own file, each line of which has passed `checkResponse`. */
  checkedBefore?: boolean
}

/** Reads the responses. Progress counts them. */
export async function tallyUp(
  { call, checked: poll, source }: Counting,
  { onCounted, checkedBefore }: TallyOptions = {},
): Promise<{ count: Count; sums: bigint[][]; turnout: number[] }> {
  const { total } = source
  const most = Math.min(poll.ballot.batch, Math.ceil(CHUNK_CHARACTERS / poll.ballot.longest))
  const admitted = source.map((response) => admit(poll, response))
  const chunks = chunksOf(call, admitted, total ? evenSize(call, total, most) : growingSize(call, most))

  const tally = new Tally(poll, onCounted)
  for await (const outcomes of inOrder(call, chunks, ({ items }) =>
    checkAdmitted(call, poll, items, checkedBefore),
  )) {
    await call.here(tally.add(outcomes))
    call.report(tally.seen, total)
  }
  return { count: await call.here(tally.close()), sums: tally.sums, turnout: tally.turnout }
}
