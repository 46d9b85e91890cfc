// Euclid's algorithm and its relatives. Their time depends on their input, so a secret must be blinded first.
import { modInv } from 'bigint-mod-arith'
import { ZerokError } from '../errors.js'
import { ownWork } from '../own-errors.js'
import { bitLength, mod } from './integers.js'

/** (a, b) becomes (A·a + B·b, C·a + D·b). */
type Step = (A: bigint, B: bigint, C: bigint, D: bigint) => void

/** The gcd of a ≥ b ≥ 0. Lehmer's method: runs Euclid on the leading 48 bits for as long as they decide it. */
function lehmer(a: bigint, b: bigint, onStep?: Step): bigint {
  let shift = bitLength(a)
  while (b > 0n) {
    // Lower `shift` until a / 2^shift has 48 bits, or is all of a.
    for (let spare = 1; spare > 0 && shift > 0; shift = Math.max(0, shift - spare)) {
      spare = 48 - Math.ceil(Math.log2(Number(a >> BigInt(shift)) + 1))
    }
    const [A, B, C, D] = leadingSteps(Number(a >> BigInt(shift)), Number(b >> BigInt(shift))) ?? [
      0n,
      1n,
      1n,
      -a / b,
    ]
    ;[a, b] = [A * a + B * b, C * a + D * b]
    onStep?.(A, B, C, D)
  }
  return a
}

/** The steps that every pair with these leading bits takes, as one matrix. Undefined if there are none. */
function leadingSteps(x: number, y: number): bigint[] | undefined {
  let [A, B, C, D] = [1, 0, 0, 1]
  while (y + C > 0 && y + D > 0) {
    const quotient = Math.floor((x + A) / (y + C))
    if (quotient !== Math.floor((x + B) / (y + D))) break
    // Without destructuring, which would be milliseconds of a new process's first check.
    const nextC = A - quotient * C
    const nextD = B - quotient * D
    const nextY = x - quotient * y
    A = C
    B = D
    x = y
    C = nextC
    D = nextD
    y = nextY
  }
  return B === 0 ? undefined : [BigInt(A), BigInt(B), BigInt(C), BigInt(D)]
}

/** Requires a, b ≥ 0. */
export function gcd(a: bigint, b: bigint): bigint {
  return a < b ? lehmer(b, a) : lehmer(a, b)
}

/** 1/x mod n for n > 1, or undefined if there is none. */
export function inverseOf(x: bigint, n: bigint): bigint | undefined {
  // Throughout, the pair is (u·x, v·x) mod n.
  let [u, v] = [0n, 1n]
  const common = lehmer(n, mod(x, n), (A, B, C, D) => {
    ;[u, v] = [A * u + B * v, C * u + D * v]
  })
  return common === 1n ? mod(u, n) : undefined
}

/** 1/x mod n, for n > 1. */
export function invert(x: bigint, n: bigint): bigint {
  const inverse = inverseOf(x, n)
  if (inverse !== undefined) return inverse
  throw notInvertible()
}

/** The same by plain Euclid, for a key's set-up. Lehmer's method is faster only once it has run a few times. */
export function invertOnce(x: bigint, n: bigint): bigint {
  try {
    return ownWork(() => modInv(x, n))
  } catch (error) {
    // Where there is no inverse, the package's own error quotes both numbers.
    throw inverseOf(x, n) === undefined ? notInvertible() : error
  }
}

function notInvertible(): ZerokError {
  return new ZerokError('NOT_INVERTIBLE', 'expected a value coprime to the modulus, got one that is not')
}

/** The Jacobi symbol (x / n), for x ≥ 0 and odd n > 0, by quadratic reciprocity. */
export function jacobi(x: bigint, n: bigint): number {
  let sign = 1
  for (x %= n; x > 0n; [x, n] = [n % x, x]) {
    const low = Number(BigInt.asUintN(3, n))
    for (; BigInt.asUintN(1, x) === 0n; x >>= 1n) if (low === 3 || low === 5) sign = -sign
    if (low % 4 === 3 && BigInt.asUintN(2, x) === 3n) sign = -sign
  }
  return n === 1n ? sign : 0
}
