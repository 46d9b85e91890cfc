// Challenges as JWTs. jose is imported on first use: it needs TextEncoder to load, and the six functions
// of this entry point must load without one.
import { isBytes } from '../../encoding/bytes.js'
import { encodeUtf8, hasLoneSurrogate } from '../../encoding/text.js'
import { unexpected, ZerokError } from '../../errors.js'
import type { Challenge } from './format.js'

/** RFC 7518 wants an HS256 key as long as the hash. */
export function readJwtSecret(secret: unknown): Uint8Array {
  const key = typeof secret === 'string' && !hasLoneSurrogate(secret) ? encodeUtf8(secret) : secret
  if (isBytes(key) && key.length >= 32) return new Uint8Array(key)
  throw unexpected('jwtSecret', 'a string or Uint8Array of at least 32 bytes', secret)
}

export async function signChallenge(challenge: Challenge, key: Uint8Array, seconds: number): Promise<string> {
  const { SignJWT } = await import('jose/jwt/sign')
  // Rounded up, so that a challenge never lasts less than promised.
  const expiry = Math.ceil(Date.now() / 1000) + seconds
  return new SignJWT(challenge)
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime(expiry)
    .sign(key)
}

export async function readSignedChallenge(jwt: string, key: Uint8Array): Promise<Challenge> {
  const { jwtVerify } = await import('jose/jwt/verify')
  try {
    return (await jwtVerify<Challenge>(jwt, key, { algorithms: ['HS256'], requiredClaims: ['exp'] })).payload
  } catch (error) {
    const code = String((error as { code?: unknown }).code)
    if (code === 'ERR_JWT_EXPIRED') throw new ZerokError('EXPIRED', 'the challenge has expired')
    // Any other error is the host's, such as a missing crypto.subtle.
    if (!/^ERR_(JW|JOSE)/.test(code)) throw error
    throw new ZerokError('UNKNOWN_CHALLENGE', 'the challenge is not a JWT signed with this jwtSecret')
  }
}
