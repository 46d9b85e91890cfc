// All the work that a worker can be given, by name. A function cannot be cloned, so its name is sent.

import { proveFields } from '../credential/proofs.js'
import { findPrime } from '../paillier/search.js'
import { makeEntries } from '../poll/create.js'
import { keyProofsHold, proveOwnKey } from '../poll/own-keys/keys.js'
import { proveSum, sumHolds } from '../poll/own-keys/parts.js'
import { makeResponse } from '../poll/respond.js'
import { checkProofs } from '../poll/response.js'
import { equationHolds } from '../trustees/check-part.js'
import { interpolate } from '../trustees/combine.js'
import { raiseToSecret } from '../trustees/make-part.js'
import { weighCiphers } from '../trustees/weights.js'
import { decryptCiphers } from '../vectors/decrypt.js'
import { encryptCounts, proveKnown, weighWitnesses } from '../vectors/encrypt.js'
import type { Work } from '../work/call.js'
import { certifyDigests } from './certify.js'
import { loadPrimes } from './keys.js'
import { proveStatement } from './prove.js'
import { checkItems } from './verify.js'

export const REGISTRY: Readonly<Record<string, Work<never, unknown>>> = {
  certifyDigests,
  checkItems,
  findPrime,
  loadPrimes,
  proveStatement,
  proveFields,
  weighCiphers,
  raiseToSecret,
  equationHolds,
  interpolate,
  encryptCounts,
  proveKnown,
  weighWitnesses,
  decryptCiphers,
  makeEntries,
  makeResponse,
  checkProofs,
  proveOwnKey,
  keyProofsHold,
  proveSum,
  sumHolds,
}

export function nameOf(work: Work<never, unknown>): string {
  const name = Object.keys(REGISTRY).find((each) => REGISTRY[each] === work)
  if (name === undefined) throw new TypeError(`${work.name} is not in the pool's registry of work`)
  return name
}
