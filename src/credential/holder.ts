// The holder's key: ECDSA on P-256, by WebCrypto, so that a browser can keep it where a page can use it but not read it.
import { readJsonObject } from '../arguments/json.js'
import { readStrictOptions } from '../arguments/options.js'
import { type Fields, readFlag } from '../arguments/values.js'
import { decodeBase64url, encodeBase64url } from '../encoding/base64.js'
import { concatBytes } from '../encoding/bytes.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'

/** WebCrypto's CryptoKey, or an outline of it in a project that has no types for WebCrypto. */
export type HolderKey = typeof globalThis extends { CryptoKey: { prototype: infer Key } }
  ? Key
  : { readonly type: string; readonly extractable: boolean }

/** The holder's pair. IndexedDB can store it; `JSON.stringify` cannot. */
export interface HolderKeys {
  publicKey: HolderKey
  privateKey: HolderKey
}

/** The holder's public key, as a JSON Web Key. */
export interface HolderJwk {
  kty: 'EC'
  crv: 'P-256'
  x: string
  y: string
}

/** A key in a keystore that WebCrypto cannot reach. */
export interface HolderSigner {
  /** A JWK, a CryptoKey or a KeyObject. */
  publicKey: object | string
  /** ECDSA on P-256 over the SHA-256 of `bytes`, which it works out itself. The result is `r ‖ s` or DER. */
  sign(bytes: Uint8Array): Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>
}

/** A CryptoKey, one of Node's KeyObjects, a JWK or its text, a pair of those, or a signer. */
export type HolderKeyInput = HolderKeys | HolderKey | HolderJwk | HolderSigner | object | string

interface KeyObject {
  export(options: { format: 'jwk' }): Fields
}

export const POINT_BYTES = 65
export const SIGNATURE_BYTES = 64
const UNCOMPRESSED = 4
const LONGEST_JWK = 1 << 12
export const CURVE = { name: 'ECDSA', namedCurve: 'P-256' }
export const SIGNATURE = { name: 'ECDSA', hash: 'SHA-256' }

export function requireWebCrypto(): void {
  if (globalThis.crypto?.subtle) return
  throw new ZerokError(
    'NO_WEBCRYPTO',
    'WebCrypto is missing: a browser has crypto.subtle only on https and localhost',
  )
}

/**
 * A new key pair for a holder. The private key cannot be exported, and so cannot be copied to a friend,
 * unless `extractable` is true.
 */
export async function generateHolderKeys(options?: { extractable?: boolean }): Promise<HolderKeys> {
  const extractable = readFlag(readStrictOptions(options, ['extractable']).extractable, 'extractable')
  requireWebCrypto()
  return crypto.subtle.generateKey(CURVE, extractable, ['sign', 'verify'])
}

/** The public half of a holder's key, as JSON to send to the issuer. */
export async function exportHolderKey(holderKeys: HolderKeyInput): Promise<HolderJwk> {
  requireWebCrypto()
  const point = await pointOf(halfOf(holderKeys, 'publicKey', 'holderKeys'), 'holderKeys')
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map(encodeBase64url)
  return { kty: 'EC', crv: 'P-256', x, y }
}

/** The uncompressed point of the key that an issuer is given. */
export async function readHolder(holder: unknown): Promise<Uint8Array> {
  if (holder === undefined)
    throw unexpected('holder', "the holder's public key, from exportHolderKey", holder)
  const key = halfOf(holder, 'publicKey', 'holder')
  if (!('d' in key || key.type === 'private')) return pointOf(key, 'holder')
  throw new ZerokError('INVALID_KEY', 'holder must be a public key: the private one never leaves its holder')
}

/** That half of a pair, or else the key itself. One of Node's KeyObjects becomes its JWK. */
export function halfOf(keys: unknown, half: keyof HolderKeys, name: string): Fields {
  const outer = readJsonObject(keys, name, LONGEST_JWK, 'INVALID_KEY')
  const key = readJsonObject(outer[half] ?? outer, name, LONGEST_JWK, 'INVALID_KEY')
  const isKeyObject = key.asymmetricKeyType === 'ec' && typeof key.export === 'function'
  try {
    return isKeyObject ? (key as unknown as KeyObject).export({ format: 'jwk' }) : key
  } catch {
    // JWK has no name for its curve, so it is not on ours.
    return key
  }
}

/** The uncompressed point of a JWK or a public CryptoKey. */
export async function pointOf(key: Fields, name: string): Promise<Uint8Array> {
  let point: Uint8Array | undefined
  if (isEcdsaP256Key(key)) {
    point = await crypto.subtle.exportKey('raw', key).then(
      (raw) => new Uint8Array(raw),
      () => undefined,
    )
  } else if (key.kty === 'EC' && key.crv === 'P-256') {
    const [x, y] = [key.x, key.y].map((part) => decodeBase64url(part, 32))
    point = x && y && concatBytes(Uint8Array.of(UNCOMPRESSED), x, y)
  }
  if (point && (await importPoint(point))) return point
  throw new ZerokError('INVALID_KEY', `${name} must be a public key for ECDSA on P-256, or a pair with one`)
}

/** @internal */
export function isEcdsaP256Key(key: unknown): key is CryptoKey {
  const algorithm = isRecord(key) && key.algorithm
  return isRecord(algorithm) && algorithm.name === CURVE.name && algorithm.namedCurve === CURVE.namedCurve
}

/** Undefined unless it is a point of the curve. */
function importPoint(point: Uint8Array): Promise<CryptoKey | undefined> {
  return crypto.subtle
    .importKey('raw', point as BufferSource, CURVE, false, ['verify'])
    .catch(() => undefined)
}

export async function isSignedBy(
  point: Uint8Array,
  signature: Uint8Array,
  message: Uint8Array,
): Promise<boolean> {
  const key = await importPoint(point)
  if (!key) return false
  // A bad signature gives false. A rejection is the host's fault, and so no verdict.
  return crypto.subtle.verify(SIGNATURE, key, signature as BufferSource, message as BufferSource)
}
