// pool.respond, pool.checkResponse, and a count with { pool }, against the plain calls.
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { checkResponse, countResponses, createPoll, respond } from '../../src/entries/poll.js'
import { createPool } from '../../src/entries/pool.js'
import dealt from '../poll/committee.json' with { type: 'json' }
import { committeeOf } from '../poll/own-keys/support.js'
import { thrownBy } from '../sums/support.js'
import { coded } from '../support.js'

export const OPTIONS = {
  title: 'A poll',
  committee: dealt.committee,
  minimum: 3,
  invite: 3,
  questions: [{ name: 'stars', type: 'number', min: 0, max: 3 }],
}
const { poll, codes } = await createPoll(OPTIONS)

export function testPolls(workers) {
  let pool
  beforeAll(async () => {
    pool = await createPool({ workers })
    expect(pool.workers).toBe(workers)
  })
  afterAll(() => pool.close())

  test('respond: a response that counts, under its receipt', async () => {
    const onProgress = vi.fn()
    const text = Buffer.from(JSON.stringify(poll))
    const { response, receipt } = await pool.respond(text, { stars: 2 }, codes[0], { onProgress })
    const count = await countResponses(poll, [response], { pool })
    expect([count.receipts, count.rejected, onProgress.mock.calls]).toEqual([[receipt], [], [[1, 1]]])
  })

  test('checkResponse: the verdicts of the plain call, on a poll of version 2', async () => {
    const { poll, codes } = await createPoll({ ...OPTIONS, committee: committeeOf(2, 2) })
    const { response, receipt } = await pool.respond(poll, { stars: 2 }, codes[0])
    const checked = await pool.checkResponse(poll, JSON.stringify(response))
    expect([checked.receipt, checked]).toEqual([receipt, checkResponse(poll, response)])

    const other = respond(poll, { stars: 3 }, codes[1]).response
    for (const [bad, code] of [
      [{ ...response, ciphers: other.ciphers }, 'BAD_PROOF'],
      ['junk', 'MALFORMED'],
    ]) {
      const { message } = thrownBy(() => checkResponse(poll, bad))
      await expect(pool.checkResponse(poll, bad)).rejects.toMatchObject({ code, message })
    }
    await expect(pool.checkResponse(poll, response, { singal: 1 })).rejects.toThrow(
      coded('INVALID_ARGUMENT', /signal/),
    )
  })

  test('respond: the errors of the plain call, with their problems', async () => {
    for (const given of [
      [poll, { stars: 4 }, codes[0]],
      [poll, { stars: 1 }, 'no code'],
      [{ ...poll, title: 'Another' }, { stars: 1 }, codes[0]],
      ['{', { stars: 1 }, codes[0]],
    ]) {
      const error = await pool.respond(...given).catch((error) => error)
      const expected = thrownBy(() => respond(...given))
      expect([{ ...error }, error.message]).toEqual([{ ...expected }, expected.message])
    }
    const respondWith = (options) => pool.respond(poll, { stars: 1 }, codes[0], options)
    await expect(respondWith({ singal: 1 })).rejects.toThrow(coded('INVALID_ARGUMENT', /signal/))
    await expect(respondWith({ signal: AbortSignal.abort('enough') })).rejects.toBe('enough')
  })
}
