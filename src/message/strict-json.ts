// JSON that means one thing. JSON.parse alone would give two different files one certificate, by keeping the
// last of two equal keys or by rounding a number. Nothing here needs Node, so that a page can use it too.
import { printParseErrorCode, visit } from 'jsonc-parser'
import { type ErrorCode, ZerokError } from '../errors.js'
import { MOST_DEPTH, MOST_VALUES } from './limits.js'

/** Errors give the place and never a value, which may be part of a private key. */
export function parseJson(text: string, name: string): unknown {
  const values = countValues(text)
  if (values > MOST_VALUES) {
    throw new ZerokError('LIMIT_EXCEEDED', `${name} is past the limit of ${MOST_VALUES} values`)
  }
  // Keys and certificates end here, which spares the time to load the parser. So few values cannot nest too deep.
  if (values <= MOST_DEPTH && text.length < 2 ** 16 && comesBack(text)) return JSON.parse(text)

  const refusal = (line: number, column: number, cause: string, code: ErrorCode = 'MALFORMED') =>
    new ZerokError(code, `${name}, line ${line + 1}, column ${column + 1}: ${cause}`)

  /** The keys so far of each open object or array. */
  const open: Set<string>[] = []
  function enter(_offset: number, _length: number, line: number, column: number): void {
    if (open.push(new Set()) <= MOST_DEPTH) return
    throw refusal(line, column, `nesting is past the limit of ${MOST_DEPTH} levels`, 'LIMIT_EXCEEDED')
  }

  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(key, _offset, _length, line, column) {
        const keys = open[open.length - 1]
        if (keys.has(key)) throw refusal(line, column, `duplicate key ${JSON.stringify(key.slice(0, 60))}`)
        keys.add(key)
      },
      onLiteralValue(value, offset, length, line, column) {
        if (typeof value !== 'number') return
        if (significantDigits(text.slice(offset, offset + length)) === significantDigits(String(value)))
          return
        throw refusal(line, column, 'this number would lose digits as a double: write it as a string')
      },
      onError(code, offset, _length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&')
        throw refusal(line, column, `not JSON (${slipAt(text, offset) ?? cause.toLowerCase()})`)
      },
    },
    { disallowComments: true },
  )
  return JSON.parse(text)
}

const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g

/** Text that comes back unchanged, but for its spacing, has lost no key and no digit. */
function comesBack(text: string): boolean {
  try {
    return JSON.stringify(JSON.parse(text)) === text.replace(STRING_OR_SPACE, '$1')
  } catch {
    return false
  }
}

/** How the text at a fault starts, for the slips of people who type JSON or copy it from a page. */
const SLIPS: [start: RegExp, cause: string][] = [
  [/^['‘’“”„«»]/, 'quotes must be straight double ones: "'],
  [/^(\/[/*]|#)/, 'it cannot have comments'],
  [/^`/, 'remove the backticks'],
  [/^[\u00a0\u2000-\u200b\u202f\u3000]/, 'this is a special kind of space: type a plain one'],
]

function slipAt(text: string, offset: number): string | undefined {
  const [before, after] = [text.slice(0, offset).trimEnd(), text.slice(offset, offset + 2)]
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

/** A numeral's digits from the first that is not 0 to the last. Of Infinity, something that no numeral has. */
function significantDigits(numeral: string): string {
  const mantissa = numeral.split(/e/i)[0].replace('.', '')
  return /[1-9](?:\d*[1-9])?|Infinity/.exec(mantissa)?.[0] ?? ''
}
