import { within } from '../arguments/kinds.js'
import { readText } from '../arguments/values.js'
import { type ErrorCode, ZerokError } from '../errors.js'

/** Also the most leaves, of which each field and each member of a list takes one. */
export const MOST_FIELDS = 256
export const LONGEST_PAYLOAD = 1 << 24
/** Of a field's name, the type, the purpose, the audience and the nonce. */
export const LONGEST_NAME = 1 << 16
/** Of all the lists in one request. Each member costs the holder an encryption. */
export const MOST_MEMBERS = 4096
/** Of a request that comes as JSON text. */
export const LONGEST_REQUEST = 1 << 20
/** Of a credential, a presentation or a revocation list that comes as JSON text. */
export const LONGEST_TEXT = 1 << 28
/** Of one revocation list. */
export const MOST_IDS = 1_000_000
/** Of the issuer's keys in one call. */
export const MOST_KEYS = 64
/** Of those keys as JSON text. */
export const LONGEST_KEYS = 1 << 20
/** Of the revocation lists in one call. */
export const MOST_LISTS = 256

export function readLabel(value: unknown, name: string): string {
  return readText(value, name, { least: 1, most: LONGEST_NAME })
}

export function readFieldName(name: unknown): string {
  return readText(name, "a field's name", { most: LONGEST_NAME })
}

/** For errors: a field's name, which someone else may have chosen, as short and plain text. */
export function labelOf(name: string): string {
  return `the field ${JSON.stringify(name.length > 60 ? `${name.slice(0, 60)}…` : name)}`
}

/** Puts the field's name in front of whatever goes wrong with it. */
export function inField<T>(name: string, work: () => T): T {
  return within(labelOf(name), work)
}

export function aboutField(name: string, code: ErrorCode, message: string): ZerokError {
  return new ZerokError(code, `${labelOf(name)}: ${message}`)
}
