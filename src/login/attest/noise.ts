// Noise_IK_<curve>_ChaChaPoly_BLAKE2b with an empty prologue, and without the transport phase:
//   <- s
//   ...
//   -> e, es, s, ss
//   <- e, ee, se
import { chacha20poly1305 } from '@noble/ciphers/chacha.js'
import { blake2b } from '@noble/hashes/blake2.js'
import { hkdf } from '@noble/hashes/hkdf.js'
import { readByteArray } from '../../arguments/values.js'
import { concatBytes } from '../../encoding/bytes.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { ZerokError } from '../../errors.js'
import type { Curve, KeyPair } from './curves.js'

const TAG_BYTES = 16
const MAX_MESSAGE_BYTES = 65_535

/** Noise's SymmetricState. In IK each DH output is followed by at most one sealed text, so the nonce is 0. */
class State {
  #h: Uint8Array
  #ck: Uint8Array

  constructor(h: Uint8Array, ck: Uint8Array) {
    this.#h = h
    this.#ck = ck
  }

  static start(curve: Curve, responderKey: Uint8Array): State {
    const name = new Uint8Array(64)
    name.set(encodeUtf8(`Noise_IK_${curve.ALG}_ChaChaPoly_BLAKE2b`))
    const state = new State(name, name)
    state.mixHash(new Uint8Array(0))
    state.mixHash(responderKey)
    return state
  }

  copy(): State {
    return new State(this.#h, this.#ck)
  }

  mixHash(data: Uint8Array): void {
    this.#h = blake2b(concatBytes(this.#h, data))
  }

  /** Returns the cipher key. */
  mixKey(shared: Uint8Array): Uint8Array {
    const output = hkdf(blake2b, shared, this.#ck, undefined, 128)
    this.#ck = output.subarray(0, 64)
    return output.subarray(64, 96)
  }

  /** MixKey, then EncryptAndHash. */
  seal(shared: Uint8Array, plain: Uint8Array): Uint8Array {
    const sealed = this.#cipher(shared).encrypt(plain)
    this.mixHash(sealed)
    return sealed
  }

  /** MixKey, then DecryptAndHash. */
  open(shared: Uint8Array, sealed: Uint8Array): Uint8Array {
    const cipher = this.#cipher(shared)
    try {
      const plain = cipher.decrypt(sealed)
      this.mixHash(sealed)
      return plain
    } catch {
      throw new ZerokError(
        'AUTHENTICATION_FAILED',
        'the message was altered, or made for another key or login',
      )
    }
  }

  #cipher(shared: Uint8Array) {
    return chacha20poly1305(this.mixKey(shared), new Uint8Array(12), this.#h)
  }
}

function readMessage(given: unknown, name: string, least: number): Uint8Array {
  const message = readByteArray(given, name, { most: MAX_MESSAGE_BYTES })
  if (message.length >= least) return message
  throw new ZerokError('MALFORMED', `${name} must be at least ${least} bytes, got ${message.length}`)
}

/** The client's side. `readResponse` may be tried again after it fails. */
export function initiate(curve: Curve, s: KeyPair, rs: Uint8Array, payload: Uint8Array) {
  const state = State.start(curve, rs)
  const e = curve.generateKeyPair()
  state.mixHash(e.publicKey)
  const request: Uint8Array = concatBytes(
    e.publicKey,
    state.seal(curve.dh(rs, e), s.publicKey),
    state.seal(curve.dh(rs, s), payload),
  )

  function readResponse(given: Uint8Array): Uint8Array {
    const response = readMessage(given, 'the response', curve.PKLEN + TAG_BYTES)
    const re = response.subarray(0, curve.PKLEN)
    const next = state.copy()
    next.mixHash(re)
    next.mixKey(curve.dh(re, e))
    return next.open(curve.dh(re, s), response.subarray(curve.PKLEN))
  }
  return { request, readResponse }
}

/** The server's side. Call `writeResponse` once. */
export function respond(curve: Curve, s: KeyPair, given: Uint8Array) {
  const keysEnd = 2 * curve.PKLEN + TAG_BYTES
  const request = readMessage(given, 'the request', keysEnd + TAG_BYTES)
  const state = State.start(curve, s.publicKey)
  const re = request.subarray(0, curve.PKLEN)
  state.mixHash(re)
  const rs = state.open(curve.dh(re, s), request.subarray(curve.PKLEN, keysEnd))
  const payload = state.open(curve.dh(rs, s), request.subarray(keysEnd))

  function writeResponse(answer: Uint8Array): Uint8Array {
    const e = curve.generateKeyPair()
    state.mixHash(e.publicKey)
    state.mixKey(curve.dh(re, e))
    return concatBytes(e.publicKey, state.seal(curve.dh(rs, e), answer))
  }
  return { clientKey: rs, payload, writeResponse }
}
