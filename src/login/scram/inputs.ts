import { isBytes } from '../../encoding/bytes.js'
import { hasLoneSurrogate } from '../../encoding/text.js'
import { unexpected, ZerokError } from '../../errors.js'

/** Of a name or password in UTF-16 units, and of a salt, secret or binding data in bytes. */
export const MAX_LENGTH = 1024

export function checkLength(name: string, { length }: { length: number }, limit = MAX_LENGTH): void {
  if (length > limit) {
    throw new ZerokError('LIMIT_EXCEEDED', `${name} must have a length of at most ${limit}, got ${length}`)
  }
}

/** NUL separates PLAIN's fields, and HMAC pads its key with it: 'a' and 'a\0' would be one password. */
export function readText(name: string, value: unknown): string {
  if (typeof value !== 'string') throw unexpected(name, 'a string', value)
  checkLength(name, value)
  if (value.includes('\0') || hasLoneSurrogate(value)) {
    throw unexpected(name, 'free of NUL and lone surrogates', value)
  }
  return value
}

/** A copy, since the caller may reuse the array while we wait. */
export function readBytes(name: string, value: unknown, least: number, most = MAX_LENGTH): Uint8Array {
  if (!isBytes(value)) throw unexpected(name, 'a Uint8Array', value)
  checkLength(name, value, most)
  if (value.length < least) {
    throw new ZerokError('INVALID_ARGUMENT', `${name} must have ${least} or more bytes, got ${value.length}`)
  }
  return new Uint8Array(value)
}

export function readCount(name: string, value: unknown, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= most) return value
  throw unexpected(name, `a whole number from 1 to ${most}`, value)
}
