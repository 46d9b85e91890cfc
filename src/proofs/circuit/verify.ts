// The verifier of a circuit: from a proof to its equations.
import type { Group } from '../../paillier/group.js'
import { type AnyEquation, allHold, type CommitmentEquation, type Pending } from '../equations.js'
import { readEnvelope } from '../format.js'
import { type Circuit, OFFSET, weighOutputs, weighRules } from './circuit.js'
import {
  type Answers,
  type CircuitStatement,
  challengeOf,
  readProofBytes,
  transcriptOf,
  weightsAfter,
} from './format.js'

export interface CircuitCheck extends Pending {
  /** E */
  challenge: bigint
  /** The seed, which covers S, the signer's key and the ciphers, and then each field of the proof, in order. */
  fields(): Uint8Array[]
}

/**
 * What is left to check of a proof. Throws if it is malformed. Requires a cipher between 0 and n² for each output,
 * and a signer's key from `readSignerKey`.
 */
export function readCircuitProof(
  statement: CircuitStatement,
  ciphers: readonly bigint[],
  proof: unknown,
  signerKey?: bigint,
): CircuitCheck {
  const { group, circuit, type } = statement
  const bytes = readProofBytes(statement, signerKey !== undefined, readEnvelope(proof, type, [2]))
  const transcript = transcriptOf(statement, bytes)
  const { seed, rho, lambda } = weightsAfter(statement, signerKey, ciphers, bytes.p[0])
  const E = challengeOf(seed, bytes)
  // The ciphers hold the outputs.
  const outputs: AnyEquation = {
    plaintext: weighOutputs(circuit, lambda, transcript.f, E),
    root: transcript.z,
    powers: [[transcript.a, 1n], ...ciphers.map((c, k) => [c, lambda[k] * E] as const)],
  }
  return {
    challenge: E,
    fields: () => [seed, ...bytes.p, bytes.a, bytes.f, ...bytes.u, bytes.z, ...(bytes.y ? [bytes.y] : [])],
    ...pendingModP(group, circuit, { ...transcript, rho, E, signerKey }, [outputs]),
  }
}

/** What the equations mod P are made of. `f` has an exponent for each base in B, beginning with the variables. */
interface Exchange extends Answers {
  /** B, A, T0, T1, and R if there is a signer. */
  p: readonly bigint[]
  rho: readonly bigint[]
  E: bigint
  signerKey?: bigint
}

/** The equations mod P, with `others` under the key of `group`. */
export function pendingModP(
  group: Group,
  circuit: Circuit,
  { p: [B, A, T0, T1, R], f, u, y, rho, E, signerKey }: Exchange,
  others: readonly AnyEquation[] = [],
): Pending {
  /** h^exponents[0]·g^exponents[1]·∏ G_j^exponents[j + 2] ≡ ± commitment·secret^E */
  const opens = (exponents: bigint[], commitment: bigint, secret: bigint): CommitmentEquation => ({
    exponents,
    powers: [
      [commitment, 1n],
      [secret, E],
    ],
  })
  const signature = signerKey === undefined ? [] : [opens([0n, y as bigint], R, signerKey)]
  const rest = [
    // The answers are for the variables in B,
    opens([u[0], 0n, ...f], A, B),
    // which obey the rules.
    opens([u[1], weighRules(circuit, rho, f, E) + OFFSET * (1n + E)], T0, T1),
    ...others,
  ]
  return {
    equations: [...rest, ...signature],
    // Whoever lacks the signer's secret gets the least work out of us.
    holdsAlone: () => allHold(group, signature) && allHold(group, rest),
  }
}
