import { describe, ZerokError } from '../errors.js'

export const DEFAULT_BITS = 3072
/** A smaller key is weak. */
export const STRONG_BITS = 2048
export const MOST_BITS = 8192
const LEAST_BITS = 32

let warned = false

export function warnIfWeak(bits: number): void {
  if (bits >= STRONG_BITS || warned) return
  warned = true
  console.warn(`zerok-wasm: a ${bits}-bit key is weak. Use ${STRONG_BITS} bits or more for anything real.`)
}

/** The size that a new key was asked for in. */
export function checkedBits(bits: unknown): number {
  if (typeof bits !== 'number' || !Number.isInteger(bits) || bits < LEAST_BITS || bits > MOST_BITS) {
    throw new ZerokError(
      typeof bits === 'number' && bits > MOST_BITS ? 'LIMIT_EXCEEDED' : 'INVALID_ARGUMENT',
      `bits must be an integer from ${LEAST_BITS} to ${MOST_BITS}, got ${typeof bits === 'number' ? bits : describe(bits)}`,
    )
  }
  warnIfWeak(bits)
  return bits
}
