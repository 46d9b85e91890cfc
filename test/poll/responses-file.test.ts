import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { setTimeout } from 'node:timers/promises'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { countResponses } from '../../src/entries/poll.js'
import { linesOf, readResponses } from '../../src/poll/responses-file.js'
import { coded, seeded } from '../support.js'
import { pollOf, responsesTo } from './support.js'

/** Every chunk is a view of one buffer, as the commands' are. */
function* cut(bytes, size) {
  const buffer = new Uint8Array(size)
  for (let at = 0; at < bytes.length; at += size) {
    const chunk = bytes.subarray(at, at + size)
    buffer.set(chunk)
    yield buffer.subarray(0, chunk.length)
  }
}

async function all(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

const read = async (bytes, size = 1000) =>
  (await all(linesOf(cut(bytes, size)))).map(({ number, text }) => [number, text])

const utf16 = (text) => Buffer.from(text, 'utf16le')
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (each) => each.codePointAt(0)).buffer)
const encodings = [(text) => Buffer.from(text), utf16, (text) => utf16(text).swap16(), utf32]

test('lines and their numbers are the same however the file was saved and cut', async () => {
  const saved = fc.record({
    lines: fc.array(fc.constantFrom('', ' \t', '{"a":1}', ' {"b":2} ')),
    encode: fc.constantFrom(...encodings),
    mark: fc.constantFrom('', '\ufeff'),
    lineBreak: fc.constantFrom('\n', '\r\n', '\r'),
    size: fc.integer({ min: 1, max: 9 }),
  })
  await fc.assert(
    fc.asyncProperty(saved, async ({ lines, encode, mark, lineBreak, size }) => {
      expect(await read(encode(mark + lines.join(lineBreak)), size)).toEqual(
        lines.map((line, i) => [i + 1, line.trim()]).filter(([, text]) => text),
      )
    }),
    seeded(200),
  )
})

test('files in different encodings may be joined', async () => {
  const joined = Buffer.concat(encodings.map((encode) => encode('\ufeff{}\r\n')))
  expect(await read(joined)).toEqual([1, 2, 3, 4].map((number) => [number, '{}']))
})

test.each([
  ['U+00A0 in UTF-8 leaves a byte behind', '{}\xc2\xa0', '{}\xc2'],
  ['U+00A0 in one byte is a space', '\xa0{}\xa0', '{}'],
  ['three zeros are padding', '{\0\0\0}', '{}'],
  ['four are damage', '{\0\0\0\0}', '{\0\0\0\0}'],
  ['a byte is its own character on every host', '\x80\x85\x9f', '\x80\x85\x9f'],
  ['a mark counts only at the very start', ' \xef\xbb\xbf{}', '\xef\xbb\xbf{}'],
  ['the zeros that a crash leaves are a line', '\0\0\0\0\0\0', '\0\0\0\0\0\0'],
])('%s, and spoils no other line', async (_, bytes, text) => {
  expect(await read(Buffer.from(`${bytes}\n[]`, 'latin1'))).toEqual([
    [1, text],
    [2, '[]'],
  ])
})

describe('a count', async () => {
  const { poll, codes } = await pollOf()
  const lines = responsesTo(poll, codes).map((response) => JSON.stringify(response))
  const bytes = Buffer.from(`${lines[0]}\n\nnot one\r\n${lines[1]}`)
  const expected = await countResponses(poll, [lines[0], 'not one', lines[1]])
  const webStream = () => new Blob([bytes]).stream()

  test.each(
    Object.entries({
      'a Uint8Array': () => bytes,
      'an ArrayBuffer': () => new Uint8Array(bytes).buffer,
      'a Blob': () => new Blob([bytes]),
      'an iterable': () => cut(bytes, 100),
      'a Node stream': () => Readable.from([bytes], { objectMode: false }),
      'a web stream that cannot be iterated': (stream = webStream()) => ({
        getReader: () => stream.getReader(),
      }),
    }),
  )('is the same from %s', async (_, open) => {
    const file = readResponses(open())
    const count = await countResponses(poll, file)
    expect(count).toEqual(expected)
    expect(file.withLines(count.rejected)).toMatchObject([{ index: 1, line: 3, code: 'MALFORMED' }])
    expect([file.responsesRead, file.bytesRead]).toEqual([3, bytes.length])
  })

  test('rejects a line past 2 MiB whatever it holds, and keeps little of it', async () => {
    const padded = (line, length) => Buffer.from(`${line.padEnd(length)}\n`)
    const file = readResponses([
      padded(lines[0], 2 ** 21),
      padded(lines[1], 2 ** 21 + 1),
      padded('', 2 ** 23),
    ])
    const { counted, rejected } = await countResponses(poll, file)
    const tooLong = { code: 'LIMIT_EXCEEDED', message: 'it is longer than 2 MiB' }
    expect([counted, file.withLines(rejected)]).toEqual([
      1,
      [2, 3].map((line) => ({ index: line - 1, line, ...tooLong })),
    ])
    expect((await all(file))[2].length).toBeLessThan(2 ** 22)
  })

  test('of bytes that were not given to the reader names it', async () => {
    for (const given of [
      bytes,
      new Blob([bytes]),
      webStream(),
      Readable.from([bytes], { objectMode: false }),
    ]) {
      await expect(countResponses(poll, given)).rejects.toThrow(coded('INVALID_ARGUMENT', /readResponses/))
    }
  })

  test('that fails before it reads closes the stream', async () => {
    const stream = Readable.from([bytes])
    await expect(countResponses({}, readResponses(stream))).rejects.toThrow(coded('INVALID_POLL'))
    expect(stream.destroyed).toBe(true)
  })
})

describe('a second reading', () => {
  const chunks = ['1\n', '2\n'].map((text) => Buffer.from(text))

  test('of a Blob starts again', async () => {
    const file = readResponses(new Blob(chunks))
    expect([await all(file), await all(file), file.responsesRead]).toEqual([['1', '2'], ['1', '2'], 2])
  })

  test.each([
    ['a Node stream', () => Readable.from(chunks)],
    ['a web stream', () => new Blob(chunks).stream()],
    ['an iterator', () => chunks.values()],
  ])('of %s is an error, and not an empty file or half of one', async (_, open) => {
    const [whole, begun] = [readResponses(open()), readResponses(open())]
    await all(whole)
    for await (const _ of begun) break
    for (const file of [whole, whole, begun]) {
      await expect(all(file)).rejects.toThrow(coded('INVALID_ARGUMENT', /open a new one/))
    }
  })
})

test('a file that cannot be opened fails the reading, however late that starts', async () => {
  const file = readResponses(createReadStream(new URL('no-such-file', import.meta.url)))
  await setTimeout(20)
  await expect(all(file)).rejects.toMatchObject({ code: 'ENOENT' })
})

test('text is refused, since its bytes are lost', async () => {
  for (const given of ['responses.ndjson', undefined, {}]) {
    expect(() => readResponses(given)).toThrow(coded('INVALID_ARGUMENT', /createReadStream/))
  }
  expect(() => readResponses(Promise.resolve())).toThrow(/await it/)
  await expect(all(readResponses(Readable.from(['{}'])))).rejects.toThrow(
    coded('INVALID_ARGUMENT', /no encoding/),
  )
})
