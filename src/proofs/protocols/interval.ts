// min ≤ m ≤ max in constant size: the three-squares proof of Groth, and of Couteau, Klooß, Lin and Reichle, with
// its commitments packed into one plaintext. docs/spec/soundness.md has the argument.
//
// A cipher that holds a fraction mod n, such as 1/2, passes too. So this is only for ciphers that a trusted issuer
// made, and is no type of statement.
import { bytesToInteger } from '../../encoding/bytes.js'
import { ZerokError } from '../../errors.js'
import { threeSquares } from '../../math/three-squares.js'
import type { Group } from '../../paillier/group.js'
import { STRONG_BITS } from '../../paillier/key-size.js'
import { ANSWER_BYTES, falseStatement, type Protocol } from './protocol.js'

/** An answer of 304 bits, times a challenge of 128. There is no bit to spare. */
const SLOT_BITS = 432n
const WIDTH_LIMIT = 1n << 66n

function pack(slots: readonly bigint[]): bigint {
  return slots.reduceRight((packed, slot) => (packed << SLOT_BITS) + slot)
}

function innerProduct(xs: readonly bigint[], ys: readonly bigint[]): bigint {
  return xs.reduce((sum, x, i) => sum + x * ys[i], 0n)
}

/**
 * With W = max - min and y0 = 2m - min - max, the claim holds exactly when y0² + y1² + y2² + y3² = W² + 1 has a
 * solution. The answers f_i = k_i + E·y_i are integers, and Σ f_i² - E²·(W² + 1) is linear in E only then.
 */
export function interval(group: Group, c: bigint, min: bigint, max: bigint): Protocol {
  const { n, modN } = group
  const width = max - min
  // The width is only ever squared, so nothing else would notice min > max.
  if (width < 0n) throw new ZerokError('INVALID_ARGUMENT', 'min must be at most max')
  if (width >= WIDTH_LIMIT) throw new ZerokError('LIMIT_EXCEEDED', 'max - min must be under 2^66')
  // The packed relation is under 2^2036, and must not wrap.
  if (group.bits < STRONG_BITS)
    throw new ZerokError('WEAK_KEY', `an interval needs ${STRONG_BITS} bits or more`)

  /** W² + 1 - y0², for the value at this offset from min. */
  const remainderAt = (offset: bigint): bigint => 4n * offset * (width - offset) + 1n

  return {
    counts: { a: 3, f: 4, z: 2 },

    commit({ nonces, mask }, [{ value: m, randomness: r }]) {
      if (m < min || m > max) throw falseStatement()
      const draw = (size: number): bigint => bytesToInteger(nonces.bytes(size))
      const like = remainderAt(draw(16) % (width + 1n))
      const y = [
        2n * m - min - max,
        ...threeSquares(remainderAt(m - min), like, (size) => nonces.bytes(size)),
      ]
      // Uniform in [2^302, 2^302 + 2^303): 109 bits longer than E·y, and f is never negative or too long.
      const k = y.map(() => (1n << 302n) + (draw(ANSWER_BYTES) >> 1n))
      const s = [mask(), mask(), mask()]
      const plaintexts = [
        k[0],
        pack([...k.slice(1), innerProduct(k, k)]),
        pack([...y.slice(1), 2n * innerProduct(k, y)]),
      ]
      return {
        a: plaintexts.map((plaintext, i) => group.shift(s[i].power, plaintext)),
        respond: (E) => ({
          f: k.map((mask, i) => mask + E * y[i]),
          z: [(s[0].root * modN.powVarTime(r, 2n * E)) % n, (s[1].root * modN.powVarTime(s[2].root, E)) % n],
        }),
      }
    },

    equations: ({ a, f, z }, E) => [
      {
        plaintext: f[0] + E * (min + max),
        root: z[0],
        powers: [
          [a[0], 1n],
          [c, 2n * E],
        ],
      },
      {
        plaintext: pack([...f.slice(1), innerProduct(f, f) - E * E * (width * width + 1n)]),
        root: z[1],
        powers: [
          [a[1], 1n],
          [a[2], E],
        ],
      },
    ],
  }
}
