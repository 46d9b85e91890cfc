// A number is Σ limb[i]·B^i with B = 2^14, in one of three forms:
//   limbs  i16, signed and loosely carried: |limb| ≤ B/2 + 2^10
//   pairs  (limb[i], limb[i-1]) in each 32 bits, so that one dot product takes two rows
//   sums   i32 column sums of a product, under 2^24 in size
// Nothing here branches on a value or uses one as an address.
import { readHex, writeHex } from '../text'

export const LIMB_BYTES = 2
export const SUM_BYTES = 4
export const PAIR_BYTES = 4
export const BITS = 14
/** Lengths are multiples of this. */
export const BLOCK = 8
/** `divide` drops the low bits of a product in whole limbs. */
export const SHIFT_STEP = BITS
/** In a digit of the largest modulus, 16384 bits. */
export const MOST_LIMBS = 1176
export const MASK = (1 << BITS) - 1

const HALF = 1 << (BITS - 1)

/**
 * Sums to limbs, mod B^length; exact for a value under 0.43·B^length in size. Started at column c of
 * longer sums, it divides them by B^c, with an error under 0.57.
 */
export function carry(limbs: usize, sums: usize, length: i32): void {
  // A limb is its sum's signed remainder mod B, plus the rounded quotient of the sum below it.
  const half = i32x4.splat(HALF)
  const mask = i32x4.splat(MASK)
  let previous = i16x8.splat(((load<i32>(sums - 4) + HALF) >> BITS) as i16)
  for (const end = limbs + 2 * length; limbs < end; limbs += 16, sums += 32) {
    const low = i32x4.add(v128.load(sums), half)
    const high = i32x4.add(v128.load(sums, 16), half)
    const quotients = i16x8.narrow_i32x4_s(i32x4.shr_s(low, BITS), i32x4.shr_s(high, BITS))
    const remainders = i16x8.narrow_i32x4_s(v128.and(low, mask), v128.and(high, mask))
    const below = i16x8.shuffle(previous, quotients, 7, 8, 9, 10, 11, 12, 13, 14)
    v128.store(limbs, i16x8.add(i16x8.sub(remainders, i16x8.splat(HALF as i16)), below))
    previous = quotients
  }
}

/** Limbs to pairs, of which there is one more: (0, the top limb). */
export function pair(pairs: usize, limbs: usize, length: i32): void {
  let previous = i16x8.splat(0)
  for (const end = limbs + 2 * length; limbs < end; limbs += 16, pairs += 32) {
    const here = v128.load(limbs)
    const below = i16x8.shuffle(previous, here, 7, 8, 9, 10, 11, 12, 13, 14)
    v128.store(pairs, i16x8.shuffle(here, below, 0, 8, 1, 9, 2, 10, 3, 11))
    v128.store(pairs, i16x8.shuffle(here, below, 4, 12, 5, 13, 6, 14, 7, 15), 16)
    previous = here
  }
  store<i16>(pairs, i16x8.extract_lane_s(previous, 7), 2)
}

/** sums += factor·limbs, for a factor of -1, 0 or 1. */
export function addLimbs(sums: usize, limbs: usize, length: i32, factor: i32): void {
  const factors = i16x8.splat(factor as i16)
  for (const end = limbs + 2 * length; limbs < end; limbs += 16, sums += 32) {
    const terms = i16x8.mul(v128.load(limbs), factors)
    v128.store(sums, i32x4.add(v128.load(sums), i32x4.extend_low_i16x8_s(terms)))
    v128.store(sums, i32x4.add(v128.load(sums, 16), i32x4.extend_high_i16x8_s(terms)), 16)
  }
}

/** -1 if the sums are negative, else 0. Requires a value under B^length in size. */
export function signOf(sums: usize, length: i32): i32 {
  let carried = 0
  for (let i = 0; i < length; i++) carried = (carried + load<i32>(sums + 4 * i)) >> BITS
  return carried
}

/** Reads 3.5·length digits, most significant first, into sums. Seven digits are two limbs. */
export function parse(sums: usize, text: usize, length: i32): void {
  for (let i = length - 2; i >= 0; i -= 2, text += 7) {
    const value = readHex(text, 7) as i32
    store<i32>(sums + 4 * i, value & MASK)
    store<i32>(sums + 4 * i, value >> BITS, 4)
  }
}

/** Writes sums of a value in [0, B^length) as 3.5·length digits. */
export function print(text: usize, sums: usize, length: i32): void {
  let rest: i64 = 0
  for (let i = length - 2; i >= 0; i -= 2, sums += 8) {
    rest += (load<i32>(sums) as i64) + ((load<i32>(sums, 4) as i64) << BITS)
    rest = writeHex(text + 7 * (i >> 1), 7, rest)
  }
}
