// Why a credential cannot answer a request. No reason shows a value, but each says something of one: they are
// for the holder and the developer, and not for the verifier.
import { describe, ZerokError } from '../errors.js'
import { canonicalForm } from '../message/canonical.js'
import type { Condition } from './claims.js'
import { faultInSpelling, parseDate } from './dates.js'
import { reviveValue } from './decode.js'
import { sortOf } from './plaintext.js'
import type { DecodedField } from './read.js'

/** `names` are those of the credential's fields. */
export function missingField(name: string, names: readonly string[]): ZerokError {
  let hint = ''
  if (names.some((each) => name.startsWith(`${each}.`))) {
    hint = ': a property is a field only if its object has it, and was issued with a nested schema'
  }
  const slip = slipBetween(name, names)
  if (slip) hint = `, but one that differs only in ${slip}`
  return new ZerokError('MISSING_FIELD', `the credential has no field of this name${hint}`)
}

/** For a field whose plaintext `m` does not meet the condition. */
export function unmet({ type, values, claim }: Condition, field: DecodedField, m: bigint): ZerokError {
  if (type === 'interval') {
    const asked = sortOf(values[0])
    if (asked === sortOf(m)) return falseClaim()
    const value = reviveValue(field)
    const hint = asked === 'date' && typeof value === 'string' ? dateHintFor(value) : ''
    const fault = `the range is of ${asked}s, and the value is ${typeOf(value)}, not a ${asked}${hint}`
    return new ZerokError('INVALID_ARGUMENT', fault)
  }
  const value = reviveValue(field)
  if ('oneOf' in claim) {
    const allowed = claim.oneOf.map(asCertified)
    if (Array.isArray(value) && !allowed.some(Array.isArray)) {
      return falseClaim('the value is an array, which oneOf takes as a whole: contains asks for a member')
    }
    return falseClaim(causeOfMismatch([value], allowed))
  }
  if (value === null) return falseClaim('the value is null')
  if (!field.members) {
    return new ZerokError(
      'INVALID_ARGUMENT',
      "it was not issued as a list: the issuer's schema needs 'list' for it",
    )
  }
  const asked = asCertified((claim as { contains: unknown }).contains)
  const members = field.members.map(reviveValue)
  if (Array.isArray(asked) && !members.some(Array.isArray)) {
    return falseClaim('contains takes one member, and was given an array')
  }
  return falseClaim(causeOfMismatch(members, [asked]))
}

function falseClaim(cause?: string): ZerokError {
  return new ZerokError(
    'FALSE_STATEMENT',
    `the claim is false, so it has no proof${cause ? `: ${cause}` : ''}`,
  )
}

function asCertified(value: unknown): unknown {
  return reviveValue(canonicalForm(value, 'a value'))
}

function dateHintFor(text: string): string {
  const fault = faultInSpelling(text)
  return fault
    ? `: ${fault} (the issuer's schema can have 'instant' for it)`
    : ' (a date is written YYYY-MM-DD)'
}

/** What keeps values apart that were probably meant to be equal. */
function causeOfMismatch(held: unknown[], asked: unknown[]): string | undefined {
  const [heldTypes, askedTypes] = [held, asked].map((values) => [...new Set(values.map(typeOf))])
  if (held.length > 0 && !heldTypes.some((type) => askedTypes.includes(type))) {
    return `the credential has ${heldTypes.join(' or ')}, and the claim asks for ${askedTypes.join(' or ')}`
  }
  const [heldTexts, askedTexts] = [held, asked].map((values) =>
    values.filter((each) => typeof each !== 'object').map(String),
  )
  if (heldTexts.some((text) => askedTexts.includes(text)))
    return 'the claim has the value, but as another type'
  const slip = heldTexts.map((text) => slipBetween(text, askedTexts)).find(Boolean)
  return slip && `the claim has a value that differs only in ${slip}`
}

function slipBetween(text: string, others: readonly string[]): string | undefined {
  const isAmong = (fold: (text: string) => string): boolean => others.map(fold).includes(fold(text))
  if (isAmong((each) => each.normalize('NFC')))
    return "how Unicode composes its letters (normalize('NFC') mends that)"
  if (isAmong((each) => each.normalize('NFC').trim().toLowerCase())) return 'case, or in spaces at its ends'
  return undefined
}

/** As claims tell values apart. */
function typeOf(value: unknown): string {
  if (typeof value === 'string') return parseDate(value) === undefined ? 'text' : 'a date'
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? 'a number' : 'a bigint past the safe integers'
  if (typeof value === 'number') return Number.isFinite(value) ? 'a number' : 'NaN or infinite'
  if (value instanceof Uint8Array) return 'bytes'
  return Array.isArray(value) ? 'an array' : describe(value)
}
