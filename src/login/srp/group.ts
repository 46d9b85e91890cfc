import { ZerokError } from '../../errors.js'
import { bitLength } from '../../math/integers.js'
import { Modulus } from '../../math/modulus.js'
import { isProbablePrime } from '../../math/primes.js'
import { RFC_GROUPS } from './rfc-groups.js'

export interface Group {
  modulus: Modulus
  bits: number
  /** The RFC's generator for one of its primes, and 2 for any other. */
  g: bigint
}

export const MAX_BITS = 8192
const MIN_BITS = 1024
/** A composite passes with probability under 2^-64, however it was chosen. */
const ROUNDS = 32
/** Proton has many moduli, so the cache forgets its oldest. */
const CACHED = 32
const cache = new Map<bigint, Group>()

/** The RFC 5054 prime of this size, if there is one. */
export function rfcPrime(bits: number): bigint | undefined {
  const group = RFC_GROUPS.find((candidate) => candidate.bits === bits)
  return group && BigInt(`0x${group.N.replace(/\s/g, '')}`)
}

/** Refuses any N but a safe prime of a supported size. */
export function groupOf(N: bigint): Group {
  const cached = cache.get(N)
  if (cached) return cached
  const bits = bitLength(N)
  if (bits < MIN_BITS || bits > MAX_BITS) {
    const code = bits < MIN_BITS ? 'WEAK_KEY' : 'LIMIT_EXCEEDED'
    throw new ZerokError(code, `N must have ${MIN_BITS} to ${MAX_BITS} bits, got ${bits}`)
  }
  const modulus = new Modulus(N)
  const known = RFC_GROUPS.find((candidate) => rfcPrime(candidate.bits) === N)
  if (!known && !isSafePrime(modulus)) {
    throw new ZerokError('WEAK_KEY', 'N must be a safe prime, got a number that is not')
  }
  const group = { modulus, bits, g: known?.g ?? 2n }
  if (cache.size === CACHED) cache.delete([...cache.keys()][0])
  cache.set(N, group)
  return group
}

/** N = 2q + 1. Given a large prime q, 2^(N-1) = 1 mod N proves N prime (Pocklington). */
function isSafePrime(modulus: Modulus): boolean {
  const N = modulus.value
  return modulus.powVarTime(2n, N - 1n) === 1n && isProbablePrime(N >> 1n, ROUNDS)
}
