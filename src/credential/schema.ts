// What an issuer says that its fields are, and each value as its type makes it.
import { fitsNumber, pastLimit } from '../arguments/values.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { isPlain } from '../message/builtins.js'
import { dayBeginningAt, isTemporalInstant, jsonOf, misfit, readJsonDate, timeOfInstant } from './dates.js'
import { labelOf, MOST_FIELDS } from './limits.js'

export type ScalarType = 'day' | 'instant' | 'number' | 'text'

/** Types by name. `['day']` is a list whose members are days, and an object describes a nested one. */
export interface Schema {
  readonly [name: string]: ScalarType | 'list' | readonly [ScalarType] | Schema
}

/** Gives what is certified in the place of a value. `label` names it in errors. */
export type Convert = (value: unknown, label: string) => unknown

export type Rule = { scalar: Convert } | { member: Convert | undefined } | { properties: Rules }
export type Rules = ReadonlyMap<string, Rule>

const SCALARS = new Map<unknown, Convert>([
  ['day', toDay],
  ['instant', toInstant],
  ['number', toNumber],
  ['text', toText],
])

/** All of it is read first, so that a slip shows even where this record has null. */
export function readSchema(schema: unknown): Rules {
  let names = 0

  function readRules(object: object, prefix: string): Rules {
    const entries = Object.entries(object)
    names += entries.length
    if (names > MOST_FIELDS) throw pastLimit('the schema', `${MOST_FIELDS} names`)
    return new Map(entries.map(([key, type]) => [key, readRule(type, prefix + key)]))
  }

  function readRule(type: unknown, name: string): Rule {
    const scalar = SCALARS.get(type)
    if (scalar) return { scalar }
    const member = Array.isArray(type) && type.length === 1 ? SCALARS.get(type[0]) : undefined
    if (member || type === 'list') return { member }
    if (isRecord(type) && isPlain(type)) return { properties: readRules(type, `${name}.`) }
    const types = "'day', 'instant', 'number', 'text', one of those in an array, 'list', or an object"
    throw new ZerokError(
      'INVALID_ARGUMENT',
      `the schema's type for ${labelOf(name)} must be ${types} (other fields need no entry)`,
    )
  }

  if (isRecord(schema) && isPlain(schema)) return readRules(schema, '')
  throw unexpected('schema', 'a plain object, with a type under each name', schema)
}

/** The time of an object for an instant, or of text that is a day alone or has a time, as `type` says. */
function timeOf(value: unknown, label: string, type: 'a day' | 'an instant'): number {
  const time = timeOfInstant(value)
  if (Number.isNaN(time)) throw misfit(label, type, 'it is an invalid Date')
  if (time !== undefined) return time
  const example = type === 'a day' ? '2001-04-12' : '2001-04-12T09:30:00Z'
  const reading = readJsonDate(value)
  if (!reading) throw unexpected(label, `${type}: a Date, or text such as ${example}`, value)
  if ('fault' in reading) throw misfit(label, type, reading.fault)
  if (reading.isDay === (type === 'a day')) return reading.time
  throw misfit(label, type, reading.isDay ? 'it has no time and no zone' : 'it has a time')
}

function isFinerThanMilliseconds(value: unknown): boolean {
  return isTemporalInstant(value) && value.epochNanoseconds % 1_000_000n !== 0n
}

/** Other years are written with a sign, and a field with one would be no date. */
function utcTextOf(time: number, label: string): string {
  const text = new Date(time).toJSON()
  if (/^\d/.test(text)) return text
  throw misfit(label, 'a date', 'its year must be from 0 to 9999')
}

function toDay(value: unknown, label: string): string {
  const midnight = dayBeginningAt(timeOf(value, label, 'a day'), value)
  if (midnight !== undefined && !isFinerThanMilliseconds(value))
    return utcTextOf(midnight, label).slice(0, 10)
  throw misfit(
    label,
    'a day',
    'it is a Date at which no day begins, in UTC, in the local time zone or in its own',
  )
}

function toInstant(value: unknown, label: string): string {
  // A Temporal.Instant is its text, which is cut to the millisecond as all text is. A ZonedDateTime is converted.
  if (isFinerThanMilliseconds(value) && String(jsonOf(value)).endsWith(']')) {
    throw misfit(label, 'an instant', "it is finer than a millisecond, so pass its round('millisecond')")
  }
  return utcTextOf(timeOf(value, label, 'an instant'), label)
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

/** How MongoDB's Extended JSON wraps a number's text. A Decimal128 gives the first from toJSON. */
const WRAPPERS = ['$numberDecimal', '$numberLong', '$numberInt', '$numberDouble']

/** The digits of a number, or of a library's object for one. */
function digitsOf(value: unknown): string | undefined {
  const json = jsonOf(value)
  if (['string', 'number', 'bigint'].includes(typeof json)) return String(json)
  if (!isRecord(json)) return undefined
  // The 64-bit integer of BSON and of Protocol Buffers has no toJSON.
  if (json.__isLong__ === true && !isPlain(json)) return String(json)
  const [[key, text] = [], ...others] = Object.entries(json)
  return others.length === 0 && WRAPPERS.includes(key as string) && typeof text === 'string'
    ? text
    : undefined
}

function toNumber(value: unknown, label: string): number {
  const text = digitsOf(value)
  if (text === undefined) throw unexpected(label, 'a number, a bigint, decimal text or a Decimal', value)
  if (!DECIMAL.test(text))
    throw misfit(label, 'a number', 'it is not finite, or not written as a plain decimal')
  if (fitsNumber(text)) return Number(text)
  throw misfit(label, 'a number', "a double would lose digits: round it, or certify it as 'text'")
}

function toText(value: unknown, label: string): string {
  if (typeof value === 'string') return value.normalize('NFC')
  throw unexpected(label, 'a string', value)
}
