// Any value to its one canonical form. docs/format.md is the specification.
import { canonicalize as scalarText } from 'json-canonicalize'
import { encodeBase64url } from '../encoding/base64.js'
import { encodeUtf8, hasLoneSurrogate } from '../encoding/text.js'
import { type ErrorCode, ZerokError } from '../errors.js'
import { type Builtin, inspectBuiltin, isPlain } from './builtins.js'

/** Bytes, a string, plain JSON, or JSON with tags. */
export type Kind = 'b' | 's' | 'j' | 'x'

export interface Canonical {
  kind: Kind
  payload: Uint8Array
}

export const MOST_DEPTH = 512
const MOST_VALUES = 10_000_000
/** Under the longest string that engines can hold. */
const MOST_CHARACTERS = 500_000_000

/** Stands before a key's leading `$` until it is known whether that is doubled. JSON text never holds it. */
const DOLLAR_IF_TAGGED = '\0'

/** `name` starts the path in errors. Bytes are viewed, not copied. */
export function canonicalForm(message: unknown, name: string): Canonical {
  const walk = new Walk(name)
  try {
    const resolved = walk.resolve(message, '')
    const { value, builtin } = resolved
    if (builtin?.type === 'bytes') return { kind: 'b', payload: builtin.value }
    if (typeof value === 'string') return { kind: 's', payload: encodeUtf8(walk.wellFormed(value)) }
    const text = walk
      .text(resolved)
      .split(DOLLAR_IF_TAGGED)
      .join(walk.tagged ? '$' : '')
    return { kind: walk.tagged ? 'x' : 'j', payload: encodeUtf8(text) }
  } catch (error) {
    if (error instanceof ZerokError) throw error
    // From a getter, a toJSON, a detached buffer or the engine. Its text could quote the message.
    throw Object.assign(walk.refusal('reading it threw an error'), { cause: error })
  }
}

/** What a value stands for, once unboxed and past its toJSON. */
interface Resolved {
  original: unknown
  value: unknown
  builtin?: Builtin
}

type Step = string | number

/**
 * One pass over a message, which reads each part once and writes RFC 8785 text. json-canonicalize spells the
 * strings and numbers. Containers are put together here: it mistakes shared references for cycles, leaves an
 * object with a `toJSON` key unsorted, and needs some fifty times a large message's size in memory.
 */
class Walk {
  tagged = false
  private readonly path: Step[] = []
  private readonly ancestors: unknown[] = []
  private values = 0
  private characters = 0

  constructor(private readonly name: string) {}

  resolve(original: unknown, key: Step, fromToJson = false): Resolved {
    if (typeof original !== 'object' || original === null) return { original, value: original }
    const builtin = inspectBuiltin(original)
    if (builtin?.type === 'boxed') return { original, value: builtin.value }
    if (builtin?.type === 'date' && Number.isNaN(builtin.value)) throw this.refusal('it is an invalid Date')
    if (!builtin || builtin.type === 'date' || builtin.type === 'opaque') {
      const { toJSON } = original as { toJSON?: unknown }
      if (typeof toJSON === 'function') {
        if (fromToJson) throw this.refusal('its toJSON returns another object with a toJSON')
        return { ...this.resolve(toJSON.call(original, String(key)), key, true), original }
      }
    }
    return { original, value: original, builtin }
  }

  text({ original, value, builtin }: Resolved): string {
    this.reserve(1)
    this.values++
    if (typeof value !== 'object' || value === null) return this.primitive(value)
    if (builtin?.type === 'bytes') {
      this.spend((4 * builtin.value.length) / 3)
      return this.tag('bytes', `"${encodeBase64url(builtin.value)}"`)
    }
    if (builtin?.type === 'regexp')
      return this.tag('regexp', `[${builtin.value.map((part) => this.string(part)).join()}]`)
    if (this.ancestors.includes(original)) throw this.refusal('it contains itself')
    if (this.ancestors.push(original) > MOST_DEPTH) throw this.limit(`${MOST_DEPTH} levels`)
    const text = this.container(value, builtin)
    this.ancestors.pop()
    return text
  }

  private primitive(value: unknown): string {
    switch (typeof value) {
      case 'string':
        return this.string(value)
      case 'number':
        return Number.isFinite(value) ? scalarText(value) : this.tag('number', `"${value}"`)
      case 'bigint':
        return this.tag('bigint', this.string(value.toString()))
      case 'undefined':
        return this.tag('undefined', 'null')
      case 'function':
      case 'symbol':
        throw this.refusal(`it is a ${typeof value}`)
      default:
        return String(value)
    }
  }

  private container(value: object, builtin: Builtin | undefined): string {
    if (!builtin) return Array.isArray(value) ? `[${this.items(value).join()}]` : this.record(value)
    // Set before the members are written, so that they sort by their final text.
    this.tagged = true
    switch (builtin.type) {
      case 'typed':
        return this.tag(builtin.name, `[${this.items(builtin.value).join()}]`)
      case 'set':
        return this.tag(
          'set',
          `[${this.items([...builtin.value])
            .sort()
            .join()}]`,
        )
      case 'map': {
        // A pair is no level or value of its own.
        const pairs = [...builtin.value].map(
          (pair, i) => `[${this.at(i, () => this.items(pair as unknown[])).join()}]`,
        )
        return this.tag('map', `[${pairs.sort().join()}]`)
      }
      default:
        throw this.refusal('it is a built-in object whose content cannot be read')
    }
  }

  private items(list: ArrayLike<unknown>): string[] {
    const { length } = list
    this.reserve(length)
    const texts = new Array<string>(length)
    for (let i = 0; i < length; i++) texts[i] = this.at(i, () => this.text(this.resolve(list[i], i)))
    return texts
  }

  private record(object: object): string {
    // Doubling a leading `$` does not change this order.
    const keys = Object.keys(object).sort()
    if (keys.length === 0 && !isPlain(object)) {
      throw this.refusal('it is a class instance with no enumerable property and no toJSON')
    }
    const members: string[] = []
    for (const key of keys) {
      this.at(key, () => {
        const resolved = this.resolve(Reflect.get(object, key), key)
        if (resolved.value !== undefined) members.push(`${this.key(key)}:${this.text(resolved)}`)
      })
    }
    return `{${members.join()}}`
  }

  private key(key: string): string {
    const text = this.string(key)
    return key[0] === '$' ? `"${this.tagged ? '$' : DOLLAR_IF_TAGGED}${text.slice(1)}` : text
  }

  private tag(name: string, content: string): string {
    this.tagged = true
    return `{"$${name}":${content}}`
  }

  private string(text: string): string {
    this.spend(text.length)
    return scalarText(this.wellFormed(text))
  }

  wellFormed(text: string): string {
    if (hasLoneSurrogate(text)) throw this.refusal('it has a lone surrogate, which UTF-8 cannot hold')
    return text
  }

  /** After a throw, the path still names the part that caused it. */
  private at<T>(step: Step, visit: () => T): T {
    this.path.push(step)
    const result = visit()
    this.path.pop()
    return result
  }

  private reserve(values: number): void {
    if (this.values + values > MOST_VALUES) throw this.limit(`${MOST_VALUES} values`)
  }

  private spend(characters: number): void {
    this.characters += characters
    if (this.characters > MOST_CHARACTERS) throw this.limit(`${MOST_CHARACTERS} characters of nested text`)
  }

  private limit(limit: string): ZerokError {
    return this.refusal(`it is past the limit of ${limit}`, 'LIMIT_EXCEEDED')
  }

  refusal(reason: string, code: ErrorCode = 'INVALID_MESSAGE'): ZerokError {
    const path = this.name + this.path.map(formatStep).join('')
    const shown = path.length > 200 ? `${path.slice(0, 120)}…${path.slice(-60)}` : path
    return new ZerokError(code, `${shown} cannot be certified: ${reason}`)
  }
}

function formatStep(step: Step): string {
  return typeof step === 'string' && /^[a-z_$][\w$]*$/i.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`
}
