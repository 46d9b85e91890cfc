import { ZerokError } from '../errors.js'
import { abs, squareRoot } from '../math/integers.js'
import { searchPrime } from '../math/primes.js'
import { Factors } from './factors.js'
import { checkedBits, DEFAULT_BITS } from './key-size.js'
import { type KeyPair, keyPairOf } from './private-key.js'

/** The longest that the search runs before it lets other tasks in. */
const SLICE_MS = 10

/** FIPS 186-5, A.1.3. Primes in this range have equal size, so gcd(n, φ(n)) = 1, and n has exactly `bits`. */
function* searchKeys(bits: number): Generator<void, KeyPair> {
  const least = squareRoot(1n << BigInt(bits - 1)) + 1n
  const most = squareRoot((1n << BigInt(bits)) - 1n)
  const p = yield* searchPrime(least, most)
  // Even at 32 bits, only a random source that repeats itself comes this close eight times.
  for (let attempt = 0; attempt < 8; attempt++) {
    const q = yield* searchPrime(least, most)
    if (abs(p - q) > most >> 99n) return keyPairOf(new Factors(p, q))
  }
  throw new ZerokError('NO_RANDOMNESS', 'crypto.getRandomValues repeats itself')
}

/** A new key pair, with g = n + 1 whatever paillier-bigint's second argument says. */
export function generateRandomKeysSync(bits: number = DEFAULT_BITS, _simpleVariant?: boolean): KeyPair {
  const search = searchKeys(checkedBits(bits))
  for (;;) {
    const step = search.next()
    if (step.done) return step.value
  }
}

/** The same, without holding the event loop for long. */
export async function generateRandomKeys(
  bits: number = DEFAULT_BITS,
  _simpleVariant?: boolean,
): Promise<KeyPair> {
  const search = searchKeys(checkedBits(bits))
  for (;;) {
    await new Promise((resume) => setTimeout(resume))
    const start = Date.now()
    do {
      const step = search.next()
      if (step.done) return step.value
    } while (Math.abs(Date.now() - start) < SLICE_MS)
  }
}
