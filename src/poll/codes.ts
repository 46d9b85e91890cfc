// Invitation codes: a secret, and then the start of the poll's digest.
import { bytesToInteger, concatBytes, equalBytes, integerToBytes } from '../encoding/bytes.js'
import { hash } from '../encoding/hash.js'
import { hexToBytes } from '../encoding/hex.js'
import { decodeUtf8 } from '../encoding/text.js'
import { unexpected, ZerokError } from '../errors.js'

export const SECRET_BYTES = 16
const DIGEST_BYTES = 16
/** In characters: with a secret, and without. */
const LENGTHS = [52, 26]
/** Leaves room for a link, and for what a mail program adds. */
const LONGEST_CODE = 1024

/** RFC 4648's base 32. */
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'

/** `secret` is empty in a poll for anyone. */
export function encodeCode(secret: Uint8Array, digest: Uint8Array): string {
  const bytes = concatBytes(secret, digest.subarray(0, DIGEST_BYTES))
  const digits = Array.from({ length: Math.ceil((8 * bytes.length) / 5) }, (_, i) => {
    const at = (5 * i) >> 3
    const pair = (bytes[at] << 8) | (bytes[at + 1] ?? 0)
    return ALPHABET[(pair >> (11 - ((5 * i) & 7))) & 31]
  })
  return digits.join('')
}

/**
 * The secret of a code that names this digest. Without that check, a collector could serve a poll with a
 * committee of its own, and read the answers.
 */
export function secretOf(code: unknown, digest: Uint8Array): Uint8Array {
  const bytes = decodeCode(code)
  if (equalBytes(bytes.subarray(-DIGEST_BYTES), digest.subarray(0, DIGEST_BYTES))) {
    return bytes.subarray(0, -DIGEST_BYTES)
  }
  const causes = 'it is mistyped or from another poll, or the poll was changed'
  throw new ZerokError('WRONG_POLL', `the code is not for this poll: ${causes}`)
}

function decodeCode(code: unknown): Uint8Array {
  if (typeof code !== 'string' || code.length > LONGEST_CODE) {
    throw unexpected('the code', 'the text of an invitation code', code, 'INVALID_CODE')
  }
  const text = codeIn(code)
  const [hasDigits, hasLength] = [/^[A-Z2-7]*$/.test(text), LENGTHS.includes(text.length)]
  if (!(hasDigits && hasLength) && /:\/\/[^#]*(#\W*)?$/.test(unescaped(code))) {
    throw invalidCode('it is a link whose end, behind the #, is missing')
  }
  if (!hasDigits) throw invalidCode('it may have only the letters A to Z and the digits 2 to 7')
  if (!hasLength) {
    throw invalidCode(`it has ${text.length} characters, and needs 52, or 26 in a poll for anyone`)
  }
  const value = [...text].reduce((all, digit) => 32n * all + BigInt(ALPHABET.indexOf(digit)), 0n)
  const spareBits = (5 * text.length) % 8
  if (BigInt.asUintN(spareBits, value) > 0n) throw invalidCode('its last character is mistyped')
  return integerToBytes(value >> BigInt(spareBits), (5 * text.length) >> 3)
}

/** Digits that no code has, and Cyrillic and Greek capitals, each above the letter that it looks like. */
const LOOKALIKES = '018АВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧ'
const LOOKED_LIKE = 'OIBABEKMHOPCTXABEZHIKMNOPTYX'

/**
 * The code in what a person typed or pasted: with spaces or punctuation, in a sentence, or in a link. A wrong guess
 * costs nothing, since a code is checked against the poll's digest and its roster.
 */
export function codeIn(given: string): string {
  const text = unescaped(given)
    .normalize('NFKD')
    .replace(/[\p{Cf}\p{M}]/gu, '')
    .toUpperCase()
    .replace(/./g, (character) => LOOKED_LIKE[LOOKALIKES.indexOf(character)] ?? character)
  const wordsOf = (part: string): string[] => part.match(/[\p{L}\p{N}]+/gu) ?? []
  // A mail program may add a query even behind the #.
  const [end] = text.slice(text.lastIndexOf('#') + 1).split(/[?&]/)
  const joined = wordsOf(end).join('')
  const whole = [...new Set(wordsOf(text).filter((word) => word.length === LENGTHS[0]))]
  if (whole.length === 1) return whole[0]
  if (LENGTHS.includes(joined.length)) return joined
  const short = [...new Set(wordsOf(text).filter((word) => word.length === LENGTHS[1]))]
  return whole.length === 0 && short.length === 1 ? short[0] : joined
}

/** A link that a mail filter has wrapped in its own is escaped twice. */
function unescaped(text: string): string {
  const decode = (run: string): string => decodeUtf8(hexToBytes(run.replaceAll('%', ''))) ?? run
  return text.replace(/%(25)+(?=[\da-f]{2})/gi, '%').replace(/(%[\da-f]{2})+/gi, decode)
}

export function invalidCode(cause: string): ZerokError {
  return new ZerokError('INVALID_CODE', `the code is not valid: ${cause}`)
}

/** x, with which a respondent signs. */
export function signerOf(id: Uint8Array, secret: Uint8Array): bigint {
  return bytesToInteger(hash('respondent', 32, [id, secret]))
}
