// Values that can be certified as they are, but are probably not what was meant.
import { isRecord } from '../errors.js'
import { inspectBuiltin } from '../message/builtins.js'
import { dayBeginningAt, jsonOf, timeOfInstant } from './dates.js'
import { labelOf } from './limits.js'

const MOST_WARNINGS = 64
const warnings = new Set<string>()

function warnOnce(label: string, text: string): void {
  const warning = `zerok-wasm: ${label}: ${text}`
  if (warnings.size >= MOST_WARNINGS || warnings.has(warning)) return
  warnings.add(warning)
  console.warn(warning)
}

/** The objects in a value, and in what their toJSON gives. Requires a value that has a canonical form, and so no cycle. */
function* objectsIn(value: unknown): Generator<object> {
  if (typeof value !== 'object' || value === null) return
  yield value
  const builtin = inspectBuiltin(value)
  const isCollection = builtin?.type === 'map' || builtin?.type === 'set'
  const json = builtin ? undefined : jsonOf(value)
  const isWalked = typeof json === 'object' && json !== null && !ArrayBuffer.isView(json)
  for (const part of isCollection ? builtin.value : isWalked ? Object.values(json) : []) {
    if (typeof part === 'object') yield* objectsIn(part)
  }
}

/** Once for each field and cure. `pg` reads a DATE column as local midnight, and Day.js so reads `2008-01-01`. */
export function warnOfContent(name: string, value: unknown, cure: string): void {
  for (const object of objectsIn(value)) {
    warnOfInternals(labelOf(name), object)
    const time = timeOfInstant(object)
    if (time === undefined) continue
    if (Number.isNaN(time)) warnOnce(labelOf(name), 'an invalid date counts as its JSON, which is no date.')
    else if ((dayBeginningAt(time, object) ?? time) !== time) {
      warnOnce(
        labelOf(name),
        `a Date at local midnight counts as that instant in UTC, which may be on another day. ${cure}`,
      )
    }
  }
}

/** What `{ ...row }` copies from a model's instance, in place of its columns. */
const INTERNALS = [
  { keys: ['_doc', '$__'], of: 'a Mongoose document', cure: 'toObject()' },
  { keys: ['dataValues', '_previousDataValues'], of: 'a Sequelize instance', cure: 'toJSON()' },
]

export function warnOfInternals(label: string, object: unknown): void {
  if (!isRecord(object) || typeof object.toJSON === 'function') return
  const found = INTERNALS.find(({ keys }) => keys.every((key) => Object.hasOwn(object, key)))
  if (!found) return
  warnOnce(
    label,
    `it has the internals of ${found.of}, so ${found.keys[0]} is certified, with the fields that the model hides. ` +
      `Take the fields that you mean from its ${found.cure}.`,
  )
}
