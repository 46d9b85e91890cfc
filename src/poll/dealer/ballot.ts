// A response to a poll of version 1: its plaintexts under the dealer's one key, with a compact proof.
import { hexToBytes } from '../../encoding/hex.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { type Group, groupOf } from '../../paillier/group.js'
import { type CircuitStatement, SIGNED_FIELDS } from '../../proofs/circuit/format.js'
import { proveCircuit } from '../../proofs/circuit/prove.js'
import { type CircuitCheck, readCircuitProof } from '../../proofs/circuit/verify.js'
import { verifyEachInSteps } from '../../proofs/equations.js'
import type { Steps } from '../../turns.js'
import { BAD_PROOF, type Ballot, type Refusal, type Secrets, type Signed, type Terms } from '../ballot.js'
import { type Layout, layOut } from '../layout.js'

/** The top of a plaintext stays zero, which a wrong one does once in 2^128 times. */
const SPARE_BITS = 128

export class DealtBallot implements Ballot<CircuitCheck> {
  readonly layout: Layout
  readonly groups: Group[]
  readonly proofFields = SIGNED_FIELDS
  readonly longest: number
  /** They share one long exponentiation. */
  readonly batch = 1024
  readonly statement: CircuitStatement<'response'>

  constructor(readonly terms: Terms) {
    const { questions, capacity } = terms
    const group = groupOf(terms.moduli[0])
    this.layout = layOut(questions, { capacity, room: group.bits - 1 - SPARE_BITS, guarding: false })
    const { circuit } = this.layout
    const fields = [encodeUtf8('response'), group.nBytes, hexToBytes(terms.digest)]
    this.statement = { group, circuit, type: 'response', fields }
    this.groups = circuit.outputs.map(() => group)
    this.longest = 8192 + 3 * group.length * (circuit.outputs.length + 2) + 48 * circuit.variables.length
  }

  *sign(secrets: Secrets): Steps<Signed> {
    const { ciphers, signerKey, proof } = yield* proveCircuit(this.statement, secrets)
    return { ciphers, signerKey: signerKey as bigint, proof }
  }

  read({ ciphers, signerKey, proof }: Signed): CircuitCheck {
    return readCircuitProof(this.statement, ciphers, proof, signerKey)
  }

  *check(claims: readonly CircuitCheck[]): Steps<(Refusal | undefined)[]> {
    const holds = yield* verifyEachInSteps(claims, { group: this.statement.group, prepare: (claim) => claim })
    return holds.map((each) => (each ? undefined : BAD_PROOF))
  }
}
