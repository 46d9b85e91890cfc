// The pieces of a poll's document, as an organiser writes them or as they come from outside.
import { readStrictOptions } from '../arguments/options.js'
import { asShown } from '../arguments/spelling.js'
import type { Fields } from '../arguments/values.js'
import { hasLoneSurrogate } from '../encoding/text.js'
import { type ErrorCode, unexpected, ZerokError } from '../errors.js'
import { LONGEST_NAME } from './limits.js'

export const invalidPoll = (message: string): ZerokError => new ZerokError('INVALID_POLL', message)

export const tooManyInPoll = (what: string, most: number, got: number): ZerokError =>
  new ZerokError('LIMIT_EXCEEDED', `a poll has at most ${most} ${what}, got ${got}`)

/** A poll is public and is written by hand, so its errors quote a short value, and name the likely slip. */
export function wrongSetting(name: string, expected: string, value: unknown): ZerokError {
  if (value === undefined) return invalidPoll(`${name} is missing: it must be ${expected}`)
  const isShort = typeof value === 'number' || (typeof value === 'string' && value.length <= 24)
  if (!isShort) return unexpected(name, expected, value, 'INVALID_POLL')
  const got = typeof value === 'number' ? `${value}` : JSON.stringify(value)
  const lacksQuotes = typeof value === 'number' && expected.startsWith('text')
  const hasQuotes = /^"-?[\d.]+"$/.test(got) && expected.includes('number')
  const hint = lacksQuotes ? ': put quotes round it' : hasQuotes ? ': write it without quotes' : ''
  return invalidPoll(`${name} must be ${expected}, got ${got}${hint}`)
}

/** Runs a reader on part of a document, whose faults have `code` in place of the reader's own. */
export function withCode<T>(code: ErrorCode, read: () => T, own: ErrorCode = 'INVALID_ARGUMENT'): T {
  try {
    return read()
  } catch (error) {
    throw error instanceof ZerokError && error.code === own ? new ZerokError(code, error.message) : error
  }
}

export function readFields(value: unknown, names: readonly string[], what: string): Fields {
  return withCode('INVALID_POLL', () => readStrictOptions(value ?? null, names, what))
}

export function readArray(value: unknown, name: string, items: string, most: number): unknown[] {
  if (!Array.isArray(value)) throw wrongSetting(name, 'an array', value)
  if (value.length > most) throw tooManyInPoll(items, most, value.length)
  return Array.from(value)
}

export function readWording(value: unknown, name: string, longest: number): string {
  if (typeof value !== 'string' || value.trim() === '') {
    throw wrongSetting(name, 'text that is not blank', value)
  }
  if (value.length > longest) throw unexpected(name, `at most ${longest} long`, value, 'LIMIT_EXCEEDED')
  if (hasLoneSurrogate(value)) throw invalidPoll(`${name} has a lone surrogate, which UTF-8 cannot hold`)
  return value
}

/** A form sends a name or an option back, and would change its line breaks on the way. */
export function readName(value: unknown, name: string): string {
  const text = readWording(value, name, LONGEST_NAME)
  if (/\p{Cc}/u.test(text)) throw invalidPoll(`${name} has a line break or another control character`)
  return text
}

export function readWhole(value: unknown, name: string, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) {
    // JSON has no -0.
    return value + 0
  }
  throw wrongSetting(name, least < most ? `a whole number from ${least} to ${most}` : `${most}`, value)
}

/** Names that differ only in white space, or in how an accent is spelt, look the same on a page. */
export function refuseRepeats(names: readonly string[], what: string): void {
  const seen = new Set<string>()
  for (const name of names) {
    const shown = asShown(name)
    if (seen.has(shown)) throw invalidPoll(`${JSON.stringify(name)} occurs twice among ${what}`)
    seen.add(shown)
  }
}
