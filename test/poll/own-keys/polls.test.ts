// Polls of version 2, from their questions to their results.
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { checkResponse, createPoll, readPoll, respond, respondentOf } from '../../../src/entries/poll.js'
import { checkResponses, readStoredResponse } from '../../../src/poll/response.js'
import { coded, SLOW, seeded } from '../../support.js'
import { committee as dealt, pollOf as dealtPollOf } from '../support.js'
import { committeeOf, openedByKeys, PAY, pollOf, responsesOf, times } from './support.js'

const [gender, salary] = PAY

describe('a poll', () => {
  test('has an introduction, a language and its trustees', async () => {
    const { poll } = await pollOf({ text: 'Why we ask.', language: 'de-CH-1996', questions: PAY })
    expect([poll.v, readPoll(JSON.stringify(poll))]).toMatchObject([
      2,
      {
        text: 'Why we ask.',
        language: 'de-CH-1996',
        trustees: 2,
        questions: PAY,
        keys: [{ name: 'Trustee 1' }, {}],
      },
    ])
    expect(() => readPoll({ ...poll, v: 1 })).toThrow(coded('INVALID_POLL', /must be 2, as in its committee/))
    expect(() => readPoll({ ...poll, committee: JSON.stringify(poll.committee) })).toThrow(
      coded('INVALID_POLL', /object/),
    )
  })

  const optionals = (count) =>
    times(count, (i) => ({ name: `n${i}`, type: 'number', min: 0, max: 1, optional: true }))
  const wide = times(79, (i) => ({ name: `w${i}`, type: 'number', min: 0, max: 2 ** 50, by: 'gender' }))

  test.each([
    [
      { questions: [gender, { ...salary, by: 'Gender' }] },
      'INVALID_POLL',
      /no question has exactly that name/,
    ],
    [{ questions: [gender, { ...salary, by: 'salary' }] }, 'INVALID_POLL', /type choice, not number/],
    [{ questions: [{ ...gender, type: 'choices' }, salary] }, 'INVALID_POLL', /not choices/],
    [{ questions: [{ ...gender, optional: true }, salary] }, 'INVALID_POLL', /prefer not to say/],
    [{ questions: [gender, { ...salary, spread: true }] }, 'INVALID_POLL', /spread/],
    [{ questions: [gender, { ...salary, by: ['gender'] }] }, 'INVALID_POLL', /by in question "salary"/],
    [{ questions: [{ ...gender, by: 'gender' }] }, 'INVALID_POLL', /unknown name "by"/],
    [
      { questions: [{ ...gender, options: times(9, String) }, salary] },
      'LIMIT_EXCEEDED',
      /at most 8 options/,
    ],
    [{ questions: [gender, ...wide] }, 'LIMIT_EXCEEDED', /4096 variables, about .* got 4269/],
    [{ questions: optionals(128) }, 'LIMIT_EXCEEDED', /129 ciphers for each of 2 trustees.*fewer/],
    [{ text: ' ' }, 'INVALID_POLL', /text/],
    [{ text: 'x'.repeat(4097) }, 'LIMIT_EXCEEDED', /text/],
    [{ language: 'de_CH' }, 'INVALID_POLL', /language must be a tag/],
    [{ language: `de${'-abcdefg'.repeat(4)}-a` }, 'INVALID_POLL', /at most 35/],
    [{ onWarning: true }, 'INVALID_ARGUMENT', /onWarning/],
    [
      { committee: dealt, questions: PAY },
      'INVALID_POLL',
      /allow by in question "salary": make a poll of version 2/,
    ],
    [{ committee: dealt, text: 'Why' }, 'INVALID_POLL', /allow text: .*generateTrusteeKeys/],
    [{ committee: dealt, language: 'de' }, 'INVALID_POLL', /allow language/],
  ])('is refused before any code is made, case %#', async (options, code, message) => {
    const onProgress = vi.fn()
    await expect(pollOf({ ...options, onProgress })).rejects.toThrow(coded(code, message))
    expect(onProgress).not.toHaveBeenCalled()
  })

  test('may have 256 ciphers, and a choice of 8 as by', async () => {
    expect(readPoll((await pollOf({ questions: optionals(127) })).poll).questions).toHaveLength(127)
    const { poll } = await pollOf({ questions: [{ ...gender, options: times(8, String) }, salary] })
    expect(readPoll(poll).questions[1].by).toBe('gender')
  })

  test("warns of an optional number under a dealer's committee alone", async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const options = { title: 'Pay', invite: 5, committee: dealt, questions: optionals(1) }
    await createPoll({ ...options, committee: committeeOf(2, 4) })
    await createPoll({ ...options, questions: [{ name: 'q', type: 'boolean', optional: true }] })
    await createPoll(options)
    const { calls } = warn.mock
    warn.mockRestore()
    expect(calls).toEqual([[expect.stringMatching(/question "n0".*exact answer is published.*version 2/)]])
  })
})

describe.each([
  [1, dealtPollOf],
  [2, pollOf],
])('a collector of version %i', async (_, make) => {
  const { poll, codes } = await make({ invite: { a: 3, b: 3 } })
  const { response, receipt } = respond(poll, { happy: true }, codes.b[0])
  const line = JSON.stringify(response)
  const reversed = (object) => Object.fromEntries(Object.entries(object).reverse())
  const forged = { ...response, proof: { ...response.proof, p: response.proof.p.toReversed() } }

  test('is given one line to store, however the response was spelt', () => {
    // As it came, this would be read back as the responses that it quotes.
    const smuggling = `{"v":[\n${line}\n,\r${line}\n],${line.slice(1).replace('poll', '\\u0070oll')}${' '.repeat(999)}`
    for (const sent of [smuggling, reversed({ ...response, proof: reversed(response.proof) })]) {
      expect(checkResponse(poll, sent)).toEqual({ ...respondentOf(poll, sent), group: 'b', receipt, line })
    }
  })

  test('learns whose a response says it is with no arithmetic, and only a check shows that it is', async () => {
    expect(respondentOf(poll, forged)).toEqual(respondentOf(poll, line))
    expect(() => respondentOf(poll, { ...response, key: response.proof.p[0] })).toThrow(coded('NOT_INVITED'))
    expect(await checkResponses(poll, [forged, poll, line])).toEqual([
      { code: 'BAD_PROOF', message: expect.any(String) },
      { code: 'MALFORMED', message: 'expected a response, got a poll' },
      readStoredResponse(poll, line),
    ])
  })
})

describe('no lone salary is decrypted', () => {
  test('if it is the only answer to an optional question', async () => {
    const { poll, codes } = await pollOf({
      questions: [{ ...salary, by: undefined, optional: true, spread: true }],
    })
    const opened = await openedByKeys(poll, responsesOf(poll, codes, [{ salary: 61000 }, {}, {}]))
    expect([opened.totals, opened.answers.salary]).toEqual([
      [],
      { answered: 1, sum: null, mean: null, deviation: null },
    ])
  })

  test("if it is the only woman's", async () => {
    const { poll, codes } = await pollOf({ questions: PAY, invite: 4 })
    const answers = ['man', 'woman', 'man', 'man'].map((gender, i) => ({ gender, salary: 1000 * i }))
    const opened = await openedByKeys(poll, responsesOf(poll, codes, answers))
    expect(opened.answers.salary).toEqual({ answered: 4, sum: 6000, mean: 1500, by: [] })
    expect(opened.totals.map(({ answered }) => answered)).toEqual([4])
  })
})

const MINIMUM = 3
const sum = (numbers) => numbers.reduce((total, x) => total + x, 0)
const CHOICES = { side: ['__proto__', '2', '1'], floor: ['up', 'down'] }

const numbers = fc.record({
  min: fc.integer({ min: -50, max: 50 }),
  step: fc.constantFrom(1, 0.5, 1000),
  steps: fc.integer({ min: 1, max: 40 }),
  optional: fc.boolean(),
  by: fc.constantFrom(undefined, 'side', 'side', 'floor'),
  spread: fc.boolean(),
})
const people = fc.record({
  group: fc.constantFrom('a', 'a', 'b', 'b', 'c'),
  side: fc.constantFrom(...CHOICES.side),
  floor: fc.constantFrom(...CHOICES.floor),
  marks: fc.array(fc.option(fc.oneof(fc.constantFrom(0, 40), fc.nat(40)), { freq: 3 }), {
    minLength: 3,
    maxLength: 3,
  }),
})

const agreesWithPlainCount = fc.asyncProperty(
  fc.constantFrom([2, 2], [2, 3], [3, 4]),
  fc.array(numbers, { minLength: 1, maxLength: 3 }),
  fc.array(people, { minLength: MINIMUM, maxLength: 14, size: 'max' }),
  async ([threshold, count], settings, everyone) => {
    const asked = settings.map(({ min, step, steps, optional, by, spread }, i) => {
      return {
        name: `n${i}`,
        type: 'number',
        min,
        max: min + step * steps,
        step,
        optional,
        by,
        spread: spread && !by,
      }
    })
    const choices = Object.entries(CHOICES).map(([name, options]) => ({ name, type: 'choice', options }))
    const answerOf = ({ marks }, i) => {
      const { min, step, steps, optional } = settings[i]
      return optional && marks[i] === null ? null : min + step * Math.min(marks[i] ?? 0, steps)
    }
    const membersOf = (names) => everyone.filter(({ group }) => names.includes(group))
    const invite = Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [name, Math.max(MINIMUM, membersOf([name]).length)]),
    )
    const questions = [asked[0], ...choices, ...asked.slice(1)]
    const { poll, codes } = await pollOf({
      committee: committeeOf(threshold, count),
      approvals: count,
      questions,
      invite,
    })
    const responses = everyone.map((person) => {
      const answers = Object.fromEntries(asked.map(({ name }, i) => [name, answerOf(person, i)]))
      return respond(poll, { ...answers, side: person.side, floor: person.floor }, codes[person.group].pop())
        .response
    })
    const opened = await openedByKeys(poll, responses)

    expect(opened.totals.filter(({ answered }) => answered < MINIMUM)).toEqual([])
    for (const [i, { name, optional, by, spread }] of asked.entries()) {
      const given = (some) => some.map((person) => answerOf(person, i)).filter((answer) => answer !== null)
      function plain(some, isWithheld) {
        const answers = given(some)
        const [answered, mean] = [answers.length, sum(answers) / answers.length]
        const deviation = expect.closeTo(Math.sqrt(sum(answers.map((x) => (x - mean) ** 2)) / answered), 6)
        if (isWithheld) return { answered, sum: null, mean: null, ...(spread && { deviation: null }) }
        return { answered, sum: sum(answers), mean, ...(spread && { deviation }) }
      }

      const { by: classes, ...overall } = opened.answers[name]
      expect(overall).toEqual(plain(everyone, given(everyone).length < MINIMUM))
      const sizes = opened.groups.map(({ names }) => given(membersOf(names)).length)
      const leftOver = sum(sizes.filter((size) => size < MINIMUM))
      // Answers that are too few by themselves join the smallest section that has enough.
      const joined =
        leftOver > 0 && leftOver < MINIMUM
          ? sizes.indexOf(Math.min(...sizes.filter((size) => size >= MINIMUM)))
          : -1
      expect(opened.groups.map(({ answers }) => answers[name])).toEqual(
        opened.groups.map(({ names }, s) =>
          plain(membersOf(names), optional && (sizes[s] < MINIMUM || s === joined)),
        ),
      )
      expect(classes).toEqual(
        by &&
          classes.map(({ options }) => ({
            options,
            ...plain(everyone.filter((person) => options.includes(person[by]))),
          })),
      )
      expect([0, overall.answered]).toContain(sum((classes ?? []).map(({ answered }) => answered)))
      seen.breakdowns += Number(classes?.length > 0)
      seen.withheld += Number(joined >= 0)
    }
    expect(CHOICES.side.map((option) => opened.answers.side.counts[option])).toEqual(
      CHOICES.side.map((option) => everyone.filter(({ side }) => side === option).length),
    )
  },
)
const seen = { breakdowns: 0, withheld: 0 }

test('random questions and answers come to what a plain count gives', {
  ...SLOW,
  timeout: 180_000,
}, async () => {
  await fc.assert(agreesWithPlainCount, seeded(12))
  expect([seen.breakdowns > 0, seen.withheld > 0]).toEqual([true, true])
})
