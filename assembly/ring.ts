// Arithmetic mod n or n². A residue mod n is one digit; one mod n² is two, x0 + x1·n, so that nothing
// works at double width. Digits are signed and not fully reduced: |x0| < n and |x1| ≤ n + 1.
import { addLimbs, BITS, carry, LIMB_BYTES, pair, parse, print, SUM_BYTES, signOf } from './kernel/limbs'
import { divide, fullProduct } from './kernel/product'
import { DIGIT, MINUS_N, MU_PAIRS, N_PAIRS, QUOTIENT, SUMS, TEXT, X_PAIRS, Y_PAIRS } from './layout'
import { Mode } from './mode'

/** Limbs in a digit, and how many of them can be other than zero. */
let length = 0
let used = 0
/** The low bits of a product, which its quotient hardly depends on. */
let shift = 0
let squared = false

/**
 * Sets the modulus. With B = 2^BITS, TEXT holds the digits B^length - n and μ = ⌊2^shift·B^used / n⌋.
 * Requires zeroed memory, 8·2^shift ≤ n and 32·n² ≤ 2^shift·B^used. The shift is a multiple of SHIFT_STEP, and
 * the length is `used` rounded up to one of BLOCK.
 */
export function open(limbs: i32, usedLimbs: i32, shiftBits: i32, twoDigits: bool): void {
  length = limbs
  used = usedLimbs
  shift = shiftBits
  squared = twoDigits
  parse(SUMS, TEXT, 2 * length)
  carry(DIGIT, SUMS, length)
  pair(MU_PAIRS, DIGIT, length)
  // The modulus is kept as -n, so that every product is added.
  carry(MINUS_N, SUMS + SUM_BYTES * length, length)
  pair(N_PAIRS, MINUS_N, length)
}

/**
 * Barrett: splits T in SUMS, |T| ≤ 4n², into QUOTIENT·n + remainder with |remainder| < n. For the quotient,
 * (T / 2^shift)·μ / B^used, is within 1 of T/n: 0.13 from rounding T / 2^shift by up to 1, 0.13 from rounding μ,
 * and 0.6 from rounding their product.
 */
function reduce(remainder: usize): void {
  inline.always(divide(remainder, used, length, shift))
}

/**
 * z = x·y; any of them may be the same residue.
 * If x0·y0 = z0 + q·n, then x·y = z0 + (q + x1·y0 + y1·x0)·n mod n².
 */
export function multiply(z: usize, x: usize, y: usize): void {
  const second = LIMB_BYTES * length
  pair(Y_PAIRS, y, length)
  if (squared && x !== y) pair(X_PAIRS, x, length)
  fullProduct(x, Y_PAIRS, used, length, x === y ? Mode.Square : Mode.Set)
  reduce(z)
  if (!squared) return
  fullProduct(x + second, Y_PAIRS, used, length, x === y ? Mode.Double : Mode.Set)
  if (x !== y) fullProduct(y + second, X_PAIRS, used, length, Mode.Add)
  addLimbs(SUMS, QUOTIENT, length, 1)
  reduce(z + second)
}

/** x = the reduced number in TEXT, which is as long as x's digits. */
export function write(x: usize): void {
  parse(SUMS, TEXT, squared ? 2 * length : length)
  if (squared) {
    reduce(x)
    memory.copy(x + LIMB_BYTES * length, QUOTIENT, LIMB_BYTES * length)
  } else carry(x, SUMS, length)
}

/** Prints a digit in (-n, n) as one in [0, n), adding n under a mask. Returns the borrow: -1 or 0. */
function printReduced(text: usize, digit: usize): i32 {
  memory.fill(SUMS, 0, SUM_BYTES * length)
  addLimbs(SUMS, digit, length, 1)
  const borrow = signOf(SUMS, length)
  addLimbs(SUMS, MINUS_N, length, borrow)
  print(text, SUMS, length)
  return borrow
}

/** TEXT = x0, then x1 if there is one, both in [0, n). */
export function read(x: usize): void {
  const borrow = printReduced(TEXT, x)
  if (!squared) return
  memory.fill(SUMS, 0, 2 * SUM_BYTES * length)
  // Every byte of -1 or 0 is the same.
  memory.fill(SUMS, borrow as u8, SUM_BYTES)
  addLimbs(SUMS, x + LIMB_BYTES * length, length, 1)
  reduce(DIGIT)
  printReduced(TEXT + ((BITS * length) >> 2), DIGIT)
}
