// Users' files. The path `-` is standard input.
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs'
import { ZerokError } from '../errors.js'
import { digestStream } from '../message/stream.js'
import { parseJson } from '../message/strict-json.js'
import { fileError, misuse, shown } from './errors.js'
import { withProgress } from './progress.js'

const MIB = 1 << 20
const MOST_JSON_MIB = 256

export interface Input {
  path: string
  /** For errors, which never print the path itself. */
  name: string
}

/** `role` is the flag that gave the path, or FILE. */
export function inputAt(path: string, role: string): Input {
  if (path === '') throw misuse(`${role} is an empty path`)
  const name = shown(path, `${role} (its path is not shown, since it could be a secret)`)
  return { path, name: path === '-' ? 'standard input' : name }
}

/** Every chunk is a view of one buffer, which spares a large file most of the cost of a stream. */
async function* readChunks(path: string): AsyncIterable<Uint8Array> {
  const file = path === '-' ? 0 : openSync(path, 'r')
  const buffer = new Uint8Array(MIB / 4)
  try {
    for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer)) {
      yield buffer.subarray(0, length)
    }
  } finally {
    if (path !== '-') closeSync(file)
  }
}

/** Refuses more than `mostMib`: before reading, where the size is known. `watch` shows the progress. */
export async function* chunksOf(
  { path, name }: Input,
  mostMib = Infinity,
  watch: (chunks: AsyncIterable<Uint8Array>, size: number) => AsyncIterable<Uint8Array> = withProgress,
): AsyncIterable<Uint8Array> {
  function checkSize(size: number): void {
    if (size <= mostMib * MIB) return
    throw new ZerokError('LIMIT_EXCEEDED', `${name} is past the limit of ${mostMib} MiB`)
  }
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path)
    // As standard input, Node would read one as empty.
    if (stats.isDirectory()) throw new ZerokError('INVALID_ARGUMENT', `${name} is a directory`)
    checkSize(stats.size)
    let read = 0
    const chunks = path === '-' && !stats.isFile() ? process.stdin : readChunks(path)
    for await (const chunk of watch(chunks, stats.size)) {
      read += chunk.length
      checkSize(read)
      yield chunk
    }
  } catch (error) {
    throw fileError(`cannot read ${name}`, error)
  }
}

/** By the byte-order mark, or else by where the first character, which is ASCII, has its zero byte. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8'
}

export async function readText(input: Input, mostMib = 1): Promise<string> {
  const chunks: Uint8Array[] = []
  for await (const chunk of chunksOf(input, mostMib)) chunks.push(Buffer.from(chunk))
  const bytes = Buffer.concat(chunks)
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
    // UTF-32 decodes as UTF-16, with NULs between the characters.
    if (!text.includes('\0')) return text
  } catch {}
  throw new ZerokError('MALFORMED', `${input.name} is not text in UTF-8 or UTF-16: save it as UTF-8`)
}

export async function readJson(input: Input, mostMib?: number): Promise<unknown> {
  return parseJson(await readText(input, mostMib), input.name)
}

/** A file as a JSON value, or else as its bytes, in constant memory. */
export function readMessage(input: Input, asJson: boolean): Promise<unknown> {
  return asJson ? readJson(input, MOST_JSON_MIB) : digestStream(chunksOf(input))
}
