/** Written here so that a first `verify` loads none of noble's modules. */
export function concatBytes(...parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0))
  let at = 0
  for (const part of parts) {
    bytes.set(part, at)
    at += part.length
  }
  return bytes
}

/** True for a Uint8Array or Buffer of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'
}

/** The time depends on the lengths alone. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false
  let difference = 0
  for (let i = 0; i < a.length; i++) difference |= a[i] ^ b[i]
  return difference === 0
}

let decoder: TextDecoder | undefined

/** The text with these ASCII codes. There are at most some thousands, so they can be arguments. */
export function textOf(codes: Uint8Array): string {
  if (codes.length < 128 || typeof TextDecoder !== 'function')
    return Reflect.apply(String.fromCharCode, null, codes)
  decoder ??= new TextDecoder()
  return decoder.decode(codes)
}

let scratch: Uint8Array | undefined
/** A multiple of 3, so that base64 ends a digit there. */
const PIECE = 3 * 1024

/** Long text in pieces: `spell` writes the codes of some bytes, and says how many that makes. */
export function spellInPieces(
  bytes: Uint8Array,
  spell: (piece: Uint8Array, codes: Uint8Array) => number,
): string {
  scratch ??= new Uint8Array(2 * PIECE)
  let text = ''
  for (let start = 0; start < bytes.length; start += PIECE) {
    const codes = scratch.subarray(
      0,
      spell(bytes.length > PIECE ? bytes.subarray(start, start + PIECE) : bytes, scratch),
    )
    text += textOf(codes)
    // The bytes may be secret.
    codes.fill(0)
  }
  return text
}

// Hexadecimal is the one linear-time way in and out of a BigInt. Neither direction branches on a digit.
const hexCode = (digit: number): number => 48 + digit + (((9 - digit) >> 31) & 39)
const hexDigit = (code: number): number => (code & 15) + 9 * (code >> 6)

function spellHex(piece: Uint8Array, codes: Uint8Array): number {
  for (let i = 0; i < piece.length; i++) {
    codes[2 * i] = hexCode(piece[i] >> 4)
    codes[2 * i + 1] = hexCode(piece[i] & 15)
  }
  return 2 * piece.length
}

export function bytesToHex(bytes: Uint8Array): string {
  return spellInPieces(bytes, spellHex)
}

/** Big-endian; no bytes are 0. */
export function bytesToInteger(bytes: Uint8Array): bigint {
  return BigInt(`0x0${bytesToHex(bytes)}`)
}

/** Big-endian, in `length` bytes or else as few as hold it. Requires 0 ≤ value < 256^length. */
export function integerToBytes(value: bigint, length?: number): Uint8Array {
  const hex = value.toString(16)
  const bytes = new Uint8Array(Math.max(length ?? 0, Math.ceil(hex.length / 2)))
  let at = bytes.length
  for (let i = hex.length - 1; i >= 0; i -= 2) {
    bytes[--at] = hexDigit(hex.charCodeAt(i)) | (i > 0 ? hexDigit(hex.charCodeAt(i - 1)) << 4 : 0)
  }
  return bytes
}
