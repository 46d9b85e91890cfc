// What responding and counting need to know of a poll, whichever kind of committee it has. dealer.ts and
// own-keys/ballot.ts are the two kinds of ballot.
import type { ErrorCode } from '../errors.js'
import type { Group } from '../paillier/group.js'
import type { Steps } from '../turns.js'
import type { Layout } from './layout.js'
import type { FullQuestion, Version } from './types.js'

/** All that a worker needs of a checked poll. It leaves out the roster, which may be large. */
export interface Terms {
  v: Version
  /** The poll's, which fixes the rest. */
  digest: string
  /** The dealer's one n, or each trustee's. */
  moduli: bigint[]
  threshold: number
  questions: FullQuestion[]
  /** The most responses that can count. */
  capacity: number
}

/** The value of each of the circuit's bits, and the signer's x. */
export interface Secrets {
  bits: bigint[]
  signer: bigint
}

/** A response's ciphers, its signer's key, and its proof as plain JSON. */
export interface Signed {
  ciphers: bigint[]
  signerKey: bigint
  proof: unknown
}

/** A well-formed proof that has yet to be checked. */
export interface Claim {
  /** What its receipt is hashed from. */
  fields(): Uint8Array[]
}

/** Why something is left out. */
export interface Refusal {
  code: ErrorCode
  message: string
}

export interface Ballot<Read extends Claim = Claim> {
  readonly terms: Terms
  readonly layout: Layout
  /** The key of each of a response's ciphers. */
  readonly groups: readonly Group[]
  /** A proof's properties, in the order in which we write them. */
  readonly proofFields: readonly string[]
  /** No response has more characters than this in its strings. */
  readonly longest: number
  /** More responses than this gain little from being checked together. */
  readonly batch: number
  sign(secrets: Secrets): Steps<Signed>
  /** Takes no long arithmetic. Throws MALFORMED. */
  read(signed: Signed): Read
  /** Undefined for each that holds. */
  check(claims: readonly Read[]): Steps<(Refusal | undefined)[]>
}

export const BAD_PROOF: Refusal = {
  code: 'BAD_PROOF',
  message:
    "the response's proof fails: it was changed, made without its code, or holds answers that are not allowed",
}
