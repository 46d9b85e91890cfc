// SRP-6a, for every dialect. All arithmetic is mod N, and every power takes the constant-time path.
import { ZerokError } from '../../errors.js'
import type { Account } from './dialects.js'
import type { Element } from './messages.js'
import type { Exponent, Suite } from './options.js'

/** What both sides derive, and agree on only if the password fits the verifier. */
export interface Proofs {
  M1: Uint8Array
  M2: Uint8Array
  K: Uint8Array
}

function power({ modulus }: Suite, base: bigint, { value, bits }: Exponent): bigint {
  return modulus.powSecret(base, value, bits)
}

function toExponent({ dialect: { wire } }: Suite, digest: Uint8Array): Exponent {
  return { value: wire.toNumber(digest), bits: wire.bitsPerByte * digest.length }
}

function toElement(suite: Suite, value: bigint): Element {
  return { value, bytes: suite[suite.dialect.sends](value) }
}

export function passwordKey(suite: Suite, account: Account, password: string): Exponent {
  return toExponent(suite, suite.dialect.x(suite, account, password))
}

/** v = g^x and A = g^a. */
export function publicKey(suite: Suite, secret: Exponent): Element {
  return toElement(suite, power(suite, suite.g, secret))
}

/** B = k·v + g^b */
export function serverKey(suite: Suite, v: bigint, b: Exponent): Element {
  return toElement(suite, (suite.k * v + power(suite, suite.g, b)) % suite.N)
}

/** S = (B - k·g^x)^(a + u·x) */
export function clientProofs(
  suite: Suite,
  account: Account,
  x: Exponent,
  a: Exponent,
  A: Element,
  B: Element,
): Proofs {
  const u = scrambler(suite, A, B)
  const exponent = { value: a.value + u.value * x.value, bits: Math.max(a.bits, u.bits + x.bits) + 1 }
  // Adding k·(N - g^x) keeps the base positive, so that no branch depends on its sign.
  const S = power(suite, B.value + suite.k * (suite.N - power(suite, suite.g, x)), exponent)
  return proofs(suite, account, A, B, S)
}

/** S = (A·v^u)^b */
export function serverProofs(
  suite: Suite,
  account: Account,
  v: bigint,
  b: Exponent,
  A: Element,
  B: Element,
): Proofs {
  const S = power(suite, A.value * power(suite, v, scrambler(suite, A, B)), b)
  return proofs(suite, account, A, B, S)
}

/** With u = 0, S would not depend on x, and a stolen verifier would be as good as the password. */
function scrambler(suite: Suite, A: Element, B: Element): Exponent {
  const u = toExponent(suite, suite.dialect.u(suite, A.bytes, B.bytes))
  if (u.value === 0n) throw new ZerokError('MALFORMED', 'A and B must not hash to u = 0, and they do')
  return u
}

/** M2 = H(A ‖ M1 ‖ K) in every dialect. */
function proofs(suite: Suite, account: Account, A: Element, B: Element, S: bigint): Proofs {
  const K = suite.dialect.K(suite, S)
  const M1 = suite.dialect.M1(suite, { ...account, A: A.bytes, B: B.bytes, S, K })
  return { M1, M2: suite.H(A.bytes, M1, K), K }
}
