// What trustees decrypt, and their parts, version 1. docs/spec/format-sums.md is the specification.
import { readCount, readRecord } from '../arguments/values.js'
import { encodeBase64url } from '../encoding/base64.js'
import { bytesToInteger, integerToBytes } from '../encoding/bytes.js'
import { hash } from '../encoding/hash.js'
import { unexpected, ZerokError } from '../errors.js'
import type { Group } from '../paillier/group.js'
import { CHALLENGE_BYTES } from '../proofs/equations.js'
import { readBytes, readCipher } from '../proofs/fields.js'
import type { Steps } from '../turns.js'
import { cut, mapInSteps } from '../work/jobs.js'
import { type Board, HIDING_BITS } from './committee.js'
import { decodeCiphers, encodeCipher, readVersioned } from './documents.js'
import { digestRow, seedOf } from './weights.js'

/** One trustee's step towards decrypting one target, with its proof, as plain JSON. */
export interface Part {
  v: 1
  /** The trustee's number, from 1. */
  trustee: number
  /** One for each ciphertext. */
  powers: string[]
  proof: { a: string; b: string; z: string }
}

/** What a part is for. It passes for no target that differs in any of these. */
export interface Target {
  /** The kind of target. `approval` is kept for approvals. */
  label: string
  /** Whatever says what the plaintexts mean. */
  bytes: Uint8Array
  /** Each between 0 and n². */
  ciphers: readonly bigint[]
}

/** An approval is a part that decrypts nothing: all it shows is that the trustee agreed to these bytes. */
export function approvalOf(bytes: Uint8Array): Target {
  return { label: 'approval', bytes, ciphers: [] }
}

export interface DecodedPart {
  trustee: number
  powers: bigint[]
  a: bigint
  b: bigint
  z: bigint
}

/** The nonce k is under 2^this: long enough to hide e·s_i. The response z is under twice that. */
export function nonceBitsOf(board: Board): number {
  return board.shareBits + 8 * CHALLENGE_BYTES + HIDING_BITS
}

export function* encodePart(board: Board, { trustee, powers, a, b, z }: DecodedPart): Steps<Part> {
  const encode = (x: bigint) => encodeCipher(board.group, x)
  const proof = {
    a: encode(a),
    b: encode(b),
    z: encodeBase64url(integerToBytes(z, nonceBitsOf(board) / 8 + 1)),
  }
  return { v: 1, trustee, powers: yield* mapInSteps(powers, encode), proof }
}

/** Every check that needs no arithmetic. */
export function* decodePart(board: Board, target: Target, part: unknown): Steps<DecodedPart> {
  const { group } = board
  const { length } = target.ciphers
  // An element takes under 3L characters, which leaves room for any indentation.
  const fields = readVersioned(part, nameOf(target), 'powers', (length + 8) * (3 * group.length + 256))
  const trustee = readCount(fields.trustee, 'trustee', board.trustees)
  if (!Array.isArray(fields.powers) || fields.powers.length !== length) {
    throw unexpected('powers', `an array of ${length}, one for each ciphertext`, fields.powers, 'MALFORMED')
  }
  const proof = readRecord(fields.proof, 'proof', 'MALFORMED')
  const [a, b] = ['a', 'b'].map((name) => readCipher(group, proof[name], `the proof's ${name}`))
  const bits = nonceBitsOf(board)
  const z = bytesToInteger(readBytes(proof.z, bits / 8 + 1, "the proof's z"))
  if (z >> BigInt(bits + 1) > 0n) throw new ZerokError('MALFORMED', "the proof's z is out of range")
  return { trustee, powers: yield* decodeCiphers(group, fields.powers, 'a power'), a, b, z }
}

/** What an error calls a part for this target. */
export function nameOf(target: Target): string {
  return target.label === 'approval' ? 'an approval' : 'a part'
}

/** A power of a non-unit can be 0, which satisfies any equation. One gcd covers them all. */
export function* requireUnits(group: Group, ciphers: readonly bigint[]): Steps<void> {
  let product = 1n
  for (const chunk of cut(ciphers.length, 256, (start, end) => ciphers.slice(start, end))) {
    yield
    product = group.modN2.product([product, ...chunk])
  }
  if (!group.isUnit(product)) throw new ZerokError('INVALID_CIPHERTEXT', 'a ciphertext must be coprime to n')
}

export function* partSeed(
  board: Board,
  trustee: number,
  target: Target,
  powers: bigint[],
): Steps<Uint8Array> {
  const digests = yield* mapInSteps(target.ciphers, (c, j) => digestRow(board.group, c, powers[j]))
  return seedOf(target.label, [board.digest, Uint8Array.of(trustee), target.bytes], digests)
}

export function partChallenge(group: Group, seed: Uint8Array, a: bigint, b: bigint): bigint {
  return bytesToInteger(hash('part-challenge', CHALLENGE_BYTES, [seed, group.wide(a), group.wide(b)]))
}
