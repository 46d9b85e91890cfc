// From the files that respondents sent, in whatever state they came, to the one file that is counted.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { ZerokError } from '../../errors.js'
import { countResponses } from '../../poll/count.js'
import { readStoredResponse } from '../../poll/response.js'
import { fileError } from '../errors.js'
import { type Input, inputAt, readFileBytes } from '../input.js'
import { onEveryCore } from './cores.js'
import { outlet } from './destination.js'
import { readPollFile } from './documents.js'
import { plural } from './report.js'
import { progressOf, say } from './terminal.js'
import type { Flags } from './usage.js'

const MOST_FILE_MIB = 256

/** A saved mail's attachment. */
const IN_BASE64 = /^content-transfer-encoding: *base64\r?\n(?:.+\r?\n){0,16}\r?\n([\w+/=\r\n]+)/gim
/** A byte, as quoted-printable mail or a JSON string escapes it. */
const ESCAPED = /(?:=|\\u00)([0-9a-f]{2})/gi
/** The byte that marks a curled quote in UTF-8, in Windows-1252 or in UTF-16, or a quote in HTML. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are the low bytes of U+201C to U+201E
const QUOTE = /[\x9c-\x9e\x84\x93\x94\x1c-\x1e]|&quot;/g
/** No response has any of these. They come from wrapping, quoting, indenting and encodings. */
const FOREIGN = /[^\w"{}[\]:,.-]+/g
const LAST_COMMA = /,(?=[}\]])/g
/** A response is an object with one object in it, which is its proof. */
const RESPONSE = /\{[^{}]*\{[^{}]*\}[^{}]*\}/g

/**
 * Whatever in a file has a response's shape, and whether more of a response is left beside that. The mending is
 * blind, and may be: a response that was mended wrongly fails its proof.
 */
export function findResponses(bytes: Buffer): { found: string[]; hasRemains: boolean } {
  const text = bytes
    .toString('latin1')
    .replace(IN_BASE64, (_, digits) => Buffer.from(digits, 'base64').toString('latin1'))
    .replace(ESCAPED, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    .replace(QUOTE, '"')
    .replace(FOREIGN, '')
    .replace(LAST_COMMA, '')
  const found: string[] = []
  const rest = text.replace(RESPONSE, (shape) => {
    if (!shape.includes('"ciphers":') || !shape.includes('"poll":')) return shape
    found.push(shape)
    return ''
  })
  return { found, hasRemains: /"ciphers":|"type":"response"|"poll":"\w{64}"/.test(rest) }
}

/** A folder stands for all the files under it, in the order in which a person would sort them, but for hidden ones. */
function filesAt(path: string): Input[] {
  const input = inputAt(path, 'FILE')
  if (path === '-') return [input]
  try {
    // A path that exists is no secret in the wrong place, so it is always shown.
    if (!statSync(path).isDirectory()) return [{ path, name: path }]
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
      .flatMap((entry) => {
        const inner = join(path, entry.name)
        return entry.isDirectory() ? filesAt(inner) : [{ path: inner, name: inner }]
      })
  } catch (error) {
    throw fileError(`cannot read ${input.name}`, error)
  }
}

/** Each different response in the files, with where it was first found, and a line for each file that lacks one. */
async function searchFiles(inputs: Input[]): Promise<{ places: Map<string, string>; faults: string[] }> {
  const places = new Map<string, string>()
  const faults: string[] = []
  for (const input of inputs) {
    try {
      const { found, hasRemains } = findResponses(await readFileBytes(input, MOST_FILE_MIB))
      for (const [i, text] of found.entries()) {
        if (!places.has(text))
          places.set(text, found.length > 1 ? `${input.name}, response ${i + 1}` : input.name)
      }
      if (hasRemains) faults.push(`${input.name}: a response in it is cut short or damaged [MALFORMED]`)
      else if (found.length === 0) faults.push(`${input.name}: it holds no response [MALFORMED]`)
    } catch (error) {
      if (!(error instanceof ZerokError)) throw error
      faults.push(`${error.message} [${error.code}]`)
    }
  }
  return { places, faults }
}

export async function gather(flags: Flags, [pollPath, ...paths]: string[]): Promise<void> {
  const poll = await readPollFile(pollPath)
  const inputs = paths.flatMap(filesAt)
  const out = outlet(flags, 'responses.jsonl')
  const { places, faults } = await searchFiles(inputs)
  const [texts, names] = [[...places.keys()], [...places.values()]]

  const lines: string[] = []
  const { rejected } = await onEveryCore(flags, (cores) =>
    countResponses(poll.document, texts, {
      ...cores,
      onProgress: progressOf('Checking the responses'),
      onCounted: ({ index }) => lines.push(readStoredResponse(poll.document, texts[index]).line),
    }),
  )
  const leftOut = [
    ...faults,
    ...rejected.map(({ index, code, message }) => `${names[index]}: ${message} [${code}]`),
  ]
  if (leftOut.length > 0) say(['Left out:', ...leftOut.map((line) => `  ${line}`), ''])
  if (lines.length === 0) {
    throw new ZerokError(
      'TOO_FEW_RESPONSES',
      `nothing was gathered: no file has a response to ${poll.name} that counts`,
    )
  }
  await out.put(lines)
  say([
    `Gathered ${plural(lines.length, 'response')} from ${plural(inputs.length, 'file')}.`,
    `Next: ${leftOut.length > 0 ? 'ask again for any response that was left out. Then ' : ''}run zerok-wasm poll count on ${out.name}.`,
  ])
}
