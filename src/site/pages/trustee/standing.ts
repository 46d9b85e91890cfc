// Where a closed poll stands, worked out from documents that this browser has checked against its own count.
import type { ClosedCount } from '../../../poll/closed-count.js'
import { type PollPartV2, reviewParts } from '../../../poll/own-keys/parts.js'
import type { ApprovalV2 } from '../../../poll/own-keys/trustees.js'
import { validApprovals } from '../common/record.js'
import type { KnownPoll } from '../common/roles.js'
import { type Address, call, fileText } from '../common/server.js'
import { approvedFingerprint } from './device.js'

/** Trustees are given by their place in the poll, from 1. */
export interface Standing {
  /** Of this count. */
  approvals: ApprovalV2[]
  /** Who has approved another count. */
  split: number[]
  /** This device's ledger has another count. */
  hasChanged: boolean
  parts: PollPartV2[]
  /** How many parts do not hold. */
  falseParts: number
  /** The round that needs parts, and who has given one. Undefined once the result can be read. */
  round?: { number: number; given: number[] }
}

export async function readStanding(
  address: Address,
  poll: KnownPoll,
  closed: ClosedCount,
): Promise<Standing> {
  const { fingerprint } = closed.count
  const { files } = await call('status', address)
  function fetchAll(kind: string): Promise<string[]> {
    const names = poll.view.keys.map((_, i) => `${kind}-${i + 1}.json`).filter((name) => files.includes(name))
    return Promise.all(names.map((name) => fileText(address, name)))
  }
  const [approvalTexts, partTexts] = await Promise.all([fetchAll('approval'), fetchAll('part')])

  const valid = validApprovals(poll.document, approvalTexts)
  const ofThisCount = valid.filter((approval) => approval.fingerprint === fingerprint)
  const recorded = await approvedFingerprint(poll.view.digest)

  const { rounds, roundsNeeded, good, rejected } = await reviewParts(closed, partTexts, {
    signal: address.signal,
  })
  const givenIn = (round: number) => rounds[round - 1] ?? []
  const number = [1, 2].slice(0, roundsNeeded).find((round) => givenIn(round).length < poll.view.threshold)
  return {
    approvals: [...new Map(ofThisCount.map((approval) => [approval.trustee, approval])).values()],
    split: valid.filter((approval) => approval.fingerprint !== fingerprint).map(({ trustee }) => trustee),
    hasChanged: recorded !== undefined && recorded !== fingerprint,
    parts: good.filter((part) => part !== undefined),
    falseParts: rejected.length,
    round: number === undefined ? undefined : { number, given: givenIn(number) },
  }
}

export const isDisputed = ({ split, hasChanged }: Standing): boolean => hasChanged || split.length > 0

export const hasApproved = ({ approvals }: Standing, place: number): boolean =>
  approvals.some(({ trustee }) => trustee === place)

/** Whether this trustee, who must have approved, can add a part now. */
export function isPartDue(standing: Standing, { view }: KnownPoll, place: number): boolean {
  const { approvals, round } = standing
  const isAgreed = !isDisputed(standing) && hasApproved(standing, place) && approvals.length >= view.approvals
  return isAgreed && round !== undefined && !round.given.includes(place)
}
