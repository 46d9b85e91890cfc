import { deepStrictEqual } from 'node:assert'
import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { decodeBase64, decodeBase64url, encodeBase64, encodeBase64url } from '../../src/encoding/base64.js'
import { bytesToHex } from '../../src/encoding/bytes.js'
import { hash } from '../../src/encoding/hash.js'
import { decodeUtf8, encodeUtf8 } from '../../src/encoding/text.js'
import { seeded } from '../support.js'

afterEach(() => vi.unstubAllGlobals())

test('base64 and hex agree with Node', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 7000, size: 'max' }), (bytes) => {
      expect(bytesToHex(bytes)).toBe(Buffer.from(bytes).toString('hex'))
      expect(encodeBase64(bytes)).toBe(Buffer.from(bytes).toString('base64'))
      expect(encodeBase64url(bytes)).toBe(Buffer.from(bytes).toString('base64url'))
      // Node's comparison, since `toEqual` takes long over thousands of bytes.
      deepStrictEqual(decodeBase64(encodeBase64(bytes), bytes.length), bytes)
      deepStrictEqual(decodeBase64url(encodeBase64url(bytes), bytes.length), bytes)
    }),
    seeded(40),
  )
})

test('only the canonical spelling and the exact length decode', () => {
  for (const text of ['AQ==', 'AR', 'A', 'AQ\n', 'A+', 'Aé', 1, null])
    expect(decodeBase64url(text)).toBeUndefined()
  for (const text of ['AQ', 'AR==', 'A===', '====', 'A-==', 'A=Q='])
    expect(decodeBase64(text)).toBeUndefined()
  expect(decodeBase64url('AQI', 1)).toBeUndefined()
  expect(decodeBase64('AQI=', 1)).toBeUndefined()
})

test.each([[[]], [['TextEncoder', 'TextDecoder']]])(
  'UTF-8 goes both ways, on a host without %j',
  (missing) => {
    for (const name of missing) vi.stubGlobal(name, undefined)
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (random) => {
        const text = `\ufeff%41${random}`
        expect(encodeUtf8(text)).toEqual(new Uint8Array(Buffer.from(text)))
        expect(decodeUtf8(encodeUtf8(text))).toBe(text)
      }),
      seeded(),
    )
    expect(decodeUtf8(Uint8Array.of(0xff))).toBeUndefined()
  },
)

test('the labelled hash puts each field behind its length', () => {
  const framed = Buffer.from('\0\0\0\x0ezerok-wasm/1/x\0\0\0\0\0\0\0\x02ab', 'latin1')
  const expected = createHash('shake256', { outputLength: 200 }).update(framed).digest()
  expect(hash('x', 200, [new Uint8Array(), encodeUtf8('ab')])).toEqual(new Uint8Array(expected))
})

test('UTF-8 is read beside a polyfill of TextDecoder that refuses its options', () => {
  vi.stubGlobal('TextDecoder', function TextDecoder(_, options) {
    if (options) throw new Error("the 'fatal' option is unsupported")
  })
  expect([decodeUtf8(Uint8Array.of(0xc3, 0xa9)), decodeUtf8(Uint8Array.of(0xff))]).toEqual(['é', undefined])
})
