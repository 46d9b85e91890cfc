// A claim about one field, in terms of plaintexts.
import { type Options, readStrictOptions } from '../arguments/options.js'
import { readList, readRecord } from '../arguments/values.js'
import { decodeUtf8 } from '../encoding/text.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { ascendingSet } from '../math/integers.js'
import { canonicalForm } from '../message/canonical.js'
import { MOST_VALUES } from '../proofs/statement.js'
import { type DateLike, isTemporalInstant, timeOfInstant, timeOfText } from './dates.js'
import {
  isUndefined,
  plaintextOf,
  plaintextOfTime,
  SORT_SIZE,
  SORTS,
  type Sort,
  sortOf,
} from './plaintext.js'

/** A number, or a date: a Date or the like, or text such as `2008-01-01` or `2008-01-01T12:00:00Z`. */
export type Bound = number | bigint | DateLike | string

/**
 * A field is within bounds, which count as inside and of which one may be left out; or it is one of some values;
 * or it was issued as a list, and has a member.
 */
export type FieldClaim =
  | { min: Bound; max?: Bound }
  | { min?: Bound; max: Bound }
  | { oneOf: readonly unknown[] }
  | { contains: unknown }

export interface Condition {
  type: 'interval' | 'oneOf' | 'contains'
  /** The plaintexts of the two bounds, of the values that are allowed, or of the member. */
  values: bigint[]
  /** As the request has it, to explain it by. */
  claim: FieldClaim
}

const NAMES = ['min', 'max', 'oneOf', 'contains']

/** Ways to say what a field is not. No hint may offer `oneOf` or `contains` for one: it would mean the opposite. */
const NEGATION = /^\$?(no|nin$|ne$|neq$|exclu|except|without|doesnot)/i

export function readClaim(given: unknown): Condition {
  const entries = Object.entries(readRecord(given, 'a claim'))
  if (entries.some(([name, inner]) => !NAMES.includes(name) && name !== 'not' && isClaimLike(inner))) {
    throw invalid("claims do not nest: name a nested field with a dot, as in 'address.country'")
  }
  if (entries.some(([name]) => NEGATION.test(name))) {
    throw invalid('a claim cannot rule values out, since every misspelling would pass: list what is allowed')
  }
  const claim = readStrictOptions(given, NAMES, 'a claim')
  if (
    ['oneOf' in claim, 'contains' in claim, 'min' in claim || 'max' in claim].filter(Boolean).length !== 1
  ) {
    throw invalid('a claim must have either oneOf, or contains, or min, max or both')
  }
  if ('contains' in claim) {
    const { contains } = claim
    return { type: 'contains', values: [readMember(contains, 'contains')], claim: { contains } }
  }
  if ('oneOf' in claim) {
    const oneOf = readList(claim.oneOf, 'oneOf', { least: 1, most: MOST_VALUES })
    const values = ascendingSet(oneOf.map((member, i) => readMember(member, `oneOf[${i}]`)))
    return { type: 'oneOf', values, claim: { oneOf } }
  }
  return readRange(claim)
}

function isClaimLike(value: unknown): boolean {
  return isRecord(value) && NAMES.some((name) => name in value)
}

function readMember(member: unknown, name: string): bigint {
  const form = canonicalForm(member, name)
  if (isUndefined(form)) throw invalid(`${name} is undefined, or a hole`)
  return plaintextOf(form)
}

function readRange(range: Options): Condition {
  const bounds = ['min', 'max'].filter((name) => name in range).map((name) => [name, range[name]] as const)
  const plaintexts = Object.fromEntries(bounds.map(([name, bound]) => [name, readBound(bound, name)]))
  const first = SORTS[sortOf(plaintexts.min ?? plaintexts.max) as Sort]
  const { min = first, max = first + SORT_SIZE - 1n } = plaintexts
  if (sortOf(min) !== sortOf(max)) throw invalid('min and max must both be numbers or both be dates')
  if (min > max) throw invalid('min must be at most max')
  return { type: 'interval', values: [min, max], claim: Object.fromEntries(bounds) as FieldClaim }
}

/** Unlike a field, a bound is not stored, so a date may have any spelling. */
function readBound(bound: unknown, name: string): bigint {
  const form = canonicalForm(bound, name)
  const instant = timeOfInstant(bound)
  if (Number.isNaN(instant)) throw invalid(`${name} is an invalid Date`)
  const time = form.kind === 's' ? timeOfText(decodeUtf8(form.payload) as string, name) : instant
  // The holder reads the request's JSON, where Temporal rounds the offsets of old local times to a minute.
  if (isTemporalInstant(bound) && time !== undefined && time !== instant)
    throw invalid(`${name} has an offset that its text rounds: pass its toInstant()`)
  const m = time === undefined ? plaintextOf(form) : plaintextOfTime(time)
  if (sortOf(m)) return m
  if (typeof bound === 'bigint')
    throw invalid(`${name} is a bigint past the safe integers, which has no order here`)
  throw unexpected(name, 'a finite number, a Date, or a date such as 2008-01-01', bound)
}

function invalid(message: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', message)
}
