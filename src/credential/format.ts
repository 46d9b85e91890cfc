// Credentials and presentations: the JSON, and the hashes that bind it. docs/spec/format-credentials.md is the specification.
import type { Certificate } from '../certificate/format.js'
import { encodeBase64url } from '../encoding/base64.js'
import { concatBytes, integerToBytes } from '../encoding/bytes.js'
import { hash, sha256 } from '../encoding/hash.js'
import { encodeUtf8 } from '../encoding/text.js'
import type { Canonical, Kind } from '../message/canonical.js'
import type { Digest } from '../message/digest.js'
import type { Group } from '../paillier/group.js'
import type { PublicKeyJson } from '../paillier/public-key.js'
import type { CircuitProof } from '../proofs/circuit/format.js'
import { CHALLENGE_BYTES } from '../proofs/equations.js'
import type { EncodedProof } from '../proofs/format.js'

/** The public part of a credential. Every presentation carries it, so two of them can be linked. */
export interface Header {
  type: string
  holder: string
  /** Milliseconds since 1970. */
  expires?: number
  leaves: string[]
  certificate: Certificate
}

/** A value, and the salt that hides it in a leaf. */
export type Value = {
  kind: Kind
  payload: string
  salt: string
}

/** A certified record, as plain JSON. It has every value in it, so it is its holder's secret. */
export interface Credential {
  /** 2 if a field has `part` or `members`. */
  v: 1 | 2
  issuer: PublicKeyJson
  header: Header
  fields: (Value & {
    name: string
    cipher: string
    randomness: string
    /** It is a property of another field, added by a schema. */
    part?: true
    /** It was issued as a list. */
    members?: Value[]
  })[]
}

/** The proof of a range or of a list. */
export type FieldProof = EncodedProof<'interval' | 'oneOf'> | CircuitProof<'interval' | 'oneOf'>

/** What a holder sends to a verifier, as plain JSON. */
export interface Presentation {
  v: 1
  header: Header
  fields: (
    | (Value & { name: string; cipherHash: string })
    | { name: string; valueHash: string; cipher: string; proof: FieldProof }
    | (Value & { name: string })
  )[]
  signature: string
}

export const HASH_BYTES = 32
export const KEY_ID_BYTES = 12
const ID_BYTES = 16
/** Random leaves fill the list up to a multiple of this, to blur the number of fields. */
export const LEAF_STEP = 8

/** A header's fields but for the certificate, decoded. */
export interface Terms {
  type: string
  holder: Uint8Array
  expires: number | undefined
  leaves: Uint8Array[]
}

export function headerOf({ type, holder, expires, leaves }: Terms, certificate: Certificate): Header {
  return {
    type,
    holder: encodeBase64url(holder),
    ...(expires !== undefined && { expires }),
    leaves: leaves.map(encodeBase64url),
    certificate,
  }
}

/** The lowest that can hold these fields, so that a reader of version 1 opens all that it can. */
export function versionFor(fields: readonly { part?: unknown; members?: unknown }[]): 1 | 2 {
  return fields.some(({ part, members }) => part !== undefined || members !== undefined) ? 2 : 1
}

/** V */
export function valueHashOf(salt: Uint8Array, { kind, payload }: Canonical): Uint8Array {
  return hash('field-value', HASH_BYTES, [salt, encodeUtf8(kind), sha256(payload)])
}

/** C */
export function cipherHashOf(group: Group, cipher: bigint): Uint8Array {
  return hash('field-cipher', HASH_BYTES, [group.wide(cipher)])
}

export function leafOf(name: string, valueHash: Uint8Array, cipherHash: Uint8Array): Uint8Array {
  return hash('field', HASH_BYTES, [encodeUtf8(name), valueHash, cipherHash])
}

/** A record's key can be any text, so only a label of its own keeps a field from posing as a member. */
export function memberLeafOf(listName: string, valueHash: Uint8Array): Uint8Array {
  return hash('member', HASH_BYTES, [encodeUtf8(listName), valueHash])
}

/** For leaves, which have one length. */
export function inByteOrder(a: Uint8Array, b: Uint8Array): number {
  const i = a.findIndex((byte, at) => byte !== b[at])
  return i < 0 ? 0 : a[i] - b[i]
}

export function fieldsOfTerms({ type, holder, expires, leaves }: Terms): Uint8Array[] {
  return [encodeUtf8(type), holder, encodeUtf8(expires === undefined ? '' : String(expires)), ...leaves]
}

/** What a certificate has in the place of a digest. No message has its kind, so `proof` cannot make one. */
function rootFor(label: 'credential' | 'revocation-list', fields: readonly Uint8Array[]): Digest {
  return { kind: 'r', bytes: concatBytes(encodeUtf8('r'), hash(label, HASH_BYTES, fields)) }
}

/** R */
export function rootOf(terms: Terms): Digest {
  return rootFor('credential', fieldsOfTerms(terms))
}

/** It rests on R, and on nothing that a holder could spell in another way. */
export function idOf(keyId: Uint8Array, root: Uint8Array): string {
  return encodeBase64url(hash('credential-id', ID_BYTES, [keyId, root]))
}

/** The credentials of one type that an issuer has revoked under one key, as plain JSON. It is no secret. */
export interface RevocationList {
  v: 1
  type: string
  /** Milliseconds since 1970. */
  made: number
  /** Milliseconds since 1970. */
  expires: number
  ids: string[]
  certificate: Certificate
}

export type ListTerms = Omit<RevocationList, 'v' | 'certificate'>

/** Ids have one length, so they need nothing between them. */
export function listRootOf({ type, made, expires, ids }: ListTerms): Digest {
  const texts = [type, String(made), String(expires)].map(encodeUtf8)
  return rootFor('revocation-list', [...texts, sha256(encodeUtf8(ids.join('')))])
}

/** What binds a proof or a signature to one showing of one credential. */
export interface Showing {
  group: Group
  /** X */
  context: Uint8Array
  /** R */
  root: Uint8Array
}

/** A field as the holder signs it. R and the name fix a revealed value, so that needs no more. */
export interface Signed {
  name: string
  /** Of a proof. It covers the claim. */
  challenge?: bigint
  /** The leaf of a list's member. The name alone would let another member take its place. */
  memberLeaf?: Uint8Array
}

/** M. It lists the fields that are shown, so nobody else can add or drop an optional one. */
export function signedPartOf({ group, root, context }: Showing, fields: readonly Signed[]): Uint8Array {
  const shown = fields.flatMap(({ name, challenge, memberLeaf = new Uint8Array() }) => [
    encodeUtf8(name),
    challenge === undefined ? memberLeaf : integerToBytes(challenge, CHALLENGE_BYTES),
  ])
  return hash('presentation', HASH_BYTES, [group.nBytes, root, context, ...shown])
}
