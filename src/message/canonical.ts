// Any value to its one canonical form. docs/spec/format.md is the specification.

import { canonicalize as spell } from 'json-canonicalize'
import { encodeBase64url } from '../encoding/base64.js'
import { encodeUtf8, hasLoneSurrogate } from '../encoding/text.js'
import { type ErrorCode, ZerokError } from '../errors.js'
import { ownWork, rethrowIfOwn } from '../own-errors.js'
import { type Builtin, inspectBuiltin, isPlain } from './builtins.js'
import { MOST_CHARACTERS, MOST_DEPTH, MOST_VALUES } from './limits.js'
import { Output, type Run } from './output.js'
import { STAND_IN_MARK } from './stand-in.js'

/** Bytes, a string, plain JSON, or JSON with tags. */
export type Kind = 'b' | 's' | 'j' | 'x'

/** A message in the one spelling that a certificate vouches for. */
export interface Canonical {
  /** `b` for bytes, `s` for a string, `j` for plain JSON, and `x` for a value that JSON alone cannot hold. */
  kind: Kind
  /** The bytes themselves, or else text in UTF-8. */
  payload: Uint8Array
}

/** `name` starts the path in errors. Bytes are viewed, not copied. */
export function canonicalForm(message: unknown, name: string): Canonical {
  const walk = new Walk(name)
  try {
    return walk.formOf(message)
  } catch (error) {
    rethrowIfOwn(error)
    if (error instanceof ZerokError) throw error
    // From a getter, a toJSON, a detached buffer or the engine. Its text could quote the message.
    throw Object.assign(walk.refusal('reading it threw an error'), { cause: error })
  }
}

/** What a value stands for, once unboxed and past its toJSON. */
interface Resolved {
  original: unknown
  value: unknown
  builtin: Builtin | undefined
}

type Step = string | number

/** Anything but the characters that stand for themselves in a JSON string, each without a partner. */
const NEEDS_CARE = /[^ !#-[\]-\ud7ff\ue000-\uffff]/

/**
 * One pass over a message, which reads each part once and writes the RFC 8785 text of its tagged tree. Strings
 * with escapes are spelt by json-canonicalize. Other scalars are their own text, and too many to pay a call each.
 */
class Walk {
  private readonly output = new Output()
  /** The runs that end with the extra `$` of a key. */
  private readonly doubled: Run[] = []
  /** After a throw, it still names the part that caused it. */
  private readonly path: Step[] = []
  private readonly ancestors: unknown[] = []
  private tags = 0
  private values = 0
  private characters = 0

  constructor(private readonly name: string) {}

  formOf(message: unknown): Canonical {
    const resolved = this.resolve(message, '')
    const { value, builtin } = resolved
    if (builtin?.type === 'bytes') return { kind: 'b', payload: builtin.value }
    if (typeof value === 'string') return { kind: 's', payload: encodeUtf8(this.wellFormed(value)) }
    this.value(resolved)
    if (this.tags > 0) return { kind: 'x', payload: this.output.toBytes() }
    // Plain JSON has no tag that a key could be taken for, and keeps its keys as they are.
    for (const run of this.doubled) run.end--
    return { kind: 'j', payload: this.output.toBytes() }
  }

  private resolve(original: unknown, key: Step, fromToJson = false): Resolved {
    if (typeof original !== 'object' || original === null)
      return { original, value: original, builtin: undefined }
    const builtin = inspectBuiltin(original)
    if (builtin?.type === 'boxed') return { original, value: builtin.value, builtin: undefined }
    if (builtin?.type === 'date' && Number.isNaN(builtin.value)) throw this.refusal('it is an invalid Date')
    if (!builtin || builtin.type === 'date' || builtin.type === 'opaque') {
      const { toJSON } = original as { toJSON?: unknown }
      if (typeof toJSON === 'function') {
        if (fromToJson) throw this.refusal('its toJSON returns another object with a toJSON')
        const result = this.resolve(toJSON.call(original, String(key)), key, true)
        return { original, value: result.value, builtin: result.builtin }
      }
    }
    return { original, value: original, builtin }
  }

  private value({ original, value, builtin }: Resolved): void {
    this.reserve(1)
    this.values++
    if (typeof value !== 'object' || value === null) this.primitive(value)
    else if (builtin?.type === 'bytes') {
      this.spend((4 * builtin.value.length) / 3)
      this.tag('bytes', `"${encodeBase64url(builtin.value)}"`)
    } else if (builtin?.type === 'regexp') {
      this.tag('regexp', `[${builtin.value.map((part) => this.quoted(part)).join()}]`)
    } else {
      if (this.ancestors.includes(original)) throw this.refusal('it contains itself')
      if (this.ancestors.push(original) > MOST_DEPTH) throw this.limit(`${MOST_DEPTH} levels`)
      if (builtin) this.collection(value, builtin)
      else if (Array.isArray(value)) this.list(value)
      else this.record(value)
      this.ancestors.pop()
    }
  }

  private primitive(value: unknown): void {
    if (typeof value === 'string') this.string(value)
    else if (value === null || typeof value === 'boolean' || Number.isFinite(value))
      this.output.write(`${value}`)
    else if (typeof value === 'number') this.tag('number', `"${value}"`)
    else if (typeof value === 'bigint') this.tag('bigint', () => this.string(`${value}`))
    else if (value === undefined) this.tag('undefined', 'null')
    else if (typeof value === 'function' && this.path[this.path.length - 1] === 'then') {
      this.path.pop()
      throw this.refusal(FORGOTTEN_AWAIT)
    } else throw this.refusal(`it is a ${typeof value}`)
  }

  private collection(object: object, builtin: Builtin): void {
    if (builtin.type === 'typed') this.tag(builtin.name, () => this.list(builtin.value))
    else if (builtin.type === 'set') {
      const members = [...builtin.value]
      this.reserve(members.length)
      this.tag('set', () => this.sorted(members.length, (i) => this.value(this.resolve(members[i], i))))
    } else if (builtin.type === 'map') {
      // A pair is no level or value of its own.
      const pairs = [...builtin.value] as unknown[][]
      this.tag('map', () => this.sorted(pairs.length, (i) => this.list(pairs[i])))
    } else throw this.refusal(adviceFor(object) ?? 'it is a built-in object whose content cannot be read')
  }

  private sorted(count: number, writeMember: (index: number) => void): void {
    this.output.write('[')
    this.output.writeSorted(count, (i) => {
      this.path.push(i)
      writeMember(i)
      this.path.pop()
    })
    this.output.write(']')
  }

  private list(list: ArrayLike<unknown>): void {
    const { length } = list
    this.reserve(length)
    this.output.write('[')
    for (let i = 0; i < length; i++) {
      if (i > 0) this.output.write(',')
      this.path.push(i)
      this.value(this.resolve(list[i], i))
      this.path.pop()
    }
    this.output.write(']')
  }

  private record(object: object): void {
    // Doubling a leading `$` does not change this order.
    const keys = Object.keys(object).sort()
    if (isNodeStream(object) || (keys.length === 0 && !isPlain(object))) {
      throw this.refusal(
        adviceFor(object) ?? 'it is a class instance with no enumerable property and no toJSON',
      )
    }
    this.output.write('{')
    let members = 0
    for (const key of keys) {
      this.path.push(key)
      const resolved = this.resolve((object as Record<string, unknown>)[key], key)
      if (resolved.value !== undefined) {
        if (members++ > 0) this.output.write(',')
        this.key(key)
        this.value(resolved)
      }
      this.path.pop()
    }
    this.output.write('}')
  }

  private key(key: string): void {
    if (key[0] === '$') {
      this.output.write('"$')
      this.doubled.push(this.output.cut())
      this.output.write(this.quoted(key).slice(1))
    } else this.string(key)
    this.output.write(':')
  }

  private tag(name: string, content: string | (() => void)): void {
    this.tags++
    this.output.write(`{"$${name}":`)
    if (typeof content === 'string') this.output.write(content)
    else content()
    this.output.write('}')
  }

  private string(text: string): void {
    if (NEEDS_CARE.test(text)) this.output.write(this.quoted(text))
    else {
      this.spend(text.length)
      this.output.write('"')
      this.output.write(text)
      this.output.write('"')
    }
  }

  private quoted(text: string): string {
    this.spend(text.length)
    this.wellFormed(text)
    // An escape takes up to six characters, so a huge text can fail by its own fault: no string holds it.
    return 6 * text.length < MOST_CHARACTERS ? ownWork(() => spell(text)) : spell(text)
  }

  private wellFormed(text: string): string {
    if (!hasLoneSurrogate(text)) return text
    if (!text.startsWith(STAND_IN_MARK))
      throw this.refusal('it has a lone surrogate, which UTF-8 cannot hold')
    this.path.pop()
    throw this.refusal(
      'a result of digestStream must be the whole message, and not a copy from JSON, a clone or another thread',
    )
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

// Objects whose content has yet to arrive. Each is refused as a message, with the step that was left out.

const FORGOTTEN_AWAIT = 'it is a promise: await it'

/** A Node stream has properties of its own, but they are its state and not its bytes. */
function isNodeStream(object: object): boolean {
  return Symbol.asyncIterator in object && 'pipe' in object && typeof object.pipe === 'function'
}

/** What to do with a promise, a Blob, a File, a response or a stream. Undefined for any other object. */
function adviceFor(object: object): string | undefined {
  const has = (method: PropertyKey): boolean => typeof Reflect.get(object, method) === 'function'
  if (has('then')) return FORGOTTEN_AWAIT
  if (has('getReader') || has(Symbol.asyncIterator)) return 'it is a stream: pass await digestStream(stream)'
  if (has('slice') && 'size' in object) return 'it is a Blob or File: pass await digestStream(file)'
  if (has('arrayBuffer') && 'body' in object) return 'its body is a stream: pass await digestStream(body)'
  return undefined
}
