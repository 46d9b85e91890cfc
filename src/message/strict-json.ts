// JSON that means one thing. JSON.parse alone would give two different files one certificate, by keeping the
// last of two equal keys or by rounding a number. Nothing here needs Node, so that a page can use it too.
import { type JsonStop, scanJson } from '../arguments/json-syntax.js'
import { fitsNumber, pastLimit } from '../arguments/values.js'
import { type ErrorCode, ZerokError } from '../errors.js'
import { MOST_DEPTH, MOST_VALUES } from './limits.js'

/** The keys and indices that lead to a value. */
export type JsonPath = readonly (string | number)[]

/**
 * Errors give the place and never a value, which may be part of a private key. `onNumber` is told of each number as it
 * is written. It must copy a path that it keeps.
 */
export function parseJson(
  text: string,
  name: string,
  onNumber?: (numeral: string, path: JsonPath, offset: number) => void,
): unknown {
  if (countValues(text) > MOST_VALUES) throw pastLimit(name, `${MOST_VALUES} values`)
  const refusal = (offset: number, cause: string, code: ErrorCode = 'MALFORMED') =>
    new ZerokError(code, `${name}, ${placeOf(text, offset)}: ${cause}`)

  const path: (string | number)[] = []
  /** For each step of the path that is in an object, the keys so far. */
  const keys: Set<string>[] = []
  const stop = scanJson(text, (start, end, isName) => {
    const [first, last] = [text[start], path.length - 1]
    if (isName) {
      const key: string = JSON.parse(text.slice(start, end))
      if (keys[last].has(key)) throw refusal(start, `duplicate key ${JSON.stringify(key.slice(0, 60))}`)
      keys[last].add(key)
      path[last] = key
    } else if (first === '{' || first === '[') {
      if (path.push(0) > MOST_DEPTH) {
        throw refusal(start, `nesting is past the limit of ${MOST_DEPTH} levels`, 'LIMIT_EXCEEDED')
      }
      if (first === '{') keys[last + 1] = new Set()
    } else if (first === '}' || first === ']') path.pop()
    else if (first === ',' && typeof path[last] === 'number') path[last]++
    else if ('-0123456789'.includes(first)) {
      const numeral = text.slice(start, end)
      if (!fitsNumber(numeral))
        throw refusal(start, 'this number would lose digits as a double: write it as a string')
      onNumber?.(numeral, path, start)
    }
  })
  if (stop.at === text.length && stop.allowed === '') return JSON.parse(text)
  throw refusal(stop.at, `not JSON (${slipAt(text, stop) ?? expectedAt(text, stop)})`)
}

/** As an editor counts. */
function placeOf(text: string, offset: number): string {
  let [line, start] = [1, 0]
  for (const { 0: lineBreak, index } of text.slice(0, offset).matchAll(/\r\n?|\n/g)) {
    line++
    start = index + lineBreak.length
  }
  return `line ${line}, column ${offset - start + 1}`
}

function expectedAt(text: string, { at, allowed }: JsonStop): string {
  if (allowed === undefined) {
    if (text[at] === '\\') return 'invalid escape character'
    return /^[\r\n]?$/.test(text.charAt(at)) ? 'unexpected end of string' : 'invalid character'
  }
  if (allowed === '') return 'end of file expected'
  if (allowed === ':') return 'colon expected'
  if (allowed[0] === '"') return 'property name expected'
  if (allowed[0] !== ',') return 'value expected'
  return at < text.length ? 'comma expected' : `close ${allowed[1] === '}' ? 'brace' : 'bracket'} expected`
}

/** How the text at a fault starts, for the slips of people who type JSON or copy it from a page. */
const SLIPS: [start: RegExp, cause: string][] = [
  [/^['‘’“”„«»]/, 'quotes must be straight double ones: "'],
  [/^(\/[/*]|#)/, 'it cannot have comments'],
  [/^`/, 'remove the backticks'],
  [/^[\u00a0\u2000-\u200b\u202f\u3000]/, 'this is a special kind of space: type a plain one'],
]

function slipAt(text: string, { at }: JsonStop): string | undefined {
  const [before, after] = [text.slice(0, at).trimEnd(), text.slice(at, at + 2)]
  if (before === '' && after === '') return 'it is empty'
  if (before.endsWith(',') && /^[\]}]/.test(after)) return 'remove the comma before this bracket'
  return SLIPS.find(([start]) => start.test(after))?.[1]
}

/**
 * Exact for JSON, and quick: a value starts the text, follows a comma, or is the first in its brackets.
 * A parse would run out of memory before it could count.
 */
export function countValues(text: string): number {
  let values = 1
  let isFirst = false
  for (let i = 0; i < text.length; i++) {
    const character = text[i]
    if (character <= ' ') continue
    if (character === ',' || (isFirst && character !== ']' && character !== '}')) values++
    isFirst = character === '[' || character === '{'
    if (character === '"') for (i++; i < text.length && text[i] !== '"'; i++) if (text[i] === '\\') i++
  }
  return values
}
