// Accounts stay, unanswered challenges go, and a store's failure is told as one.
import Keyv from 'keyv'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { createAuthHandler } from '../../../src/entries/nuid.js'
import { Records } from '../../../src/login/nuid/store.js'
import * as waiting from '../../../src/work/waiting.js'
import { expiring, skip, wrapped } from '../../stores.js'
import { coded } from '../../support.js'
import { account, clientOf, settings } from './support.js'

const TTL = 60_000
const YEAR = 365 * 86_400_000

function refuseZero(ttl) {
  if (ttl === 0) throw new Error('invalid expire time')
  return ttl ?? Infinity
}

afterEach(() => vi.restoreAllMocks())

describe('an account', () => {
  test.each(
    Object.entries({
      'a wrapper around Keyv with a default': wrapped(new Keyv({ ttl: TTL })),
      'Keyv whose default is text': new Keyv({
        store: expiring((ttl) => Number(ttl ?? Infinity)),
        ttl: '60000',
      }),
      'Keyv whose adapter has a default': new Keyv({ store: expiring((ttl) => ttl ?? TTL, { ttl: TTL }) }),
      'a default in text, which 0 does not lift': expiring((ttl) => ttl || TTL, { ttl: '1m' }),
      'a hidden default, where 0 means at once': expiring((ttl) => ttl ?? TTL),
      'a store that is slow to expire rows': expiring((ttl) => (ttl ?? Infinity) + TTL),
      'a store that throws on 0': expiring(refuseZero),
      'timers, which overflow': expiring((ttl) => (ttl >= 2 ** 31 ? 1 : (ttl ?? Infinity))),
      'a wrapper around a Map': wrapped(new Map()),
    }),
  )('lasts on %s', async (_, store) => {
    const records = new Records(store, TTL)
    const id = await records.addCredential({ stored: true })
    skip(50 * YEAR)
    expect(await records.findCredential(id)).toEqual({ stored: true })
  })

  test.each([
    ['cannot be lifted', expiring(() => TTL, { ttl: TTL }), /default ttl/],
    ['is all that it can hold', expiring((ttl) => (ttl > TTL ? 0 : (ttl ?? TTL)), { ttl: TTL }), /for ever/],
  ])('is refused by a store whose default %s', async (_, store, message) => {
    vi.spyOn(waiting, 'pause').mockImplementation(async (milliseconds) => skip(milliseconds))
    await expect(new Records(store, TTL).addCredential({})).rejects.toThrow(
      coded('BACKEND_UNAVAILABLE', message),
    )
  })
})

describe('the rows of unanswered challenges', () => {
  test.each([
    ['a Map', (map) => map],
    ['Keyv', (map) => new Keyv(map)],
    ['a wrapper around Keyv', (map) => wrapped(new Keyv(map))],
  ])('stay bounded in %s, with a handler for each request', async (_, over) => {
    const map = new Map()
    const store = over(map)
    const counts = []
    for (let round = 0; round < 4; round++) {
      skip(TTL + 1)
      for (let i = 0; i < 50; i++) await new Records(store, TTL).openChallenge(`${round}.${i}`)
      counts.push(map.size)
    }
    expect(counts).toEqual([100, 100, 100, 100])
    expect(await new Records(store, TTL).spendChallenge('3.0')).toBe(true)
  })

  test('stay bounded in Keyv across restarts, beside accounts that stay', async () => {
    const map = new Map()
    const start = () => new Records(new Keyv(map), TTL)
    for (let i = 0; i < 100; i++) await start().addCredential({})
    for (let round = 0; round < 3; round++) {
      skip(TTL + 1)
      const records = start()
      for (let i = 0; i < 10; i++) await records.openChallenge(`${round}.${i}`)
      expect(map.size).toBe(120)
    }
  })

  test('are swept later if the store fails, and a slow sweep holds up no challenge', async () => {
    const map = new Map()
    const store = wrapped(map)
    const records = new Records(store, TTL)
    await records.openChallenge('1')
    skip(TTL + 1)
    const remove = vi.spyOn(store, 'delete').mockRejectedValue(new Error('down'))
    await records.openChallenge('2')
    expect(map.size).toBe(4)
    remove.mockRestore()
    skip(TTL + 1)
    await records.openChallenge('3')
    expect(map.size).toBe(2)
    skip(TTL + 1)
    vi.spyOn(store, 'delete').mockReturnValue(new Promise(() => {}))
    await records.openChallenge('4')
    expect(map.size).toBe(4)
  })
})

describe("behind a Keyv that swallows its store's errors", () => {
  const user = account('secret')

  /** A handler with an account and an open challenge. From then on, the calls that `fails` picks throw. */
  async function failing(fails) {
    const map = new Map()
    let calls = -Infinity
    const method = (name) => (key, value) => {
      if (calls++ >= 0 && fails(name, calls)) throw new Error('down')
      return map[name](key, value)
    }
    const store = new Keyv({
      store: { get: method('get'), set: method('set'), delete: method('delete'), clear() {} },
    })
    const api = clientOf(createAuthHandler({ ...settings, store }))
    const id = (await api.register(user.verifiable)).body['nu/id']
    const answer = await api.answer(user)
    calls = 0
    return { api, id, answer, map }
  }

  test.each([
    ['get set delete', 503],
    ['get', 503],
    ['set', 200],
    ['delete', 200],
  ])('a failing %s is never an unknown account or a used challenge', async (names, found) => {
    const { api, id, answer } = await failing((name) => names.includes(name))
    expect([(await api.find(id)).status, (await api.redeem(answer)).status]).toEqual([found, 503])
  })

  test('a challenge that does not read back leaves no row', async () => {
    const { api, map } = await failing((name) => name === 'get')
    const { size } = map
    expect([(await api.challenge(user.credential)).status, map.size]).toEqual([503, size])
  })

  test('one failed read does not hide an account', async () => {
    const { api, id } = await failing((_, call) => call === 1)
    expect((await api.find(id)).status).toBe(200)
  })

  test.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'a failure of call %i of an answer gives 503, or is overcome',
    async (nth) => {
      const { api, answer } = await failing((_, call) => call === nth)
      const statuses = [(await api.redeem(answer)).status, (await api.redeem(answer)).status]
      expect([200, 503]).toContain(statuses[0])
      expect(statuses).not.toEqual([200, 200])
    },
  )
})
