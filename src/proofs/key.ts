// That n is a Paillier modulus, gcd(n, φ(n)) = 1 (Goldberg, Reyzin, Sagga and Baldimtsi). If it is not, and no
// prime under 65537 divides n, at most one unit in 65537 has an n-th root: eight roots are luck of 2^-128.

import { readOptions } from '../arguments/options.js'
import { readList } from '../arguments/values.js'
import { orFalse } from '../arguments/verdicts.js'
import { encodeBase64url } from '../encoding/base64.js'
import { ZerokError } from '../errors.js'
import { passesMillerRabin, smallOddPrimes } from '../math/primes.js'
import type { Group } from '../paillier/group.js'
import { importPrivateKey, type KeyInput } from '../paillier/import.js'
import { factorsOf } from '../paillier/private-key.js'
import { readResidue } from './fields.js'
import { readEnvelope } from './format.js'
import { CONTEXT, type ContextOptions, contextOf, leastBitsOf, type VerifierOptions } from './options.js'
import { importProofGroup } from './statement.js'

/** What `proveKey` gives, as plain JSON. */
export interface KeyProof {
  v: 1
  type: 'key'
  z: string[]
}

const ROUNDS = 8

/** Under a label of their own: a root of anyone's choosing could be the anchor's. */
function keyChallenges(group: Group, context: Uint8Array): bigint[] {
  return Array.from({ length: ROUNDS }, (_, i) =>
    group.hashToResidue('key-proof', [group.nBytes, context, Uint8Array.of(i)]),
  )
}

function hasSmallFactor(n: bigint): boolean {
  return smallOddPrimes().some((prime) => n % BigInt(prime) === 0n)
}

/** Proves that n is a Paillier modulus, for a verifier who does not trust whoever made the key. */
export function proveKey(privateKey: KeyInput, options?: ContextOptions): KeyProof {
  const key = importPrivateKey(privateKey)
  const group = importProofGroup(key, 0)
  if (hasSmallFactor(group.n)) throw new ZerokError('FALSE_STATEMENT', 'n has a factor under 65537')
  const roots = keyChallenges(group, contextOf(readOptions(options, CONTEXT))).map((x) =>
    factorsOf(key).randomness(x),
  )
  return encodeRoots(group, roots)
}

function encodeRoots(group: Group, roots: bigint[]): KeyProof {
  return { v: 1, type: 'key', z: roots.map((root) => encodeBase64url(group.narrow(root))) }
}

function readRoots(group: Group, proof: unknown): bigint[] {
  const list = readList(readEnvelope(proof, 'key').z, 'z', { least: ROUNDS, most: ROUNDS })
  return list.map((root) => readResidue(group, root, 'z'))
}

/** A copy, once it has the right form. */
export function readKeyProof(group: Group, proof: unknown): KeyProof {
  return encodeRoots(group, readRoots(group, proof))
}

/** Whether the proof shows that n is a Paillier modulus with no factor under 65537. Never throws. */
export function verifyKey(proof: unknown, publicKey: KeyInput, options?: VerifierOptions): boolean {
  return orFalse(() => {
    const given = readOptions(options, CONTEXT)
    const group = importProofGroup(publicKey, leastBitsOf(given))
    const { n, modN } = group
    const roots = readRoots(group, proof)
    const challenges = keyChallenges(group, contextOf(given))
    // The bound holds for units alone: the multiples of a prime factor may all have roots.
    if (!group.isUnit(modN.product(challenges))) return false
    // A prime passes Miller-Rabin at every base, so one failure proves that n is composite.
    if (hasSmallFactor(n) || challenges.every((base) => passesMillerRabin(modN, base))) return false
    return roots.every((root, i) => modN.powVarTime(root, n) === challenges[i])
  })
}
