// Products by columns, in 128 bits, with one multiplication for two limb products (Karatsuba's identity, applied
// limb by limb). With d[i] = a[i]·b[i],
//   a[i]·b[j] + a[j]·b[i] = (a[i] - a[j])·(b[j] - b[i]) + d[i] + d[j].
// So a column is one such term for each two slots that face each other, plus the d of all its slots. From one
// column to the next, that diagonal sum gains a d or loses one.
//
// Overflow: a limb is at most B/2 + 4, or twice that in a doubled factor, so a difference is under 2^62. A column is
// 274 limb products (mod n) or 137 doubled ones (mod n²), each just over 2^118: with its carry, under 2^127. On the
// way there a sum may wrap around, which does no harm. What it leaves in the sums is in [0, B), and two such and a
// limb are under 3·B.
// biome-ignore-all lint/style/useConst: addProduct and addWide assign to their first two arguments
import { MU_PAIRS, N_PAIRS, QUOTIENT, SUMS } from '../layout'
import { Mode } from '../mode'
import { BITS, LEFT, MASK, MINUS, place, placeAll, RIGHT, PAIR_BYTES as SLOT, signedRemainder } from './limbs'

// scripts/wide-arithmetic.js supplies these two. Each adds to the 128 bits in its first two arguments, in place.
declare function addProduct(low: i64, high: i64, x: i64, y: i64): void
declare function addWide(low: i64, high: i64, otherLow: i64, otherHigh: i64): void

const HALF: i64 = (1 as i64) << (BITS - 1)
/**
 * A column is walked from both ends, four steps at a time. The pointer that goes down is kept this many places too
 * low: so no offset is negative, and it is above the other for just as long as four steps are left.
 */
const LAG = 6

// What one run of columns hands to the next: its carry, and its diagonal sum. The host cannot wipe these, so
// each product leaves them zero.
let carryLow: i64 = 0
let carryHigh: i64 = 0
let diagonalLow: i64 = 0
let diagonalHigh: i64 = 0

function clear(): void {
  carryLow = carryHigh = diagonalLow = diagonalHigh = 0
}

/** Every column of limbs·pairs, into SUMS. The top one has the sign. */
export function fullProduct(limbs: usize, pairs: usize, used: i32, _length: i32, mode: Mode): void {
  if (mode === Mode.Square) {
    square(limbs, used)
    return
  }
  placeAll(pairs + LEFT, limbs, used, (mode === Mode.Double) as i32)
  const adds = mode === Mode.Add
  inline.always(columns(SUMS, used, pairs, pairs - SLOT, true, adds, false))
  inline.always(columns(SUMS + 8 * used, used - 1, pairs, pairs + SLOT * (used - 1), false, adds, false))
  const top = SUMS + 16 * used - 8
  store<i64>(top, carryLow + (adds ? load<i64>(top) : 0))
  clear()
}

/** Barrett's division, as ring.ts describes it. It rounds T / 2^shift down, and the quotient to the nearest. */
export function divide(remainder: usize, used: i32, _length: i32, shift: u32): void {
  placeShifted(used, shift)
  // From column used - 2, as if there were two slots of zeros below the first. Those two columns are stored
  // below QUOTIENT, and all under them come to less than 2^-50 of its unit.
  const last = MU_PAIRS + SLOT * (used - 1)
  inline.always(columns(QUOTIENT - 16, used + 1, MU_PAIRS - 2 * SLOT, last, false, false, true))
  store<i64>(QUOTIENT + 8 * used - 8, carryLow)
  clear()
  // Only the low columns of T - QUOTIENT·n.
  placeAll(N_PAIRS + LEFT, QUOTIENT, used, 0)
  inline.always(columns(SUMS, used, N_PAIRS, N_PAIRS - SLOT, true, true, true))
  for (let i = 0; i < 8 * used; i += 8) store<i64>(remainder + i, load<i64>(SUMS + i))
  clear()
}

/** Places SUMS / 2^shift beside μ, and starts the diagonal sum with all of their slots. */
function placeShifted(used: i32, shift: u32): void {
  const bits = (shift % BITS) as i64
  let sums = SUMS + 8 * (shift / BITS)
  let below = (load<i64>(sums) + (load<i64>(sums - 8) >> BITS)) >> bits
  let carried: i64 = 0
  let low: i64 = 0
  let high: i64 = 0
  for (let slot = MU_PAIRS; slot < MU_PAIRS + SLOT * used; slot += SLOT, sums += 8) {
    const above = load<i64>(sums, 8)
    const sum = below + ((above << (BITS - bits)) & MASK)
    const limb = signedRemainder(sum) + carried
    carried = (sum + HALF) >> BITS
    below = above >> bits
    place(slot + LEFT, limb)
    addProduct(low, high, limb, load<i64>(slot, RIGHT))
  }
  diagonalLow = low
  diagonalHigh = high
}

/** a[i] - a[j], `step` slots in from `up` and `down`. It adds -a[j], since V8 loads twice what it subtracts. */
function left(up: usize, down: usize, step: i32): i64 {
  return load<i64>(up + (SLOT * step + LEFT)) + load<i64>(down + (SLOT * (LAG - step) + LEFT + MINUS))
}

/** b[j] - b[i] */
function right(up: usize, down: usize, step: i32): i64 {
  return load<i64>(down + (SLOT * (LAG - step) + RIGHT)) + load<i64>(up + (SLOT * step + RIGHT + MINUS))
}

/**
 * Stores `count` columns, after the one whose slots are `first` to `last`. Each has one more slot at the top if they
 * are `rising`, and else one fewer at the bottom. It `adds` them to the sums that are there, and leaves
 * sums or, `asLimbs`, limbs.
 */
function columns(
  to: usize,
  count: i32,
  first: usize,
  last: usize,
  rising: bool,
  adds: bool,
  asLimbs: bool,
): void {
  let low = carryLow
  let high = carryHigh
  let dLow = diagonalLow
  let dHigh = diagonalHigh
  last -= SLOT * LAG
  for (const end = to + 8 * count; to < end; to += 8) {
    if (rising) {
      last += SLOT
      addProduct(dLow, dHigh, load<i64>(last, SLOT * LAG + LEFT), load<i64>(last, SLOT * LAG + RIGHT))
    } else {
      addProduct(dLow, dHigh, load<i64>(first, LEFT), load<i64>(first, RIGHT + MINUS))
      first += SLOT
    }
    addWide(low, high, dLow, dHigh)

    let up = first
    let down = last
    if (up < down) {
      do {
        addProduct(low, high, left(up, down, 0), right(up, down, 0))
        addProduct(low, high, left(up, down, 1), right(up, down, 1))
        addProduct(low, high, left(up, down, 2), right(up, down, 2))
        addProduct(low, high, left(up, down, 3), right(up, down, 3))
        up += 4 * SLOT
        down -= 4 * SLOT
      } while (up < down)
    }
    // Up to three steps are left. The two ends have met when the gap is -LAG slots.
    const gap = (down - up) as i32
    if (gap > -6 * SLOT) {
      addProduct(low, high, left(up, down, 0), right(up, down, 0))
      if (gap > -4 * SLOT) {
        addProduct(low, high, left(up, down, 1), right(up, down, 1))
        if (gap > -2 * SLOT) addProduct(low, high, left(up, down, 2), right(up, down, 2))
      }
    }

    const before = adds ? load<i64>(to) : 0
    if (asLimbs) {
      addWide(low, high, before + HALF, (before + HALF) >> 63)
      store<i64>(to, (low & MASK) - HALF)
    } else store<i64>(to, (low & MASK) + before)
    low = carryOf(low, high)
    high >>= BITS
  }
  carryLow = low
  carryHigh = high
  diagonalLow = dLow
  diagonalHigh = dHigh
}

/** The low half of a sum divided by B. */
function carryOf(low: i64, high: i64): i64 {
  return (low >>> BITS) | (high << (64 - BITS))
}

/** SUMS = limbs². Here the two products of limbs that face each other are equal, so no differences are needed. */
function square(limbs: usize, used: i32): void {
  let low: i64 = 0
  let high: i64 = 0
  let first = limbs
  let last = limbs - 8 * (LAG + 1)
  const top = last + 8 * used
  let to = SUMS
  for (const end = to + 16 * used - 8; to < end; to += 8) {
    if (last < top) last += 8
    else first += 8

    let up = first
    let down = last
    let halfLow: i64 = 0
    let halfHigh: i64 = 0
    if (up < down) {
      do {
        addProduct(halfLow, halfHigh, load<i64>(up), load<i64>(down, 48))
        addProduct(halfLow, halfHigh, load<i64>(up, 8), load<i64>(down, 40))
        addProduct(halfLow, halfHigh, load<i64>(up, 16), load<i64>(down, 32))
        addProduct(halfLow, halfHigh, load<i64>(up, 24), load<i64>(down, 24))
        up += 32
        down -= 32
      } while (up < down)
    }
    const gap = (down - up) as i32
    if (gap > -48) {
      addProduct(halfLow, halfHigh, load<i64>(up), load<i64>(down, 48))
      if (gap > -32) {
        addProduct(halfLow, halfHigh, load<i64>(up, 8), load<i64>(down, 40))
        if (gap > -16) addProduct(halfLow, halfHigh, load<i64>(up, 16), load<i64>(down, 32))
      }
    }
    addWide(halfLow, halfHigh, halfLow, halfHigh)
    addWide(low, high, halfLow, halfHigh)
    // An odd number of limbs has one in the middle, which faces itself.
    if ((gap & 8) === 0) {
      const middle = load<i64>(up + (gap >> 1), 4 * LAG)
      addProduct(low, high, middle, middle)
    }

    store<i64>(to, low & MASK)
    low = carryOf(low, high)
    high >>= BITS
  }
  store<i64>(to, low)
}
