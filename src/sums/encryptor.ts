// Many encryptions under one key, with r from a table.
import { mod } from '../math/integers.js'
import type { Factors } from '../paillier/factors.js'
import { groupOf } from '../paillier/group.js'
import { importPrivateKey, type KeyInput } from '../paillier/import.js'
import { factorsOf } from '../paillier/private-key.js'
import { type IntegerInput, toPlaintext } from '../paillier/public-key.js'
import { vouchFor, type Witness } from '../paillier/witness.js'
import type { Mask } from '../proofs/masks.js'
import { createProver } from '../proofs/prover.js'
import { importProofGroup } from '../proofs/statement.js'

/** Encrypts under one key. Its methods work apart from it. */
export interface Encryptor {
  /** An ordinary ciphertext of m, for -n/3 < m < n. */
  encrypt(m: IntegerInput): bigint
  /** A ciphertext, and the witness that proofs about it need. The witness is as secret as m. */
  encryptWithWitness(m: IntegerInput): { cipher: bigint; witness: Witness }
}

/**
 * Encrypts several times as fast as `publicKey.encrypt`, from the fourth value on. It takes a public or a
 * private key. Whoever has the private key can tell two senders apart by their ciphertexts: to hide where a
 * ciphertext came from, use `publicKey.encrypt` and `rerandomize`.
 */
export function createEncryptor(key: KeyInput): Encryptor {
  const { n } = importProofGroup(key, 0)
  const factors = primesOf(key)

  function encrypt(m: unknown): { value: bigint; mask: Mask; cipher: bigint } {
    const group = groupOf(n)
    const value = toPlaintext(m, n)
    // With the value in the seed, random bytes that repeat do not give two values one r.
    const mask = createProver(factors ?? group, 1, [group.nBytes, group.narrow(mod(value, n))]).mask()
    return { value, mask, cipher: group.shift(mask.power, value) }
  }

  return {
    encrypt: (m) => encrypt(m).cipher,
    encryptWithWitness(m) {
      const { value, mask, cipher } = encrypt(m)
      return { cipher, witness: vouchFor({ value, randomness: mask.root }, n, cipher) }
    },
  }
}

/** They only make it faster, so a key that has none that can be used still serves by its public part. */
function primesOf(key: KeyInput): Factors | undefined {
  try {
    return factorsOf(importPrivateKey(key))
  } catch {
    return undefined
  }
}
