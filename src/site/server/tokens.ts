// The secrets in the organiser's and the trustees' links. The folder holds only their hashes.
import { timingSafeEqual } from 'node:crypto'
import { encodeBase64url } from '../../encoding/base64.js'
import { bytesToHex } from '../../encoding/bytes.js'
import { sha256 } from '../../encoding/hash.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { randomBytes } from '../../math/random.js'

export const HASH = /^[0-9a-f]{64}$/

const hashOf = (token: string): string => bytesToHex(sha256(encodeUtf8(token)))

/** With 192 random bits, a token cannot be guessed from a plain hash. */
export function newToken(): { token: string; hash: string } {
  const token = encodeBase64url(randomBytes(24))
  return { token, hash: hashOf(token) }
}

/** `hash` must match `HASH`. */
export function isTokenOf(hash: string, token: string): boolean {
  return timingSafeEqual(encodeUtf8(hashOf(token)), encodeUtf8(hash))
}
