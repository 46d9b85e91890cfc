// BigInt helpers. None of them is constant-time.
import { abs as absolute, toZn } from 'bigint-mod-arith'
import { ownWork } from '../own-errors.js'

export function abs(x: bigint): bigint {
  return ownWork(() => absolute(x) as bigint)
}

/** x mod n in [0, n), for n > 0. */
export function mod(x: bigint, n: bigint): bigint {
  return ownWork(() => toZn(x, n))
}

/** Requires x ≥ 0. */
export function bitLength(x: bigint): number {
  const hex = x.toString(16)
  return 4 * hex.length + 28 - Math.clz32(Number.parseInt(hex[0], 16))
}

/** In ascending order, without repeats. */
export function ascendingSet(values: readonly bigint[]): bigint[] {
  return [...new Set(values)].sort((a, b) => (a < b ? -1 : 1))
}

/** ⌊√x⌋ for x > 0, by Newton's method from above. */
export function squareRoot(x: bigint): bigint {
  for (let root = 1n << BigInt((bitLength(x) + 1) >> 1); ; ) {
    const next = (root + x / root) >> 1n
    if (next >= root) return root
    root = next
  }
}
