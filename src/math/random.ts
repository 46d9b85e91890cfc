import { bytesToInteger } from '../encoding/bytes.js'
import { ZerokError } from '../errors.js'
import { bitLength } from './integers.js'

/** The most that one call of getRandomValues fills. */
const QUOTA = 65536

/** The source is looked up on each call, so that a polyfill added after import is picked up. */
export function randomBytes(length: number): Uint8Array {
  const bytes = new Uint8Array(length)
  try {
    for (let i = 0; i < length; i += QUOTA) crypto.getRandomValues(bytes.subarray(i, i + QUOTA))
  } catch {
    throw new ZerokError('NO_RANDOMNESS', 'crypto.getRandomValues is missing or failed: load a polyfill')
  }
  return bytes
}

/** Uniform in [0, 2^bits). */
export function randomBits(bits: number): bigint {
  return BigInt.asUintN(bits, bytesToInteger(randomBytes(Math.ceil(bits / 8))))
}

/** In [0, bound), within 2^-128 of uniform. */
export function randomBelow(bound: bigint): bigint {
  return randomBits(bitLength(bound) + 128) % bound
}
