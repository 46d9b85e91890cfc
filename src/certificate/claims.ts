// Proofs about the message inside a hidden certificate, made by whoever holds the message and the opening.
import { readInteger } from '../arguments/integers.js'
import { type JsonText, readJsonObject } from '../arguments/json.js'
import { type Guards, readOptions } from '../arguments/options.js'
import { readFlag, readList } from '../arguments/values.js'
import { orFalse } from '../arguments/verdicts.js'
import { describe, unexpected, ZerokError } from '../errors.js'
import { abs, ascendingSet, mod } from '../math/integers.js'
import { digestOf } from '../message/digest.js'
import { importGroup, type KeyInput } from '../paillier/import.js'
import { allHold, type Pending, pendingOf } from '../proofs/equations.js'
import { Instance } from '../proofs/fiat-shamir.js'
import {
  CONTEXT,
  type CompactOptions,
  type ContextOptions,
  contextOf,
  leastBitsOf,
  refuseInnerContext,
  type VerifierOptions,
} from '../proofs/options.js'
import { falseStatement } from '../proofs/protocols/protocol.js'
import {
  type CompactProof,
  compile,
  LONGEST_STATEMENT,
  MOST_VALUES,
  type Proof,
  type Statement,
} from '../proofs/statement.js'
import { MessageCheck, SecretCheck } from './check.js'
import { fieldsOf } from './format.js'
import { INTEGER_LIMIT, integerOf, plaintextOf } from './plaintext.js'

/** The message is an integer from min to max, or is one of the listed messages. */
export type Claim<Text extends string = never> =
  { min: number | bigint | Text; max: number | bigint | Text } | { oneOf: readonly unknown[] }

export interface ClaimOptions extends ContextOptions {
  /** The context that the certificate was made with. `context` is the claim's own. */
  certificateContext?: unknown
}

export const CLAIM_CONTEXTS: Guards = {
  certificateContext: { parts: ['certContext', 'certCtx', 'certificateCtx', 'issuerContext'] },
  context: CONTEXT.context,
}

/**
 * Proves a fact about a hidden certificate's message, without showing the message. Throws if the claim is
 * false. For a record with several fields, or to know who is presenting it, use `zerok-wasm/credential`.
 */
export function proveClaim(
  claim: Claim<string> | JsonText,
  message: unknown,
  certificate: unknown,
  publicKey: KeyInput,
  options: ClaimOptions & { opening: string; compact?: false },
): Proof
/** The same, as a compact proof. */
export function proveClaim(
  claim: Claim<string> | JsonText,
  message: unknown,
  certificate: unknown,
  publicKey: KeyInput,
  options: ClaimOptions & CompactOptions & { opening: string },
): Proof | CompactProof
export function proveClaim(
  claim: unknown,
  message: unknown,
  certificate: unknown,
  publicKey: unknown,
  options: unknown,
): unknown {
  const given = readOptions(options, CLAIM_CONTEXTS)
  const compact = readFlag(given.compact, 'compact')
  const group = importGroup(publicKey, 0)
  const secret = new SecretCheck(group, certificate, contextOf(given, 'certificateContext'))
  const instance = instanceOf(secret, claim, contextOf(given))
  const check = new MessageCheck(secret, message, given.opening)
  check.require()

  // The protocols see only m mod n, which under a toy key is not the whole message.
  const { m, r } = check
  const { type, values } = instance.subject
  if (type === 'range' && integerOf(check.digest) === undefined) {
    throw new ZerokError(
      'FALSE_STATEMENT',
      `a range holds only for an integer, and the message is ${sortOf(message)}`,
    )
  }
  if (!(type === 'range' ? values[0] <= m && m <= values[1] : values.includes(m))) throw falseStatement()

  // The certificate holds up to sign, and -Enc(m, r) = Enc(m, -r).
  const randomness =
    (secret.certificate.c - group.modN.powVarTime(r, group.n)) % group.n === 0n ? r : group.n - r
  return instance.prove([{ value: mod(m, group.n), randomness }], { compact }).proof
}

/** Of a message that is no integer. It leaves out even the length. */
function sortOf(message: unknown): string {
  if (typeof message === 'number') return 'a number that is no safe integer'
  if (typeof message === 'bigint') return 'a bigint of 2^256 or more in size'
  if (typeof message === 'string') return 'a string: certify a number, not its text'
  return describe(Array.isArray(message) ? {} : message)
}

/** Whether the certificate is this key's, and its message meets the claim. No input makes it throw. */
export function verifyClaim(
  claim: Claim<string> | JsonText,
  proof: unknown,
  certificate: unknown,
  publicKey: KeyInput,
  options?: ClaimOptions & VerifierOptions,
): boolean {
  return orFalse(() => {
    const given = readOptions(options, CLAIM_CONTEXTS)
    const group = importGroup(publicKey, leastBitsOf(given))
    const secret = new SecretCheck(group, certificate, contextOf(given, 'certificateContext'))
    return allHold(group, [
      ...secret.equations,
      ...claimCheck(secret, claim, proof, contextOf(given)).equations,
    ])
  })
}

/** The claim's own equations. They mean nothing unless the certificate's hold too. */
export function claimCheck(
  secret: SecretCheck,
  claim: unknown,
  proof: unknown,
  context: Uint8Array,
): Pending {
  return pendingOf(secret.group, instanceOf(secret, claim, context).read(proof).equations())
}

function instanceOf(secret: SecretCheck, claim: unknown, context: Uint8Array): Instance<Statement['type']> {
  const { group, certificate } = secret
  if (!certificate.hidden) {
    throw new ZerokError('NOT_HIDDEN', 'a claim needs a hidden certificate: guessing reveals any other')
  }
  const fields = readJsonObject(claim, 'a claim', LONGEST_STATEMENT, 'INVALID_ARGUMENT')
  refuseInnerContext(fields, context)
  const subject = compile(group, statementOf(secret, fields))
  return new Instance(group, subject, 'claim', [context, ...fieldsOf(group, certificate, secret.context)])
}

function statementOf(
  { group, certificate: { c: cipher } }: SecretCheck,
  claim: Record<string, unknown>,
): Statement {
  if ('oneOf' in claim === ('min' in claim || 'max' in claim)) {
    throw unexpected('a claim', 'either { min, max } or { oneOf }', claim)
  }
  if ('oneOf' in claim) {
    const members = readList(claim.oneOf, 'oneOf', { least: 1, most: MOST_VALUES })
    const plaintexts = members.map((member, i) => plaintextOf(group, digestOf(member, `oneOf[${i}]`)))
    return { type: 'oneOf', cipher, values: ascendingSet(plaintexts) }
  }
  const [min, max] = [readInteger(claim.min, 'min'), readInteger(claim.max, 'max')]
  // Past this lie the plaintexts of messages that are not integers.
  if (abs(min) >= INTEGER_LIMIT || abs(max) >= INTEGER_LIMIT) {
    throw new ZerokError('LIMIT_EXCEEDED', 'min and max must be under 2^256 in size')
  }
  return { type: 'range', cipher, min, max }
}
