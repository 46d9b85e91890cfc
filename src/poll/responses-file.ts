// The one reader of a file of responses: whoever counts it must find the same ones. docs/spec/format-polls.md is the
// specification. A response is ASCII, so each line is decoded by itself: a damaged start cannot spoil the rest, and a
// file that was joined from UTF-8 and UTF-16 is read too.

import { isBytes } from '../encoding/bytes.js'
import { decodeUtf8 } from '../encoding/text.js'
import { unexpected, ZerokError } from '../errors.js'
import { type ByteSource, openSource, type Source, usedSource } from '../message/sources.js'
import type { Rejection } from '../trustees/check-part.js'

/** A file's bytes: a Node or web stream, a Blob or File, an iterable of chunks, or all of them at once. */
export type FileBytes = ByteSource | Iterable<Uint8Array> | Uint8Array | ArrayBuffer

/** The responses in a file, each as its text. Give it to any call that takes `responses`. */
export interface ResponsesFile extends AsyncIterable<string> {
  /** How many responses it has given so far. */
  readonly responsesRead: number
  /** How many of the file's bytes those took. */
  readonly bytesRead: number
  /** A count's rejections, each with its line in the file, from 1 as an editor counts. */
  withLines(rejected: readonly Rejection[]): (Rejection & { line: number })[]
}

/**
 * Reads a file with one response on each line, exactly as the poll commands do. A stream serves one call. A Blob or
 * an array of bytes serves any number, one after another.
 *
 * @example await countResponses(poll, readResponses(createReadStream('responses.ndjson')))
 */
export function readResponses(bytes: FileBytes): ResponsesFile {
  const open = openerOf(bytes)
  let numbers: number[] = []
  let tooLong = new Set<number>()
  let bytesRead = 0

  async function* responsesIn(source: Source): AsyncGenerator<string> {
    ;[numbers, tooLong, bytesRead] = [[], new Set(), 0]
    for await (const { number, text, isTooLong, end } of linesOf(source.chunks)) {
      numbers.push(number)
      if (isTooLong) tooLong.add(number)
      bytesRead = end
      yield text
    }
    if (source.wasRead && numbers.length === 0) throw usedSource('was already read to its end')
  }

  return {
    [Symbol.asyncIterator]() {
      const source = open()
      const responses = responsesIn(source)
      return {
        next: () => responses.next(),
        // A generator that has not started would leave the stream open.
        return() {
          source.stop(undefined)
          return responses.return(undefined)
        },
      }
    },
    get responsesRead() {
      return numbers.length
    },
    get bytesRead() {
      return bytesRead
    },
    withLines: (rejected) =>
      rejected.map((rejection) => {
        const line = numbers[rejection.index]
        const reason = tooLong.has(line) && { message: `it is longer than ${MOST_LINE_MIB} MiB` }
        return { ...rejection, line, ...reason }
      }),
  }
}

function openerOf(given: unknown): () => Source {
  const isBuffer = Object.prototype.toString.call(given) === '[object ArrayBuffer]'
  const bytes = isBuffer ? new Uint8Array(given as ArrayBuffer) : given
  const source = isBytes(bytes) ? [bytes] : Object(bytes)
  const isStream = Symbol.asyncIterator in source || source.getReader || source.stream
  if (!isStream && (typeof given === 'string' || !(Symbol.iterator in source))) {
    if (source.then) throw new ZerokError('INVALID_ARGUMENT', 'the file of responses is a promise: await it')
    const expected =
      "bytes, such as createReadStream(path), a File, a fetched response's body or a Uint8Array"
    throw unexpected('the file of responses', expected, given)
  }
  // Node ends the process for a file that fails to open while nobody listens. The first read throws that error.
  source.on?.('error', () => {})

  const isOneShot = source.next || source.getReader || source.destroy
  let wasOpened = false
  return () => {
    if (isOneShot && wasOpened) throw usedSource('was already read')
    wasOpened = true
    return isStream ? openSource(source) : { chunks: source, wasRead: false, stop() {} }
  }
}

/** The longest response, in UTF-16. */
const MOST_LINE_MIB = 2
const MOST_LINE_BYTES = MOST_LINE_MIB << 20
/** A chunk is decoded in pieces, so that a huge one is never copied whole. */
const PIECE_BYTES = 1 << 16

export interface Line {
  /** From 1, as an editor counts. */
  number: number
  /** Of a line that is too long, only a start that is itself too long for a response. */
  text: string
  isTooLong: boolean
  /** How many bytes of the file lie before its end. */
  end: number
}

/** Lines end in LF, CRLF or CR. Blank ones are left out. */
export async function* linesOf(chunks: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<Line> {
  let [number, end] = [0, 0]
  let pending = ''
  let lastBreak = ''

  function add(bytes: string): void {
    end += bytes.length
    if (pending.length <= MOST_LINE_BYTES) pending += bytes
  }

  function finish(lineBreak: string): Line {
    const isTooLong = pending.length > MOST_LINE_BYTES
    const line = isTooLong ? pending : withoutEncoding(pending)
    const isSecondHalf = line === '' && lastBreak === '\r' && lineBreak === '\n'
    if (!isSecondHalf) number++
    pending = ''
    lastBreak = lineBreak
    end += lineBreak.length
    return { number, text: isTooLong ? line : line.trim(), isTooLong, end }
  }

  for await (const chunk of chunks) {
    if (!isBytes(chunk)) {
      throw unexpected('each chunk of the file', 'a Uint8Array, from a stream with no encoding set', chunk)
    }
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const bytes = latin1(chunk.subarray(at, at + PIECE_BYTES))
      let start = 0
      for (const { 0: lineBreak, index } of bytes.matchAll(/[\r\n]/g)) {
        add(bytes.slice(start, index))
        start = index + 1
        const line = finish(lineBreak)
        if (line.text) yield line
      }
      add(bytes.slice(start))
    }
  }
  const last = finish('')
  if (last.text) yield last
}

/** One character for each byte. TextDecoder's `latin1` is another encoding, and not the same on every host. */
function latin1(bytes: Uint8Array): string {
  const ascii = decodeUtf8(bytes)
  if (ascii?.length === bytes.length) return ascii
  let text = ''
  for (let at = 0; at < bytes.length; at += 4096) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 4096))
  }
  return text
}

/** The byte-order marks of UTF-8 and UTF-16, one character for each byte. */
const MARKS = /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)+/

/** UTF-16 and UTF-32 put up to three zero bytes between two characters. A longer run is damage, and stays. */
function withoutEncoding(bytes: string): string {
  return (bytes.includes('\0') ? bytes.replace(/(\0{4,})|\0+/g, '$1') : bytes).replace(MARKS, '')
}
