// RFC 4648. Decoders take the one canonical spelling, and return undefined for anything else.
import { spellInPieces } from './bytes.js'

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const URL_SAFE = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'

function encode(bytes: Uint8Array, alphabet: string): string {
  return spellInPieces(bytes, (piece, codes) => {
    const length = Math.ceil((4 * piece.length) / 3)
    for (let i = 0, bit = 0; i < length; i++, bit += 6) {
      const at = bit >> 3
      const pair = (piece[at] << 8) | (at + 1 < piece.length ? piece[at + 1] : 0)
      codes[i] = alphabet.charCodeAt((pair >> (10 - (bit & 7))) & 63)
    }
    return length
  })
}

/** For each alphabet, the digit of each ASCII code, or -1. */
const digitTables: Record<string, Int8Array> = {}

function decode(text: string, alphabet: string): Uint8Array | undefined {
  digitTables[alphabet] ??= new Int8Array(128).map((_, code) => alphabet.indexOf(String.fromCharCode(code)))
  const digits = digitTables[alphabet]
  const bytes = new Uint8Array(Math.floor((3 * text.length) / 4))
  let pending = 0
  let bits = 0
  let length = 0
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    const digit = code < 128 ? digits[code] : -1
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

/** 16 bytes in their one spelling, told without decoding: the last of 22 digits has four spare bits, which are zero. */
export function isBase64urlOf16Bytes(text: unknown): text is string {
  return typeof text === 'string' && /^[\w-]{21}[AQgw]$/.test(text)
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
