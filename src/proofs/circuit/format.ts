// Proofs, version 2: the JSON, and the hashes that bind it. docs/spec/format-proofs.md is the specification.
import type { Fields } from '../../arguments/values.js'
import { encodeBase64url } from '../../encoding/base64.js'
import { bytesToInteger, integerToBytes } from '../../encoding/bytes.js'
import { hash } from '../../encoding/hash.js'
import { joinIntegers, splitIntegers, totalOf } from '../../encoding/integer-lists.js'
import { ZerokError } from '../../errors.js'
import type { Group } from '../../paillier/group.js'
import { ELEMENT_BYTES, elementBytes, P } from '../commitment-group.js'
import { cipherIn, integerIn, readBytes, rootIn } from '../fields.js'
import { readListOf } from '../format.js'
import { CHALLENGE_BYTES, hashToWeights } from '../weights.js'
import type { Circuit } from './circuit.js'

/** A compact proof, as plain JSON. */
export interface CircuitProof<Type extends string = string> {
  v: 2
  type: Type
  p: string[]
  a: string[]
  f: string
  u: string[]
  z: string[]
  /** Only where there is a signer. */
  y?: string
}

/** That ciphers under this key hold this circuit's outputs. */
export interface CircuitStatement<Type extends string = string> {
  group: Group
  circuit: Circuit
  /** The proof's `type`. */
  type: Type
  /** S. It must fix n, the purpose and the whole circuit. A signer's key is added to its end. */
  fields: readonly Uint8Array[]
}

/** A proof's fields, as numbers or as bytes. */
interface Parts<Part, List> {
  /** B, A, T0, T1, and R if there is a signer. */
  p: Part[]
  a: Part
  f: List
  u: Part[]
  z: Part
  y?: Part
}

export type Transcript = Parts<bigint, bigint[]>
/** What is answered mod P. */
export type Answers = Pick<Transcript, 'f' | 'u' | 'y'>
type ProofBytes = Parts<Uint8Array, Uint8Array>

export const U_BYTES = 72
export const Y_BYTES = 64

/** The seed, and from it ρ for the rules and λ for the ciphers. They come after B, which fixes the variables. */
export function weightsAfter(
  { group, circuit, fields }: CircuitStatement,
  signerKey: bigint | undefined,
  ciphers: readonly bigint[],
  B: Uint8Array,
): { seed: Uint8Array; rho: bigint[]; lambda: bigint[] } {
  const S = signerKey === undefined ? fields : [...fields, elementBytes(signerKey)]
  const seed = hash('circuit', 32, [...S, ...ciphers.map((c) => group.wide(c)), B])
  const M = circuit.rules.length
  const weights = hashToWeights('circuit-weights', M + ciphers.length, [seed])
  return { seed, rho: weights.slice(0, M), lambda: [1n, ...weights.slice(M + 1)] }
}

export function challengeOf(seed: Uint8Array, { p, a }: Pick<ProofBytes, 'p' | 'a'>): bigint {
  const [, A, T0, T1, ...R] = p
  return bytesToInteger(hash('circuit-challenge', CHALLENGE_BYTES, [seed, A, T0, T1, a, ...R]))
}

/** w_j */
export function answerLengths({ variables }: Circuit): number[] {
  return variables.map(({ answerBytes }) => answerBytes)
}

export function encodeCircuitProof<Type extends string>(
  { group, circuit, type }: CircuitStatement<Type>,
  { p, a, f, u, z, y }: Transcript,
): CircuitProof<Type> {
  return {
    v: 2,
    type,
    p: p.map((x) => encodeBase64url(elementBytes(x))),
    a: [encodeBase64url(group.wide(a))],
    f: encodeBase64url(joinIntegers(f, answerLengths(circuit))),
    u: u.map((x) => encodeBase64url(integerToBytes(x, U_BYTES))),
    z: [encodeBase64url(group.narrow(group.lowerHalf(z)))],
    ...(y !== undefined && { y: encodeBase64url(integerToBytes(y, Y_BYTES)) }),
  }
}

/** A proof's properties, in the order in which we write them. Without a signer, it lacks the last. */
export const SIGNED_FIELDS: readonly string[] = ['v', 'type', 'p', 'a', 'f', 'u', 'z', 'y']

export function refuseOtherFields(proof: Fields, names: readonly string[]): void {
  if (Object.keys(proof).every((name) => names.includes(name))) return
  throw new ZerokError('MALFORMED', `a compact proof must have no property but ${names.join(', ')}`)
}

/** The proof's list of this name, with exactly `count` items of `length` bytes. */
export function readByteLists(proof: Fields, name: string, count: number, length: number): Uint8Array[] {
  return readListOf(proof, name, count).map((field) => readBytes(field, length, name))
}

/** Every length comes from the statement, never from the proof. */
export function readProofBytes(
  { group, circuit }: CircuitStatement,
  isSigned: boolean,
  proof: Fields,
): ProofBytes {
  refuseOtherFields(proof, isSigned ? SIGNED_FIELDS : SIGNED_FIELDS.slice(0, -1))
  const list = (name: string, count: number, length: number) => readByteLists(proof, name, count, length)
  return {
    p: list('p', isSigned ? 5 : 4, ELEMENT_BYTES),
    a: list('a', 1, 2 * group.length)[0],
    f: readBytes(proof.f, totalOf(answerLengths(circuit)), 'f'),
    u: list('u', 2, U_BYTES),
    z: list('z', 1, group.length)[0],
    y: isSigned ? readBytes(proof.y, Y_BYTES, 'y') : undefined,
  }
}

/** Each number has one spelling. */
export function transcriptOf(
  { group, circuit }: CircuitStatement,
  { p, a, f, u, z, y }: ProofBytes,
): Transcript {
  return {
    p: p.map((x) => integerIn(x, 1n, P, 'p')),
    a: cipherIn(group, a, 'a'),
    f: splitIntegers(f, answerLengths(circuit)),
    u: u.map(bytesToInteger),
    z: rootIn(group, z, 'z'),
    y: y && bytesToInteger(y),
  }
}
