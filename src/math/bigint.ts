import { productOfPowersVarTime } from './powers.js'
import type { Backend } from './registers.js'

/** The fallback. BigInt is not constant-time, so secret exponents get no routine of their own. */
export const bigintBackend: Backend = {
  compute({ value: modulus }, count, work) {
    const values = new Array<bigint>(count)
    return work({
      write(to, value) {
        values[to] = value
      },
      read: (from) => values[from],
      copy(to, from) {
        values[to] = values[from]
      },
      multiply(to, left, right) {
        values[to] = (values[left] * values[right]) % modulus
      },
    })
  },

  powSecret: (ring, base, exponent) => productOfPowersVarTime(bigintBackend, ring, [[base, exponent]]),
}
