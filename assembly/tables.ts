// Tables of residues that are read at a secret index.

function masked(sum: v128, entry: v128, mask: v128): v128 {
  return v128.or(sum, v128.and(entry, mask))
}

/** to = table[index], by reading all `count` entries of `size` bytes, a multiple of 16, and masking all but one. */
export function select(to: usize, table: usize, size: usize, count: i32, index: i32): void {
  const span = (count as usize) * size
  const zero = i32x4.splat(0)
  const one = i32x4.splat(1)
  let offset: usize = 0
  for (; offset + 64 <= size; offset += 64) {
    let limbs0 = zero
    let limbs1 = zero
    let limbs2 = zero
    let limbs3 = zero
    let distance = i32x4.splat(index)
    for (let entry = table + offset, end = entry + span; entry < end; entry += size) {
      const mask = i32x4.eq(distance, zero)
      limbs0 = masked(limbs0, v128.load(entry), mask)
      limbs1 = masked(limbs1, v128.load(entry, 16), mask)
      limbs2 = masked(limbs2, v128.load(entry, 32), mask)
      limbs3 = masked(limbs3, v128.load(entry, 48), mask)
      distance = i32x4.sub(distance, one)
    }
    v128.store(to + offset, limbs0)
    v128.store(to + offset, limbs1, 16)
    v128.store(to + offset, limbs2, 32)
    v128.store(to + offset, limbs3, 48)
  }
  for (; offset < size; offset += 16) {
    let limbs = zero
    let distance = i32x4.splat(index)
    for (let entry = table + offset, end = entry + span; entry < end; entry += size) {
      limbs = masked(limbs, v128.load(entry), i32x4.eq(distance, zero))
      distance = i32x4.sub(distance, one)
    }
    v128.store(to + offset, limbs)
  }
}

/**
 * Fletcher's sums, against accidents. Each 32-bit word counts with an odd weight that depends on its place, so
 * damage to any one word shows.
 */
export function checksum(start: usize, end: usize): i32 {
  let sum = i32x4.splat(0)
  let sumOfSums = sum
  for (; start < end; start += 16) {
    sum = i32x4.add(sum, v128.load(start))
    sumOfSums = i32x4.add(sumOfSums, sum)
  }
  const lanes = i32x4.add(sum, i32x4.shl(sumOfSums, 1))
  return (
    i32x4.extract_lane(lanes, 0) +
    3 * i32x4.extract_lane(lanes, 1) +
    5 * i32x4.extract_lane(lanes, 2) +
    7 * i32x4.extract_lane(lanes, 3)
  )
}
