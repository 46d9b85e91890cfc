import { ZerokError } from '../errors.js'
import { abs, squareRoot } from '../math/integers.js'
import { searchPrime } from '../math/primes.js'
import { finish, type Steps } from '../turns.js'
import { runInSlices } from '../work/scheduler.js'
import { Factors } from './factors.js'
import { checkedBits, DEFAULT_BITS } from './key-size.js'
import { type KeyPair, keyPairOf } from './private-key.js'

export function repeatingSource(): ZerokError {
  return new ZerokError('NO_RANDOMNESS', 'crypto.getRandomValues repeats itself')
}

/** The rules of FIPS 186-5, A.1.3, for one key. Its primes may come from several searches at once. */
export class PrimePair {
  /** Primes in this range have equal size, so gcd(n, φ(n)) = 1, and n has exactly `bits`. */
  readonly range: { least: bigint; most: bigint }
  private p?: bigint
  private attempts = 0

  constructor(bits: number) {
    this.range = {
      least: squareRoot(1n << BigInt(bits - 1)) + 1n,
      most: squareRoot((1n << BigInt(bits)) - 1n),
    }
  }

  /** The key, once there are two primes that are far enough apart. */
  add(prime: bigint): Factors | undefined {
    this.p ??= prime
    if (abs(this.p - prime) > this.range.most >> 99n) return new Factors(this.p, prime)
    // Even at 32 bits, only a random source that repeats itself comes this close eight times.
    if (this.attempts++ >= 8) throw repeatingSource()
    return undefined
  }
}

function* searchFactors(bits: number): Steps<Factors> {
  const pair = new PrimePair(bits)
  for (;;) {
    const factors = pair.add(yield* searchPrime(pair.range.least, pair.range.most))
    if (factors) return factors
  }
}

/**
 * A new key pair, of 3072 bits by default. g is always n + 1: paillier-bigint's `simpleVariant` only allows
 * `getRandomFactor`.
 */
export function generateRandomKeysSync(bits: number = DEFAULT_BITS, simpleVariant?: boolean): KeyPair {
  return keyPairOf(finish(searchFactors(checkedBits(bits))), undefined, Boolean(simpleVariant))
}

/** The same as `generateRandomKeysSync`, without holding the event loop for long. */
export async function generateRandomKeys(
  bits: number = DEFAULT_BITS,
  simpleVariant?: boolean,
): Promise<KeyPair> {
  return keyPairOf(await runInSlices(searchFactors(checkedBits(bits))), undefined, Boolean(simpleVariant))
}
