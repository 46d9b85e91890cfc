// The verifier's functions for one certificate. Neither throws at any input.
import { readOptions } from '../arguments/options.js'
import { orFalse } from '../arguments/verdicts.js'
import { isRecord } from '../errors.js'
import { importGroup, type KeyInput } from '../paillier/import.js'
import { CONTEXT, contextOf, leastBitsOf, type VerifierOptions } from '../proofs/options.js'
import { MessageCheck, SecretCheck } from './check.js'

export interface VerifyOptions extends VerifierOptions {
  /** What `zerok.opening` gives for a hidden certificate, which does not verify without it. */
  opening?: string
}

/** `leastBits` is the smallest key accepted without allowWeakKey. No `subject` means no message. */
export function passes(
  subject: { message: unknown } | undefined,
  certificate: unknown,
  publicKey: unknown,
  options: unknown,
  leastBits?: number,
): boolean {
  return orFalse(() => {
    const given = readOptions(options, CONTEXT)
    // Whoever passes a claim here expects it to be checked, which only verifyClaim and explain do.
    if (isRecord(given.claim) && 'proof' in given) return false
    const group = importGroup(publicKey, leastBitsOf(given, leastBits))
    const secret = new SecretCheck(group, certificate, contextOf(given))
    return (subject ? new MessageCheck(secret, subject.message, given.opening) : secret).holdsAlone()
  })
}

/**
 * Whether the holder of this key certified this message. The certificate and the key may be objects or JSON
 * text. No input makes it throw: `explain` says why the answer is false.
 */
export function verify(
  message: unknown,
  certificate: unknown,
  publicKey: KeyInput,
  options?: VerifyOptions,
): boolean {
  return passes({ message }, certificate, publicKey, options)
}

/** Whether the holder of this key made the certificate. It checks no message. No input makes it throw. */
export function verifySecret(certificate: unknown, publicKey: KeyInput, options?: VerifierOptions): boolean {
  return passes(undefined, certificate, publicKey, options)
}
