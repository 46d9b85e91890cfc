// RFC 4648. Decoders take the one canonical spelling, and return undefined for anything else.

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const URL_SAFE = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'

function encode(bytes: Uint8Array, alphabet: string): string {
  // In pieces: appending single characters costs tens of bytes of heap each.
  const PIECE = 3 * 1024
  let text = ''
  for (let start = 0; start < bytes.length; start += PIECE) {
    const piece = bytes.subarray(start, start + PIECE)
    const codes: number[] = []
    for (let bit = 0; bit < 8 * piece.length; bit += 6) {
      const pair = (piece[bit >> 3] << 8) | (piece[(bit >> 3) + 1] ?? 0)
      codes.push(alphabet.charCodeAt((pair >> (10 - (bit & 7))) & 63))
    }
    text += String.fromCharCode(...codes)
  }
  return text
}

function decode(text: string, alphabet: string): Uint8Array | undefined {
  const digits = new Int8Array(128).fill(-1)
  for (let i = 0; i < 64; i++) digits[alphabet.charCodeAt(i)] = i
  const bytes = new Uint8Array(Math.floor((3 * text.length) / 4))
  let pending = 0
  let bits = 0
  let length = 0
  for (let i = 0; i < text.length; i++) {
    const digit = digits[text.charCodeAt(i)] ?? -1
    if (digit < 0) return undefined
    pending = (pending << 6) | digit
    bits += 6
    if (bits >= 8) {
      bits -= 8
      bytes[length++] = pending >> bits
      pending &= (1 << bits) - 1
    }
  }
  // The last digit must be needed, and its spare bits zero.
  return bits < 6 && pending === 0 ? bytes : undefined
}

/** URL-safe alphabet, no padding. */
export function encodeBase64url(bytes: Uint8Array): string {
  return encode(bytes, URL_SAFE)
}

/** With `length`, any other number of bytes is refused before decoding. */
export function decodeBase64url(text: unknown, length?: number): Uint8Array | undefined {
  if (typeof text !== 'string') return undefined
  if (length !== undefined && text.length !== Math.ceil((4 * length) / 3)) return undefined
  return decode(text, URL_SAFE)
}

/** Standard alphabet, padded. */
export function encodeBase64(bytes: Uint8Array): string {
  return encode(bytes, STANDARD).padEnd(4 * Math.ceil(bytes.length / 3), '=')
}

/** With `length`, any other number of bytes is refused. */
export function decodeBase64(text: unknown, length?: number): Uint8Array | undefined {
  if (typeof text !== 'string' || text.length % 4 !== 0) return undefined
  if (length !== undefined && text.length !== 4 * Math.ceil(length / 3)) return undefined
  const bytes = decode(text.replace(/==?$/, ''), STANDARD)
  return length === undefined || bytes?.length === length ? bytes : undefined
}
