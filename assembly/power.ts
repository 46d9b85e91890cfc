// Exponentiation for secret exponents: branches and addresses depend on sizes alone.
import { multiply, residueSize } from './ring'
import { digitAt } from './text'

/** One entry for each hexadecimal digit. */
const ENTRIES: usize = 16

/** to = table[index], by reading every entry and masking all but one. */
function select(to: usize, table: usize, index: i32): void {
  const size = residueSize()
  const wanted = i32x4.splat(index)
  const one = i32x4.splat(1)
  for (let offset: usize = 0; offset < size; offset += 16) {
    let limbs = i32x4.splat(0)
    let position = i32x4.splat(0)
    for (let entry: usize = 0; entry < ENTRIES; entry++) {
      limbs = v128.or(limbs, v128.and(v128.load(table + entry * size + offset), i32x4.eq(position, wanted)))
      position = i32x4.add(position, one)
    }
    v128.store(to + offset, limbs)
  }
}

/**
 * result = base^exponent, in fixed windows of one hexadecimal digit. Requires at least one digit, and
 * room for 17 residues at `table`, of which the first two are 1 and the base.
 */
export function power(result: usize, table: usize, exponent: usize, digits: i32): void {
  const size = residueSize()
  for (let i: usize = 2; i < ENTRIES; i++) {
    multiply(table + i * size, table + (i >> 1) * size, table + (i - (i >> 1)) * size)
  }
  const factor = table + ENTRIES * size
  select(result, table, digitAt(exponent))
  for (let i = 1; i < digits; i++) {
    for (let bit = 0; bit < 4; bit++) multiply(result, result, result)
    select(factor, table, digitAt(exponent + i))
    multiply(result, result, factor)
  }
}
