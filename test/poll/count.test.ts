import { createInterface } from 'node:readline'
import { PassThrough, Readable } from 'node:stream'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { checkResponse, countResponses, respond, respondentOf } from '../../src/entries/poll.js'
import { Modulus } from '../../src/math/modulus.js'
import { loadPoll } from '../../src/poll/document.js'
import { sectionsOf } from '../../src/poll/sections.js'
import { Tally } from '../../src/poll/tally.js'
import { finish } from '../../src/turns.js'
import { coded, SLOW, seeded } from '../support.js'
import { agreesWithPlainCount } from './plain-count.js'
import { codesOf, openedByKey, pollOf, responsesTo } from './support.js'

const { poll, codes } = await pollOf()
const made = codes.map((code) => respond(poll, { happy: true }, code))
const responses = made.map(({ response }) => response)
const [first, second] = responses
const count = await countResponses(poll, responses)
const withProof = (change) => ({ ...first, proof: { ...first.proof, ...change } })
const spoilt = { ...first, ciphers: second.ciphers }

test("a respondent's receipt is the collector's, and is in the count", async () => {
  expect(checkResponse(poll, JSON.stringify(first)).receipt).toBe(made[0].receipt)
  const receipts = made.map(({ receipt }) => receipt).sort()
  expect(count).toEqual({ fingerprint: count.fingerprint, counted: 3, receipts, groups: [], rejected: [] })
})

test('the first valid response of a key counts, and an invalid one does not use the key up', async () => {
  const again = respond(poll, { happy: false }, codes[0]).response
  const onCounted = vi.fn()
  const { rejected, receipts } = await countResponses(poll, [spoilt, first, again, first], { onCounted })
  expect(codesOf(rejected)).toEqual([
    [0, 'BAD_PROOF'],
    [2, 'DUPLICATE_RESPONSE'],
    [3, 'DUPLICATE_RESPONSE'],
  ])
  expect(receipts).toEqual([made[0].receipt])
  expect(onCounted.mock.calls).toEqual([
    [{ ...respondentOf(poll, again), index: 1, receipt: made[0].receipt }],
  ])
})

test('the fingerprint follows the poll and the responses that count, and nothing else', async () => {
  const fingerprintOf = async (...rest) => (await countResponses(...rest)).fingerprint
  expect(await fingerprintOf(poll, ['junk', ...responses.toReversed()])).toBe(count.fingerprint)
  expect(await fingerprintOf(poll, responses.slice(1))).not.toBe(count.fingerprint)
  expect(await fingerprintOf(poll, [])).not.toBe(await fingerprintOf({ ...poll, title: 'Another' }, []))
})

test('a batch shares one long power', async () => {
  const spy = vi.spyOn(Modulus.prototype, 'productInStepsVarTime')
  await countResponses(poll, responses)
  const { contexts } = spy.mock
  spy.mockRestore()
  expect(contexts.filter(({ squared }) => squared).length).toBe(1)
})

test('in a poll for anyone, one code gives many responses, and a copy counts once', async () => {
  const open = await pollOf({ invite: 'anyone' })
  const two = responsesTo(open.poll, [open.codes[0], open.codes[0]])
  const { counted, rejected } = await countResponses(open.poll, [...two, two[0]])
  expect([counted, codesOf(rejected)]).toEqual([2, [[2, 'DUPLICATE_RESPONSE']]])
})

describe('a bad response', () => {
  const { proxy: revoked, revoke } = Proxy.revocable({}, {})
  revoke()
  const throwing = (object, name, thrown) =>
    Object.defineProperty({ ...object }, name, {
      enumerable: true,
      get() {
        throw thrown
      },
    })
  const circular = withProof({})
  circular.proof.p = [circular]
  const bad = [
    ['nothing', undefined, /an object/],
    ['a number', 7, /an object/],
    ['an array', [first], /an object/],
    ['a line that is cut short', JSON.stringify(first).slice(0, 900), /ends too soon/],
    ['bytes that are not text', Buffer.of(0xff), /UTF-8/],
    ['a promise that never settles', new Promise(() => {}), /await/],
    ["respond's whole result", made[0], /property response/],
    ['another version', { ...first, v: 2 }, /v in a response must be the number 1, got 2/],
    ['one more property', { ...first, name: 'x' }, /no property but/],
    ['one more in its proof', withProof({ name: 'x' }), /no property but/],
    ['a short key', { ...first, key: 'AAAA' }, /key/],
    ['no cipher', { ...first, ciphers: [] }, /array of 1/],
    ['a cipher too many', { ...first, ciphers: [...first.ciphers, ...first.ciphers] }, /array of 1/],
    ['a cipher of 0', { ...first, ciphers: ['A'.repeat(683)] }, /out of range/],
    ['no proof', { ...first, proof: undefined }, /a proof/],
    ['no signature', withProof({ y: undefined }), /y must/],
    ['a function', withProof({ f() {} }), /f must/],
    ['a circle', circular, /array of 5/],
    ['a huge field', withProof({ f: 'A'.repeat(1e6) }), /no larger/],
    ['a huge sparse array', { ...first, ciphers: new Array(2 ** 32 - 1) }, /no larger/],
    ['a getter that throws', throwing(first, 'key', new Error('secret')), /threw an error$/],
    [
      'a getter that throws a trap',
      { ...first, proof: throwing(first.proof, 'f', revoked) },
      /threw an error$/,
    ],
    ['a revoked proxy', revoked, /threw an error$/],
  ].map(([name, response, message]) => ({ name, response, message, code: 'MALFORMED' }))
  bad.push({
    name: 'a huge line',
    response: ' '.repeat(2 ** 20 + 1),
    message: /limit/,
    code: 'LIMIT_EXCEEDED',
  })

  test.each([...bad.keys()].map((i) => [bad[i].name, i]))('is refused: %s', (_, i) => {
    expect(() => checkResponse(poll, bad[i].response)).toThrow(coded(bad[i].code, bad[i].message))
  })

  test('never stops a count or spoils a sum', async () => {
    const opened = await openedByKey(poll, [...bad.map(({ response }) => response), ...responses])
    expect(opened.count.rejected).toEqual(
      bad.map(({ code, message }, index) => ({ index, code, message: expect.stringMatching(message) })),
    )
    expect([opened.count.fingerprint, opened.answers.happy]).toEqual([
      count.fingerprint,
      { answered: 3, yes: 3, no: 0 },
    ])
  })

  test('cannot show one cipher to the check and another to the sum', async () => {
    const shown = [first.ciphers]
    const shifty = Object.defineProperty({ ...first }, 'ciphers', {
      get: () => shown.pop() ?? ['B'.padEnd(683, 'A')],
    })
    expect((await openedByKey(poll, [shifty, ...responses.slice(1)])).answers.happy.yes).toBe(3)
  })

  test('shares its reason with others, however many wordings there are', () => {
    const tally = new Tally(loadPoll(poll))
    const message = (i) => `a response is not valid JSON: the first fault is at position ${i}`
    finish(tally.add(Array.from({ length: 3000 }, (_, i) => ({ code: 'MALFORMED', message: message(i) }))))
    const messages = finish(tally.close()).rejected.map(({ message }) => message)
    expect([new Set(messages).size, messages[0], messages[2999]]).toEqual([
      1025,
      message(0),
      'it is not a valid response: checkResponse says why',
    ])
  })
})

describe('responses', () => {
  test('may be a stream of lines, a set, or the text of an array', async () => {
    const lines = responses.map((response) => JSON.stringify(response))
    for (const form of [Readable.from(lines), new Set(responses), Buffer.from(`[${lines}]`)]) {
      expect(await countResponses(poll, form)).toEqual(count)
    }
  })

  test.each([
    ['nothing', undefined],
    ['one response', first],
    ['lines that are not split', `${JSON.stringify(first)}\n${JSON.stringify(second)}`],
    ['their bytes', Buffer.from(`${JSON.stringify(first)}\n${JSON.stringify(second)}`)],
    ['a web stream of bytes', new Blob([JSON.stringify(first)]).stream()],
    ['a stream of bytes', Readable.from([Buffer.from('{}')], { objectMode: false })],
  ])('may not be %s', (_, given) =>
    expect(countResponses(poll, given)).rejects.toThrow(coded('INVALID_ARGUMENT', /one response at a time/)),
  )

  test('are read a chunk at a time, with duplicates and positions kept across chunks', async () => {
    let read = 0
    const reports = []
    async function* stream() {
      for (const item of [first, ...Array(2100).fill(null), first, second]) {
        read++
        yield item
      }
    }
    const { counted, rejected } = await countResponses(poll, stream(), {
      onProgress: (...report) => reports.push([...report, read]),
    })
    expect([counted, codesOf(rejected).at(-1)]).toEqual([2, [2101, 'DUPLICATE_RESPONSE']])
    expect(reports.length).toBeGreaterThan(2)
    expect(reports).toEqual(reports.map(([done]) => [done, undefined, done]))
  })

  test('lose no line that readline gives while the poll is being read', async () => {
    const input = new PassThrough()
    const counting = countResponses(poll, createInterface({ input }))
    input.emit('data', 'junk\n')
    input.end()
    expect((await counting).rejected.length).toBe(1)
  })

  test('are let go by a call that fails before it reads them', async () => {
    const cancel = vi.fn()
    await expect(countResponses('{}', new ReadableStream({ cancel }))).rejects.toThrow(coded('INVALID_POLL'))
    expect(cancel).toHaveBeenCalled()
  })

  test('whose source fails give no count', async () => {
    const failure = new Error('the disk failed')
    async function* failing() {
      yield first
      throw failure
    }
    await expect(countResponses(poll, failing())).rejects.toBe(failure)
  })

  test('leave the thread free, and their source is closed at a signal', async () => {
    const closed = vi.fn()
    function* endless() {
      try {
        for (;;) yield null
      } finally {
        closed()
      }
    }
    await expect(countResponses(poll, endless(), { signal: AbortSignal.timeout(1) })).rejects.toThrow(
      /timeout/,
    )
    await vi.waitFor(() => expect(closed).toHaveBeenCalled(), { interval: 1 })
  })

  test('past the limit are refused before any is read', () =>
    expect(
      countResponses(poll, new Array(2 ** 20 + 1), { signal: AbortSignal.timeout(500) }),
    ).rejects.toThrow(coded('LIMIT_EXCEEDED')))
})

test.each([
  ['large groups stand alone, and empty ones are left out', [5, 0, 7], [[0], [2]]],
  ['small groups are pooled', [2, 9, 3], [[0, 2], [1]]],
  ['a pool that is too small joins the smallest large group', [1, 9, 6, 3], [[0, 2, 3], [1]]],
  ['or the first of them at a tie', [6, 6, 4], [[0, 2], [1]]],
  ['all may be small', [2, 2, 1], [[0, 1, 2]]],
])('%s', (_, turnout, sections) => expect(sectionsOf(turnout, 5)).toEqual(sections))

test('random polls with cheats mixed in agree with a plain count', SLOW, () =>
  fc.assert(agreesWithPlainCount, seeded(16)),
)
