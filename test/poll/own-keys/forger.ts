// A second prover of responses of version 2, written from docs/spec/format-polls.md. It checks nothing, and cheats
// as it is told. Only the questions' circuit is the library's.
import { lcm, modInv } from 'bigint-mod-arith'
import { groupOf } from '../../../src/paillier/group.js'
import { loadPoll } from '../../../src/poll/document.js'
import { base, bytes, commit, keyOf, P, q, text } from '../../proofs/circuit-forger.js'
import { documentedHash } from '../../proofs/documented-hash.js'
import { times } from './support.js'

export const LAMBDA = times(255, (i) => BigInt(i + 1)).reduce((all, next) => lcm(all, next))
const D = 1n << 640n
/** The one α of all its ciphers. Short numbers keep the forger quick. */
export const ALPHA = 5n

const total = (list, term) => list.reduce((sum, each, i) => sum + term(each, i), 0n)
const at = (form, values, scale) => scale * form.constant + total(form.terms, ([j, c]) => c * values[j])
const bitsOf = (x) => x.toString(2).length

export const etaOf = (group) => documentedHash('trustee-base', group.length + 16, [group.nBytes]) % group.n
const bases = new Map()
export function baseOf(group) {
  if (!bases.has(group.n)) bases.set(group.n, group.modN2.powVarTime(etaOf(group), 2n * group.n))
  return bases.get(group.n)
}

/**
 * `v` has the value of every variable of the questions, and `x` is the signer's secret. Each cheat is optional:
 * - `coefficient`: the numerator of every coefficient, and `denominator`. `zBytes`: send z mod q, in this length.
 * - `committed`: other values for B. `Y`: the key that is claimed.
 * - `cipher(c, index, group)` and `announcement(a, index, group)` change those before they are hashed.
 * - `divisor`: try until E is a multiple of it.
 */
export function forge(poll, x, v, cheats = {}) {
  const { coefficient = 7n, denominator = 1n, divisor = denominator, committed = v, Y = keyOf(x) } = cheats
  const { cipher = (c) => c, announcement = (a) => a, zBytes } = cheats
  const { terms, layout } = loadPoll(poll).ballot
  const { variables, rules, outputs } = layout.circuit
  const [t, N, K] = [terms.threshold, variables.length, outputs.length]
  const groups = terms.moduli.flatMap((n) => times(K, () => groupOf(n)))
  const delta = terms.moduli.reduce((product, _, i) => product * BigInt(i + 1), 1n)
  const J = K * (t - 1)
  const sigma = layout.widest + bitsOf(BigInt(t) * delta) + 128
  const omega = Math.ceil((sigma + 8 + bitsOf(J) + 31) / 8)
  const widths = [...variables.map(({ bits }) => bits), ...times(J, () => sigma)].map((b) =>
    Math.ceil((b + 159) / 8),
  )

  /** F_(i,k), where `divide` is applied to the coefficients' share of it. */
  const share = (c, values, scale, divide = (sum) => sum) => {
    const [i, k] = [BigInt(Math.floor(c / K) + 1), c % K]
    const rest = total(times(t - 1), (_, j) => values[N + k * (t - 1) + j] * i ** BigInt(j + 1))
    return LAMBDA * (delta * at(outputs[k], values, scale) + divide(rest))
  }
  const encrypt = (group, m, exponent) => group.shift(group.modN2.powVarTime(baseOf(group), exponent), m)
  const over = (modulus) => (value) =>
    denominator === 1n ? value : (value * modInv(denominator, modulus)) % modulus
  const coefficients = times(J, () => coefficient)
  const ciphers = groups.map((group, c) =>
    cipher(encrypt(group, share(c, [...v, ...coefficients], 1n, over(group.n)), ALPHA), c, group),
  )

  // In the middle of their ranges, so that large coefficients of either sign fit.
  const k = widths.map((width, j) => (j < N ? 1n << 140n : 1n << BigInt(8 * width - 1)))
  const mask = 1n << BigInt(8 * omega - 1)
  const B = commit([3n, 0n, ...committed, ...coefficients.map(over(q)), ...times(16, () => mask)])
  const digest = Buffer.from(terms.digest, 'hex')
  const wide = (list) => list.map((element, c) => groups[c].wide(element))
  const seed = bytes(
    documentedHash('shared-response', 32, [digest, bytes(Y, 384), ...wide(ciphers), bytes(B, 384)]),
    32,
  )
  const stream = (label, length) => bytes(documentedHash(label, length, [seed]), length)
  const weights = stream('circuit-weights', 16 * rules.length)
  const rho = rules.map((_, i) => 1n + BigInt(`0x${weights.toString('hex', 16 * i, 16 * i + 16)}`))
  const gamma = stream('projection', 16 * J)
  const project = (r, list) => total(list, (each, j) => BigInt(gamma[r * J + j]) * each)
  const exact = (r) => (mask + q - over(q)(project(r, coefficients))) % q
  const z = Buffer.concat(
    times(16, (r) =>
      zBytes ? bytes(exact(r), zBytes) : bytes(mask - project(r, coefficients) / denominator, omega),
    ),
  )

  const t0 = total(rules, ([X, Y], i) => rho[i] * at(X, k, 0n) * at(Y, k, 0n))
  const t1 = total(
    rules,
    ([X, Y, Z], i) => rho[i] * (at(X, k, 0n) * at(Y, v, 1n) + at(Y, k, 0n) * at(X, v, 1n) - at(Z, k, 0n)),
  )
  const A = commit([9n, 0n, ...k, ...times(16, (r) => project(r, k.slice(N)))])
  const elements = [A, commit([11n, t0 + D]), commit([13n, t1 + D])].map((element) => bytes(element, 384))
  const a = wide(groups.map((group, c) => announcement(encrypt(group, share(c, k, 0n), 17n), c, group)))

  // Another R is the cheapest way to another challenge.
  const g = base(1)
  for (let [nonce, R] = [1n, g]; ; [nonce, R] = [nonce + 1n, (R * g) % P]) {
    const E = documentedHash('shared-challenge', 16, [seed, ...elements, bytes(R, 384), z, ...a])
    if (E % divisor !== 0n) continue
    const f = k.map((each, j) => each + (j < N ? E * v[j] : (E / denominator) * coefficient))
    const proof = {
      v: 3,
      type: 'response',
      p: [bytes(B, 384), ...elements, bytes(R, 384)].map((element) => element.toString('base64url')),
      z: z.toString('base64url'),
      e: text(E, 16),
      f: Buffer.concat(f.map((each, j) => bytes(each, widths[j]))).toString('base64url'),
      u: [9n + 3n * E, 11n + 13n * E, ...groups.map(() => 17n + E * ALPHA)].map((u) => text(u, 72)),
      y: text(nonce + E * x, 64),
    }
    const texts = wide(ciphers).map((each) => Buffer.from(each).toString('base64url'))
    return { v: 2, poll: terms.digest, key: text(Y, 384), ciphers: texts, proof }
  }
}
