// A response to a poll of version 2. Each plaintext is split into shares by a polynomial over the integers, and
// share i is encrypted under trustee i's own key. One proof shows that the answers are allowed, that the shares lie
// on one polynomial, and that its coefficients are short. docs/spec/format-polls.md is the specification, and
// docs/spec/soundness.md has the argument.
import { lcm } from 'bigint-mod-arith'
import { encodeBase64url } from '../../encoding/base64.js'
import { bytesToInteger, integerToBytes } from '../../encoding/bytes.js'
import { hash } from '../../encoding/hash.js'
import { hexToBytes } from '../../encoding/hex.js'
import { joinIntegers, splitIntegers, totalOf } from '../../encoding/integer-lists.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { ZerokError } from '../../errors.js'
import { bitLength } from '../../math/integers.js'
import type { Power } from '../../math/powers.js'
import { type Group, groupOf } from '../../paillier/group.js'
import { assign, type Circuit, SPARE_BITS, variableOf } from '../../proofs/circuit/circuit.js'
import { Attempt, drawBits, isUnder, R_BITS, S_BITS, variableBase } from '../../proofs/circuit/commit.js'
import {
  answerLengths,
  readByteLists,
  refuseOtherFields,
  U_BYTES,
  Y_BYTES,
} from '../../proofs/circuit/format.js'
import { evaluate, sum, times, variable } from '../../proofs/circuit/forms.js'
import { SIGNER_BITS, signerKeyOf } from '../../proofs/circuit/signer.js'
import { pendingModP } from '../../proofs/circuit/verify.js'
import { ELEMENT_BYTES, elementBytes, modP, P } from '../../proofs/commitment-group.js'
import { type Pending, verifyEachInSteps } from '../../proofs/equations.js'
import { integerIn, readBytes } from '../../proofs/fields.js'
import { readEnvelope } from '../../proofs/format.js'
import { Nonces } from '../../proofs/nonces.js'
import { CHALLENGE_BYTES, hashToWeights } from '../../proofs/weights.js'
import { factorial, HIDING_BITS } from '../../trustees/committee.js'
import { signedProductsVarTime } from '../../trustees/products.js'
import type { Steps } from '../../turns.js'
import { cut } from '../../work/jobs.js'
import {
  BAD_PROOF,
  type Ballot,
  type Claim,
  type Refusal,
  type Secrets,
  type Signed,
  type Terms,
} from '../ballot.js'
import { type Layout, layOut } from '../layout.js'
import { powersOfBaseUnder } from './committee.js'

/** The proof in a response of version 2, as plain JSON. */
export interface SharedProof {
  v: 3
  type: 'response'
  p: string[]
  z: string
  e: string
  f: string
  u: string[]
  y: string
}

/** A cheat's shares are larger than honest ones. With so many bits spare, their sum still stays under n / 2^250. */
const HEADROOM_BITS = 960
/** A longer key gives no more room, so the proof's exponents stay short. */
const MOST_KEY_BITS_USED = 3072
const MOST_CIPHERS = 256
/** Each takes a byte of every coefficient's weight, and so lets a cheat through once in 256 times. */
const PROJECTIONS = 16
/** How many ciphers share one inversion. It bounds a step. */
const CIPHERS_IN_A_STEP = 6

let clearing: bigint | undefined

/** Λ = lcm(1, …, 255). It clears the denominator of any fraction that the projection can miss. */
export function clearingFactor(): bigint {
  clearing ??= Array.from({ length: 255 }, (_, i) => BigInt(i + 1)).reduce((all, next) => lcm(all, next))
  return clearing
}

/** A proof that has been read. */
interface SharedClaim extends Claim {
  ciphers: bigint[]
  E: bigint
  f: bigint[]
  /** s + E·α, for each cipher. */
  u: bigint[]
  /** What the challenge covers before each a. */
  announced: Uint8Array[]
  modP(): Pending
}

const NOT_A_UNIT: Refusal = {
  code: 'MALFORMED',
  message: "a response's cipher must be coprime to its key's n",
}

export class SharedBallot implements Ballot<SharedClaim> {
  readonly layout: Layout
  readonly groups: Group[]
  readonly proofFields = ['v', 'type', 'p', 'z', 'e', 'f', 'u', 'y']
  readonly longest: number
  readonly batch = 128
  /** The layout's, with the coefficients as further variables that no rule binds, and the shares as its outputs. */
  readonly circuit: Circuit
  /** N variables come before J coefficients under 2^σ. A projection of those is under 2^π, and z has ω bytes. */
  readonly sizes: Record<'N' | 'J' | 'sigma' | 'pi' | 'omega', number>

  constructor(readonly terms: Terms) {
    const { questions, capacity, threshold: t } = terms
    const keys = terms.moduli.map(groupOf)
    const room = Math.min(MOST_KEY_BITS_USED, ...keys.map(({ bits }) => bits)) - HEADROOM_BITS
    this.layout = layOut(questions, { capacity, room, guarding: true })
    const { variables, rules, outputs } = this.layout.circuit
    this.groups = keys.flatMap((group) => outputs.map(() => group))
    if (this.groups.length > MOST_CIPHERS) throw tooManyCiphers(outputs.length, keys.length)

    const delta = factorial(keys.length)
    const [N, J] = [variables.length, outputs.length * (t - 1)]
    // Another secret would move the coefficients by at most t·Δ·2^W.
    const sigma = this.layout.widest + bitLength(BigInt(t) * delta) + HIDING_BITS
    const pi = sigma + 8 + bitLength(BigInt(J))
    this.sizes = { N, J, sigma, pi, omega: Math.ceil((pi + SPARE_BITS) / 8) }

    // F_(i,k) = Λ·(Δ·O_k + Σ_j x_(k,j)·i^j)
    const shares = keys.flatMap((_, index) =>
      outputs.map((output, k) => {
        const term = (j: number) => times(BigInt(index + 1) ** BigInt(j + 1), variable(N + k * (t - 1) + j))
        const polynomial = [times(delta, output), ...Array.from({ length: t - 1 }, (_, j) => term(j))]
        return times(clearingFactor(), sum(polynomial))
      }),
    )
    this.circuit = {
      variables: [...variables, ...new Array(J).fill(variableOf(sigma))],
      rules,
      outputs: shares,
    }
    const cipherBytes = totalOf(this.groups.map(({ length }) => 2 * length + U_BYTES))
    this.longest =
      8192 + 2 * (cipherBytes + totalOf(answerLengths(this.circuit)) + PROJECTIONS * this.sizes.omega)
  }

  *sign({ bits, signer }: Secrets): Steps<Signed> {
    const values = assign(this.layout.circuit, bits)
    const nonces = new Nonces(this.groups[0], [
      encodeUtf8('shared-response'),
      hexToBytes(this.terms.digest),
      integerToBytes(signer, SIGNER_BITS / 8),
      encodeUtf8(values.join()),
    ])
    for (;;) {
      const signed = yield* this.attempt(values, signer, nonces)
      if (signed) return signed
    }
  }

  /** Undefined if an answer would show something. The next attempt then shares no random value with this one. */
  private *attempt(values: readonly bigint[], signer: bigint, nonces: Nonces): Steps<Signed | undefined> {
    const { circuit, groups } = this
    const { N, J, sigma, pi, omega } = this.sizes
    const draw = (count: number, bits: number) => Array.from({ length: count }, () => drawBits(nonces, bits))
    const [coefficients, masks] = [draw(J, sigma), draw(PROJECTIONS, 8 * omega)]
    // Each cipher has its own α: a trustee with a crafted key can take logarithms under it.
    const [alphas, s] = [draw(groups.length, R_BITS), draw(groups.length, S_BITS)]
    const v = [...values, ...coefficients]
    const attempt = new Attempt(circuit, v, signer, nonces)

    const signerKey = signerKeyOf(signer)
    const ciphers = yield* this.encryptShares(v, 1n, alphas, R_BITS)
    // Given one length, the coefficients and the masks share their squarings.
    const lengths = [...v, ...masks].map((_, j) => (j < N ? circuit.variables[j].bits : 8 * omega))
    const B = yield* attempt.commit([...v, ...masks], lengths)
    const { seed, rho, gamma } = this.weightsAfter(signerKey, ciphers, elementBytes(B))

    // Whatever the coefficients are, z takes each value in this range with the same chance.
    const z = masks.map((mask, r) => mask - project(gamma[r], coefficients))
    if (!z.every((each) => each >= 0n && isUnder(each + (1n << BigInt(pi)), 8 * omega))) return undefined

    // A mask's nonce is the projection of the coefficients' nonces, so its base is folded into theirs.
    const folded = (j: number): bigint =>
      modP.productVarTime([
        [variableBase(j), 1n],
        ...gamma.map((row, r): Power => [variableBase(N + J + r), BigInt(row[j - N])]),
      ])
    const announced = yield* attempt.announce(rho, (j) => (j < N ? variableBase(j) : folded(j)))
    const p = [B, ...announced].map(elementBytes)
    const zBytes = joinIntegers(z, new Array(PROJECTIONS).fill(omega))
    const a = yield* this.encryptShares(attempt.k, 0n, s, S_BITS)

    const E = this.challengeOf([seed, ...p.slice(1), zBytes], a)
    const answers = attempt.answer(E)
    const u = alphas.map((alpha, c) => s[c] + E * alpha)
    if (!answers || !u.every((each) => isUnder(each, S_BITS))) return undefined
    const spell = (x: bigint, length: number): string => encodeBase64url(integerToBytes(x, length))
    const proof: SharedProof = {
      v: 3,
      type: 'response',
      p: p.map((bytes) => encodeBase64url(bytes)),
      z: encodeBase64url(zBytes),
      e: spell(E, CHALLENGE_BYTES),
      f: encodeBase64url(joinIntegers(answers.f, answerLengths(circuit))),
      u: [...answers.u, ...u].map((each) => spell(each, U_BYTES)),
      y: spell(answers.y as bigint, Y_BYTES),
    }
    return { ciphers, signerKey, proof }
  }

  read({ ciphers, signerKey, proof }: Signed): SharedClaim {
    const { circuit, groups } = this
    const fields = readEnvelope(proof, 'response', [3])
    refuseOtherFields(fields, this.proofFields)
    const pBytes = readByteLists(fields, 'p', 5, ELEMENT_BYTES)
    // With a longer z, any coefficient would have a projection.
    const zBytes = readBytes(fields.z, PROJECTIONS * this.sizes.omega, 'z')
    const eBytes = readBytes(fields.e, CHALLENGE_BYTES, 'e')
    const fBytes = readBytes(fields.f, totalOf(answerLengths(circuit)), 'f')
    const uBytes = readByteLists(fields, 'u', 2 + groups.length, U_BYTES)
    const yBytes = readBytes(fields.y, Y_BYTES, 'y')

    const p = pBytes.map((bytes) => integerIn(bytes, 1n, P, 'p'))
    const [E, y, ...u] = [eBytes, yBytes, ...uBytes].map(bytesToInteger)
    const f = splitIntegers(fBytes, answerLengths(circuit))
    const { seed, rho, gamma } = this.weightsAfter(signerKey, ciphers, pBytes[0])
    return {
      ciphers,
      E,
      f,
      u: u.slice(2),
      announced: [seed, ...pBytes.slice(1), zBytes],
      fields: () => [seed, ...pBytes, zBytes, eBytes, fBytes, ...uBytes, yBytes],
      modP: () => {
        // A mask has no answer of its own. This is what it would be, if z is the mask less the projection.
        const z = splitIntegers(zBytes, new Array(PROJECTIONS).fill(this.sizes.omega))
        const ofMasks = z.map((each, r) => E * each + project(gamma[r], f.slice(this.sizes.N)))
        return pendingModP(groups[0], circuit, { p, f: [...f, ...ofMasks], u, y, rho, E, signerKey })
      },
    }
  }

  /**
   * Only the equations mod P are merged. A trustee knows their own primes, and could add an error of small order
   * under their key, on which two merged checks would disagree.
   */
  *check(claims: readonly SharedClaim[]): Steps<(Refusal | undefined)[]> {
    const refusals = new Map<SharedClaim, Refusal>()
    const left = (): SharedClaim[] => claims.filter((claim) => !refusals.has(claim))

    for (const [c, group] of this.groups.entries()) {
      yield
      const areUnits = (some: readonly SharedClaim[]): boolean =>
        group.isUnit(group.modN.product(some.map(({ ciphers }) => ciphers[c] % group.n)))
      if (areUnits(claims)) continue
      for (const claim of claims) if (!areUnits([claim])) refusals.set(claim, NOT_A_UNIT)
    }

    const wellFormed = left()
    const pending = wellFormed.map((claim) => claim.modP())
    const holds = yield* verifyEachInSteps(pending, { group: this.groups[0], prepare: (each) => each })
    for (const [i, claim] of wellFormed.entries()) if (!holds[i]) refusals.set(claim, BAD_PROOF)

    const committed = left()
    for (const some of cut(committed.length, CIPHERS_IN_A_STEP, (start, end) =>
      committed.slice(start, end),
    )) {
      const a = yield* this.announcementsOf(some)
      for (const [i, claim] of some.entries()) {
        if (this.challengeOf(claim.announced, a[i]) !== claim.E) refusals.set(claim, BAD_PROOF)
      }
    }
    return claims.map((claim) => refusals.get(claim))
  }

  /** a = (1 + n_i)^F[f]·H_i^u·c^(-E) mod n_i², for each cipher of each claim. Requires ciphers that are units. */
  private *announcementsOf(claims: readonly SharedClaim[]): Steps<bigint[][]> {
    const a = claims.map((): bigint[] => [])
    for (const [c, group] of this.groups.entries()) {
      const powBase = yield* powersOfBaseUnder(group)
      const rows = claims.map(({ ciphers, u, E }): Power[] => [
        [powBase(u[c], S_BITS), 1n],
        [ciphers[c], -E],
      ])
      for (const [i, quotient] of signedProductsVarTime(group, rows).entries()) {
        a[i].push(group.shift(quotient, evaluate(this.circuit.outputs[c], claims[i].f, claims[i].E)))
      }
    }
    return a
  }

  /** (1 + n_i)^F·H_i^exponent mod n_i² for each share F, at `values` and with its constant times `scale`. */
  private *encryptShares(
    values: readonly bigint[],
    scale: bigint,
    exponents: readonly bigint[],
    bits: number,
  ): Steps<bigint[]> {
    const ciphers: bigint[] = []
    for (const [c, group] of this.groups.entries()) {
      const powBase = yield* powersOfBaseUnder(group)
      ciphers.push(group.shift(powBase(exponents[c], bits), evaluate(this.circuit.outputs[c], values, scale)))
    }
    return ciphers
  }

  /** The seed, ρ for the rules, and a row of γ for each projection. They come after B, which fixes the variables. */
  private weightsAfter(
    signerKey: bigint,
    ciphers: readonly bigint[],
    B: Uint8Array,
  ): { seed: Uint8Array; rho: bigint[]; gamma: Uint8Array[] } {
    const { J } = this.sizes
    const statement = [hexToBytes(this.terms.digest), elementBytes(signerKey), ...this.bytesOf(ciphers)]
    const seed = hash('shared-response', 32, [...statement, B])
    const bytes = hash('projection', PROJECTIONS * J, [seed])
    return {
      seed,
      rho: hashToWeights('circuit-weights', this.circuit.rules.length, [seed]),
      gamma: cut(bytes.length, J, (start, end) => bytes.subarray(start, end)),
    }
  }

  private challengeOf(announced: readonly Uint8Array[], a: readonly bigint[]): bigint {
    return bytesToInteger(hash('shared-challenge', CHALLENGE_BYTES, [...announced, ...this.bytesOf(a)]))
  }

  private bytesOf(elements: readonly bigint[]): Uint8Array[] {
    return elements.map((element, c) => this.groups[c].wide(element))
  }
}

/** Σ γ_j·x_j */
function project(gamma: Uint8Array, x: readonly bigint[]): bigint {
  return x.reduce((total, each, j) => total + BigInt(gamma[j]) * each, 0n)
}

function tooManyCiphers(plaintexts: number, trustees: number): ZerokError {
  const need = `a response would need ${plaintexts} ciphers for each of ${trustees} trustees`
  const cause = 'Each optional number takes one, and so does each option that a number is broken down by'
  const cure = 'ask for fewer of those, or have fewer trustees'
  return new ZerokError('LIMIT_EXCEEDED', `${need}, and may have ${MOST_CIPHERS} in all. ${cause}: ${cure}`)
}
