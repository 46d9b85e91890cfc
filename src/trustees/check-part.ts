// Checks of trustees' parts and approvals, against the committee alone.
import { type ErrorCode, ZerokError } from '../errors.js'
import { rethrowIfOwn } from '../own-errors.js'
import { groupOf } from '../paillier/group.js'
import type { Steps } from '../turns.js'
import { type Job, round } from '../work/jobs.js'
import type { Board } from './committee.js'
import {
  type DecodedPart,
  decodePart,
  nameOf,
  partChallenge,
  partSeed,
  requireUnits,
  type Target,
} from './part-format.js'
import { weighAll } from './weights.js'

/** Each costs two long powers to check. */
export const MOST_PARTS = 1024

/** Why the part or approval at `index` was left out. */
export interface Rejection {
  index: number
  code: ErrorCode
  message: string
}

export interface CheckedParts {
  /** Each trustee's powers, in the order of the list. */
  accepted: Map<number, bigint[]>
  rejected: Rejection[]
}

/**
 * Takes the first good part of each trustee, so that a forgery in a trustee's name displaces nothing. It throws
 * only for a bad target. The caller keeps the list within `MOST_PARTS`.
 */
export function* checkParts(board: Board, target: Target, parts: ArrayLike<unknown>): Job<CheckedParts> {
  const accepted = new Map<number, bigint[]>()
  const rejected: Rejection[] = []
  /** The proofs that failed, so that a copy costs no second check. */
  const failed = new Set<string>()
  let isTargetChecked = false

  for (let index = 0; index < parts.length; index++) {
    const reject = ({ code, message }: ZerokError) => rejected.push({ index, code, message })
    yield
    let part: DecodedPart
    try {
      part = yield* decodePart(board, target, parts[index])
    } catch (error) {
      rethrowIfOwn(error)
      reject(error instanceof ZerokError ? error : new ZerokError('MALFORMED', 'reading it threw an error'))
      continue
    }
    const { trustee, powers, a, b, z } = part
    if (accepted.has(trustee)) {
      reject(
        new ZerokError('DUPLICATE_RESPONSE', `trustee ${trustee} already has ${nameOf(target)} that passed`),
      )
      continue
    }

    // Only now, so that junk costs nothing however long the target is.
    if (!isTargetChecked) yield* requireUnits(board.group, target.ciphers)
    isTargetChecked = true
    const seed = yield* partSeed(board, trustee, target, powers)
    const proof = `${seed} ${[a, b, z].map((x) => x.toString(16))}`
    if (!failed.has(proof) && (yield* isProved(board, target, part, seed))) accepted.set(trustee, powers)
    else {
      failed.add(proof)
      const causes = 'it was made for something else or under another committee, or was changed'
      reject(
        new ZerokError('BAD_PROOF', `${nameOf(target)} in the name of trustee ${trustee} fails: ${causes}`),
      )
    }
  }
  return { accepted, rejected }
}

/** The number of the trustee who made the part. It throws the reason if there is none. */
export function* checkPart(board: Board, target: Target, part: unknown): Job<number> {
  const { accepted, rejected } = yield* checkParts(board, target, [part])
  for (const trustee of accepted.keys()) return trustee
  throw new ZerokError(rejected[0].code, rejected[0].message)
}

/** Requires a target of units. Then each left side is one, and so are a, b, v_i and every c_i. */
function* isProved(board: Board, target: Target, part: DecodedPart, seed: Uint8Array): Job<boolean> {
  const { group, delta } = board
  const { n, modN2 } = group
  const { trustee, powers, a, b, z } = part
  // Squaring removes signs, which no challenge could be relied on to catch.
  const C = modN2.powVarTime(yield* weighAll(group, seed, target.ciphers), 4n * delta)
  const Ci = modN2.powVarTime(yield* weighAll(group, seed, powers), 2n)
  const e = partChallenge(group, seed, a, b)
  const verdicts = yield* round(equationHolds, [
    { n, base: C, z, commitment: a, power: Ci, e },
    { n, base: board.base, z, commitment: b, power: board.verifiers[trustee - 1], e },
  ])
  return verdicts.every((holds) => holds)
}

/** base^z = commitment·power^e mod n² */
export function* equationHolds(
  input: Record<'n' | 'base' | 'z' | 'commitment' | 'power' | 'e', bigint>,
): Steps<boolean> {
  const { n, base, z, commitment, power, e } = input
  const { modN2 } = groupOf(n)
  yield
  return modN2.powVarTime(base, z) === modN2.product([commitment, modN2.powVarTime(power, e)])
}
