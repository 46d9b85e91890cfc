// Readers of one value from a caller or a peer. Each takes the value, then its name for the error.
import { isBytes } from '../encoding/bytes.js'
import { hasLoneSurrogate } from '../encoding/text.js'
import { describe, type ErrorCode, isRecord, unexpected, ZerokError } from '../errors.js'

export type Fields = Record<string, unknown>

/** Bounds on a length, both inclusive. */
export interface Lengths {
  least?: number
  most?: number
}

/** `limit` has its unit, as in "256 fields". */
export function pastLimit(name: string, limit: string): ZerokError {
  return new ZerokError('LIMIT_EXCEEDED', `${name} is past the limit of ${limit}`)
}

export function checkLength({ length }: { length: number }, name: string, lengths: Lengths): void {
  const { least = 0, most = Infinity } = lengths
  if (length > most) {
    throw new ZerokError('LIMIT_EXCEEDED', `${name} must have a length of at most ${most}, got ${length}`)
  }
  if (length < least) {
    throw new ZerokError('INVALID_ARGUMENT', `${name} must have a length of at least ${least}, got ${length}`)
  }
}

export function readRecord(value: unknown, name: string, code?: ErrorCode): Fields {
  if (!isRecord(value)) throw unexpected(name, 'an object', value, code)
  return value
}

/** Such as `Map` or `Promise`, in any realm. Any object may claim one. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

/** For an error that asks for a plain object, where "got an object" would tell nothing. */
export function describeObject(value: unknown): string {
  if (!isRecord(value)) return describe(value)
  return `an instance of ${tagOf(value)}`
}

/** Checks that a caller's object, such as a store, has these methods. */
export function checkMethods(value: unknown, name: string, expected: string, methods: string[]): void {
  if (!isRecord(value)) throw unexpected(name, expected, value)
  const missing = methods.find((method) => typeof value[method] !== 'function')
  if (!missing) return
  const cause = 'then' in value ? 'it is a promise: await it' : `it has no method ${missing}`
  throw new ZerokError('INVALID_ARGUMENT', `${name} must be ${expected}, but ${cause}`)
}

/** Text that UTF-8 can hold. `code` is MALFORMED for what a peer sent. */
export function readText(
  value: unknown,
  name: string,
  lengths: Lengths = {},
  code: ErrorCode = 'INVALID_ARGUMENT',
): string {
  if (typeof value !== 'string') throw unexpected(name, 'a string', value, code)
  checkLength(value, name, lengths)
  // The text may be a password, so not even its length is told.
  if (hasLoneSurrogate(value))
    throw new ZerokError(code, `${name} has a lone surrogate, which UTF-8 cannot hold`)
  return value
}

/** A copy, since the caller may reuse the array while we wait. */
export function readByteArray(value: unknown, name: string, lengths: Lengths = {}): Uint8Array {
  if (!isBytes(value)) throw unexpected(name, 'a Uint8Array', value)
  checkLength(value, name, lengths)
  return new Uint8Array(value)
}

/** A copy, without holes. It goes by index, since an array's own iterator could give another length. */
export function readList(
  list: unknown,
  name: string,
  { least = 0, most = Infinity }: Lengths,
  code?: ErrorCode,
): unknown[] {
  const length = Array.isArray(list) ? list.length : -1
  if (length < least || length > most) {
    const expected = `an array of ${least < most ? `${least} to ${most}` : most}`
    throw unexpected(name, expected, list, length > most && least < most ? 'LIMIT_EXCEEDED' : code)
  }
  const copy: unknown[] = []
  for (let i = 0; i < length; i++) copy.push((list as unknown[])[i])
  return copy
}

/** A whole number from 1 to `most`. */
export function readCount(value: unknown, name: string, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= most) return value
  throw unexpected(name, `a whole number from 1 to ${most}`, value)
}

/** Whether the double nearest to a numeral, such as `-12.50` or `1e21`, is written with the same digits. */
export function fitsNumber(numeral: string): boolean {
  const digitsOf = (text: string) => /[1-9](?:\d*[1-9])?/.exec(text.replace(/\.|e.*/gi, ''))?.[0]
  return digitsOf(numeral) === digitsOf(String(Number(numeral)))
}

export function readChoice<T>(value: unknown, name: string, choices: readonly T[], code?: ErrorCode): T {
  if (choices.includes(value as T)) return value as T
  throw unexpected(name, `${choices.length > 1 ? 'one of ' : ''}${choices.join(', ')}`, value, code)
}

/** False if it is left out. */
export function readFlag(value: unknown, name: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value === true
  throw unexpected(name, 'a boolean', value)
}

export function readFunction<T>(value: T, name: string): T {
  if (typeof value !== 'function') throw unexpected(name, 'a function', value)
  return value
}
