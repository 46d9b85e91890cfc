// A second prover of circuits, written from docs/spec/format-proofs.md, that checks nothing and cheats as it is told.
import { getDiffieHellman } from 'node:crypto'
import { modInv } from 'bigint-mod-arith'
import { Modulus } from '../../src/math/modulus.js'
import { documentedHash } from './documented-hash.js'

export const P = BigInt(`0x${getDiffieHellman('modp15').getPrime('hex')}`)
export const q = P >> 1n
const D = 1n << 640n
const modP = new Modulus(P)

export const bytes = (x, length) => Buffer.from(x.toString(16).padStart(2 * length, '0'), 'hex')
export const text = (x, length) => bytes(x, length).toString('base64url')
export const base = (j) => documentedHash('commitment-base', 400, [bytes(BigInt(j), 4)]) ** 2n % P
export const pow = (x, e) => (e < 0n ? modP.powVarTime(modInv(x, P), -e) : modP.powVarTime(x, e))
export const keyOf = (x) => [pow(base(1), x)].map((Y) => (Y > q ? P - Y : Y))[0]

/** h^e[0]·g^e[1]·∏ G_j^e[j + 2] */
export function commit(exponents) {
  const side = (sign) =>
    modP.productVarTime(exponents.map((e, j) => [base(j), sign * e > 0n ? sign * e : 0n]))
  return exponents.some((e) => e < 0n) ? (side(1n) * modInv(side(-1n), P)) % P : side(1n)
}

const at = (form, values, scale) =>
  form.terms.reduce((sum, [j, c]) => sum + c * values[j], scale * form.constant)
const total = (list, term) => list.reduce((sum, each, i) => sum + term(each, i), 0n)

/**
 * `v` has the value of every variable, products too. Each cheat is optional:
 * - `committed`: other values for B. `plaintexts`: others for the ciphers.
 * - `x` and `Y`: the signer's secret, and the key that is claimed. `r0`: B's nonce.
 * - `before(commitments)` changes B, A, T0, T1, R or a before they are hashed.
 * - `after(transcript, E)` changes anything once the challenge is known.
 */
export function forge({ group, circuit, type, fields }, v, cheats = {}) {
  const { x, Y = x === undefined ? undefined : keyOf(x), committed = v } = cheats
  const { before = () => ({}), after = () => ({}) } = cheats
  const { variables, rules, outputs } = circuit
  const nonce = (name, length) => documentedHash('forger', length, [name, String(v)])
  const widths = variables.map(({ bits }) => Math.ceil((bits + 159) / 8))
  // With its top bit clear, no answer runs over, even for a large v.
  const k = widths.map((w, j) => nonce(`k${j}`, w) >> 1n)
  const [r0, r1] = [cheats.r0 ?? nonce('r0', 40), nonce('r1', 40)]
  const [s0, s1, t] = [nonce('s0', 71), nonce('s1', 71), nonce('t', 63)]

  // One long power serves for all ciphers: the roots are 2, 4, 8 and so on.
  const two = twoToTheN(group)
  const encrypt = (m, i) => group.shift(group.modN2.powVarTime(two, BigInt(i)), m)
  const plaintexts = cheats.plaintexts ?? outputs.map((output) => at(output, v, 1n))
  const ciphers = plaintexts.map((m, i) => encrypt(m, i + 2))

  const honestB = commit([r0, 0n, ...committed])
  const { B = honestB } = before({ B: honestB, A: 1n, T0: 1n, T1: 1n, R: 1n, a: 1n })
  const S = Y === undefined ? fields : [...fields, bytes(Y, 384)]
  const seed = bytes(
    documentedHash('circuit', 32, [...S, ...ciphers.map((c) => group.wide(c)), bytes(B, 384)]),
    32,
  )
  const count = rules.length + outputs.length
  const stream = documentedHash('circuit-weights', 16 * count, [seed])
  const weights = Array.from(
    { length: count },
    (_, i) => 1n + BigInt.asUintN(128, stream >> BigInt(128 * (count - 1 - i))),
  )
  const [rho, lambda] = [weights.slice(0, rules.length), weights.slice(rules.length).with(0, 1n)]

  const t0 = total(rules, ([X, Y], i) => rho[i] * at(X, k, 0n) * at(Y, k, 0n))
  const t1 = total(
    rules,
    ([X, Y, Z], i) => rho[i] * (at(X, k, 0n) * at(Y, v, 1n) + at(Y, k, 0n) * at(X, v, 1n) - at(Z, k, 0n)),
  )
  const honest = {
    B: honestB,
    A: commit([s0, 0n, ...k]),
    T0: commit([s1, t0 + D]),
    T1: commit([r1, t1 + D]),
    R: commit([0n, t]),
    a: encrypt(
      total(outputs, (output, i) => lambda[i] * at(output, k, 0n)),
      1,
    ),
  }
  const sent = { ...honest, ...before(honest) }
  const signed = Y === undefined ? [] : [bytes(sent.R, 384)]
  const elements = [sent.A, sent.T0, sent.T1].map((element) => bytes(element, 384))
  const E = documentedHash('circuit-challenge', 16, [seed, ...elements, group.wide(sent.a), ...signed])

  const answers = {
    f: k.map((each, j) => each + E * v[j]),
    u: [s0 + E * r0, s1 + E * r1],
    z: group.lowerHalf(
      group.modN.powVarTime(2n, 1n + E * total(lambda, (weight, i) => weight * BigInt(i + 2))),
    ),
    y: t + E * (x ?? 0n),
    k,
    widths,
  }
  const made = { ...sent, ...answers, ...after({ ...sent, ...answers }, E) }
  const proof = {
    v: 2,
    type,
    p: [made.B, made.A, made.T0, made.T1, ...signed.map(() => made.R)].map((element) => text(element, 384)),
    a: [text(made.a, 2 * group.length)],
    f: Buffer.concat(made.f.map((f, j) => bytes(f, made.widths[j]))).toString('base64url'),
    u: made.u.map((u) => text(u, 72)),
    z: [text(made.z, group.length)],
    ...(Y !== undefined && { y: text(made.y, 64) }),
  }
  return { ciphers, signerKey: Y, proof, challenge: E, transcript: made, rho, lambda }
}

const powers = new Map()

function twoToTheN(group) {
  if (!powers.has(group.n)) powers.set(group.n, group.encrypt(0n, 2n))
  return powers.get(group.n)
}
