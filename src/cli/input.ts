// Users' files. The path `-` is standard input.
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs'
import { decodeTextFile } from '../arguments/text-file.js'
import { ZerokError } from '../errors.js'
import { digestStream } from '../message/stream.js'
import { parseJson } from '../message/strict-json.js'
import { fileError, misuse, shown } from './errors.js'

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

/** Less than this is read before anyone looks. */
const QUIET_BYTES = 32e6
const STEP_BYTES = 16e6

/** Passes the chunks on, and counts them on a terminal. A `total` of 0 is unknown. */
export async function* withProgress(
  chunks: AsyncIterable<Uint8Array>,
  total: number,
): AsyncIterable<Uint8Array> {
  const { stderr } = process
  const megabytes = (bytes: number) => Math.round(bytes / 1e6)
  let read = 0
  let next = QUIET_BYTES
  try {
    for await (const chunk of chunks) {
      read += chunk.length
      if (stderr.isTTY && read >= next) {
        const share = total > 0 ? ` of ${megabytes(total)} MB (${Math.floor((100 * read) / total)}%)` : ' MB'
        stderr.write(`\rread ${megabytes(read)}${share}`)
        next = read + STEP_BYTES
      }
      yield chunk
    }
  } finally {
    if (next > QUIET_BYTES) stderr.write('\r\x1b[K')
  }
}

/** Refuses more than `mostMib`: before reading, where the size is known. `watch` shows the progress. */
export async function* streamFile(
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

export async function readFileBytes(input: Input, mostMib: number): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  for await (const chunk of streamFile(input, mostMib)) chunks.push(Buffer.from(chunk))
  return Buffer.concat(chunks)
}

export async function readTextFile(input: Input, mostMib = 1): Promise<string> {
  return decodeTextFile(await readFileBytes(input, mostMib), input.name)
}

export async function readJsonFile(input: Input, mostMib?: number): Promise<unknown> {
  return parseJson(await readTextFile(input, mostMib), input.name)
}

/** A file as a JSON value, or else as its bytes, in constant memory. */
export function readMessage(input: Input, asJson: boolean): Promise<unknown> {
  return asJson ? readJsonFile(input, MOST_JSON_MIB) : digestStream(streamFile(input))
}
