// How many trustees must approve a count before any of them decrypts it.
import { type JsonText, readJsonObject } from '../arguments/json.js'
import { readSizes } from '../trustees/committee.js'
import { invalidPoll, readWhole } from './fields.js'
import { LONGEST_POLL } from './limits.js'
import type { CommitteeV2 } from './own-keys/committee.js'

/** The size of a committee. A committee itself will do. */
export interface CommitteeSize {
  threshold: number
  trustees: number
}

/** The numbers of approvals that a committee allows. */
export interface ApprovalRule {
  /** The default. Any two sets of this many share a trustee who is honest, if fewer than `threshold` cheat. */
  recommended: number
  /** A poll may ask for this many, up to all the trustees. */
  least: number
  /** Whether `createPoll` needs the option `approvals`, since by default one lost key or share would void the poll. */
  mustChoose: boolean
}

/** How many approvals a poll with this committee needs, and how few it may ask for. */
export function approvalsFor(committee: CommitteeSize | CommitteeV2 | JsonText): ApprovalRule {
  const fields = readJsonObject(committee, 'the committee', LONGEST_POLL, 'INVALID_ARGUMENT')
  const [threshold, trustees] = readSizes(
    fields.threshold,
    Array.isArray(fields.trustees) ? fields.trustees.length : fields.trustees,
  )
  const recommended = Math.ceil((trustees + threshold) / 2)
  const least = Math.max(threshold, (trustees >> 1) + 1)
  return { recommended, least, mustChoose: recommended === trustees && threshold < trustees }
}

/** How many trustees may lose their key, and how many may cheat, in a poll that needs so many approvals. */
export function toleranceOf(
  { threshold, trustees }: CommitteeSize,
  approvals: number,
): { spare: number; cheats: number } {
  // Two sets of approvals share 2·approvals - trustees members or more, and one of those must be honest.
  return { spare: trustees - approvals, cheats: Math.min(threshold, 2 * approvals - trustees) - 1 }
}

export function readApprovals(given: unknown, size: CommitteeSize): number {
  return readWhole(given, 'approvals', approvalsFor(size).least, size.trustees)
}

export function defaultApprovals(size: CommitteeSize): number {
  const { recommended, least, mustChoose } = approvalsFor(size)
  if (!mustChoose) return recommended
  const { threshold, trustees } = size
  const sentences = [
    `a committee of ${threshold} of ${trustees} needs the option approvals`,
    `With approvals: ${trustees}, every trustee must approve the count, so one lost key or share voids the poll`,
    least < trustees &&
      `With approvals: ${trustees - 1}, one may be missing, but ${trustees - 2} who cheat${trustees === 3 ? 's' : ''} ` +
        "could have two counts opened, and read one person's answers from the difference",
    'A committee with two more trustees than its threshold, such as 2 of 4, needs no such choice',
  ]
  throw invalidPoll(sentences.filter(Boolean).join('. '))
}
