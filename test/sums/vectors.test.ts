import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import {
  addVectors,
  decryptVector,
  dot,
  encryptVector,
  multiplyVector,
  PublicKey,
} from '../../src/entries/paillier.js'
import { Layout } from '../../src/vectors/layout.js'
import * as strong from '../keys.js'
import { coded, onBothBackends, seeded } from '../support.js'
import { base64urlOf, group, integerOf, n, privateKey, publicKey, textOf, thrownBy } from './support.js'

afterEach(() => vi.restoreAllMocks())

const small = { min: -10, max: 10, summands: 4 }
const encrypt = (values, options = small) => encryptVector(values, publicKey, options)
const decrypt = (vector, options) => decryptVector(vector, privateKey, options)
const add = (...vectors) => addVectors(vectors, publicKey)
const times = (vector, weight) => multiplyVector(vector, weight, publicKey)

onBothBackends(() => {
  test('weighted sums are exact, with slots at both ends of a headroom that is used up', () => {
    const bound = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.maxSafeInteger())
    const weight = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.integer())
    const ends = fc.array(fc.boolean(), { maxLength: 30, size: 'max' })
    const weights = fc.array(weight, { minLength: 1, maxLength: 3 })
    fc.assert(
      fc.property(bound, bound, weights, ends, (x, y, weights, ends) => {
        const [min, max] = [Math.min(x, y), Math.max(x, y)]
        const summands = weights.reduce((sum, k) => sum + Math.abs(k), 0) || 1
        const rows = weights.map((k) => ends.map((isTop) => (isTop === k > 0 ? max : min)))
        const total = add(...rows.map((row, i) => times(encrypt(row, { min, max, summands }), weights[i])))
        const expected = ends.map((_, j) =>
          rows.reduce((sum, row, i) => sum + BigInt(row[j]) * BigInt(weights[i]), 0n),
        )
        expect(decrypt(total, { bigint: true })).toEqual(expected)
        expect(decrypt(times(total, -1), { bigint: true })).toEqual(expected.map((count) => -count))
      }),
      seeded(40),
    )
  })

  test('dot takes integers of either sign', () => {
    const ciphers = [3, -5, 7, 11].map((m) => publicKey.encrypt(m))
    const result = (...integers) => privateKey.decryptSigned(dot(ciphers, integers, publicKey))
    expect([result(2, -3n, 0, '10'), result(-1, 0, 0, 0), result(n + 1n, 0, 0, 0)]).toEqual([131n, -3n, 3n])
    expect(dot(textOf(ciphers), Int8Array.of(0, 1, 0, 0), publicKey)).toBe(ciphers[1])
    expect(dot([], [], publicKey)).toBe(1n)
  })
})

test('2048 bits hold 39 values of 32 bits, and a weight takes under 14 bytes', () => {
  const fields = { length: 10_000, added: 1, subtracted: 0 }
  const slots = (options) => new Layout(strong.group, { ...fields, ...options }).slots
  expect(slots({ min: 0, max: 2 ** 32 - 1, step: 1, summands: 65536 })).toBe(39)
  const options = { min: -8, max: 8, step: 2 ** -20, summands: 1000 }
  const weights = Float32Array.from({ length: 5 * slots(options) }, (_, i) => 8 * Math.sin(i))
  const text = JSON.stringify(encryptVector(weights, strong.publicKey, options))
  expect(text.length / weights.length).toBeLessThan(14)
  const rounded = Array.from(weights, (x) => Math.round(x * 2 ** 20) / 2 ** 20 + 0)
  expect(decryptVector(text, JSON.stringify(strong.privateKey))).toEqual(rounded)
})

test('vectors and keys pass as JSON, parsed or as text', () => {
  const [a, b] = [
    encrypt([1, -0, 3], { min: -0, max: 5 }),
    encrypt(Uint8Array.of(4, 5, 0), { min: 0, max: 5 }),
  ]
  expect(JSON.parse(textOf(a))).toStrictEqual(a)
  const key = textOf(publicKey)
  for (const list of [[textOf(a), JSON.parse(textOf(b))], textOf([a, b])]) {
    expect(decrypt(textOf(multiplyVector(textOf(addVectors(list, key)), '-2', key)))).toEqual([-10, -10, -6])
  }
})

test('a header past 2^53 survives the text of a list', () => {
  const large = encrypt([3e17], { min: -1e20, max: 1e21, step: 1e17 })
  expect(decrypt(addVectors(textOf([large, large]), publicKey))).toEqual([6e17])
})

test('documents pass as bytes, and bytes that are numbers stay numbers', () => {
  const bytesOf = (value) => Buffer.from(textOf(value))
  const vector = encrypt(Buffer.from('[1]'), { min: 0, max: 255 })
  for (const list of [[bytesOf(vector)], bytesOf([vector])]) {
    expect(decrypt(bytesOf(times(bytesOf(addVectors(list, bytesOf(publicKey))), 1)))).toEqual([91, 49, 93])
  }
  expect(privateKey.decrypt(dot(bytesOf([publicKey.encrypt(2)]), Buffer.from('7'), publicKey))).toBe(110n)
})

test('bare integers in text keep their digits in dot, and are doubles as values', () => {
  const k = 2n ** 60n + 1n
  expect(privateKey.decrypt(dot(`[${publicKey.encrypt(1)}]`, `[${k}]`, publicKey))).toBe(k)
  expect(decrypt(encrypt(`[${10n ** 21n}]`, { min: 0, max: 1e21, step: 1e17 }))).toEqual([1e21])
})

test('bigints that a double holds are values', () => {
  expect(decrypt(encrypt(BigInt64Array.of(7n, -10n)))).toEqual([7, -10])
})

describe('steps', () => {
  const through = (values, step, max) => decrypt(encrypt(values, { min: -max, max, step }))

  test.each([
    [0.01, [0.35, -0.07, 1.1, 0.004, 0.996], [0.35, -0.07, 1.1, 0, 1]],
    [1 / 3, [1, -2 / 3], [1, -2 / 3]],
    [250, [1100, -130], [1000, -250]],
    [3e-25, [2.1e-24], [2.1e-24]],
    [1e23, [3e23], [3e23]],
    [5e-324, [1.5e-323], [1.5e-323]],
  ])('of %d are taken as written', (step, values, expected) => {
    expect(through(values, step, 1000 * step)).toEqual(expected)
  })

  test.each([0.001, 1e-12])('of %d take a bound as a Float32Array holds it', (step) => {
    expect(through(Float32Array.of(0.1, -0.1), step, 0.1)).toEqual([0.1, -0.1])
  })

  test('are what is compared with the bounds', () => {
    expect(through([0.1 + 0.2, -0.304], 0.01, 0.3)).toEqual([0.3, -0.3])
  })

  test('a count gives the nearest double, for decimal and binary steps', () => {
    const count = fc.integer({ min: -(2 ** 48), max: 2 ** 48 })
    fc.assert(
      fc.property(
        count,
        fc.integer({ min: 1, max: 999 }),
        fc.integer({ min: -40, max: 25 }),
        (k, digits, e) => {
          const [decimal, binary] = [Number(`${BigInt(k) * BigInt(digits)}e${e}`), k * digits * 2 ** (e - 30)]
          const [byTens, byTwos] = [Number(`${digits}e${e}`), digits * 2 ** (e - 30)]
          expect(through([decimal], byTens, byTens * 2 ** 49)).toEqual([decimal])
          expect(through([binary], byTwos, byTwos * 2 ** 49)).toEqual([binary])
        },
      ),
      seeded(60),
    )
  })

  test('a bound that rounds outwards still has its headroom', () => {
    const vector = encrypt([7.6, -7.6], { min: -7.6, max: 7.6, step: 1, summands: 1 })
    expect(decrypt(vector)).toEqual([8, -8])
  })

  test.each([1, -1])('a count past 2^53, times %i, needs bigint', (sign) => {
    const options = { min: 0, max: 2 ** 52 }
    const edge = times(encrypt([2 ** 52], options), 2 * sign)
    expect(decrypt(edge)).toEqual([sign * 2 ** 53])
    const past = add(edge, times(encrypt([1], options), sign))
    expect(() => decrypt(past)).toThrow(coded('OVERFLOW', /bigint/))
    expect(decrypt(past, { bigint: true })).toEqual([BigInt(sign) * (2n ** 53n + 1n)])
  })
})

test('a random source that is stuck never masks different plaintexts alike', () => {
  vi.spyOn(crypto, 'getRandomValues').mockImplementation((bytes) => bytes.fill(7))
  const zeros = new Array(120).fill(0)
  const vectors = [encrypt(zeros), encrypt([...zeros.slice(1), 1]), encrypt(zeros, { ...small, max: 11 })]
  vectors.push(encrypt(zeros, { ...small, context: 'round 1' }))
  const masks = vectors.flatMap(({ ciphers }) => ciphers.map((c) => integerOf(c) % n))
  expect(new Set(masks).size).toBe(masks.length)
})

const vector = encrypt([1, 2, 3])
const otherG = new PublicKey(n, 2n * n + 1n)

test.each([
  ['INVALID_ARGUMENT', /index 1 must lie between/, () => encrypt([0, 11])],
  ['INVALID_ARGUMENT', /index 0 must lie between/, () => encrypt([-10.51], { ...small, step: 1 })],
  ['INVALID_ARGUMENT', /index 0 must lie between/, () => encrypt([10.5], { ...small, step: 1 })],
  ['INVALID_ARGUMENT', /index 0 must lie between/, () => encrypt([0], { min: 0.4, max: 9 })],
  [
    'INVALID_ARGUMENT',
    /must lie between/,
    () => encrypt(Float32Array.of(1 / 0), { min: 0, max: 1e40, step: 1e38 }),
  ],
  [
    'INVALID_ARGUMENT',
    /must lie between/,
    () => encrypt([Math.fround(0.1)], { min: 0, max: 0.1, step: 1e-12 }),
  ],
  [
    'INVALID_ARGUMENT',
    /got a bigint past the safe integers/,
    () => encrypt([2n ** 53n], { min: 0, max: 1e17, step: 100 }),
  ],
  [
    'INVALID_ARGUMENT',
    /index 2 must be a number, got NaN/,
    () => encrypt([0, 1, Number.NaN], { ...small, step: 1 }),
  ],
  ['INVALID_ARGUMENT', /index 0 must be a number, got a string/, () => encrypt(['12.50'])],
  ['INVALID_ARGUMENT', /index 0 must be a number, got undefined/, () => encrypt(new Array(1))],
  ['INVALID_ARGUMENT', /index 1 must be whole/, () => encrypt([0, 0.5])],
  ['INVALID_ARGUMENT', /values must be an array/, () => encrypt(new Set([1]))],
  ['INVALID_ARGUMENT', /values must be an array/, () => encrypt(new DataView(new ArrayBuffer(1)))],
  ['INVALID_ARGUMENT', /min must be a finite/, () => encryptVector([1], publicKey)],
  ['INVALID_ARGUMENT', /max must be a finite/, () => encrypt([1], { min: 0, max: Infinity })],
  ['INVALID_ARGUMENT', /at most max/, () => encrypt([], { min: 1, max: 0 })],
  ['INVALID_ARGUMENT', /step must be above/, () => encrypt([1], { ...small, step: -1 })],
  ['INVALID_ARGUMENT', /summands/, () => encrypt([1], { ...small, summands: 1.5 })],
  ['INVALID_ARGUMENT', /did you mean context/, () => encrypt([1], { ...small, contex: 'a' })],
  ['INVALID_ARGUMENT', /context is undefined/, () => encrypt([1], { ...small, context: undefined })],
  ['INVALID_ARGUMENT', /did you mean bigint/, () => decrypt(vector, { bigInt: true })],
  ['LIMIT_EXCEEDED', /2\^53 steps/, () => encrypt([1], { ...small, step: 1e-15 })],
  ['LIMIT_EXCEEDED', /4194304/, () => encrypt(new Uint8Array(2 ** 22 + 1))],
  ['WEAK_KEY', /too small/, () => encryptVector([1], { n: 2n ** 130n + 1n }, small)],
  ['INVALID_KEY', /g = n \+ 1/, () => encryptVector([1], otherG, small)],
  [
    'INVALID_KEY',
    /g = n \+ 1/,
    () => decryptVector(vector, { ...otherG, p: privateKey._p, q: privateKey._q }),
  ],
  ['WRONG_KEY', /another key/, () => add(vector, encryptVector([1, 2, 3], strong.publicKey, small))],
  ['INVALID_ARGUMENT', /index 1 .* length/, () => add(vector, encrypt([1, 2]))],
  ...['min', 'max', 'step', 'summands'].map((name) => [
    'INVALID_ARGUMENT',
    new RegExp(`index 2 .* ${name}`),
    () => add(vector, vector, { ...vector, [name]: 9 }),
  ]),
  ['INVALID_ARGUMENT', /at least 1/, () => add()],
  ['INVALID_ARGUMENT', /vectors must be an array/, () => addVectors(vector, vector, publicKey)],
  ['INVALID_ARGUMENT', /vectors is not valid JSON.* position/, () => addVectors('[{},]', publicKey)],
  ['MALFORMED', /a vector is not valid JSON.* position/, () => decrypt(textOf(vector).slice(0, -1))],
  ['OVERFLOW', /headroom/, () => add(vector, vector, vector, vector, vector)],
  ['OVERFLOW', /headroom/, () => add(times(vector, -2), times(vector, 3))],
  ['OVERFLOW', /headroom/, () => times(vector, -5)],
  ['OVERFLOW', /headroom/, () => times(times(vector, 0), 10n ** 400n)],
  ['INVALID_ARGUMENT', /fraction/, () => times(vector, 0.5)],
  ['NOT_INVERTIBLE', /coprime/, () => times({ ...vector, ciphers: [base64urlOf(n)] }, -1)],
  ['MALFORMED', /cipher/, () => add(vector, { ...vector, ciphers: [base64urlOf(0n)] })],
  ['INVALID_ARGUMENT', /1 for 2/, () => dot([2n, 3n], [1], publicKey)],
  ['INVALID_ARGUMENT', /index 1 .* fraction/, () => dot([2n, 3n], [1, 0.5], publicKey)],
  ['INVALID_CIPHERTEXT', /between/, () => dot([n * n], [1], publicKey)],
])('bad input %#: %s, %s', (code, message, call) => {
  expect(call).toThrow(coded(code, message))
})

test.each([
  ['MALFORMED', { v: 2 }],
  ['MALFORMED', { length: 1000 }],
  ['MALFORMED', { ciphers: [...vector.ciphers, ...vector.ciphers] }],
  ['MALFORMED', { ciphers: 'A' }],
  ['INVALID_ARGUMENT', { length: 2.5 }],
  ['INVALID_ARGUMENT', { added: -1 }],
  ['INVALID_ARGUMENT', { subtracted: -1 }],
  ['INVALID_ARGUMENT', { added: '1' }],
  ['INVALID_ARGUMENT', { step: 0 }],
  ['OVERFLOW', { added: 5 }],
  ['LIMIT_EXCEEDED', { length: 2 ** 40 }],
  ['LIMIT_EXCEEDED', { min: -1e300 }],
])('a hostile header is %s: %j', (code, change) => {
  const hostile = { ...vector, ...change }
  for (const call of [decrypt, add, (x) => times(x, 1)]) expect(() => call(hostile)).toThrow(coded(code))
})

describe('decryption fails with one error', () => {
  // Slots have 7 bits, and hold -10 to 10.
  const shifted = (m, from = vector) => ({
    ...from,
    ciphers: [base64urlOf(group.shift(integerOf(from.ciphers[0]), m))],
  })
  const { code, message } = thrownBy(() => decryptVector(vector, strong.privateKey))

  test('which names no slot and no value', () => {
    expect(code).toBe('INVALID_CIPHERTEXT')
    expect(message).not.toMatch(/\d/)
    expect(decrypt(shifted(8n << 7n))).toEqual([1, 10, 3])
  })

  test.each([
    ['a slot one above its range', shifted(9n << 7n)],
    ['a slot one below it', shifted(-12n)],
    ['a bit in an unused slot', shifted(1n << 21n)],
    ['a bit at the top', shifted(1n << 500n)],
    ['a sum whose header hides a summand', { ...times(vector, 4), added: 1 }],
    ['anything in a multiple by 0', shifted(1n, times(vector, 0))],
    [
      'a cipher under another key',
      { ...vector, ciphers: [base64urlOf(strong.publicKey.encrypt(1) % n ** 2n)] },
    ],
    ['a cipher that is no unit', { ...vector, ciphers: [base64urlOf(n)] }],
    ['a cipher cut short', { ...vector, ciphers: [vector.ciphers[0].slice(4)] }],
    ['a cipher that is no text', { ...vector, ciphers: [null] }],
  ])('for %s', (_, damaged) => {
    expect(thrownBy(() => decrypt(damaged))).toMatchObject({ code, message })
  })
})
