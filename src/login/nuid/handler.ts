// The four routes of NuID's Auth API.

import { readOptions } from '../../arguments/options.js'
import { type Fields, readCount, readRecord } from '../../arguments/values.js'
import { isBytes } from '../../encoding/bytes.js'
import { encodeUtf8, hasLoneSurrogate } from '../../encoding/text.js'
import { unexpected, ZerokError } from '../../errors.js'
import { EXPIRY } from '../expiry.js'
import { readPart } from './fields.js'
import { type Challenge, type Credential, NONCE, type Proof, type Verifiable } from './format.js'
import { apiKeyTest, readBody, refuse, refuseLargeBody, reply } from './http.js'
import type { Store } from './rows.js'
import { Records } from './store.js'
import {
  credentialFromVerifiable,
  defaultChallengeFromCredential,
  isVerified,
  verifiableFromProofAndChallenge,
} from './zk.js'

/** The options of `createAuthHandler`. */
export interface AuthHandlerOptions {
  /** The values of `X-API-Key` to accept. They belong to your servers, not to browsers. */
  apiKeys: readonly string[]
  /** Signs the challenges: at least 32 random bytes, the same for all handlers on one store. */
  jwtSecret: string | Uint8Array
  /** Holds the credentials and the open challenges. */
  store: Store
  /** How many seconds a challenge lasts: 300 by default, at most 86400. */
  challengeSeconds?: number
}

/** An instance of the host's global class `Name`. A project may have neither the DOM's types nor Node's. */
export type HostClass<Name extends string> =
  // biome-ignore lint/suspicious/noExplicitAny: it must fit whatever such a project calls a Request or a Response
  typeof globalThis extends Record<Name, { prototype: infer T }> ? T : any

/** Takes a Request of the Fetch API, and gives its Response. */
export type AuthHandler = (request: HostClass<'Request'>) => Promise<HostClass<'Response'>>

const ID = 'nu/id'
const CREDENTIAL = 'nuid/credential'
const VERIFIED = 'nuid.credential/verified'
const JWT = 'nuid.credential.challenge/jwt'
const PROOF = 'nuid.credential/proof'

function requireVerified(verifiable: Verifiable): void {
  if (!isVerified(verifiable)) throw new ZerokError('AUTHENTICATION_FAILED', 'the proof does not verify')
}

/** A Fetch-API handler for NuID's Auth API, at the root of the request's path. */
export function createAuthHandler(options: AuthHandlerOptions): AuthHandler {
  const { challengeSeconds = 300 } = readOptions(readRecord(options, 'the options'), {
    challengeSeconds: EXPIRY,
  })
  const seconds = readCount(challengeSeconds, 'challengeSeconds', 86_400)
  const hasApiKey = apiKeyTest(options.apiKeys)
  const jwtKey = readJwtSecret(options.jwtSecret)
  // A challenge's records outlast its JWT, whose expiry is rounded up.
  const records = new Records(options.store, 1000 * (seconds + 1))

  async function register(body: Fields): Promise<Response> {
    const verifiable = readPart(body[VERIFIED], VERIFIED) as Verifiable
    const credential = credentialFromVerifiable(verifiable)
    requireVerified(verifiable)
    return reply(201, { [ID]: await records.addCredential(credential), [CREDENTIAL]: credential })
  }

  async function find(id: string): Promise<Response> {
    const credential = await records.findCredential(id)
    if (!credential) return refuse(404, 'INVALID_ARGUMENT', 'no credential has this id')
    return reply(200, { [CREDENTIAL]: credential })
  }

  async function issue(body: Fields): Promise<Response> {
    const challenge = defaultChallengeFromCredential(readPart(body[CREDENTIAL], CREDENTIAL) as Credential)
    await records.openChallenge(challenge[NONCE])
    return reply(201, { [JWT]: await signChallenge(challenge, jwtKey, seconds) })
  }

  /** A wrong proof spends the challenge too. */
  async function redeem(body: Fields): Promise<Response> {
    const jwt = body[JWT]
    if (typeof jwt !== 'string') throw unexpected(JWT, 'a string', jwt, 'MALFORMED')
    const proof = readPart(body[PROOF], PROOF) as Proof
    const challenge = await readSignedChallenge(jwt, jwtKey)
    if (!(await records.spendChallenge(challenge[NONCE]))) {
      throw new ZerokError('UNKNOWN_CHALLENGE', 'the challenge was used before, or is not in this store')
    }
    requireVerified(verifiableFromProofAndChallenge(proof, challenge))
    return reply(200)
  }

  const posts = new Map([
    ['/credential', register],
    ['/challenge', issue],
    ['/challenge/verify', redeem],
  ])

  async function route(request: Request): Promise<Response> {
    if (!hasApiKey(request)) return refuse(401, 'AUTHENTICATION_FAILED', 'X-API-Key is missing or unknown')
    const { pathname } = new URL(request.url)
    const post = posts.get(pathname)
    const id = /^\/credential\/([\w-]{1,64})$/.exec(pathname)?.[1]
    if (id && request.method === 'GET') return find(id)
    if (post && request.method === 'POST') {
      const body = await readBody(request)
      return body ? post(body) : refuseLargeBody()
    }
    if (!id && !post) return refuse(404, 'UNSUPPORTED', 'the path is not a route of the Auth API')
    const Allow = id ? 'GET' : 'POST'
    return refuse(405, 'UNSUPPORTED', `the method must be ${Allow}`, { Allow })
  }

  return (request) =>
    route(request).catch((error: unknown) => {
      if (!(error instanceof ZerokError)) throw error
      const isHostFault = error.code === 'BACKEND_UNAVAILABLE' || error.code === 'NO_RANDOMNESS'
      return refuse(isHostFault ? 503 : 400, error.code, error.message)
    })
}

// Challenges as JWTs. jose is imported on first use: it needs TextEncoder to load, and the six functions
// of this entry point must load without one.

/** RFC 7518 wants an HS256 key as long as the hash. */
function readJwtSecret(secret: unknown): Uint8Array {
  const key = typeof secret === 'string' && !hasLoneSurrogate(secret) ? encodeUtf8(secret) : secret
  if (isBytes(key) && key.length >= 32) return new Uint8Array(key)
  throw unexpected('jwtSecret', 'a string or Uint8Array of at least 32 bytes', secret)
}

async function signChallenge(challenge: Challenge, key: Uint8Array, seconds: number): Promise<string> {
  const { SignJWT } = await import('jose/jwt/sign')
  // Rounded up, so that a challenge never lasts less than promised.
  const expiry = Math.ceil(Date.now() / 1000) + seconds
  return new SignJWT(challenge)
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime(expiry)
    .sign(key)
}

async function readSignedChallenge(jwt: string, key: Uint8Array): Promise<Challenge> {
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
