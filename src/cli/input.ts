// Users' files. The path `-` is standard input.
import { createReadStream, fstatSync, statSync } from 'node:fs'
import { ZerokError } from '../errors.js'
import { digestStream } from '../message/digest.js'
import { fileError } from './errors.js'
import { parseJson } from './json.js'
import { withProgress } from './progress.js'

const MIB = 1 << 20
const MOST_JSON_MIB = 256

const nameOf = (path: string): string => (path === '-' ? 'standard input' : path)

/** Refuses more than `mostMib`: before reading, where the size is known. */
async function* chunksOf(path: string, mostMib = Infinity): AsyncIterable<Uint8Array> {
  function checkSize(size: number): void {
    if (size <= mostMib * MIB) return
    throw new ZerokError('LIMIT_EXCEEDED', `${nameOf(path)} is past the limit of ${mostMib} MiB`)
  }
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path)
    // As standard input, Node would read one as empty.
    if (stats.isDirectory()) throw new ZerokError('INVALID_ARGUMENT', `${nameOf(path)} is a directory`)
    checkSize(stats.size)
    let read = 0
    for await (const chunk of withProgress(
      path === '-' ? process.stdin : createReadStream(path),
      stats.size,
    )) {
      read += chunk.length
      checkSize(read)
      yield chunk
    }
  } catch (error) {
    throw fileError(`cannot read ${nameOf(path)}`, error)
  }
}

/** By the byte-order mark, or else by where the first character, which is ASCII, has its zero byte. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8'
}

export async function readText(path: string, mostMib = 1): Promise<string> {
  const chunks: Uint8Array[] = []
  for await (const chunk of chunksOf(path, mostMib)) chunks.push(chunk)
  const bytes = Buffer.concat(chunks)
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
    // UTF-32 decodes as UTF-16, with NULs between the characters.
    if (!text.includes('\0')) return text
  } catch {}
  throw new ZerokError('MALFORMED', `${nameOf(path)} is not text in UTF-8 or UTF-16: save it as UTF-8`)
}

export async function readJson(path: string, mostMib?: number): Promise<unknown> {
  return parseJson(await readText(path, mostMib), nameOf(path))
}

/** A file as a JSON value, or else as its bytes, in constant memory. */
export function readMessage(path: string, asJson: boolean): Promise<unknown> {
  return asJson ? readJson(path, MOST_JSON_MIB) : digestStream(chunksOf(path))
}

export async function readKey<Key>(path: string, importKey: (json: object) => Key): Promise<Key> {
  const json = await readJson(path)
  try {
    return importKey(json as object)
  } catch (error) {
    throw error instanceof ZerokError
      ? new ZerokError(error.code, `${nameOf(path)}: ${error.message}`)
      : error
  }
}
