// A trustee's own key: an ordinary Paillier key, made alone, with proofs that its n has the right shape.
// docs/spec/format-polls.md is the specification.
import { type JsonText, readJsonObject } from '../../arguments/json.js'
import { type DocumentKind, within, wrongDocument } from '../../arguments/kinds.js'
import { readStrictOptions } from '../../arguments/options.js'
import { type Fields, readList, readRecord } from '../../arguments/values.js'
import { identityOf } from '../../certificate/format.js'
import { decodeBase64url, encodeBase64url } from '../../encoding/base64.js'
import { bytesToInteger } from '../../encoding/bytes.js'
import { fault, ZerokError } from '../../errors.js'
import { jacobi } from '../../math/euclid.js'
import { factorsFrom, type Primes, primesOf } from '../../paillier/cloned-key.js'
import type { Factors } from '../../paillier/factors.js'
import { PrimePair, repeatingSource } from '../../paillier/generate.js'
import { type Group, groupOf } from '../../paillier/group.js'
import { DEFAULT_BITS, STRONG_BITS } from '../../paillier/key-size.js'
import { checkedFactors, keyPairOf } from '../../paillier/private-key.js'
import { encodeKeyInteger, PublicKey, type PublicKeyJson } from '../../paillier/public-key.js'
import { findPrime } from '../../paillier/search.js'
import { readResidue } from '../../proofs/fields.js'
import { type KeyProof, proveKey, readKeyProof, verifyKey } from '../../proofs/key.js'
import type { Steps } from '../../turns.js'
import {
  type Call,
  LONG_CALL_OPTIONS,
  type LongCallOptions,
  readWithLongCall,
  runCall,
} from '../../work/call.js'
import { readName, readWhole, withCode } from '../fields.js'

/** That n is a Paillier modulus, and that it has at most two primes. */
export interface KeyProofs {
  keyProof: KeyProof
  roots: string[]
}

/** What a trustee gives the organiser, as plain JSON. */
export interface TrusteePublicKey extends KeyProofs {
  v: 1
  type: 'trustee'
  name: string
  publicKey: PublicKeyJson
}

/** A trustee's secret, as plain JSON. Printing it shows the secret. */
export interface TrusteePrivateKey {
  v: 1
  type: 'trustee-secret'
  name: string
  p: string
  q: string
}

/** The two halves of a trustee's key. */
export interface TrusteeKeys {
  publicKey: TrusteePublicKey
  privateKey: TrusteePrivateKey
}

/** The options of `generateTrusteeKeys`. */
export interface TrusteeOptions extends LongCallOptions {
  /** What respondents and the other trustees know this trustee by. */
  name: string
  /** From 2048 to 4096: 3072 by default. */
  bits?: number
}

/** Whose key it is. People can compare the id aloud. */
export interface TrusteeIdentity {
  name: string
  keyId: string
}

/** A trustee's name and modulus. */
export interface Member {
  name: string
  group: Group
}

const MOST_BITS = 4096
/** With a third prime, each root exists at most half of the time. */
const ROOTS = 128
/** The largest public key takes a third of this. */
export const LONGEST_KEY = 1 << 18

/** Makes a trustee's key. Call it on the trustee's own device, and let only `publicKey` leave it. */
export async function generateTrusteeKeys(
  options: TrusteeOptions,
  longCall?: LongCallOptions,
): Promise<TrusteeKeys> {
  const given = readWithLongCall(options, ['name', 'bits'], longCall)
  const { bits: size = DEFAULT_BITS } = given
  const asArgument = <T>(read: () => T): T => withCode('INVALID_ARGUMENT', read, 'INVALID_POLL')
  const name = asArgument(() => readName(given.name, "the trustee's name"))
  const bits = asArgument(() => readWhole(size, 'bits', STRONG_BITS, MOST_BITS))
  return runCall(given, async (call) => {
    const factors = await findOwnFactors(call, bits)
    call.report(2, 3)
    const publicKey = await publicHalfOf(call, { name, factors })
    call.report(3, 3)
    const [p, q] = [factors.p, factors.q].map(encodeKeyInteger)
    return { publicKey, privateKey: { v: 1, type: 'trustee-secret', name, p, q } }
  })
}

/** One prime that is 3 mod 8, and one that is 7. Each that is found is either, with the same chance. */
async function findOwnFactors(call: Call, bits: number): Promise<Factors> {
  const pair = new PrimePair(bits)
  const first = await call.run(findPrime, pair.range)
  pair.add(first)
  call.report(1, 3)
  for (let attempt = 0; attempt < 64; attempt++) {
    const prime = await call.run(findPrime, pair.range)
    if (prime === first) break
    const factors = areThreeAndSeven(first, prime) && pair.add(prime)
    if (factors) return factors
  }
  throw repeatingSource()
}

const areThreeAndSeven = (p: bigint, q: bigint): boolean => (p % 8n) * (q % 8n) === 21n

/** The public half of a trustee's key again, from the private half. */
export async function trusteePublicKey(
  privateKey: TrusteePrivateKey | JsonText,
  options?: LongCallOptions,
): Promise<TrusteePublicKey> {
  const given = readStrictOptions(options, LONG_CALL_OPTIONS)
  const own = readPrivateKey(privateKey)
  return runCall(given, (call) => publicHalfOf(call, own))
}

async function publicHalfOf(call: Call, { name, factors }: OwnKey): Promise<TrusteePublicKey> {
  return spell({ name, group: factors.group }, await call.run(proveOwnKey, primesOf(factors)))
}

function spell({ name, group }: Member, proofs: KeyProofs): TrusteePublicKey {
  return { v: 1, type: 'trustee', name, publicKey: new PublicKey(group.n).toJSON(), ...proofs }
}

/** Checks a trustee's public key, proofs included, as `createCommittee` will. It throws if the key is unfit. */
export async function checkTrusteeKey(
  publicKey: TrusteePublicKey | JsonText,
  options?: LongCallOptions,
): Promise<TrusteeIdentity> {
  const given = readStrictOptions(options, LONG_CALL_OPTIONS)
  const key = readPublicKey(publicKey)
  await runCall(given, (call) => requireProofs(call, key))
  return identify(key)
}

export async function requireProofs(
  call: Call,
  { name, group, proofs }: Member & { proofs: KeyProofs },
): Promise<void> {
  if (await call.run(keyProofsHold, { n: group.n, ...proofs })) return
  const causes = 'it was changed, or was not made by generateTrusteeKeys'
  throw new ZerokError('BAD_PROOF', `the public key of ${JSON.stringify(name)} fails its proofs: ${causes}`)
}

export function identify({ name, group }: Member): TrusteeIdentity {
  return { name, keyId: identityOf(group).id }
}

/** Whose private key this is. It throws if the key is damaged. */
export function identifyPrivateKey(privateKey: unknown): TrusteeIdentity {
  const { name, factors } = readPrivateKey(privateKey)
  return identify({ name, group: factors.group })
}

/** A public key in our own spelling, with no other property. Its proofs are not checked. */
export function spellTrusteeKey(publicKey: unknown): TrusteePublicKey {
  const key = readPublicKey(publicKey)
  return spell(key, key.proofs)
}

function readKeyDocument(key: unknown, name: DocumentKind, type: string): Fields {
  const fields = readJsonObject(key, name, LONGEST_KEY, 'INVALID_KEY')
  if (fields.v === 1 && fields.type === type) return fields
  throw wrongDocument(fields, { name, mark: 'type', versions: [1], code: 'INVALID_KEY' })
}

/** Every check that needs no long arithmetic. */
export function readPublicKey(key: unknown): Member & { proofs: KeyProofs } {
  const fields = readKeyDocument(key, "a trustee's public key", 'trustee')
  function read(): Member & { proofs: KeyProofs } {
    const member = readMember(fields)
    return { ...member, proofs: readKeyProofs(member.group, fields) }
  }
  return within("the trustee's public key is unfit", read, 'INVALID_KEY')
}

/** The key must be spelt exactly as we write it, so that it has one reading. */
export function readMember({ name, publicKey }: Fields): Member {
  const json = readRecord(publicKey, 'publicKey')
  const group = groupFor(integerOf(json.n, 'n'))
  const expected = Object.entries(new PublicKey(group.n).toJSON())
  const isSame = expected.every(([field, value]) => JSON.stringify(json[field]) === JSON.stringify(value))
  if (isSame && Object.keys(json).length === expected.length)
    return { name: readName(name, 'its name'), group }
  const form = '{ "kty": "DAJ", "alg": "PAI-GN1", "key_ops": ["encrypt"], "n" }'
  throw new ZerokError('INVALID_KEY', `publicKey must be ${form}, and no more`)
}

function integerOf(field: unknown, name: string): bigint {
  const bytes = typeof field === 'string' && field.length <= MOST_BITS / 2 && decodeBase64url(field)
  if (bytes) return bytesToInteger(bytes)
  throw new ZerokError('INVALID_KEY', `${name} must be an integer in base64url`)
}

function groupFor(n: bigint): Group {
  const group = groupOf(n)
  if (group.bits >= STRONG_BITS && group.bits <= MOST_BITS) return group
  const code = group.bits < STRONG_BITS ? 'WEAK_KEY' : 'LIMIT_EXCEEDED'
  throw new ZerokError(code, `n must have ${STRONG_BITS} to ${MOST_BITS} bits, got ${group.bits}`)
}

/** A trustee's name and primes. */
export interface OwnKey {
  name: string
  factors: Factors
}

export function readPrivateKey(key: unknown): OwnKey {
  const fields = readKeyDocument(key, "a trustee's private key", 'trustee-secret')
  function read(): OwnKey {
    const [p, q] = ['p', 'q'].map((name) => integerOf(fields[name], name))
    const { n } = groupFor(p * q)
    if (!areThreeAndSeven(p, q)) throw new ZerokError('INVALID_KEY', 'its primes must be 3 and 7 mod 8')
    return { name: readName(fields.name, 'its name'), factors: checkedFactors(p, q, n) }
  }
  return within("the trustee's private key is damaged", read, 'INVALID_KEY')
}

/** x_i. Nobody chooses it: the root of a chosen value would factor n. */
function challengeAt(group: Group, i: number): bigint {
  return group.hashToResidue('two-primes', [group.nBytes, Uint8Array.of(i)])
}

/**
 * Mod the prime that is 3 mod 8, -1 and 2 are no squares. Mod the other, -1 is none and 2 is one. So exactly one of
 * ±x and ±2x is a square mod n, and exactly one of its four roots is a square too. Any second root would factor n.
 */
export function* proveOwnKey(primes: Primes): Steps<KeyProofs> {
  const factors = factorsFrom(primes)
  const { group, halves } = factors
  const { n } = group
  const [three, seven] = factors.p % 8n === 3n ? halves : [halves[1], halves[0]]
  const rootMod = ({ p, modP, bits }: typeof three, y: bigint) => modP.powSecret(y, (p + 1n) >> 2n, bits)
  const roots: string[] = []
  while (roots.length < ROOTS) {
    yield
    const x = challengeAt(group, roots.length)
    const y = jacobi(x, n) === 1 ? x : (2n * x) % n
    // This exponent is even, so y and -y give the same. Which of them is the square, the root shows to all.
    const bySeven = rootMod(seven, y)
    const square = (bySeven * bySeven - y) % seven.p === 0n ? y : n - y
    const byThree = rootMod(three, square)
    const root = factors.join(three === halves[0] ? [byThree, bySeven] : [bySeven, byThree])
    // A root that is wrong mod one prime, if only in its sign, would factor n as well.
    if ((root * root) % n !== square || jacobi(root, n) !== 1) throw fault()
    roots.push(encodeBase64url(group.narrow(root)))
  }
  return { keyProof: proveKey(keyPairOf(factors).privateKey), roots }
}

/** A copy of both proofs, once they have the right form. */
export function readKeyProofs(group: Group, fields: Fields): KeyProofs {
  const roots = readList(fields.roots, 'roots', { least: ROOTS, most: ROOTS })
  for (const root of roots) readResidue(group, root, 'a root')
  return { keyProof: readKeyProof(group, fields.keyProof), roots: roots as string[] }
}

/** Requires proofs from `readKeyProofs`. Each equation is checked by itself. */
export function* keyProofsHold({ n, keyProof, roots }: KeyProofs & { n: bigint }): Steps<boolean> {
  const group = groupOf(n)
  const numbers = roots.map((root) => readResidue(group, root, 'a root'))
  const areRoots = numbers.every((root, i) => {
    const [x, square] = [challengeAt(group, i), (root * root) % n]
    return [x, 2n * x].some((y) => (square - y) % n === 0n || (square + y) % n === 0n)
  })
  // The bound holds for units alone.
  if (!areRoots || !group.isUnit(group.modN.product(numbers))) return false
  yield
  return verifyKey(keyProof, { n })
}
