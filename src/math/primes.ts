import { bitLength } from './integers.js'
import { Modulus } from './modulus.js'
import { randomBelow } from './random.js'

/** Miller-Rabin on random bases: any composite passes with probability under 4^-rounds. */
export function isProbablePrime(n: bigint, rounds: number): boolean {
  if (n < 5n || n % 2n === 0n) return n === 2n || n === 3n
  const modulus = new Modulus(n)
  for (let round = 0; round < rounds; round++) {
    if (!passesMillerRabin(modulus, 2n + randomBelow(n - 3n))) return false
  }
  return true
}

/** One round, for odd n. With n - 1 = d·2^s, it leaks s and not d. */
export function passesMillerRabin(modulus: Modulus, base: bigint): boolean {
  const n = modulus.value
  const s = bitLength((n - 1n) & (1n - n)) - 1
  let x = modulus.powSecret(base, n >> BigInt(s), bitLength(n) - s)
  let passed = x === 1n
  for (let i = 0; i < s; i++, x = (x * x) % n) passed ||= x === n - 1n
  return passed
}
