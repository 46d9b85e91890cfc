// The prover's side of all that a circuit's proof does mod P: it commits to the variables, shows that they obey the
// rules, and signs. Every exponent here is secret.
import { bytesToInteger } from '../../encoding/bytes.js'
import { splitIntegers, totalOf } from '../../encoding/integer-lists.js'
import { FixedBase } from '../../math/fixed-base.js'
import type { Modulus } from '../../math/modulus.js'
import type { Power } from '../../math/powers.js'
import type { Steps } from '../../turns.js'
import { baseAt, FIRST_VARIABLE, G, H, modP, P } from '../commitment-group.js'
import type { Nonces } from '../nonces.js'
import { falseStatement } from '../protocols/protocol.js'
import { CHALLENGE_BITS, type Circuit, OFFSET, OFFSET_BITS, weighRules } from './circuit.js'
import { type Answers, answerLengths, U_BYTES, Y_BYTES } from './format.js'

/** Long enough to hide behind, if short exponents are safe. u = s + E·r then has 128 bits to spare. */
export const R_BITS = 320
export const S_BITS: number = 8 * U_BYTES
const T_BITS = 8 * Y_BYTES

/** Bounds a step, and the kernel's memory. */
const BASES_IN_A_STEP = 120

/** A fixed base to the power of an exponent under 2^bits. */
export type TabledPower = (exponent: bigint, bits: number) => bigint

/** Its table is made on first need, and made again after a fault. */
export function tabled(modulus: Modulus, base: () => bigint, mostBits: number): TabledPower {
  let table: FixedBase | undefined
  return (exponent, bits) => {
    const inUse = table ?? new FixedBase(modulus, base(), mostBits)
    table = undefined
    const power = inUse.pow(exponent, bits)
    table = inUse
    return power
  }
}

export const powH: TabledPower = /* @__PURE__ */ tabled(modP, () => baseAt(H), S_BITS)
export const powG: TabledPower = /* @__PURE__ */ tabled(modP, () => baseAt(G), OFFSET_BITS + 1)

/** G_j */
export const variableBase = (j: number): bigint => baseAt(FIRST_VARIABLE + j)

/** blind·∏ G_j^exponents[j], where each is under 2^lengths[j]. Exponents of one length share their squarings. */
export function* commit(
  blind: bigint,
  exponents: readonly bigint[],
  lengths: readonly number[],
  baseOf = variableBase,
): Steps<bigint> {
  let product = blind
  for (const bits of new Set(lengths)) {
    const variables = [...lengths.keys()].filter((j) => lengths[j] === bits)
    for (let start = 0; start < variables.length; start += BASES_IN_A_STEP) {
      yield
      const powers = variables
        .slice(start, start + BASES_IN_A_STEP)
        .map((j): Power => [baseOf(j), exponents[j]])
      product = modP.productSecret(product, powers, bits)
    }
  }
  return product
}

/** Uniform under 2^bits. */
export function drawBits(nonces: Nonces, bits: number): bigint {
  return BigInt.asUintN(bits, bytesToInteger(nonces.bytes(Math.ceil(bits / 8))))
}

export const isUnder = (value: bigint, bits: number): boolean => value >> BigInt(bits) === 0n

/** One attempt at a proof, for the values v and the signer's secret x. Call its methods once each, in order. */
export class Attempt {
  /** The nonce of each variable. */
  readonly k: bigint[]
  private readonly blinds: Record<'r0' | 'r1' | 's0' | 's1' | 't', bigint>
  /** The weights of the rules, and Q as the line t0 + E·t1. */
  private line = { rho: [] as readonly bigint[], t0: 0n, t1: 0n }

  constructor(
    private readonly circuit: Circuit,
    private readonly v: readonly bigint[],
    private readonly x: bigint | undefined,
    nonces: Nonces,
  ) {
    const [r0, r1, s0, s1, t] = [R_BITS, R_BITS, S_BITS, S_BITS, T_BITS].map((bits) => drawBits(nonces, bits))
    this.blinds = { r0, r1, s0, s1, t }
    const lengths = answerLengths(circuit)
    this.k = splitIntegers(nonces.bytes(totalOf(lengths)), lengths)
  }

  /** B. It may commit to more than the variables: `values` begins with them, and each is under 2^lengths[j]. */
  commit(values = this.v, lengths = this.circuit.variables.map(({ bits }) => bits)): Steps<bigint> {
    return commit(powH(this.blinds.r0, R_BITS), values, lengths)
  }

  /** A, T0, T1, and R if there is a signer. The weights `rho` must have been hashed from B. */
  *announce(rho: readonly bigint[], baseOf = variableBase): Steps<bigint[]> {
    const { circuit, k } = this
    const { r1, s0, s1, t } = this.blinds
    // The line's values at 0 and 1 give both terms, and no product has a bare secret in it.
    const t0 = weighRules(circuit, rho, k, 0n)
    const t1 = weighRules(circuit, rho, this.answersTo(1n), 1n) - t0
    this.line = { rho, t0, t1 }
    const nonceBits = answerLengths(circuit).map((length) => 8 * length)
    const A = yield* commit(powH(s0, S_BITS), k, nonceBits, baseOf)
    const T0 = (powH(s1, S_BITS) * powG(t0 + OFFSET, OFFSET_BITS + 1)) % P
    const T1 = (powH(r1, R_BITS) * powG(t1 + OFFSET, OFFSET_BITS + 1)) % P
    return this.x === undefined ? [A, T0, T1] : [A, T0, T1, powG(t, T_BITS)]
  }

  /** Undefined if the prover must start again. Throws if the values break a rule. */
  answer(E: bigint): Answers | undefined {
    const { circuit, x } = this
    const { r0, r1, s0, s1, t } = this.blinds
    const { rho, t0, t1 } = this.line
    const f = this.answersTo(E)
    if (weighRules(circuit, rho, f, E) !== t0 + E * t1) throw falseStatement()
    const answers = { f, u: [s0 + E * r0, s1 + E * r1], y: x === undefined ? undefined : t + E * x }
    return hidesAll(circuit, answers) ? answers : undefined
  }

  private answersTo(E: bigint): bigint[] {
    return this.k.map((nonce, j) => nonce + E * this.v[j])
  }
}

/**
 * Whatever v is, k + E·v takes each value in [2^(β + 128), 2^(8w)) with the same chance. So an answer in there
 * shows nothing, and neither does starting again (Lyubashevsky's aborts). The other answers only have to fit.
 */
function hidesAll({ variables }: Circuit, { f, u, y = 0n }: Answers): boolean {
  return (
    variables.every(
      ({ bits, answerBytes }, j) => !isUnder(f[j], bits + CHALLENGE_BITS) && isUnder(f[j], 8 * answerBytes),
    ) &&
    u.every((answer) => isUnder(answer, S_BITS)) &&
    isUnder(y, T_BITS)
  )
}
