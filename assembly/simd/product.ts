// Schoolbook products, 16 columns at a time. One i32x4.dot_i16x8_s makes eight limb products.
//
// Overflow: a limb product is at most (2^13 + 2^10)² < 2^26.34, so a lane holds 25 of them, and it is
// carried out after 24. A column of k products passes on at most k·2^12.34. A sum takes two columns with
// k ≤ 1176 (mod n) or three with k ≤ 592 (mod n²): under 2^24, which keeps the next limbs in bounds.
import { ESTIMATE, MU_PAIRS, N_PAIRS, QUOTIENT, SUMS } from '../layout'
import { Mode } from '../mode'
import { BITS, carry, MASK } from './limbs'

const ROWS_PER_CARRY = 24

/** Every column of limbs·pairs, into SUMS. */
export function fullProduct(limbs: usize, pairs: usize, used: i32, length: i32, mode: Mode): void {
  inline.always(product(SUMS, limbs, pairs, used, 0, 2 * length, mode))
}

/** Barrett's division, as ring.ts describes it. Each of its two roundings is off by under 0.6. */
export function divide(remainder: usize, used: i32, length: i32, shift: u32): void {
  carry(QUOTIENT, SUMS + 4 * (shift / BITS), length)
  inline.always(product(ESTIMATE, QUOTIENT, MU_PAIRS, used, used - 2, used + length, Mode.Set))
  carry(QUOTIENT, ESTIMATE + 4 * used, length)
  // Only the low columns of T - QUOTIENT·n. Blocks end at the top, where columns are longest.
  inline.always(product(SUMS, QUOTIENT, N_PAIRS, used, -(length & 8), length, Mode.Add))
  carry(remainder, SUMS, length)
}

/** Two rows of four columns: with rows (a[i], a[i+1]) and pairs from b[j], columns i+j to i+j+3. */
function dot(rows: v128, pairs: v128): v128 {
  return i32x4.dot_i16x8_s(rows, pairs)
}

function add(a: v128, b: v128): v128 {
  return i32x4.add(a, b)
}

/** Eight rows from `x`, of four columns. The pairs for row 4 are at `y`. */
function eightRows(x: usize, y: usize): v128 {
  const near = add(dot(v128.load32_splat(x), v128.load(y, 16)), dot(v128.load32_splat(x, 4), v128.load(y, 8)))
  const far = add(dot(v128.load32_splat(x, 8), v128.load(y)), dot(v128.load32_splat(x, 12), v128.load(y - 8)))
  return add(near, far)
}

/** The low parts of four columns, plus the high part of the column below each. */
function join(low: v128, high: v128, highBelow: v128): v128 {
  return add(low, i32x4.shuffle(highBelow, high, 3, 4, 5, 6))
}

/**
 * Columns from `from` to at least `to` of the product of limbs `a` and pairs `b`.
 * Requires both to be zero from limb `used` on.
 */
function product(sums: usize, a: usize, b: usize, used: i32, from: i32, to: i32, mode: Mode): void {
  const zero = i32x4.splat(0)
  const mask = i32x4.splat(MASK)
  let highBelow = zero
  for (let column = from; column < to; column += 16) {
    let low0 = zero
    let low1 = zero
    let low2 = zero
    let low3 = zero
    let high0 = zero
    let high1 = zero
    let high2 = zero
    let high3 = zero

    // The rows that reach this block, widened to a multiple of 8. The extra ones meet zeros.
    const last = mode === Mode.Square ? column >> 1 : min(used, column + 16)
    const rows = (last - max(0, column - used + 1) + 7) & ~7
    const first = max(0, last - rows)
    let x = a + 2 * first
    let y = b + 4 * (column - first - 4)

    let end = x + 2 * rows
    let stop = x + 2 * ROWS_PER_CARRY

    if (rows > 0) {
      // Where the rows run off an end of b, the outermost eight reach only half of the columns.
      if (first <= column - used + 1) {
        low0 = inline.always(eightRows(x, y))
        low1 = inline.always(eightRows(x, y + 16))
        x += 16
        y -= 32
      } else if (first + rows === column + 16) {
        end -= 16
        stop -= 16
        low2 = inline.always(eightRows(end, b - 16))
        low3 = inline.always(eightRows(end, b))
      }

      // Rows 0, 1, 4, 5 of each eight, then 2, 3, 6, 7. Rows four apart share their loads of b, and
      // taking all eight at once needs more registers than x86-64 has.
      let step: usize = 4
      do {
        stop = min(end, stop)
        while (x < stop) {
          const near = v128.load32_splat(x)
          const far = v128.load32_splat(x, 8)
          const b0 = v128.load(y)
          const b1 = v128.load(y, 16)
          const b2 = v128.load(y, 32)
          const b3 = v128.load(y, 48)
          const b4 = v128.load(y, 64)
          low0 = add(low0, add(dot(far, b0), dot(near, b1)))
          low1 = add(low1, add(dot(far, b1), dot(near, b2)))
          low2 = add(low2, add(dot(far, b2), dot(near, b3)))
          low3 = add(low3, add(dot(far, b3), dot(near, b4)))
          x += step
          y -= 2 * step
          step ^= 8
        }
        stop += 2 * ROWS_PER_CARRY
        high0 = add(high0, i32x4.shr_s(low0, BITS))
        high1 = add(high1, i32x4.shr_s(low1, BITS))
        high2 = add(high2, i32x4.shr_s(low2, BITS))
        high3 = add(high3, i32x4.shr_s(low3, BITS))
        low0 = v128.and(low0, mask)
        low1 = v128.and(low1, mask)
        low2 = v128.and(low2, mask)
        low3 = v128.and(low3, mask)
      } while (x < end)
    }

    const block = sums + 4 * column
    deposit(block, join(low0, high0, highBelow), mode)
    deposit(block + 16, join(low1, high1, high0), mode)
    deposit(block + 32, join(low2, high2, high1), mode)
    deposit(block + 48, join(low3, high3, high2), mode)
    highBelow = high3
  }
  if (mode === Mode.Square) addDiagonal(sums, a, b, used)
}

function deposit(sums: usize, columns: v128, mode: Mode): void {
  if (mode === Mode.Add) columns = add(columns, v128.load(sums))
  else if (mode !== Mode.Set) columns = add(columns, columns)
  v128.store(sums, columns)
}

/** Completes a square with the eight rows of each block that meet the diagonal. */
function addDiagonal(sums: usize, a: usize, b: usize, used: i32): void {
  // How often rows i and i+1 count in columns 2i to 2i+3: twice below the diagonal, once on it.
  const weights = i16x8(1, 0, 2, 0, 2, 1, 2, 2)
  let high = i32x4.splat(0)
  for (const end = a + 2 * used; a < end; a += 16, b += 32, sums += 64) {
    const a0 = v128.load32_splat(a)
    const a2 = v128.load32_splat(a, 4)
    const a4 = v128.load32_splat(a, 8)
    const a6 = v128.load32_splat(a, 12)
    const below1 = dot(a0, v128.load(b, 16))
    const below2 = add(dot(a0, v128.load(b, 32)), dot(a2, v128.load(b, 24)))
    const below3 = add(add(dot(a0, v128.load(b, 48)), dot(a2, v128.load(b, 40))), dot(a4, v128.load(b, 32)))
    const on0 = dot(i16x8.mul(a0, weights), v128.load(b))
    const on1 = dot(i16x8.mul(a2, weights), v128.load(b, 8))
    const on2 = dot(i16x8.mul(a4, weights), v128.load(b, 16))
    const on3 = dot(i16x8.mul(a6, weights), v128.load(b, 24))
    high = addColumns(sums, on0, high)
    high = addColumns(sums + 16, add(on1, add(below1, below1)), high)
    high = addColumns(sums + 32, add(on2, add(below2, below2)), high)
    high = addColumns(sums + 48, add(on3, add(below3, below3)), high)
  }
}

/** Adds four uncarried columns to the sums, and returns their high parts. */
function addColumns(sums: usize, columns: v128, highBelow: v128): v128 {
  const high = i32x4.shr_s(columns, BITS)
  v128.store(sums, add(v128.load(sums), join(v128.and(columns, i32x4.splat(MASK)), high, highBelow)))
  return high
}
