// Dates, as text and as objects. Date.parse would take spellings that differ by host, some of them in local time.
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { inspectBuiltin } from '../message/builtins.js'

const DATE =
  /^(\d{4})-(\d\d)-(\d\d)(?:T([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d+))?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d)))?$/

/**
 * Milliseconds since 1970, or undefined unless the text is a real date, with or without a time and its zone, as
 * RFC 3339 writes it. This decides the plaintext of a stored field, so it must never take another spelling.
 */
export function parseDate(text: string): number | undefined {
  const parts = DATE.exec(text)
  if (!parts) return undefined
  const [year, month, day, hour, minute, second] = parts.slice(1, 7).map((part) => Number(part ?? 0))
  const [fraction = '', sign = '+', zoneHours = '0', zoneMinutes = '0'] = parts.slice(7)
  // Date.UTC would put the years 0 to 99 in the twentieth century.
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  if (date.getUTCMonth() !== month - 1) return undefined
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes))
  return date.setUTCHours(hour, minute - zone, second, Number(fraction.slice(0, 3).padEnd(3, '0')))
}

/** Temporal ends with names in brackets, as in +01:00[Europe/Berlin]. The offset alone decides. */
const SPELLING =
  /^(\d{4}-\d\d-\d\d)(?:([Tt ])(\d\d:\d\d)(:\d\d(?:\.\d+)?)?( ?[Zz]| ?UTC| ?GMT| ?[+-][\d:]+)?(\[[^[\]]+\]){0,2})?$/
/** PostgreSQL writes +01 for a whole hour, and +00:53:28 for the local times of old. */
const OFFSET = /^([+-])([01]\d|2[0-3])(?::?([0-5]\d)|:([0-5]\d):([0-5]\d))?$/

/** Text that is meant as a date: its time in milliseconds since 1970, or why it has none. */
export type Reading = { time: number; isDay: boolean } | { fault: string }

/** Reads every spelling that can mean only one instant. Undefined for text that does not look like a date. */
export function readSpelling(text: string): Reading | undefined {
  const [, day, , minutes, seconds = ':00', zone] = SPELLING.exec(text) ?? []
  if (!day) return undefined
  const midnight = parseDate(day)
  if (midnight === undefined) return { fault: 'the calendar has no such day' }
  if (!minutes) return { time: midnight, isDay: true }
  const time = parseDate(`${day}T${minutes}${seconds}Z`)
  if (time === undefined) return { fault: 'the clock has no such time' }
  if (!zone) return { fault: 'its time has no zone, such as Z for UTC' }
  const offset = offsetOf(zone.trim())
  return offset === undefined ? { fault: 'there is no such zone' } : { time: time - offset, isDay: false }
}

/** In milliseconds east of UTC. */
function offsetOf(zone: string): number | undefined {
  if (!/^[+-]/.test(zone)) return 0
  const [, sign, hours, minutesAlone, minutes = minutesAlone ?? 0, seconds = 0] = OFFSET.exec(zone) ?? []
  if (!sign) return undefined
  return (sign === '-' ? -1000 : 1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds))
}

/** Why `parseDate` refuses text that looks like a date. */
export function faultInSpelling(text: string): string | undefined {
  const reading = readSpelling(text)
  if (!reading || 'fault' in reading) return reading?.fault
  const [, , separator, , seconds, zone, name] = SPELLING.exec(text) as string[]
  if (name) return 'it ends with a name in brackets'
  const faults = [
    separator !== 'T' && 'a capital T before its time',
    !seconds && 'the seconds',
    !/^(Z|[+-]\d\d:\d\d)$/.test(zone) && 'a zone written as Z or ±hh:mm',
  ]
  return `it lacks ${faults.filter(Boolean).join(', and ')}`
}

/** A Date, or another library's object for an instant: of Day.js, Moment, Luxon, Firestore or Temporal. */
export type DateLike = Date | { toDate(): Date } | { toJSDate(): Date } | TemporalInstant

/** A Temporal.Instant or a Temporal.ZonedDateTime. */
type TemporalInstant = { epochMilliseconds: number; epochNanoseconds: bigint }

export function isTemporalInstant(value: unknown): value is TemporalInstant {
  return (
    isRecord(value) &&
    typeof value.epochNanoseconds === 'bigint' &&
    typeof value.epochMilliseconds === 'number'
  )
}

/** Libraries for decimals and dates give their text through toJSON. */
export function jsonOf(value: unknown): unknown {
  const toJSON = typeof value === 'object' && (value as { toJSON?: unknown } | null)?.toJSON
  return typeof toJSON === 'function' ? toJSON.call(value, '') : value
}

/** What an object's JSON says, if that is text that looks like a date. */
export function readJsonDate(value: unknown): Reading | undefined {
  const json = jsonOf(value)
  return typeof json === 'string' ? readSpelling(json) : undefined
}

/** Of any realm. */
function timeOfDate(value: unknown): number | undefined {
  const builtin = isRecord(value) ? inspectBuiltin(value) : undefined
  return builtin?.type === 'date' ? builtin.value : undefined
}

/** The time of a Date, or of any object that stands for an instant. It is NaN for an invalid one. */
export function timeOfInstant(value: unknown): number | undefined {
  if (isTemporalInstant(value)) return value.epochMilliseconds
  if (!isRecord(value)) return undefined
  const time = timeOfDate(value)
  if (time !== undefined) return time
  // An object that writes itself as a day, or with no zone, is no instant, though it may convert to one.
  const reading = readJsonDate(value)
  if (reading && ('fault' in reading || reading.isDay)) return undefined
  // The text comes second, since Luxon's drops the seconds of an old local time's offset.
  return timeOfConversion(value) ?? reading?.time
}

function timeOfConversion(value: Record<string, unknown>): number | undefined {
  const convert = value.toDate ?? value.toJSDate
  if (typeof convert !== 'function') return undefined
  if (jsonOf(value) === null) return Number.NaN
  try {
    // A method that takes an argument may want a zone.
    return convert.length === 0 ? timeOfDate(convert.call(value)) : undefined
  } catch {
    // We only guessed at what it is for.
    return undefined
  }
}

const DAY_MS = 86_400_000

/** UTC midnight of the day that begins at `time`: in the object's own zone, in UTC or locally, if any does. */
export function dayBeginningAt(time: number, source: unknown): number | undefined {
  const own = isRecord(source) ? dayInOwnZone(time, source) : undefined
  if (own !== undefined) return own
  if (time % DAY_MS === 0) return time
  const date = new Date(time)
  // Where the clocks skip midnight, this gives the first instant that the day has.
  if (date.setHours(0, 0, 0, 0) !== time) return undefined
  return new Date(0).setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate())
}

/** Luxon and Temporal write the clock of their zone. Day.js and Moment write UTC, and tell their offset in minutes. */
function dayInOwnZone(time: number, source: Record<string, unknown>): number | undefined {
  const json = jsonOf(source)
  const day = typeof json === 'string' && /^(.{10})T00:00:00(?:\.0+)?[+-]/.exec(json)?.[1]
  if (day) return parseDate(day)
  const minutes = typeof source.utcOffset === 'function' ? source.utcOffset() : undefined
  const clock = time + 60_000 * minutes
  return clock % DAY_MS === 0 ? clock : undefined
}

export function misfit(name: string, type: string, fault: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', `${name} is not ${type}: ${fault}`)
}

/** The time of text that looks like a date. Throws if it is none after all. */
export function timeOfText(text: string, name: string): number | undefined {
  const reading = readSpelling(text)
  if (!reading || 'time' in reading) return reading?.time
  throw misfit(name, 'a date', reading.fault)
}

/** A caller's instant, or date as text, in milliseconds since 1970. */
export function readTime(value: unknown, name: string): number {
  const time = typeof value === 'string' ? timeOfText(value, name) : timeOfInstant(value)
  if (time !== undefined && !Number.isNaN(time)) return time
  const hint = typeof value === 'number' ? ' (a number could be seconds or milliseconds)' : ''
  throw unexpected(name, `a valid Date, or text such as 2030-01-01T00:00:00Z${hint}`, value)
}
