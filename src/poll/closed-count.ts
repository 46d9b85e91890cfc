// The count of a poll that has closed, with the only sums from which trustees decrypt anything.
import { readStrictOptions } from '../arguments/options.js'
import { ZerokError } from '../errors.js'
import { type Call, LONG_CALL_OPTIONS, type LongCallOptions } from '../work/call.js'
import { type Job, mapInSteps, runJob } from '../work/jobs.js'
import { type Counting, runCount, type TallyOptions, tallyUp } from './count.js'
import type { CheckedPoll } from './document.js'
import { countAt, sectionsOf } from './sections.js'
import type { Responses } from './source.js'
import type { Count } from './tally.js'
import type { AnyPoll } from './types.js'

/** Groups that are decrypted together. */
export interface Section {
  names: string[]
  counted: number
  /** The product of each of their responses' ciphers. */
  sums: bigint[]
}

export interface ClosedCount {
  poll: CheckedPoll
  count: Count
  sections: Section[]
}

/** Counts once, for a program that goes on to approve, decrypt or open the same responses several times. */
export async function closePoll(
  poll: AnyPoll,
  responses: Responses,
  options?: TallyOptions & LongCallOptions,
): Promise<ClosedCount> {
  const given = readStrictOptions(options, ['onCounted', 'checkedBefore', ...LONG_CALL_OPTIONS])
  return runCount(poll, responses, given, (counting) => closeCount(counting, options))
}

export async function closeCount(counting: Counting, options?: TallyOptions): Promise<ClosedCount> {
  const { call, checked: poll } = counting
  const { minimum, roster, ballot } = poll
  const { count, sums, turnout } = await tallyUp(counting, options)
  if (count.counted < minimum) {
    const { length, 0: first } = count.rejected
    const others = first ? ` (${length} more were rejected, the first because ${first.message})` : ''
    const message = `the poll is opened only with ${minimum} responses or more, and ${count.counted} count${others}`
    throw Object.assign(new ZerokError('TOO_FEW_RESPONSES', message), { count })
  }

  const sections: Section[] = []
  for (const groups of sectionsOf(turnout, minimum)) {
    const products = mapInSteps(ballot.groups, ({ modN2 }, c) => modN2.product(groups.map((g) => sums[g][c])))
    sections.push({
      names: groups.flatMap((group) => roster.nameOf(group) ?? []),
      counted: countAt(turnout, groups),
      sums: await call.here(products),
    })
  }
  return { poll, count, sections }
}

/** For the work after a count. Progress is of responses alone, so it never starts again. */
export function runUncounted<Result>(call: Call, job: Job<Result>): Promise<Result> {
  return runJob(call, job, () => {})
}
