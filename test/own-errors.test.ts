// A dependency or a host that fails gives its own error, and never a verdict.
import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { explain, importPrivateKey, verify, verifyBatch, verifySecret, Zerok } from '../src/entries/index.js'
import { encryptVector, verifyVector } from '../src/entries/paillier.js'
import { createPool } from '../src/entries/pool.js'
import { invertOnce } from '../src/math/euclid.js'
import { accepted, issued, shown } from './credential/support.js'
import { group, privateKey, publicKey, zerok } from './keys.js'
import { coded } from './support.js'

const { failure, broken, breakable } = vi.hoisted(() => {
  const failure = new Error('Cannot find module')
  const broken = new Set()
  const breakable = (name) => async (load) =>
    Object.fromEntries(
      Object.entries(await load()).map(([key, value]) => [
        key,
        (...args) => {
          if (broken.has(name)) throw failure
          return value(...args)
        },
      ]),
    )
  return { failure, broken, breakable }
})
vi.mock('json-canonicalize', (load) => breakable('json-canonicalize')(load))
vi.mock('bigint-mod-arith', (load) => breakable('bigint-mod-arith')(load))

afterAll(() => {
  vi.doUnmock('json-canonicalize')
  vi.doUnmock('bigint-mod-arith')
})
afterEach(() => {
  broken.clear()
  vi.restoreAllMocks()
})

const fail = () => {
  throw failure
}
/** The very error, and not one that wraps it. */
const expectFailure = (work) => expect((async () => work())()).rejects.toBe(failure)

const message = { note: 'two\nlines' }
const certificate = zerok.proof(message)
const CHECKS = {
  verify: () => verify(message, certificate, publicKey),
  'zerok.verify': () => zerok.verify(message, certificate),
  verifyBatch: () => verifyBatch([{ message, certificate }], publicKey)[0],
  explain: () => explain({ message, certificate, publicKey }).valid,
  'pool.verifyBatch': async () => {
    const pool = await createPool({ workers: 0 })
    return (await pool.verifyBatch([{ message, certificate }], publicKey).finally(() => pool.close()))[0]
  },
}

test.each(Object.entries(CHECKS))(
  '%s throws the error of json-canonicalize, and that of the arithmetic',
  async (_, check) => {
    expect(await check()).toBe(true)
    broken.add('json-canonicalize')
    await expectFailure(check)
    broken.clear()
    vi.spyOn(Object.getPrototypeOf(group.modN2), 'productInStepsVarTime').mockImplementation(fail)
    await expectFailure(check)
  },
)

test('making a certificate, a context and a vector throw it too', async () => {
  const options = { min: 0, max: 1, context: 'a' }
  const vector = encryptVector([1], publicKey, options)
  expect(verifyVector(vector, publicKey, options)).toBe(true)
  broken.add('json-canonicalize')
  await expectFailure(() => zerok.proof(message))
  await expectFailure(() => verifySecret(certificate, publicKey, { context: message }))
  await expectFailure(() => verifyVector(vector, publicKey, options))
})

test('a good key gives the error of bigint-mod-arith, which is kept back only where it would quote a secret', async () => {
  const stored = JSON.stringify(privateKey)
  expect(() => invertOnce(6n, 9n)).toThrow(coded('NOT_INVERTIBLE'))
  broken.add('bigint-mod-arith')
  await expectFailure(() => new Zerok({ privateKey: importPrivateKey(stored) }).proof(1))
})

test('a portable hash that fails makes no check false', async () => {
  vi.resetModules()
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined)
  vi.doMock('@noble/hashes/sha3.js', () => ({ shake256: { create: fail } }))
  const fresh = await import('../src/certificate/verify.js').finally(() =>
    vi.doUnmock('@noble/hashes/sha3.js'),
  )
  await expectFailure(() => fresh.verify(message, certificate, publicKey.toJSON()))
})

test("WebCrypto's failure is no bad signature", async () => {
  const presentation = await shown(await issued({ a: 1 }), {})
  vi.spyOn(crypto.subtle, 'verify').mockRejectedValue(failure)
  await expectFailure(() => accepted(presentation, {}))
})

test('what the input throws is still a no', () => {
  const hostile = {
    get note() {
      throw new Error('Cannot find module')
    },
  }
  expect(verify(hostile, certificate, publicKey)).toBe(false)
  expect(explain({ message: hostile, certificate, publicKey }).code).toBe('INVALID_MESSAGE')
})
