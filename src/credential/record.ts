// A record and its schema, to the fields that are certified.

import { describeObject, type Fields, pastLimit } from '../arguments/values.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { inspectBuiltin } from '../message/builtins.js'
import { type Canonical, canonicalForm } from '../message/canonical.js'
import { revive } from '../message/revive.js'
import { jsonOf } from './dates.js'
import { LONGEST_PAYLOAD, labelOf, MOST_FIELDS, readFieldName } from './limits.js'
import { isUndefined, plaintextOf } from './plaintext.js'
import type { Convert, Rule, Rules } from './schema.js'
import { warnOfContent, warnOfInternals } from './warnings.js'

export interface Field {
  name: string
  form: Canonical
  /** It is a property of another field. */
  part?: true
  /** Of a list: one for each plaintext. */
  members?: Canonical[]
}

const CURE = "Give it a type in the schema of issue: 'day' for a day of the calendar, or else 'instant'."

/** In the order of their names. */
export function fieldsOf(record: unknown, rules: Rules): Field[] {
  const properties = propertiesOf(record, rules)
  if (properties.size === 0) throw new ZerokError('INVALID_ARGUMENT', 'a record must have a field')
  for (const [outer, rule] of rules) {
    const taken = 'properties' in rule && [...properties.keys()].find((key) => key.startsWith(`${outer}.`))
    if (taken) throw invalid(taken, `would pass for a property of ${labelOf(outer)}`)
  }
  return [...properties.values()].flat().sort((a, b) => (a.name < b.name ? -1 : 1))
}

/** For each key of the record, or of the nested object `outer`: its field, and after that the field's parts. */
function propertiesOf(object: unknown, rules: Rules, outer?: string): Map<string, Field[]> {
  const label = outer === undefined ? 'the record' : labelOf(outer)
  if (!isRecord(object) || inspectBuiltin(object) || typeof object.toJSON === 'function') {
    const expected = 'an object whose own properties are the fields, with no toJSON method'
    throw new ZerokError('INVALID_ARGUMENT', `${label} must be ${expected}, ${faultOf(object)}`)
  }
  warnOfInternals(label, object)
  const entries = Object.entries(object).filter(([, value]) => value !== undefined)
  if (entries.length > MOST_FIELDS) throw pastLimit(label, `${MOST_FIELDS} fields: it has ${entries.length}`)
  const nameOf = (key: string): string => (outer === undefined ? key : `${outer}.${key}`)
  const properties = new Map<string, Field[]>()
  for (const [key, value] of entries) {
    const name = readFieldName(nameOf(key))
    if (outer !== undefined && key.includes('.'))
      throw invalid(name, 'has a dot in its own key, which would read as nesting')
    const fields = fieldsFor(name, value, rules.get(key))
    // What toJSON turns into undefined is dropped too, as JSON drops it.
    if (!isUndefined(fields[0].form)) properties.set(key, fields)
  }
  const missing = [...rules.keys()].find((key) => !properties.has(key))
  if (missing !== undefined) throw invalid(nameOf(missing), 'is in the schema, and not in the record')
  return properties
}

/** A model's instance gets its cure. Otherwise people try `{ ...row }`, which copies the internals. */
function faultOf(object: unknown): string {
  if (!isRecord(object) || inspectBuiltin(object)) return `got ${describeObject(object)}`
  if (!isRecord(jsonOf(object))) return 'but it has one'
  const method = typeof object.toObject === 'function' ? 'toObject' : 'toJSON'
  return `but it has one: take the fields that you mean from its ${method}(), and do not spread it`
}

function fieldsFor(name: string, value: unknown, rule: Rule | undefined): Field[] {
  const label = labelOf(name)
  if (!rule || value === null) return [{ name, form: untypedForm(name, value) }]
  if ('scalar' in rule) return [{ name, form: formOf(rule.scalar(value, label), label) }]
  if ('member' in rule) return [listField(name, value, rule.member)]

  // The whole is built from its parts' forms, so that the two cannot differ.
  const properties = [...propertiesOf(value, rule.properties, name)]
  const whole: Fields = Object.fromEntries(properties.map(([key, [{ form }]]) => [key, revive(form)]))
  const parts = properties.flatMap(([, fields]) => fields.map((field): Field => ({ ...field, part: true })))
  return [{ name, form: formOf(whole, label) }, ...parts]
}

function listField(name: string, list: unknown, convert: Convert | undefined): Field {
  if (!Array.isArray(list)) throw unexpected(labelOf(name), 'an array', list)
  const members = new Map<bigint, Canonical>()
  const whole = Array.from(list, (member, i) => {
    const label = `${labelOf(name)}[${i}]`
    const form =
      convert && member != null ? formOf(convert(member, label), label) : untypedForm(name, member, label)
    if (isUndefined(form)) throw new ZerokError('INVALID_ARGUMENT', `${label} is undefined, or a hole`)
    if (members.set(plaintextOf(form), form).size >= MOST_FIELDS)
      throw pastLimit(labelOf(name), `${MOST_FIELDS - 1} different members`)
    return revive(form)
  })
  return { name, form: formOf(whole, labelOf(name)), members: [...members.values()] }
}

function untypedForm(name: string, value: unknown, label = labelOf(name)): Canonical {
  const form = formOf(value, label)
  warnOfContent(name, value, CURE)
  return form
}

/** Bytes are copied, since the caller may reuse them while we wait. */
function formOf(value: unknown, label: string): Canonical {
  const { kind, payload } = canonicalForm(value, label)
  if (payload.length <= LONGEST_PAYLOAD) return { kind, payload: new Uint8Array(payload) }
  throw pastLimit(label, '16 MiB')
}

function invalid(name: string, fault: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', `${labelOf(name)} ${fault}`)
}
