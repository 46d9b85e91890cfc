// Documents: keys, certificates, proofs and all else that is stored or sent. Each is taken as a value, as its
// JSON text, or as the bytes of that text. A message is no document: its bytes are the message.
import { isBytes } from '../encoding/bytes.js'
import { decodeUtf8 } from '../encoding/text.js'
import { type ErrorCode, ZerokError } from '../errors.js'
import { scanJson } from './json-syntax.js'
import { type Fields, pastLimit, readRecord, tagOf } from './values.js'

/** JSON text, or its bytes in UTF-8, such as the Buffer that `readFileSync` gives. */
export type JsonText = string | Uint8Array | ArrayBuffer

/** The bytes of a document become its text. All else comes back as it is, unless it has yet to be read. */
export function asText(value: unknown, name: string, longest: number, code: ErrorCode): unknown {
  const type = tagOf(value)
  if (type === 'Promise') throw new ZerokError(code, `${name} is a promise: await it`)
  if (type === 'Blob' || type === 'File' || type === 'Response') {
    throw new ZerokError(code, `${name} is a ${type}: await its text()`)
  }
  const bytes = type === 'ArrayBuffer' ? new Uint8Array(value as ArrayBuffer) : value
  if (!isBytes(bytes)) return value
  // A character takes three bytes at most.
  if (bytes.length > 3 * longest) throw tooLong(name, longest)
  const text = decodeUtf8(bytes)
  if (text === undefined) throw new ZerokError(code, `${name} is not valid JSON: its bytes are not UTF-8`)
  return text
}

/**
 * A document's value. Text may have at most `longest` characters. A bare integer of `leastQuoted` or more in
 * size, as Python writes it, becomes decimal text and so keeps its digits.
 */
export function readJson(
  value: unknown,
  name: string,
  longest: number,
  code: ErrorCode,
  leastQuoted?: number,
): unknown {
  const text = asText(value, name, longest, code)
  return typeof text === 'string' ? parseJsonText(text, name, longest, code, leastQuoted) : value
}

/** The same, for a document that is an object. */
export function readJsonObject(
  value: unknown,
  name: string,
  longest: number,
  code: ErrorCode = 'MALFORMED',
): Fields {
  return readRecord(readJson(value, name, longest, code), name, code)
}

export function parseJsonText(
  text: string,
  name: string,
  longest: number,
  code: ErrorCode,
  leastQuoted?: number,
): unknown {
  if (text.length > longest) throw tooLong(name, longest)
  // Trimming also drops a byte-order mark.
  const json = text.trim()
  try {
    return JSON.parse(leastQuoted ? quoteIntegers(json, leastQuoted) : json)
  } catch {
    const fault = scanJson(json).at
    const [cause, position] =
      fault < json.length
        ? ['the first fault is', text.length - text.trimStart().length + fault]
        : ['it ends too soon,', text.length]
    throw new ZerokError(code, `${name} is not valid JSON: ${cause} at position ${position}`)
  }
}

/** A JSON string, which may be cut short so that the search stays linear, or a JSON number. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*/g

function quoteIntegers(json: string, least: number): string {
  return json.replace(TOKEN, (token) =>
    /^-?\d+$/.test(token) && Math.abs(Number(token)) >= least ? `"${token}"` : token,
  )
}

function tooLong(name: string, longest: number): ZerokError {
  return pastLimit(name, `${longest} characters of JSON`)
}
