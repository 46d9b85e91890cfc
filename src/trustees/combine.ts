// From enough trustees' parts to the plaintexts.
import { ZerokError } from '../errors.js'
import { invert } from '../math/euclid.js'
import type { Power } from '../math/powers.js'
import { groupOf } from '../paillier/group.js'
import type { Steps } from '../turns.js'
import { cut, type Job, round } from '../work/jobs.js'
import { checkParts, type Rejection } from './check-part.js'
import type { Board } from './committee.js'
import type { Target } from './part-format.js'
import { signedProductsVarTime } from './products.js'

export interface Opened {
  /** One for each of the target's ciphers, from 0 to n - 1. */
  plaintexts: bigint[]
  rejected: Rejection[]
}

/** Checks every part, and combines the first `threshold` that pass. */
export function* openParts(board: Board, target: Target, parts: ArrayLike<unknown>): Job<Opened> {
  const { accepted, rejected } = yield* checkParts(board, target, parts)
  if (accepted.size < board.threshold) {
    const counts = `good parts from ${board.threshold} trustees, got ${accepted.size}`
    const positions = rejected.map(({ index }) => index).join(', ')
    const culprits = positions && ` (rejected: [${positions}]; the first because ${rejected[0].message})`
    throw new ZerokError('BAD_PROOF', `too few parts: expected ${counts}${culprits}`)
  }
  return { plaintexts: yield* combine(board, [...accepted].slice(0, board.threshold)), rejected }
}

/** scale·λ_i for each of these trustees, where λ_i = ∏ j/(j - i). Requires a multiple of Δ, which makes it whole. */
export function lagrangeAtZero(trustees: readonly number[], scale: bigint): bigint[] {
  return trustees.map((i) => {
    let [numerator, denominator] = [scale, 1n]
    for (const j of trustees.filter((other) => other !== i)) {
      numerator *= BigInt(j)
      denominator *= BigInt(j - i)
    }
    return numerator / denominator
  })
}

/** Each m, from ∏ c_i^(2Δ·λ_i) = 1 + 4Δ³·m·n, over exactly t trustees' checked powers. */
export function* combine(board: Board, parts: [trustee: number, powers: bigint[]][]): Job<bigint[]> {
  const { group, delta } = board
  const { n } = group
  const trustees = parts.map(([i]) => i)
  const exponents = lagrangeAtZero(trustees, 2n * delta)
  const scale = 4n * delta ** 3n
  // The verifiers are parts for Enc(1, w), so they go through the same product, and must come out as 1.
  const [one] = signedProductsVarTime(group, [parts.map(([i], k) => [board.verifiers[i - 1], exponents[k]])])
  if (one !== group.shift(1n, scale)) {
    throw new ZerokError('INVALID_KEY', "the committee is false: its trustees do not share its key's secret")
  }

  const inverse = invert(scale, n)
  const chunks = cut(parts[0][1].length, Math.ceil(128 / parts.length), (start, end) => {
    return { n, exponents, inverse, columns: parts.map(([, powers]) => powers.slice(start, end)) }
  })
  const plaintexts = (yield* round(interpolate, chunks)).flat()
  if (plaintexts.every((m) => m !== undefined)) return plaintexts
  throw new ZerokError('BAD_PROOF', 'the parts do not combine into a plaintext')
}

interface PowersChunk {
  n: bigint
  /** 2Δ·λ_i, for each trustee. */
  exponents: bigint[]
  /** 1/4Δ³ mod n */
  inverse: bigint
  /** Each trustee's powers of the same ciphers. */
  columns: bigint[][]
}

/** Undefined for a cipher whose product is not 1 mod n. */
export function* interpolate({ n, exponents, inverse, columns }: PowersChunk): Steps<(bigint | undefined)[]> {
  yield
  const rows = columns[0].map((_, j) => columns.map((column, i): Power => [column[j], exponents[i]]))
  return signedProductsVarTime(groupOf(n), rows).map((y) =>
    y % n === 1n ? ((y / n) * inverse) % n : undefined,
  )
}
