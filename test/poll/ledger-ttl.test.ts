// An approval never expires, whatever the store does by default.
import Keyv from 'keyv'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { readLedger, recordApproval } from '../../src/poll/ledger.js'
import * as waiting from '../../src/work/waiting.js'
import { expiring, skip, wrapped } from '../stores.js'
import { coded } from '../support.js'

const [digest, first, second] = ['d', 'a', 'b'].map((digit) => digit.repeat(64))
const TTL = 60_000
const withoutDelete = ({ get, set }) => ({ get, set })

beforeEach(() => {
  vi.spyOn(waiting, 'pause').mockImplementation(async (milliseconds) => skip(milliseconds))
})
afterEach(() => vi.restoreAllMocks())

test.each(
  Object.entries({
    'Keyv with a default': new Keyv({ ttl: TTL }),
    'Keyv whose adapter has a default': new Keyv({ store: expiring((ttl) => ttl ?? TTL, { ttl: TTL }) }),
    'a wrapper with only get and set': withoutDelete(wrapped(new Keyv({ ttl: TTL }))),
    'a hidden default, where 0 means at once': expiring((ttl) => ttl ?? TTL),
    'a default that 0 does not lift': expiring((ttl) => ttl || TTL, { defaultTtl: TTL }),
    'a client that throws on a third argument': expiring((ttl) =>
      ttl === undefined ? Infinity : ttl.no.such,
    ),
  }),
)('a second count is refused fifty years later, on %s', async (_, ledger) => {
  await recordApproval(ledger, digest, first)
  skip(50 * 365 * 86_400_000)
  await expect(recordApproval(ledger, digest, second)).rejects.toThrow(coded('ALREADY_APPROVED'))
})

test('a default that cannot be lifted gives no approval, and records none', async () => {
  const store = expiring(() => TTL)
  const ledger = { ttl: TTL, get: store.get, set: (key, value) => store.set(key, value) }
  await expect(recordApproval(ledger, digest, first)).rejects.toThrow(coded('LEDGER_FAILED', /default ttl/))
  expect(store.get(`poll:${digest}`)).toBeUndefined()
})

test('a ledger that takes no ttl is written to once, with none', async () => {
  const map = new Map()
  const set = vi.fn((key, value) => map.set(key, value))
  await recordApproval({ get: (key) => map.get(key), set }, digest, first)
  expect(set.mock.calls).toEqual([[`poll:${digest}`, first]])
})

test('no trial entry is left in a store that can delete', async () => {
  const map = new Map()
  await recordApproval(wrapped(map), digest, first)
  expect([...map]).toEqual([[`poll:${digest}`, first]])
})

test("a read whose failure Keyv's adapter only emits is not taken for no entry", async () => {
  const map = new Map()
  const ledger = new Keyv({ store: { ...wrapped(map), clear() {} }, throwOnErrors: true })
  await recordApproval(ledger, digest, first)
  const down = new Error('down')
  ledger.store.get = (key) => (key.includes('poll:') ? ledger.emit('error', down) : map.get(key))
  await expect(recordApproval(ledger, digest, second)).rejects.toMatchObject({
    code: 'LEDGER_FAILED',
    cause: down,
  })
  expect(map.get(`keyv:poll:${digest}`)).toContain(first)
  expect(ledger.listeners('error')).toEqual([])
})

test('what is no ledger is told what it lacks', () => {
  expect(() => readLedger({ get() {} })).toThrow(coded('INVALID_ARGUMENT', /it has no method set$/))
  expect(() => readLedger(Promise.resolve(new Map()))).toThrow(/await it$/)
})
