// The prover of a circuit. It commits to all variables at once mod P, shows there that they obey the rules, and
// answers for the ciphers with the very same integers. docs/spec/soundness.md has the argument.
import { bytesToInteger, integerToBytes } from '../../encoding/bytes.js'
import { hash } from '../../encoding/hash.js'
import { splitIntegers, totalOf } from '../../encoding/integer-lists.js'
import { encodeUtf8 } from '../../encoding/text.js'
import type { Factors } from '../../paillier/factors.js'
import type { Steps } from '../../turns.js'
import { elementBytes, P } from '../commitment-group.js'
import { falseStatement } from '../protocols/protocol.js'
import { createProver, type Prover } from '../prover.js'
import {
  assign,
  CHALLENGE_BITS,
  type Circuit,
  OFFSET,
  OFFSET_BITS,
  weighOutputs,
  weighRules,
} from './circuit.js'
import { commit, powG, powH } from './commit.js'
import {
  answerLengths,
  type CircuitProof,
  type CircuitStatement,
  challengeOf,
  encodeCircuitProof,
  type Transcript,
  U_BYTES,
  weightsAfter,
  Y_BYTES,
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

/** All that one attempt shares with the next. */
interface Witnessed {
  v: bigint[]
  encryptions: readonly Encryption[]
  signer?: { x: bigint; key: bigint }
}

/** Long enough to hide behind, if short exponents are safe. u = s + E·r then has 128 bits to spare. */
const R_BITS = 320
const S_BITS = 8 * U_BYTES
const T_BITS = 8 * Y_BYTES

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
  const signer = x === undefined ? undefined : { x, key: signerKeyOf(x) }
  for (;;) {
    const { challenge, ...transcript } = yield* attempt(statement, { v, encryptions, signer }, prover)
    if (!hidesAll(circuit, transcript)) continue
    factors?.requireUnits([transcript.z])
    const ciphers = encryptions.map(({ cipher }) => cipher)
    return { ciphers, signerKey: signer?.key, proof: encodeCircuitProof(statement, transcript), challenge }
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

function* attempt(
  statement: CircuitStatement,
  { v, encryptions, signer }: Witnessed,
  { nonces, mask }: Prover,
): Steps<Transcript & { challenge: bigint }> {
  const { group, circuit } = statement
  const draw = (bits: number): bigint => bytesToInteger(nonces.bytes(bits / 8))
  const [r0, r1, s0, s1, t] = [R_BITS, R_BITS, S_BITS, S_BITS, T_BITS].map(draw)
  const lengths = answerLengths(circuit)
  const k = splitIntegers(nonces.bytes(totalOf(lengths)), lengths)
  const valueBits = circuit.variables.map(({ bits }) => bits)
  const nonceBits = lengths.map((length) => 8 * length)

  const B = yield* commit(powH(r0, R_BITS), v, valueBits)
  const ciphers = encryptions.map(({ cipher }) => cipher)
  const { seed, rho, lambda } = weightsAfter(statement, signer?.key, ciphers, elementBytes(B))

  // Q is the line t0 + E·t1, so its values at 0 and 1 give both, and no product has a bare secret in it.
  const answersTo = (E: bigint): bigint[] => k.map((nonce, j) => nonce + E * v[j])
  const t0 = weighRules(circuit, rho, k, 0n)
  const t1 = weighRules(circuit, rho, answersTo(1n), 1n) - t0
  const A = yield* commit(powH(s0, S_BITS), k, nonceBits)
  const T0 = (powH(s1, S_BITS) * powG(t0 + OFFSET, OFFSET_BITS + 1)) % P
  const T1 = (powH(r1, R_BITS) * powG(t1 + OFFSET, OFFSET_BITS + 1)) % P
  const p = signer ? [B, A, T0, T1, powG(t, T_BITS)] : [B, A, T0, T1]
  yield
  const s = mask()
  const a = group.shift(s.power, weighOutputs(circuit, lambda, k, 0n))

  const E = challengeOf(seed, { p: p.map(elementBytes), a: group.wide(a) })
  const f = answersTo(E)
  if (weighRules(circuit, rho, f, E) !== t0 + E * t1) throw falseStatement()
  const roots = group.modN.productVarTime(encryptions.map(({ randomness }, i) => [randomness, lambda[i] * E]))
  const [u, z] = [[s0 + E * r0, s1 + E * r1], (s.root * roots) % group.n]
  return { p, a, f, u, z, y: signer && t + E * signer.x, challenge: E }
}

/**
 * Whatever v is, k + E·v takes each value in [2^(β + 128), 2^(8w)) with the same chance. So an answer in there
 * shows nothing, and neither does starting again (Lyubashevsky's aborts). The other answers only have to fit.
 */
function hidesAll({ variables }: Circuit, { f, u, y = 0n }: Transcript): boolean {
  const isUnder = (value: bigint, bits: number): boolean => value >> BigInt(bits) === 0n
  return (
    variables.every(
      ({ bits, answerBytes }, j) => !isUnder(f[j], bits + CHALLENGE_BITS) && isUnder(f[j], 8 * answerBytes),
    ) &&
    u.every((answer) => isUnder(answer, S_BITS)) &&
    isUnder(y, T_BITS)
  )
}
