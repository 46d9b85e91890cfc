// The check of a sender's vector. encrypt.ts says what its proof is for.
import { readStrictOptions } from '../arguments/options.js'
import { type Explanation, explained } from '../arguments/verdicts.js'
import { ZerokError } from '../errors.js'
import type { KeyInput } from '../paillier/import.js'
import { contextOf, leastBitsOf, type VerifierOptions } from '../proofs/options.js'
import { importProofGroup } from '../proofs/statement.js'
import { statementCheck } from '../proofs/verify.js'
import { decodeCiphers } from '../trustees/documents.js'
import { digestRow, weighAll } from '../trustees/weights.js'
import { finish } from '../turns.js'
import { finishJob } from '../work/jobs.js'
import type { VectorOptions } from './encrypt.js'
import { readVector, vectorSeed } from './format.js'
import { LAYOUT_OPTIONS, newLayout, SHAPE } from './layout.js'

/** Give the options that the sender was to give `encryptVector`, and the vector must have been made with them. */
export interface VerifyVectorOptions extends VerifierOptions, Partial<VectorOptions> {
  context: unknown
  /** The number of values that the vector must have. */
  length?: number
}

/** Whether a vector was made with these options, by someone who knows its values. No input makes it throw. */
export function verifyVector(vector: unknown, publicKey: KeyInput, options: VerifyVectorOptions): boolean {
  return explainVector(vector, publicKey, options).valid
}

/** The verdict of `verifyVector`, with the cause of a failure. No input makes it throw. */
export function explainVector(
  vector: unknown,
  publicKey: KeyInput,
  options: VerifyVectorOptions,
): Explanation {
  return explained(() => checkVector(vector, publicKey, options))
}

function checkVector(vector: unknown, publicKey: unknown, options: unknown): void {
  const given = readStrictOptions(options, ['context', 'allowWeakKey', 'length', ...LAYOUT_OPTIONS])
  const group = importProofGroup(publicKey, leastBitsOf(given))
  const context = contextOf(given)
  if (context.length === 0) {
    throw new ZerokError(
      'INVALID_ARGUMENT',
      'a context is required: anybody could copy a proof that names nobody',
    )
  }
  const { layout, ciphers: texts, proof } = readVector(group, vector)
  const { header } = layout

  // Once one of the layout's options is given, those left out mean what they mean to encryptVector.
  const hasLayout = LAYOUT_OPTIONS.some((name) => name in given)
  const length = 'length' in given ? given.length : header.length
  const expected = newLayout(group, length, hasLayout ? given : { ...header }).header
  const other = SHAPE.find((name) => header[name] !== expected[name])
  if (other) {
    throw new ZerokError(
      'MALFORMED',
      `the vector's ${other} must be ${expected[other]}, got ${header[other]}`,
    )
  }
  // A sender who claims a weight uses up headroom.
  if (header.added !== 1 || header.subtracted !== 0) {
    throw new ZerokError('MALFORMED', "the vector is a sum or a multiple, and not one sender's own")
  }
  if (proof === undefined) {
    throw new ZerokError('MALFORMED', 'the vector has no proof: give encryptVector a context')
  }

  const ciphers = finish(decodeCiphers(group, texts))
  const seed = vectorSeed(
    layout,
    context,
    ciphers.map((c) => digestRow(group, c)),
  )
  const cipher = finishJob(weighAll(group, seed, ciphers, 4096))
  if (
    !statementCheck(group, { type: 'knowledge', cipher }, proof, contextOf({ context: seed })).holdsAlone()
  ) {
    throw new ZerokError(
      'BAD_PROOF',
      'the proof does not hold: the vector was altered, or made for another context',
    )
  }
}
