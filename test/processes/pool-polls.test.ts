// A whole poll on two workers.
import { Worker } from 'node:worker_threads'
import { describe, expect, test, vi } from 'vitest'
import * as polls from '../../src/entries/poll.js'
import { createPool } from '../../src/entries/pool.js'
import dealt from '../poll/committee.json' with { type: 'json' }
import { committeeOf, privateKeys } from '../poll/own-keys/support.js'
import { OPTIONS, testPolls } from '../pool/polls.js'

describe('with two workers', () => testPolls(2))

/** Gives a function that returns the result of a call which gave `work` to both workers. */
function watchWorkers() {
  const sent = vi.spyOn(Worker.prototype, 'postMessage')
  return async (work, call) => {
    sent.mockClear()
    const result = await call()
    const given = sent.mock.contexts.filter((_, i) => sent.mock.calls[i][0].task?.name === work)
    expect(new Set(given).size, work).toBe(2)
    return result
  }
}

test("each call with { pool } uses both workers, and gives the plain call's result", async () => {
  const [pool, onBoth] = [await createPool({ workers: 2 }), watchWorkers()]
  const options = { ...OPTIONS, invite: { east: 300, west: 3 }, pool }
  const { poll, codes } = await onBoth('makeEntries', () => polls.createPoll(options))
  const answered = await onBoth('makeResponse', () =>
    Promise.all(
      [...codes.east.slice(0, 4), ...codes.west].map((code, i) => pool.respond(poll, { stars: i % 4 }, code)),
    ),
  )
  const good = answered.map(({ response }) => response)
  const forged = { ...good[1], ciphers: good[2].ciphers }
  const responses = [forged, 'junk', ...good, JSON.stringify(good[0]), new Proxy(good[3], {})]
  async function* stream() {
    yield* responses
  }

  const count = await polls.countResponses(poll, responses)
  expect(count.rejected.map(({ index }) => index)).toEqual([0, 1, 9, 10])
  expect(await onBoth('checkProofs', () => polls.countResponses(poll, responses, { pool }))).toEqual(count)
  expect(await polls.countResponses(poll, stream(), { pool })).toEqual(count)

  const [approvals, parts] = [[], []]
  for (const share of dealt.shares.slice(0, 3)) {
    const approve = () => polls.approveCount(poll, responses, share, { ledger: new Map(), pool })
    approvals.push(await onBoth('checkProofs', approve))
  }
  for (const share of dealt.shares.slice(2)) {
    parts.push(
      await onBoth('raiseToSecret', () => polls.decryptPoll(poll, responses, share, approvals, { pool })),
    )
  }
  const result = await onBoth('checkProofs', () => polls.openPoll(poll, responses, parts, { pool }))
  expect(result).toEqual(await polls.openPoll(poll, responses, parts))
  expect(result.groups.map(({ answers }) => answers.stars.sum)).toEqual([6, 3])
  await pool.close()
})

test('so does a poll whose trustees have their own keys', async () => {
  const [pool, onBoth] = [await createPool({ workers: 2 }), watchWorkers()]
  const invite = { east: 4, west: 4 }
  const { poll, codes } = await polls.createPoll({ ...OPTIONS, committee: committeeOf(2, 2), invite })
  const answered = await onBoth('makeResponse', () =>
    Promise.all([...codes.east, ...codes.west].map((code, i) => pool.respond(poll, { stars: i % 4 }, code))),
  )
  const responses = answered.map(({ response }) => response)
  const keys = privateKeys.slice(0, 2)

  const [approvals, parts] = [[], []]
  for (const key of keys) {
    const approve = () => polls.approveCount(poll, responses, key, { ledger: new Map(), pool })
    approvals.push(await onBoth('checkProofs', approve))
  }
  for (const key of keys) {
    parts.push(await onBoth('proveSum', () => polls.decryptPoll(poll, responses, key, approvals, { pool })))
  }
  const result = await onBoth('sumHolds', () => polls.openPoll(poll, responses, parts, { pool }))
  expect(result).toEqual(await polls.openPoll(poll, responses, parts))
  expect(result.answers.stars.sum).toBe(12)
  await pool.close()
})
