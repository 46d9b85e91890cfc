// Checks of items that say for themselves what is to be checked: one with its reason, or many in a batch.
import type { JsonText } from '../arguments/json.js'
import { type Options, readItem, readOptions } from '../arguments/options.js'
import { type Explanation, explained, orAllFalse } from '../arguments/verdicts.js'
import { isRecord, ZerokError } from '../errors.js'
import type { Group } from '../paillier/group.js'
import { importGroup, type KeyInput } from '../paillier/import.js'
import { type Batch, type Pending, pendingOf, verifyEach } from '../proofs/equations.js'
import {
  CONTEXT,
  type ContextOptions,
  contextOf,
  leastBitsOf,
  type VerifierOptions,
} from '../proofs/options.js'
import { badProof } from '../proofs/protocols/protocol.js'
import { importProofGroup } from '../proofs/statement.js'
import { type ProofItem, statementCheck } from '../proofs/verify.js'
import { MessageCheck, SecretCheck } from './check.js'
import { CLAIM_CONTEXTS, type Claim, type ClaimOptions, claimCheck } from './claims.js'

/** A certificate with its message, or with `secret: true` to check it without one. */
export type BatchItem = ContextOptions & { certificate: unknown; opening?: string } & (
    | { message: unknown }
    | { secret: true }
  )

/** A claim, which the verifier names itself, with the proof and the certificate that it was sent. */
export interface ClaimItem extends ClaimOptions {
  claim: Claim<string> | JsonText
  proof: unknown
  certificate: unknown
}

/** A certificate, a claim about one, or a statement about ciphertexts. */
export type CheckItem = BatchItem | ClaimItem | ProofItem<string>

/**
 * The verdict of `verify`, `verifySecret`, `verifyClaim` or `verifyProof`, with the cause of a failure. All
 * that is given is checked. No input makes it throw.
 */
export function explain(input: CheckItem & VerifierOptions & { publicKey: KeyInput }): Explanation {
  return explained(() => {
    const item = readOptions(input)
    const group = importGroup(item.publicKey, leastBitsOf(item))
    const { certificate, proof } = checksOf(group, item.publicKey, item, {})
    certificate?.require()
    if (proof && !proof.holdsAlone()) throw badProof()
  })
}

/**
 * One verdict for each item under one key, at a fraction of the cost of single calls. A context in `options`
 * serves the items that have none. No input makes it throw.
 */
export function verifyBatch(
  items: readonly CheckItem[],
  publicKey: KeyInput,
  options?: VerifierOptions,
): boolean[] {
  return orAllFalse(items, (list) => verifyEach(list, readBatch(publicKey, options)))
}

export function readBatch(publicKey: unknown, options: unknown): Batch {
  const shared = readOptions(options, CONTEXT)
  const group = importGroup(publicKey, leastBitsOf(shared))
  function prepare(item: unknown): Pending {
    const { certificate, proof } = checksOf(group, publicKey, readOptions(item), shared)
    if (!certificate || !proof) return (certificate ?? proof) as Pending
    return pendingOf(group, [...certificate.equations, ...proof.equations])
  }
  return { group, prepare }
}

/** At least one is present. */
interface Checks {
  certificate?: SecretCheck | MessageCheck
  proof?: Pending
}

/** What an item asks to have proved. A row of the caller's may have a column of text under either name. */
function proofKindOf(item: Options): 'claim' | 'statement' | undefined {
  const kinds = (['claim', 'statement'] as const).filter(
    (name) => name in item && ('proof' in item || isRecord(item[name])),
  )
  const { proof } = item
  const isStray = kinds.length === 0 && isRecord(proof) && (proof.v === 1 || proof.v === 2) && 'type' in proof
  if (isStray || kinds.length > 1) {
    throw new ZerokError('INVALID_ARGUMENT', 'a proof is checked against either a claim or a statement')
  }
  return kinds[0]
}

function checksOf(group: Group, publicKey: unknown, item: Options, shared: Options): Checks {
  const kind = proofKindOf(item)
  readItem(item, kind ? CLAIM_CONTEXTS : CONTEXT, shared)
  const option = (name: string): Uint8Array => contextOf(name in item ? item : shared, name)
  const context = option('context')
  const statement = (): Pending =>
    statementCheck(importProofGroup(publicKey, 0), item.statement, item.proof, context)
  if (kind === 'statement' && !('certificate' in item)) return { proof: statement() }

  // Beside a proof, `context` is the proof's own.
  const secret = new SecretCheck(group, item.certificate, kind ? option('certificateContext') : context)
  const certificate = 'message' in item ? new MessageCheck(secret, item.message, item.opening) : secret
  if (kind === 'claim') return { certificate, proof: claimCheck(secret, item.claim, item.proof, context) }
  if (kind === 'statement') return { certificate, proof: statement() }
  if ('message' in item || item.secret === true) return { certificate }
  throw new ZerokError(
    'INVALID_ARGUMENT',
    'expected a message, a claim, a statement or secret: true, got none',
  )
}
