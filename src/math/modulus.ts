import { bigintBackend } from './bigint.js'
import { mod } from './integers.js'
import { type Power, productOfPowersVarTime } from './powers.js'
import type { Ring } from './registers.js'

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
    return bigintBackend.powSecret(this, mod(base, this.value), exponent, bits)
  }

  /** base^exponent, for a public exponent ≥ 0. The base may be secret. */
  powVarTime(base: bigint, exponent: bigint): bigint {
    return this.productVarTime([[base, exponent]])
  }

  /** ∏ base^exponent, for public exponents ≥ 0. */
  productVarTime(powers: readonly Power[]): bigint {
    const reduced = powers.map(([base, exponent]): Power => [mod(base, this.value), exponent])
    return productOfPowersVarTime(bigintBackend, this, reduced)
  }
}
