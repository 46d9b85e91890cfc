// A number is Σ limb[i]·B^i with B = 2^60, in one of three forms:
//   limbs  i64, signed and loosely carried: |limb| ≤ B/2 + 4
//   pairs  a slot for each limb of two factors: b[i], a[i], -b[i], -a[i]
//   sums   i64 columns of a product, under 3·B in size
// Nothing here branches on a value or uses one as an address.
import { readHex, writeHex } from '../text'

export const LIMB_BYTES = 8
export const SUM_BYTES = 8
export const PAIR_BYTES = 32
/** Where a slot has b[i] and a[i], and how much further on their negatives are. */
export const RIGHT = 0
export const LEFT = 8
export const MINUS = 16
export const BITS = 60
/** Lengths are multiples of this. */
export const BLOCK = 1
/** `divide` drops any number of a product's low bits, which often saves a limb. */
export const SHIFT_STEP = 1
/** In a digit of the largest modulus, 16384 bits. */
export const MOST_LIMBS = 274
export const MASK: i64 = ((1 as i64) << BITS) - 1

/** The remainder mod B in [-B/2, B/2). */
export function signedRemainder(sum: i64): i64 {
  return (sum << (64 - BITS)) >> (64 - BITS)
}

/** Sums to limbs, mod B^length; exact for a value under 0.49·B^length in size. */
export function carry(limbs: usize, sums: usize, length: i32): void {
  let carried: i64 = 0
  for (let i = 0; i < 8 * length; i += 8) {
    const sum = load<i64>(sums + i) + carried
    store<i64>(limbs + i, signedRemainder(sum))
    carried = (sum - signedRemainder(sum)) >> BITS
  }
}

/** `at` is a slot's LEFT or RIGHT. */
export function place(at: usize, limb: i64): void {
  store<i64>(at, limb)
  store<i64>(at, -limb, MINUS)
}

/** Places limbs·2^scale, from `at` up. */
export function placeAll(at: usize, limbs: usize, length: i32, scale: i32): void {
  for (const end = limbs + 8 * length; limbs < end; limbs += 8, at += PAIR_BYTES) {
    place(at, load<i64>(limbs) << scale)
  }
}

/** Limbs to the right factor of pairs. A product fills in the left one. */
export function pair(pairs: usize, limbs: usize, length: i32): void {
  placeAll(pairs + RIGHT, limbs, length, 0)
}

/** sums += factor·limbs, for a factor of -1, 0 or 1. */
export function addLimbs(sums: usize, limbs: usize, length: i32, factor: i32): void {
  for (const end = limbs + 8 * length; limbs < end; limbs += 8, sums += 8) {
    store<i64>(sums, load<i64>(sums) + load<i64>(limbs) * factor)
  }
}

/** -1 if the sums are negative, else 0. Requires a value under B^length in size. */
export function signOf(sums: usize, length: i32): i32 {
  let carried: i64 = 0
  for (let i = 0; i < length; i++) carried = (carried + load<i64>(sums + 8 * i)) >> BITS
  return carried as i32
}

/** Reads 15·length digits, most significant first, into sums. */
export function parse(sums: usize, text: usize, length: i32): void {
  for (let i = length - 1; i >= 0; i--, text += 15) {
    store<i64>(sums + 8 * i, (readHex(text, 7) << 32) | readHex(text + 7, 8))
  }
}

/** Writes sums of a value in [0, B^length) as 15·length digits. */
export function print(text: usize, sums: usize, length: i32): void {
  let rest: i64 = 0
  for (let i = length - 1; i >= 0; i--, sums += 8) rest = writeHex(text + 15 * i, 15, rest + load<i64>(sums))
}
