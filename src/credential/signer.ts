// Signing with a holder's key, in each form that it may be kept in.
import type { Fields } from '../arguments/values.js'
import { equalBytes } from '../encoding/bytes.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { inspectBuiltin } from '../message/builtins.js'
import {
  CURVE,
  type HolderSigner,
  halfOf,
  isEcdsaP256Key,
  isSignedBy,
  pointOf,
  SIGNATURE,
  SIGNATURE_BYTES,
} from './holder.js'

/** Gives `r ‖ s`, once it has seen that it holds under the credential's holder key. */
export type Sign = (message: Uint8Array) => Promise<Uint8Array>

/** `holder` is the point that the credential was issued to. */
export async function signerFor(holderKeys: unknown, holder: Uint8Array): Promise<Sign> {
  if (isRecord(holderKeys) && typeof holderKeys.sign === 'function')
    return keystoreSigner(holderKeys as unknown as HolderSigner, holder)
  const key = await signingKeyOf(halfOf(holderKeys, 'privateKey', 'holderKeys'))
  return async (message) => {
    const signature = await crypto.subtle.sign(SIGNATURE, key, message as BufferSource).then(
      (bytes) => new Uint8Array(bytes),
      () => {
        throw invalid('WebCrypto does not take the key in holderKeys: is it a copy, or a Proxy?')
      },
    )
    if (await isSignedBy(holder, signature, message)) return signature
    throw wrongHolder()
  }
}

async function signingKeyOf(key: Fields): Promise<CryptoKey> {
  if (isEcdsaP256Key(key) && key.type === 'private' && key.usages.includes('sign')) return key
  const { kty, crv, x, y, d } = key as JsonWebKey
  if (d !== undefined) {
    return crypto.subtle.importKey('jwk', { kty, crv, x, y, d }, CURVE, false, ['sign']).catch(() => {
      throw invalid('holderKeys is a private key, but not a valid one on P-256')
    })
  }
  if (Object.keys(key).length === 0 && !('type' in key))
    throw invalid('holderKeys has an empty key: JSON cannot hold a CryptoKey, so keep it in IndexedDB')
  throw invalid(
    'holderKeys must be a private key for ECDSA on P-256, a pair with one, or { publicKey, sign }',
  )
}

/** A keystore may ask its user for each signature, so the wrong one is never called. */
async function keystoreSigner(keystore: HolderSigner, holder: Uint8Array): Promise<Sign> {
  const point = await pointOf(halfOf(keystore, 'publicKey', 'holderKeys.publicKey'), 'holderKeys.publicKey')
  if (!equalBytes(point, holder)) throw wrongHolder()
  return async (message) => {
    const given: unknown = await keystore.sign(message.slice())
    const bytes = isRecord(given) ? inspectBuiltin(given) : undefined
    if (bytes?.type !== 'bytes')
      throw unexpected('the result of holderKeys.sign', 'bytes', given, 'INVALID_KEY')
    // DER too may have 64 bytes, so the signature itself says which reading is right.
    for (const signature of [bytes.value.slice(), fromDer(bytes.value)]) {
      if (signature?.length === SIGNATURE_BYTES && (await isSignedBy(holder, signature, message)))
        return signature
    }
    throw invalid(
      'the result of holderKeys.sign does not hold under its publicKey: it must hash the bytes once, with SHA-256, and give r ‖ s or DER',
    )
  }
}

/** `30 length 02 length r 02 length s`, where an integer may have a zero in front, or fewer than 32 bytes. */
function fromDer(der: Uint8Array): Uint8Array | undefined {
  if (der[0] !== 0x30) return undefined
  const half = SIGNATURE_BYTES / 2
  const signature = new Uint8Array(SIGNATURE_BYTES)
  const endOfR = 4 + der[3]
  const [r, s] = [der.subarray(4, endOfR), der.subarray(endOfR + 2)].map((integer) => integer.subarray(-half))
  signature.set(r, half - r.length)
  signature.set(s, SIGNATURE_BYTES - s.length)
  return signature
}

function invalid(message: string): ZerokError {
  return new ZerokError('INVALID_KEY', message)
}

function wrongHolder(): ZerokError {
  return new ZerokError('WRONG_HOLDER', 'the credential was issued to another holder key')
}
