// Hexadecimal is the one linear-time way in and out of a BigInt. Neither direction branches on a digit.

/** The value of `count` lower-case digits, at most 8. */
export function readHex(text: usize, count: i32): u64 {
  // A character is worth its low four bits, plus 9 if it is a letter. Then the nibbles are drawn together.
  const codes = bswap(load<u64>(text)) >> (64 - 8 * count)
  // biome-ignore-start lint/correctness/noPrecisionLoss: AssemblyScript reads these as 64-bit integers
  let x = (codes & 0x0f0f0f0f0f0f0f0f) + 9 * ((codes >> 6) & 0x0101010101010101)
  x = (x | (x >> 4)) & 0x00ff00ff00ff00ff
  // biome-ignore-end lint/correctness/noPrecisionLoss: as above
  x = (x | (x >> 8)) & 0x0000ffff0000ffff
  return (x | (x >> 16)) & 0xffffffff
}

/** Writes the lowest `count` digits of a value, and returns what is above them. */
export function writeHex(text: usize, count: i32, value: i64): i64 {
  for (let at = text + count; at > text; value >>= 4) {
    const digit = (value as i32) & 15
    store<u8>(--at, 48 + digit + (((9 - digit) >> 31) & 39))
  }
  return value
}
