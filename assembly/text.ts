// Hexadecimal is the one linear-time way in and out of a BigInt. Seven digits are two limbs.
import { BITS, MASK } from './limbs'

/** The value of a lower-case hexadecimal character. */
export function digitAt(text: usize): i32 {
  const code = load<u8>(text) as i32
  return (code & 15) + 9 * (code >> 6)
}

/** Reads 3.5·length digits, most significant first, into sums. */
export function parse(sums: usize, text: usize, length: i32): void {
  for (let i = length - 2; i >= 0; i -= 2, text += 7) {
    // As in digitAt, on seven characters at once; then the nibbles are drawn together.
    const codes = bswap(load<u64>(text)) >> 8
    let x = (codes & 0x0f0f0f0f0f0f0f) + 9 * ((codes >> 6) & 0x01010101010101)
    // biome-ignore lint/correctness/noPrecisionLoss: AssemblyScript reads this as a 64-bit integer
    x = (x | (x >> 4)) & 0x00ff00ff00ff00ff
    x = (x | (x >> 8)) & 0x0000ffff0000ffff
    const value = (x | (x >> 16)) as i32
    store<i32>(sums + 4 * i, value & MASK)
    store<i32>(sums + 4 * i, value >> BITS, 4)
  }
}

/** Writes sums of a value in [0, B^length) as 3.5·length digits. */
export function print(text: usize, sums: usize, length: i32): void {
  let rest: i64 = 0
  text += 7 * (length >> 1)
  for (let i = 0; i < length; i += 2) {
    rest += (load<i32>(sums + 4 * i) as i64) + ((load<i32>(sums + 4 * i, 4) as i64) << BITS)
    for (let j = 0; j < 7; j++, rest >>= 4) {
      const digit = (rest as i32) & 15
      store<u8>(--text, 48 + digit + (((9 - digit) >> 31) & 39))
    }
  }
}
