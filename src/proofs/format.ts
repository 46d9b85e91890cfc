// Proofs, version 1, as JSON. docs/spec/format-proofs.md is the specification.
import { readJsonObject } from '../arguments/json.js'
import { type Fields, readList } from '../arguments/values.js'
import { encodeBase64url } from '../encoding/base64.js'
import { bytesToInteger, integerToBytes } from '../encoding/bytes.js'
import { ZerokError } from '../errors.js'
import type { Group } from '../paillier/group.js'
import { CHALLENGE_BYTES } from './equations.js'
import { readBytes, readCipher, readResidue, readRoot } from './fields.js'
import { ANSWER_BYTES, type Counts, type List, type Transcript } from './protocols/protocol.js'

/** A proof has the lists that its protocol counts. */
export type EncodedProof<Type extends string> = { v: 1; type: Type } & Partial<Record<List, string[]>>

/** Twice the longest list's proof under the largest key. */
const LONGEST_TEXT = 1 << 23

interface Codec {
  write(group: Group, value: bigint): Uint8Array
  read(group: Group, field: unknown, name: string): bigint
}

/** Integers of exactly `length` bytes, whatever the key. */
function fixed(length: number): Codec {
  return {
    write: (_, value) => integerToBytes(value, length),
    read: (_, field, name) => bytesToInteger(readBytes(field, length, name)),
  }
}

const CODECS: Record<List, Codec> = {
  a: { write: (group, value) => group.wide(value), read: readCipher },
  // If it were longer, a multiple of n would satisfy any branch.
  e: /* @__PURE__ */ fixed(CHALLENGE_BYTES),
  // If it were longer, the squares would wrap around n, or carry from one slot to the next.
  f: /* @__PURE__ */ fixed(ANSWER_BYTES),
  w: { write: (group, value) => group.narrow(value), read: readResidue },
  z: { write: (group, value) => group.narrow(group.lowerHalf(value)), read: readRoot },
}

export function encodeProof<Type extends string>(
  group: Group,
  type: Type,
  transcript: Partial<Transcript>,
): EncodedProof<Type> {
  const proof: EncodedProof<Type> = { v: 1, type }
  for (const [name, { write }] of Object.entries(CODECS) as [List, Codec][]) {
    const list = transcript[name]
    if (list) proof[name] = list.map((value) => encodeBase64url(write(group, value)))
  }
  return proof
}

/** `versions` are those that the verifier's statement can have. */
export function readEnvelope(proof: unknown, type: string, versions: readonly unknown[] = [1]): Fields {
  const fields = readJsonObject(proof, 'a proof', LONGEST_TEXT)
  if (versions.includes(fields.v) && fields.type === type) return fields
  const rule = fields.type === type ? `v ${versions.join(' or ')}` : `the type ${type}`
  throw new ZerokError('MALFORMED', `a proof must have ${rule} here`)
}

/** The length comes from the verifier's statement, never from the proof. */
export function readListOf(proof: Fields, name: string, count: number): unknown[] {
  const lengths = { least: count, most: count }
  return readList(proof[name], `for this statement, the proof's ${name}`, lengths, 'MALFORMED')
}

export function decodeProof(group: Group, counts: Counts, proof: Fields): Transcript {
  const transcript: Transcript = { a: [], e: [], f: [], w: [], z: [] }
  for (const [name, count] of Object.entries(counts) as [List, number][]) {
    transcript[name] = readListOf(proof, name, count).map((field) => CODECS[name].read(group, field, name))
  }
  return transcript
}
