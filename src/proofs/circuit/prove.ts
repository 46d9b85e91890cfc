// The prover of a circuit. It commits to all variables at once mod P, shows there that they obey the rules, and
// answers for the ciphers with the very same integers. docs/spec/soundness.md has the argument.
import { integerToBytes } from '../../encoding/bytes.js'
import { hash } from '../../encoding/hash.js'
import { encodeUtf8 } from '../../encoding/text.js'
import type { Factors } from '../../paillier/factors.js'
import type { Steps } from '../../turns.js'
import { elementBytes } from '../commitment-group.js'
import { createProver, type Prover } from '../prover.js'
import { assign, weighOutputs } from './circuit.js'
import { Attempt } from './commit.js'
import {
  type CircuitProof,
  type CircuitStatement,
  challengeOf,
  encodeCircuitProof,
  weightsAfter,
} from './format.js'
import { evaluate } from './forms.js'
import { SIGNER_BITS, signerKeyOf } from './signer.js'

/** c = Enc(an output, randomness) */
export interface Encryption {
  cipher: bigint
  randomness: bigint
}

export interface CircuitSecrets {
  /** The value of each bit, in the order in which the circuit made them. */
  bits: readonly bigint[]
  /** One for each output. Without them, the prover encrypts the outputs itself. */
  encryptions?: readonly Encryption[]
  /** x < 2^256 */
  signer?: bigint
  /** The primes of n make it faster. */
  factors?: Factors
}

export interface Proved<Type extends string> {
  ciphers: bigint[]
  /** Y, if there is a signer. */
  signerKey?: bigint
  proof: CircuitProof<Type>
  challenge: bigint
}

/** Throws if the bits break a rule. */
export function* proveCircuit<Type extends string>(
  statement: CircuitStatement<Type>,
  { bits, encryptions: given, signer: x, factors }: CircuitSecrets,
): Steps<Proved<Type>> {
  const { group, circuit, fields } = statement
  const v = assign(circuit, bits)
  const prover = createProver(factors ?? group, given ? 1 : 1 + circuit.outputs.length, [
    encodeUtf8('circuit'),
    hash('circuit-statement', 32, fields),
    encodeUtf8(v.join()),
    x === undefined ? new Uint8Array() : integerToBytes(x, SIGNER_BITS / 8),
    ...(given ?? []).flatMap(({ cipher, randomness }) => [group.wide(cipher), group.narrow(randomness)]),
  ])

  const encryptions = given ?? (yield* encryptOutputs(statement, v, prover))
  const ciphers = encryptions.map(({ cipher }) => cipher)
  const signerKey = x === undefined ? undefined : signerKeyOf(x)
  for (;;) {
    const attempt = new Attempt(circuit, v, x, prover.nonces)
    const B = yield* attempt.commit()
    const { seed, rho, lambda } = weightsAfter(statement, signerKey, ciphers, elementBytes(B))
    const p = [B, ...(yield* attempt.announce(rho))]
    yield
    const s = prover.mask()
    const a = group.shift(s.power, weighOutputs(circuit, lambda, attempt.k, 0n))

    const E = challengeOf(seed, { p: p.map(elementBytes), a: group.wide(a) })
    const answers = attempt.answer(E)
    if (!answers) continue
    const roots = group.modN.productVarTime(
      encryptions.map(({ randomness }, i) => [randomness, lambda[i] * E]),
    )
    const z = (s.root * roots) % group.n
    factors?.requireUnits([z])
    return { ciphers, signerKey, proof: encodeCircuitProof(statement, { p, a, z, ...answers }), challenge: E }
  }
}

function* encryptOutputs(
  { group, circuit }: CircuitStatement,
  v: bigint[],
  prover: Prover,
): Steps<Encryption[]> {
  const encryptions: Encryption[] = []
  for (const output of circuit.outputs) {
    yield
    const { power, root } = prover.mask()
    encryptions.push({ cipher: group.shift(power, evaluate(output, v, 1n)), randomness: root })
  }
  return encryptions
}
