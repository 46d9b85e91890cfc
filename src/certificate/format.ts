// Certificates, version 1: the JSON, and the hashes that bind it. docs/spec/format.md is the specification.
import { type JsonText, readJsonObject } from '../arguments/json.js'
import type { Fields } from '../arguments/values.js'
import { decodeBase64url, encodeBase64url } from '../encoding/base64.js'
import { bytesToInteger } from '../encoding/bytes.js'
import { hash } from '../encoding/hash.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import type { Digest } from '../message/digest.js'
import type { Group } from '../paillier/group.js'
import { MOST_BITS } from '../paillier/key-size.js'
import { CHALLENGE_BYTES } from '../proofs/equations.js'
import { readBytes, readCipher, readResidue, readRoot } from '../proofs/fields.js'

/** What `zerok.proof` gives, as plain JSON. */
export interface Certificate {
  v: 1
  key: string
  salt: string
  hidden?: true
  cipher: string
  proof: { a: string; w: string; z: string }
}

/** A certificate's fields, decoded and in range. */
export interface Decoded {
  salt: Uint8Array
  hidden: boolean
  c: bigint
  a: bigint
  w: bigint
  z: bigint
}

export const SALT_BYTES = 32
export const OPENING_BYTES = 32
const ID_BYTES = 12
const LONGEST_TEXT = 1 << 20

interface Identity {
  id: string
  /** Y. Only the key holder can write it as Enc(y, u), and a certificate proves that its maker can. */
  anchor: bigint
}

const identities = new WeakMap<Group, Identity>()

export function identityOf(group: Group): Identity {
  let identity = identities.get(group)
  if (!identity) {
    identity = {
      id: encodeBase64url(hash('key-id', ID_BYTES, [group.nBytes])),
      anchor: bytesToInteger(hash('key-anchor', 2 * group.length + 16, [group.nBytes])) % group.modN2.value,
    }
    identities.set(group, identity)
  }
  return identity
}

export function flagOf(hidden: boolean): Uint8Array {
  return Uint8Array.of(hidden ? 1 : 0)
}

/** r, which the message and the opening determine. */
export function randomnessOf(group: Group, salt: Uint8Array, opening: Uint8Array, digest: Digest): bigint {
  return group.hashToResidue('randomness', [group.nBytes, salt, opening, digest.bytes])
}

/** e1 for the cipher and e2 for the anchor. With one for both, anyone could forge, with c = Enc(m, r) / Y. */
export function challengesOf(
  group: Group,
  { c, a, salt, hidden }: Omit<Decoded, 'w' | 'z'>,
  context: Uint8Array,
): [e1: bigint, e2: bigint] {
  const fields = [group.nBytes, group.wide(c), group.wide(a), salt, flagOf(hidden), context]
  const bytes = hash('certificate', 2 * CHALLENGE_BYTES, fields)
  return [bytesToInteger(bytes.subarray(0, CHALLENGE_BYTES)), bytesToInteger(bytes.subarray(CHALLENGE_BYTES))]
}

/** n, c, a, w, z, salt, flag, X: a whole certificate and its context, as input to a hash. */
export function fieldsOf(
  group: Group,
  { c, a, w, z, salt, hidden }: Decoded,
  context: Uint8Array,
): Uint8Array[] {
  const integers = [group.nBytes, group.wide(c), group.wide(a), group.narrow(w), group.narrow(z)]
  return [...integers, salt, flagOf(hidden), context]
}

export function encodeCertificate(group: Group, { salt, hidden, c, a, w, z }: Decoded): Certificate {
  return {
    v: 1,
    key: identityOf(group).id,
    salt: encodeBase64url(salt),
    ...(hidden && { hidden }),
    cipher: encodeBase64url(group.wide(c)),
    proof: {
      a: encodeBase64url(group.wide(a)),
      w: encodeBase64url(group.narrow(w)),
      z: encodeBase64url(group.narrow(z)),
    },
  }
}

export function readCertificate(certificate: unknown): Fields {
  return readJsonObject(certificate, 'a certificate', LONGEST_TEXT)
}

/** Reads each field once, and throws the reason why a certificate is not one of this key's. */
export function decodeCertificate(group: Group, certificate: unknown): Decoded {
  const { v, key, salt, hidden, cipher, proof } = readCertificate(certificate)
  if (v === undefined && isRecord(proof) && 'e' in proof) {
    throw new ZerokError(
      'LEGACY_CERTIFICATE',
      'this is a zerok 0.0.5 certificate, which only verifyLegacy reads',
    )
  }
  if (v !== 1) throw unexpected('v', 'the number 1', v, 'MALFORMED')
  if (key !== identityOf(group).id) {
    readBytes(key, ID_BYTES, 'key')
    throw new ZerokError(
      'WRONG_KEY',
      `the certificate was made under key ${key}, not ${identityOf(group).id}`,
    )
  }
  if (hidden !== undefined && hidden !== true)
    throw unexpected('hidden', 'true or absent', hidden, 'MALFORMED')
  if (!isRecord(proof)) throw unexpected('proof', 'an object', proof, 'MALFORMED')
  return {
    salt: readBytes(salt, SALT_BYTES, 'salt'),
    hidden: hidden === true,
    c: readCipher(group, cipher, 'cipher'),
    a: readCipher(group, proof.a, 'proof.a'),
    w: readResidue(group, proof.w, 'proof.w'),
    z: readRoot(group, proof.z, 'proof.z'),
  }
}

/** A certificate's ciphertext, to add up under the key with g = n + 1. It verifies nothing. */
export function cipherOf(certificate: Certificate | JsonText): bigint {
  const { v, cipher } = readCertificate(certificate)
  const isCurrent = v === 1 && typeof cipher === 'string' && cipher.length < MOST_BITS
  const bytes = isCurrent ? decodeBase64url(cipher) : undefined
  if (!bytes?.length) throw unexpected('the argument', 'a version 1 certificate', certificate, 'MALFORMED')
  return bytesToInteger(bytes)
}
