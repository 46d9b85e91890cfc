import { toInteger } from '../arguments/integers.js'
import { ZerokError } from '../errors.js'
import type { Steps } from '../turns.js'
import { backendFor } from './backend.js'
import { requireExponent } from './digits.js'
import { invert } from './euclid.js'
import { abs, bitLength, mod } from './integers.js'
import { type Power, productInStepsVarTime, productOfPowersVarTime } from './powers.js'
import type { Ring } from './registers.js'
import { productOfSecretPowers } from './secret-power.js'

/** Arithmetic mod root or root², for root > 1, on the current backend. Keep one: it caches its set-up. */
export class Modulus implements Ring {
  readonly value: bigint

  constructor(
    readonly root: bigint,
    readonly squared = false,
  ) {
    this.value = squared ? root * root : root
  }

  /** base^exponent, for 0 ≤ exponent < 2^bits. On the kernel, only `bits` and the modulus's size leak. */
  powSecret(base: bigint, exponent: bigint, bits: number): bigint {
    requireExponent(exponent, bits)
    return backendFor(this).powSecret(this, mod(base, this.value), exponent, bits)
  }

  /**
   * factor·∏ base^exponent, for reduced inputs and 0 ≤ exponent < 2^bits. On the kernel, only `bits`, the count and
   * the modulus's size leak. The factor should be random: BigInt is quicker on a result of 1.
   */
  productSecret(factor: bigint, powers: readonly Power[], bits: number): bigint {
    return productOfSecretPowers(backendFor(this), this, factor, powers, bits)
  }

  /** base^exponent, for an exponent of either sign. Leaks the sign, and the length in 64-bit words. */
  powSigned(base: bigint, exponent: bigint): bigint {
    const bits = 64 * Math.ceil(bitLength(abs(exponent)) / 64)
    return this.powSecret(exponent < 0n ? invert(base, this.value) : base, abs(exponent), bits)
  }

  /** base^exponent, for a public exponent ≥ 0. The base may be secret. */
  powVarTime(base: bigint, exponent: bigint): bigint {
    return this.productVarTime([[base, exponent]])
  }

  /** ∏ base^exponent, for public exponents ≥ 0. */
  productVarTime(powers: readonly Power[]): bigint {
    return productOfPowersVarTime(backendFor(this), this, this.reduced(powers))
  }

  /** The same, with a pause after about every `stride` multiplications if there are many powers. */
  *productInStepsVarTime(powers: readonly Power[], stride: number): Steps<bigint> {
    if (stride === Infinity) return this.productVarTime(powers)
    return yield* productInStepsVarTime(backendFor(this), this, this.reduced(powers), stride)
  }

  /** ∏ factors, which are reduced. */
  product(factors: readonly bigint[]): bigint {
    // A short product does not repay the way into the kernel and out.
    if (factors.length < 4) return factors.reduce((product, factor) => (product * factor) % this.value, 1n)
    return backendFor(this).compute(this, 2, (registers) => {
      registers.write(0, factors[0])
      for (let i = 1; i < factors.length; i++) {
        registers.write(1, factors[i])
        registers.multiply(0, 0, 1)
      }
      return registers.read(0)
    })
  }

  private reduced(powers: readonly Power[]): Power[] {
    return powers.map(([base, exponent]) => [mod(base, this.value), exponent])
  }
}

/** base^exponent mod modulus, in [0, modulus). A negative exponent needs a base with an inverse. */
export function modPow(base: bigint, exponent: bigint, modulus: bigint): bigint {
  const x = toInteger(base, 'the base')
  const e = toInteger(exponent, 'the exponent')
  const n = toInteger(modulus, 'the modulus')
  if (n <= 0n) throw new ZerokError('INVALID_ARGUMENT', 'the modulus must be above 0, got 0 or less')
  return n === 1n ? 0n : new Modulus(n).powSigned(x, e)
}
