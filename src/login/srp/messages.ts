// What travels or is stored, and the checks on it. Every value is a string, spelt as the dialect spells it.
import { equalBytes } from '../../encoding/bytes.js'
import { describe, type ErrorCode, isRecord, unexpected, ZerokError } from '../../errors.js'
import type { Account } from './dialects.js'
import { inRange, type Suite } from './options.js'
import { readText } from './text.js'
import type { Wire } from './wire.js'

/** What a server stores in place of a password. */
export interface VerifierRecord {
  identity: string
  salt: string
  verifier: string
}

export interface ExchangeRequest {
  A: string
}

export interface Challenge {
  identity: string
  salt: string
  B: string
}

export interface ChallengeResponse {
  M: string
}

export interface Confirmation {
  HAMK: string
}

/** v, A or B: the number, and the bytes by which it is hashed. */
export interface Element {
  value: bigint
  bytes: Uint8Array
}

const MISMATCH = 'the two sides may differ in dialect, group or hash'

function misspelt(name: string, expected: string, value: unknown, code: ErrorCode): ZerokError {
  const hint = code === 'MALFORMED' ? MISMATCH : 'it may belong to another dialect or group'
  return new ZerokError(code, `${name} must be ${expected}, got ${describe(value)}: ${hint}`)
}

export function readFields(name: string, message: unknown, code: ErrorCode): Record<string, unknown> {
  if (!isRecord(message)) throw unexpected(name, 'an object', message, code)
  return message
}

export function readAccount(suite: Suite, identity: unknown, text: unknown, code: ErrorCode): Account {
  const { read, expected } = suite.dialect.salt
  const salt = read(readText('salt', text, code), suite)
  if (salt === undefined) throw misspelt('salt', expected, text, code)
  return { identity: readText('identity', identity, code), salt }
}

/** An A of 0 mod N would make S = 0 whatever the password, and so would a verifier of 0. */
export function readElement(suite: Suite, name: string, text: unknown, code: ErrorCode): Element {
  const { wire, short } = suite.dialect
  const full = suite.pad(suite.N)
  const longest = wire.write(full).length
  const bytes = typeof text === 'string' && text.length <= longest && wire.read(text)
  if (!bytes || (short === 'refuse' && bytes.length !== full.length)) {
    const length = short === 'refuse' ? longest : `at most ${longest}`
    throw misspelt(name, `${length} characters of ${wire.name}`, text, code)
  }
  const value = inRange(name, wire.toNumber(bytes), 1n, suite.N, code)
  return { value, bytes: short === 'pad' ? suite.pad(value) : bytes }
}

/** Whether `text` is the expected proof, in time that does not tell where they differ. */
export function matchesProof(wire: Wire, name: string, text: unknown, expected: Uint8Array): boolean {
  const { length } = wire.write(expected)
  const proof = typeof text === 'string' && text.length === length && wire.read(text)
  if (!proof) throw misspelt(name, `${length} characters of ${wire.name}`, text, 'MALFORMED')
  return equalBytes(proof, expected)
}

export function loginFailure(cause: string): ZerokError {
  return new ZerokError('AUTHENTICATION_FAILED', `${cause}, or ${MISMATCH}`)
}

export function outOfOrder(method: string, rule: string): ZerokError {
  return new ZerokError('OUT_OF_ORDER', `${method} must be called ${rule}; each login needs a new object`)
}
