// Between doubles and exact values.
import { abs, bitLength } from '../math/integers.js'

/** A finite x as mantissa·16^e, with the highest e up to 0. */
export function splitDouble(x: number): { mantissa: bigint; e: number } {
  let e = 0
  for (; !Number.isInteger(x); e--) x *= 16
  return { mantissa: BigInt(x), e }
}

/** x/2^bits, rounded to the nearest integer, and to the even one of two. A negative `bits` multiplies. */
export function shiftRounding(x: bigint, bits: number): bigint {
  const kept = x >> BigInt(bits)
  if (bits <= 0) return kept
  const twiceRest = 2n * BigInt.asUintN(bits, x)
  return twiceRest + (kept & 1n) > 1n << BigInt(bits) ? kept + 1n : kept
}

/** The double nearest to x·2^power. */
export function toDouble(x: bigint, power: number): number {
  if (x === 0n) return 0
  // Keep 53 bits, or fewer below the normal range.
  const dropped = Math.max(0, bitLength(abs(x)) - 53, -1074 - power)
  return Number(shiftRounding(x, dropped)) * 2 ** (power + dropped)
}

/** The double nearest to numerator/denominator, for a denominator above 0. */
export function quotientToDouble(numerator: bigint, denominator: bigint): number {
  // 64 bits or more of the quotient, and a last one that is set if anything remains, round as it does.
  const shift = bitLength(denominator) + 64
  const scaled = numerator << BigInt(shift)
  const rest = scaled % denominator
  return toDouble(2n * (scaled / denominator) + BigInt(Math.sign(Number(rest))), -shift - 1)
}
