import { setTimeout } from 'node:timers/promises'
import Keyv from 'keyv'
import { describe, expect, test, vi } from 'vitest'
import { approveCount, countResponses, decryptPoll, openPoll, ZerokError } from '../../src/entries/poll.js'
import { factorsOf } from '../../src/paillier/private-key.js'
import { loadPoll } from '../../src/poll/document.js'
import { recordApproval } from '../../src/poll/ledger.js'
import { trusteesOf } from '../../src/poll/trustee.js'
import { deal } from '../../src/trustees/dealer.js'
import { finish } from '../../src/turns.js'
import { finishJob } from '../../src/work/jobs.js'
import fixture from '../fixtures/polls-v1.json' with { type: 'json' }
import { coded, SLOW } from '../support.js'
import { codesOf, privateKey, shares } from './support.js'

const { poll, digest, approvals, parts, count, result, ...stored } = fixture.polls[0]
/** The six that count, and the same without one person's. */
const responses = stored.responses.slice(0, 6)
const fewer = responses.slice(1)
const { fingerprint } = count
const { fingerprint: otherFingerprint } = await countResponses(poll, fewer)
const key = `poll:${digest}`

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  )
const approve = (given, options) => approveCount(poll, given, shares[2], options)

describe('a trustee', () => {
  test('approves one count, the same one again, and never a second', async () => {
    const ledger = new Keyv()
    const confirm = vi.fn(async () => (await ledger.get(key)) === undefined)
    const approval = await approve(responses, { ledger, fingerprint: fingerprint.toUpperCase(), confirm })
    expect([confirm.mock.calls, await ledger.get(key)]).toEqual([[[{ ...count, rejected: [] }]], fingerprint])
    await recordApproval(ledger, digest, fingerprint)
    await expect(approve(fewer, { ledger })).rejects.toThrow(
      coded('ALREADY_APPROVED', new RegExp(fingerprint)),
    )

    expect(finishJob(trusteesOf(loadPoll(poll)).checkApprovals(fingerprint, [approval])).rejected).toEqual([])
  })

  test(
    'decrypts on enough approvals among junk, and its part opens the poll among bad ones',
    SLOW,
    async () => {
      const list = ['junk', ...approvals.map((each) => JSON.stringify(each))]
      const part = await decryptPoll(poll, responses, JSON.stringify(shares[1]), list)
      expect({ ...part, proof: null }).toEqual({ ...parts[0], proof: null })
      const opened = await openPoll(poll, responses, [{ ...parts[1], trustee: 2 }, part, part, parts[1]])
      expect([opened.answers, codesOf(opened.rejectedParts)]).toEqual([
        result.answers,
        [
          [0, 'BAD_PROOF'],
          [2, 'DUPLICATE_RESPONSE'],
        ],
      ])
    },
  )

  test('records nothing for a count that was not agreed on, not confirmed, or aborted', async () => {
    const ledger = new Map()
    const three = responses.slice(0, 3)
    const error = await failureOf(approve(three, { ledger, fingerprint }))
    expect([error.code, error.count.counted]).toEqual(['WRONG_COUNT', 3])
    await expect(approve(three, { ledger, confirm: () => 'no' })).rejects.toThrow(coded('WRONG_COUNT'))
    const controller = new AbortController()
    const confirm = () => !controller.abort(new Error('stop'))
    await expect(approve(three, { ledger, confirm, signal: controller.signal })).rejects.toThrow('stop')
    await new Promise(setImmediate)
    expect(ledger.size).toBe(0)
  })

  test.each([
    [undefined, /ledger/],
    [{ ledger: { get() {} } }, /ledger/],
    [{ ledger: new Map(), fingerprint: undefined }, /fingerprint/],
    [{ ledger: new Map(), fingerprint: fingerprint.slice(0, 8) }, /fingerprint/],
    [{ ledger: new Map(), fingerPrint: fingerprint }, /did you mean fingerprint/],
    [{ ledger: new Map(), confirm: undefined }, /confirm/],
  ])('refuses options %#', (options, message) =>
    expect(approve(responses, options)).rejects.toThrow(coded('INVALID_ARGUMENT', message)),
  )

  test('refuses too few responses, even if they are padded with copies and junk', async () => {
    const padded = [responses[0], responses[0], responses[1], null]
    const refusal = coded('TOO_FEW_RESPONSES', /3 responses or more, and 2 count \(2 more were rejected/)
    await expect(approve(padded, { ledger: new Map() })).rejects.toThrow(refusal)
    await expect(decryptPoll(poll, [], shares[0], approvals)).rejects.toThrow(coded('TOO_FEW_RESPONSES'))
    await expect(openPoll(poll, [], parts)).rejects.toThrow(coded('TOO_FEW_RESPONSES'))
  })

  test("refuses another committee's share, even of the same key", async () => {
    const [share] = finish(deal(factorsOf(privateKey), 1, 1)).shares
    await expect(approveCount(poll, [], share, { ledger: new Map() })).rejects.toThrow(coded('WRONG_KEY'))
    await expect(decryptPoll(poll, [], share, approvals)).rejects.toThrow(coded('WRONG_KEY'))
  })

  test('does not decrypt a second count, without one person, on the approvals of the first', async () => {
    const renamed = { ...approvals[0], fingerprint: otherFingerprint }
    const error = await failureOf(decryptPoll(poll, fewer, shares[0], [...approvals, renamed]))
    expect([error.code, error.rejected.map(({ code }) => code)]).toEqual([
      'TOO_FEW_APPROVALS',
      ['WRONG_COUNT', 'WRONG_COUNT', 'WRONG_COUNT', 'BAD_PROOF'],
    ])
  })

  test('does not decrypt on the approvals of a mere threshold, on copies, or on parts', async () => {
    const list = [approvals[0], approvals[1], approvals[1], parts[1], { ...parts[1], powers: undefined }]
    const error = await failureOf(decryptPoll(poll, responses, shares[0], list))
    expect(error).toEqual(coded('TOO_FEW_APPROVALS', /from 3 trustees, got 2; approvals\[2\]/))
    expect(codesOf(error.rejected)).toEqual([
      [2, 'DUPLICATE_RESPONSE'],
      [3, 'MALFORMED'],
      [4, 'BAD_PROOF'],
    ])
  })
})

describe('the audit fails', () => {
  test('if a response is taken out of the record', async () => {
    const error = await failureOf(
      openPoll(poll, fewer, [parts[0], { ...parts[1], fingerprint: otherFingerprint }]),
    )
    expect([error.code, ...error.rejected.map(({ code }) => code)]).toEqual([
      'TOO_FEW_PARTS',
      'WRONG_COUNT',
      'MALFORMED',
    ])
  })

  test("if a part's groups are swapped, or an approval stands in for a part", async () => {
    const list = [parts[0], { ...parts[1], powers: parts[1].powers.toReversed() }, approvals[0], '{']
    const error = await failureOf(openPoll(poll, responses, list))
    expect(error).toEqual(coded('TOO_FEW_PARTS', /from 2 trustees, got 1/))
    expect(codesOf(error.rejected)).toEqual([
      [1, 'BAD_PROOF'],
      [2, 'MALFORMED'],
      [3, 'MALFORMED'],
    ])
  })

  test('at once, for a list that is none or too long', async () => {
    await expect(openPoll(poll, [], parts[0])).rejects.toThrow(
      coded('INVALID_ARGUMENT', /parts must be an array/),
    )
    await expect(openPoll(poll, [], Array(1025))).rejects.toThrow(coded('LIMIT_EXCEEDED'))
  })
})

describe('a ledger', () => {
  const record = (ledger, approved = fingerprint) => recordApproval(ledger, digest, approved)
  const fail = (error) => () => Promise.reject(error)
  const down = new Error('down')

  test('that is slow still takes one of two counts, through two objects', async () => {
    const store = new Map()
    // The second write lands after the first has been read back.
    const writingAfter = (ms) => ({
      get: async (name) => store.get(name),
      set: (name, value) => setTimeout(name === key ? ms : 0).then(() => store.set(name, value)),
    })
    const outcomes = await Promise.allSettled([
      record(writingAfter(5)),
      record(writingAfter(20), otherFingerprint),
    ])
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual([undefined, 'ALREADY_APPROVED'])
    expect(store.get(key)).toBe(fingerprint)
  })

  test('on Keyv with its store down gives no approval', async () => {
    const store = { get: fail(down), set: fail(down), delete: fail(down), clear: fail(down) }
    const ledger = new Keyv({ store }).on('error', () => {})
    await expect(approve(responses.slice(0, 3), { ledger })).rejects.toThrow(coded('LEDGER_FAILED'))
  })

  test.each([
    [[0], 'ALREADY_APPROVED'],
    [[0, 1, 2], 'LEDGER_FAILED'],
    [[0, 2, 3], 'LEDGER_FAILED'],
  ])('that misses the reads %o, and then is back, keeps its first count', async (missed, code) => {
    const store = new Map([[key, otherFingerprint]])
    let reads = 0
    const get = async (name) => (missed.includes(reads++) ? undefined : store.get(name))
    await expect(record({ get, set: store.set.bind(store) })).rejects.toThrow(coded(code))
    expect(store.get(key)).toBe(otherFingerprint)
  })

  test.each([
    ['forgets', { get: () => null, set: () => true }],
    ['cannot be read', { get: fail(down), set() {} }],
    ['cannot be written', { get() {}, set: fail(down) }],
    ['holds something else', new Map([[key, '']])],
    [
      'says that it failed',
      { get: vi.fn().mockReturnValueOnce(undefined).mockReturnValue(fingerprint), set: () => false },
    ],
  ])('that %s has failed', (_, ledger) => expect(record(ledger)).rejects.toThrow(coded('LEDGER_FAILED')))

  test('that another process wrote to first is believed', () => {
    const get = vi.fn().mockReturnValueOnce(undefined).mockReturnValue(otherFingerprint)
    return expect(record({ get, set() {} })).rejects.toThrow(coded('ALREADY_APPROVED'))
  })

  test('has its own errors passed on', async () => {
    const own = new ZerokError('LEDGER_FAILED', 'the file is damaged')
    await expect(record({ get: fail(own), set() {} })).rejects.toBe(own)
    expect((await failureOf(record({ get: fail(down), set() {} }))).cause).toBe(down)
  })
})
