// Vectors, version 1, as JSON. docs/spec/format-sums.md is the specification.
import type { JsonText } from '../arguments/json.js'
import { readList } from '../arguments/values.js'
import { identityOf } from '../certificate/format.js'
import { ZerokError } from '../errors.js'
import type { Group } from '../paillier/group.js'
import type { Proof } from '../proofs/statement.js'
import { readVersioned } from '../trustees/documents.js'
import { seedOf } from '../trustees/weights.js'
import { Layout, type VectorHeader } from './layout.js'
import { LONGEST_TEXT } from './lists.js'

/** Many numbers in few ciphertexts, as plain JSON. */
export interface EncryptedVector extends VectorHeader {
  v: 1
  /** The id of the public key. */
  key: string
  /** The ciphertexts, in base64url. */
  ciphers: string[]
  /** Only where `encryptVector` was given a context. */
  proof?: Proof
}

/** A vector, or its JSON text. */
export type VectorInput = EncryptedVector | JsonText

/** A vector whose header is checked. Its ciphers are only counted, so that chunks can decode them. */
export interface Vector {
  layout: Layout
  ciphers: unknown[]
  proof?: unknown
}

/** Ciphertexts in a chunk, where the caller's thread does all the work. */
export const CHUNK_SIZE = 256

export function encodeVector({ group, header }: Layout, ciphers: string[]): EncryptedVector {
  return { v: 1, key: identityOf(group).id, ...header, ciphers }
}

export function readVector(group: Group, vector: unknown): Vector {
  const fields = readVersioned(vector, 'a vector', 'ciphers', LONGEST_TEXT)
  const { key, ciphers, proof } = fields
  if (key !== identityOf(group).id) throw new ZerokError('WRONG_KEY', 'a vector was made under another key')
  const layout = new Layout(group, fields)
  const lengths = { least: layout.cipherCount, most: layout.cipherCount }
  return { layout, ciphers: readList(ciphers, "a vector's ciphers", lengths, 'MALFORMED'), proof }
}

/** What a vector's proof is bound to. `digests` has one for each cipher. */
export function vectorSeed(layout: Layout, context: Uint8Array, digests: Uint8Array[]): Uint8Array {
  return seedOf('vector', [layout.group.nBytes, context, layout.toBytes()], digests)
}
