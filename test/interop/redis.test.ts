import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import KeyvRedis from '@keyv/redis'
import Keyv from 'keyv'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { createAuthHandler } from '../../src/entries/nuid.js'
import { recordApproval } from '../../src/poll/ledger.js'
import { account, claimsOf, clientOf, NONCE, settings } from '../login/nuid/support.js'
import { coded } from '../support.js'
import { freePort } from './support.js'

const user = account('secret')
const stores = []
let folder
let port
let redis

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'zerok-redis-'))
  port = await freePort()
  redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', ''])
  await new Promise((resolve, reject) => {
    let log = ''
    redis.on('error', reject).on('exit', () => reject(new Error(`redis-server stopped:\n${log}`)))
    redis.stdout.on('data', (data) => {
      log += data
      if (log.includes('Ready to accept connections')) resolve()
    })
  })
})

const stopHandlers = () => Promise.all(stores.splice(0).map((store) => store.disconnect()))
afterEach(stopHandlers)

afterAll(async () => {
  if (redis?.kill()) await once(redis, 'exit')
  rmSync(folder, { recursive: true, force: true })
})

/** A handler with a connection of its own. */
async function startHandler(options = {}) {
  const adapter = new KeyvRedis(`redis://127.0.0.1:${port}`)
  const store = new Keyv(adapter, options)
  stores.push(store)
  const connection = await adapter.getClient()
  return { ...clientOf(createAuthHandler({ ...settings, store })), adapter, connection }
}

/** How many of four requests, two at each handler, redeem one challenge. */
async function race(a, b) {
  const answer = await a.answer(user)
  const statuses = (await Promise.all([a, b, a, b].map((api) => api.redeem(answer)))).map((r) => r.status)
  expect(statuses.filter((status) => status !== 200 && status !== 400)).toEqual([])
  return statuses.filter((status) => status === 200).length
}

test('a challenge from one handler is redeemed at the other, once', async () => {
  const [a, b] = [await startHandler(), await startHandler()]
  const answer = await a.answer(user)
  expect((await b.redeem(answer)).status).toBe(200)
  for (const api of [a, b]) expect((await api.redeem(answer)).body.code).toBe('UNKNOWN_CHALLENGE')
  expect(await a.connection.keys(`*${claimsOf(answer.jwt)[NONCE]}`)).toEqual([])
})

test('exactly one request wins each race', async () => {
  const [a, b] = [await startHandler(), await startHandler()]
  for (let i = 0; i < 50; i++) expect(await race(a, b)).toBe(1)
})

test('at most one does when the adapter hides what delete did', async () => {
  const [a, b] = [await startHandler(), await startHandler()]
  for (const { adapter } of [a, b]) {
    const remove = adapter.delete.bind(adapter)
    adapter.delete = async (key) => void (await remove(key))
  }
  for (let i = 0; i < 50; i++) expect(await race(a, b)).toBeLessThanOrEqual(1)
  expect((await b.redeem(await a.answer(user))).status).toBe(200)
})

test('credentials, open challenges and spent ones outlive a restart of the handlers', async () => {
  const before = await startHandler()
  const id = (await before.register(user.verifiable)).body['nu/id']
  const [open, spent] = [await before.answer(user), await before.answer(user)]
  expect((await before.redeem(spent)).status).toBe(200)
  await stopHandlers()

  const after = await startHandler()
  const credential = (await after.find(id)).body['nuid/credential']
  expect(credential).toEqual(user.credential)
  const answers = [await after.answer({ ...user, credential }), open, spent]
  expect((await Promise.all(answers.map(after.redeem))).map(({ status }) => status)).toEqual([200, 200, 400])
})

test("Redis expires challenges but not credentials, whatever Keyv's default", async () => {
  const { register, answer, connection } = await startHandler({ ttl: 5000 })
  const ttls = async (end) =>
    Promise.all((await connection.keys(`*${end}`)).map((key) => connection.ttl(key)))
  expect(await ttls((await register(user.verifiable)).body['nu/id'])).toEqual([-1])
  const lasting = expect.toSatisfy((seconds) => seconds > 5 && seconds <= 301)
  expect(await ttls(claimsOf((await answer(user)).jwt)[NONCE])).toEqual([lasting, lasting])
})

test('a write that a full Redis refuses, and Keyv reports as done, is no sign-up', async () => {
  const { register, connection } = await startHandler()
  await connection.configSet('maxmemory', '1')
  try {
    expect(await stores[0].set('key', 'value')).toBe(true)
    expect((await register(user.verifiable)).status).toBe(503)
  } finally {
    await connection.configSet('maxmemory', '0')
  }
})

describe("a trustee's ledger", () => {
  const [first, second] = ['a', 'b'].map((digit) => digit.repeat(64))

  /** The manual's recipe: the adapter and the Keyv each have a throwOnErrors. */
  function openLedger({ adapterThrows = true, ttl } = {}) {
    const adapter = new KeyvRedis(`redis://127.0.0.1:${port}`, { throwOnErrors: adapterThrows })
    const ledger = new Keyv(adapter, { throwOnErrors: true, ttl })
    stores.push(ledger)
    return ledger
  }

  test("outlives its process and Keyv's default ttl", async () => {
    const digest = '1'.repeat(64)
    await recordApproval(openLedger({ ttl: 5000 }), digest, first)
    await stopHandlers()
    const ledger = openLedger()
    const connection = await ledger.store.getClient()
    expect(await connection.ttl((await connection.keys(`*poll:${digest}`))[0])).toBe(-1)
    await expect(recordApproval(ledger, digest, second)).rejects.toThrow(coded('ALREADY_APPROVED'))
  })

  test.each([
    ['by the recipe', true, '2'],
    ["without the adapter's own flag", false, '3'],
  ])('approves no second count while reads of the first fail, %s', async (_, adapterThrows, digit) => {
    const [ledger, digest] = [openLedger({ adapterThrows }), digit.repeat(64)]
    await recordApproval(ledger, digest, first)
    const connection = await ledger.store.getClient()
    const allow = (...keys) => connection.aclSetUser('default', ['resetkeys', ...keys])
    // Every write still works, and so does every read of a test entry.
    await allow('%W~*', '~*probe:*')
    try {
      const read = await ledger.get(`poll:${digest}`).catch(() => 'threw')
      expect(read).toBe(adapterThrows ? 'threw' : undefined)
      await expect(recordApproval(ledger, digest, second)).rejects.toThrow(
        coded('LEDGER_FAILED', /not be read/),
      )
    } finally {
      await allow('~*')
    }
    expect(await ledger.get(`poll:${digest}`)).toBe(first)
  })

  test('gives no approval when Redis is full', async () => {
    const ledger = openLedger()
    const connection = await ledger.store.getClient()
    await connection.configSet('maxmemory', '1')
    try {
      await expect(recordApproval(ledger, '4'.repeat(64), first)).rejects.toThrow(
        coded('LEDGER_FAILED', /not be written/),
      )
    } finally {
      await connection.configSet('maxmemory', '0')
    }
  })
})
