// A document is taken as a value, as its JSON text, or as the bytes of that text.
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readJson } from '../src/arguments/json.js'
import { scanJson } from '../src/arguments/json-syntax.js'
import {
  explain,
  importPrivateKey,
  importPublicKey,
  proveClaim,
  verify,
  verifyBatch,
  verifyClaim,
  Zerok,
} from '../src/entries/index.js'
import {
  addNumbers,
  cipherOf,
  decryptNumber,
  encryptNumber,
  prove,
  verifyProof,
} from '../src/entries/paillier.js'
import { n, privateKey, publicKey, zerok } from './keys.js'
import { coded, seeded } from './support.js'

const text = (value) => JSON.stringify(value, (_, x) => (typeof x === 'bigint' ? `${x}` : x), 2)
const bytes = (value) => Buffer.from(`${text(value)}\n`)
const read = (value, longest = 1 << 24) => readJson(value, 'it', longest, 'MALFORMED')
const certificate = zerok.proof(7)
const number = encryptNumber(1.5, publicKey)

describe('bytes are read as their text', () => {
  test('of every kind, and behind a byte-order mark', () => {
    const buffer = Buffer.from('\ufeff{"city":"Zürich"}')
    const copy = new Uint8Array(buffer)
    const foreign = runInNewContext('Uint8Array').from(buffer)
    for (const given of [buffer, copy, copy.buffer, foreign]) expect(read(given)).toEqual({ city: 'Zürich' })
  })

  test('for a key', () => {
    expect(importPublicKey(bytes(publicKey)).n).toBe(n)
    expect(importPublicKey(Buffer.from(`{"n": ${n}}`)).n).toBe(n)
    expect(new Zerok({ privateKey: bytes(privateKey) }).verify(7, certificate)).toBe(true)
    expect(zerok.verify(7, certificate, bytes(publicKey))).toBe(true)
  })

  test('for a certificate, but not for its message', () => {
    expect(verify(7, bytes(certificate), publicKey)).toBe(true)
    expect(cipherOf(bytes(certificate))).toBe(cipherOf(certificate))
    const items = [7, Buffer.from('7')].map((message) => ({ certificate: bytes(certificate), message }))
    expect(verifyBatch(items, publicKey)).toEqual([true, false])
  })

  test('for a claim, a statement and their proofs', () => {
    const hidden = zerok.proof(7, { hidden: true })
    const claim = bytes({ oneOf: [7] })
    const proof = proveClaim(claim, 7, bytes(hidden), publicKey, { opening: zerok.opening(bytes(hidden)) })
    expect(verifyClaim(claim, bytes(proof), hidden, publicKey)).toBe(true)

    const { cipher, witness } = publicKey.encryptWithWitness(1n)
    const statement = bytes({ type: 'knowledge', cipher })
    expect(verifyProof(statement, bytes(prove(statement, witness, publicKey)), publicKey)).toBe(true)
  })

  test('for an encrypted number', () => {
    expect(decryptNumber(bytes(addNumbers(bytes(number), 1, bytes(publicKey))), privateKey)).toBe(2.5)
    expect(() => addNumbers(number, number, bytes(number))).toThrow(
      coded('INVALID_ARGUMENT', /two at a time/),
    )
  })

  test('up to the same limit in characters', () => {
    expect(read(Buffer.from('"€€"'), 4)).toBe('€€')
    expect(() => read(Buffer.from('"€€€"'), 4)).toThrow(coded('LIMIT_EXCEEDED'))
    // These would be refused for their encoding, if they were decoded.
    expect(() => read(Buffer.alloc(13, 0xff), 4)).toThrow(coded('LIMIT_EXCEEDED'))
  })
})

test.each([
  [/bytes are not UTF-8/, Buffer.from('\ufeff{}', 'utf16le')],
  [/is a promise: await it/, Promise.resolve('{}')],
  [/is a Blob: await its text/, new Blob(['{}'])],
])('a document that cannot be read says why: %s', (reason, given) => {
  expect(() => read(given)).toThrow(coded('MALFORMED', reason))
  expect(() => importPublicKey(given)).toThrow(coded('INVALID_KEY', reason))
})

describe('text that is not valid JSON', () => {
  test.each([
    ['{"a":1,}', 'the first fault is at position 7'],
    ['[1, 2,\n]', 'the first fault is at position 7'],
    ['\n {"a" 1}', 'the first fault is at position 7'],
    ['{"a":[1}', 'the first fault is at position 7'],
    ['{"a":1}{"a":2}', 'the first fault is at position 7'],
    ['{"a":"b\nc"}', 'the first fault is at position 7'],
    ['{"a":"b\\x"}', 'the first fault is at position 7'],
    ['{"a":01}', 'the first fault is at position 6'],
    ["{'a':1}", 'the first fault is at position 1'],
    ['keys/private.json', 'the first fault is at position 0'],
    ['{"a":"secret', 'it ends too soon, at position 12'],
    ['{"a":[1,', 'it ends too soon, at position 8'],
    ['', 'it ends too soon, at position 0'],
  ])('%j gives the position and none of the content', (given, cause) => {
    expect(() => read(given)).toThrow(coded('MALFORMED', new RegExp(`^it is not valid JSON: ${cause}$`)))
  })

  test("keeps each call's code", () => {
    const cut = (value) => text(value).slice(0, 100)
    const reason = /is not valid JSON: it ends too soon, at position 100$/
    expect(() => importPrivateKey(cut(privateKey))).toThrow(coded('INVALID_KEY', reason))
    expect(() => decryptNumber(cut(number), privateKey)).toThrow(coded('INVALID_ARGUMENT', reason))
    expect(explain({ certificate: cut(certificate), message: 7, publicKey })).toMatchObject({
      code: 'MALFORMED',
      reason: expect.stringMatching(reason),
    })
  })

  test('is located behind any valid value, and within a long string', () => {
    fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), (json) => {
        expect(scanJson(`[${json},]`).at).toBe(json.length + 2)
      }),
      seeded(),
    )
    expect(scanJson(`"${'\\n'.repeat(100_000)}`).at).toBe(200_001)
  })
})
