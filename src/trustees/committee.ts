// Committees and shares, version 1. docs/spec/format-sums.md is the specification.
import { within } from '../arguments/kinds.js'
import { readCount, readList } from '../arguments/values.js'
import { encodeBase64url } from '../encoding/base64.js'
import { bytesToInteger, integerToBytes } from '../encoding/bytes.js'
import { hash } from '../encoding/hash.js'
import { ZerokError } from '../errors.js'
import { bitLength } from '../math/integers.js'
import type { Group } from '../paillier/group.js'
import { PublicKey, type PublicKeyJson } from '../paillier/public-key.js'
import { readBytes } from '../proofs/fields.js'
import { importProofGroup } from '../proofs/statement.js'
import { finish } from '../turns.js'
import { decodeCiphers, encodeCipher, readVersioned } from './documents.js'

/** The public record of a shared key, as plain JSON. It also serves wherever a public key is taken. */
export interface Committee {
  v: 1
  publicKey: PublicKeyJson
  /** How many trustees it takes to decrypt. */
  threshold: number
  /** How many there are. */
  trustees: number
  /** What each trustee's parts are checked against. */
  verifiers: string[]
}

/** One trustee's secret, as plain JSON. Printing it shows the secret. */
export interface Share {
  v: 1
  committee: Committee
  /** This trustee's number, from 1. */
  trustee: number
  /** The share itself. */
  secret: string
  /** Catches damage in storage. */
  checksum: string
}

export const MOST_TRUSTEES = 32
/** A share or a committee of the largest size takes a tenth of this. */
const LONGEST_TEXT = 1 << 20

/** What a mask is longer by than what it hides. */
export const HIDING_BITS = 128

export function readSizes(threshold: unknown, trustees: unknown): [threshold: number, trustees: number] {
  const count = readCount(trustees, 'trustees', MOST_TRUSTEES)
  return [readCount(threshold, 'threshold', count), count]
}

export function factorial(count: number): bigint {
  return count < 2 ? 1n : BigInt(count) * factorial(count - 1)
}

/** Enc(1, w), for each key that is in use. */
const encryptedOnes = new WeakMap<Group, bigint>()

/** All that follows from n, t and ℓ. */
export class Sharing {
  /** Δ = ℓ!, which clears the denominators of Lagrange's coefficients. */
  readonly delta: bigint
  /** The polynomial's random coefficients are under this. */
  readonly coefficientBound: bigint
  /** B: every share is under 2^B. It is a whole number of bytes. */
  readonly shareBits: number

  constructor(
    readonly group: Group,
    readonly threshold: number,
    readonly trustees: number,
  ) {
    const [t, l] = [BigInt(threshold), BigInt(trustees)]
    this.delta = factorial(trustees)
    this.coefficientBound = (t * t * this.delta * group.modN2.value) << BigInt(HIDING_BITS)
    // Each of the t terms of f(i) is under the bound times ℓ^(t-1).
    this.shareBits = 8 * Math.ceil(bitLength(t * this.coefficientBound * l ** (t - 1n)) / 8)
  }

  /** v = Enc(1, w)^(2Δ), a unit. Nobody chooses w, and the plaintext 1 lets anyone check a committee. */
  get base(): bigint {
    const { group } = this
    let one = encryptedOnes.get(group)
    for (let attempt = 0n; !one; attempt++) {
      const w = group.hashToResidue('committee-base', [group.nBytes, integerToBytes(attempt, 4)])
      if (group.isUnit(w)) one = group.encrypt(1n, w)
    }
    encryptedOnes.set(group, one)
    return group.modN2.powVarTime(one, 2n * this.delta)
  }
}

/** A sharing, and v_i = v^(s_i) for each trustee. */
export class Board extends Sharing {
  readonly digest: Uint8Array

  constructor(
    group: Group,
    threshold: number,
    readonly verifiers: bigint[],
  ) {
    super(group, threshold, verifiers.length)
    const sizes = Uint8Array.of(threshold, verifiers.length)
    this.digest = hash('committee', 32, [group.nBytes, sizes, ...verifiers.map((x) => group.wide(x))])
  }

  toJSON(): Committee {
    const { group, threshold, trustees } = this
    const verifiers = this.verifiers.map((x) => encodeCipher(group, x))
    return { v: 1, publicKey: new PublicKey(group.n).toJSON(), threshold, trustees, verifiers }
  }
}

export function readCommittee(committee: unknown): Board {
  const fields = readVersioned(committee, 'a committee', 'verifiers', LONGEST_TEXT)
  const group = within("the committee's publicKey is damaged", () => importProofGroup(fields.publicKey, 0))
  const [threshold, trustees] = readSizes(fields.threshold, fields.trustees)
  const verifiers = readList(fields.verifiers, 'verifiers', { least: trustees, most: trustees })
  return new Board(group, threshold, finish(decodeCiphers(group, verifiers, 'a verifier')))
}

/** s_i = f(i), for trustee i. */
export interface Holding {
  board: Board
  trustee: number
  secret: bigint
}

export function secretBytes({ board, secret }: Holding): Uint8Array {
  return integerToBytes(secret, board.shareBits / 8)
}

/** It also covers the committee: powers of a share under another modulus could give the share away. */
function checksumOf(holding: Holding): string {
  const { board, trustee } = holding
  return encodeBase64url(hash('share', 16, [board.digest, Uint8Array.of(trustee), secretBytes(holding)]))
}

export function encodeShare(holding: Holding): Share {
  const { board, trustee } = holding
  const secret = encodeBase64url(secretBytes(holding))
  return { v: 1, committee: board.toJSON(), trustee, secret, checksum: checksumOf(holding) }
}

export function readShare(share: unknown): Holding {
  const fields = readVersioned(share, 'a share', 'secret', LONGEST_TEXT)
  const board = within('in the share', () => readCommittee(fields.committee))
  const trustee = readCount(fields.trustee, 'trustee', board.trustees)
  const secret = bytesToInteger(readBytes(fields.secret, board.shareBits / 8, "a share's secret"))
  const holding = { board, trustee, secret }
  if (fields.checksum !== checksumOf(holding)) throw new ZerokError('INVALID_KEY', 'the share is damaged')
  return holding
}
