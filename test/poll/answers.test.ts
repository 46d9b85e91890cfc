import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { answersFromForm, respond } from '../../src/entries/poll.js'
import { readAnswers } from '../../src/poll/answers.js'
import { readQuestions } from '../../src/poll/questions.js'
import { totalsOf } from '../../src/poll/totals.js'
import { readTypedNumber } from '../../src/poll/typed-number.js'
import { coded, seeded } from '../support.js'
import { pollOf, thrownBy } from './support.js'

const { poll, codes } = await pollOf({
  questions: [
    { name: 'salary', type: 'number', min: 0, max: 500000, step: 100 },
    { name: 'office', type: 'choice', options: ['Berlin', 'Lyon'] },
    { name: 'perks', type: 'choices', options: ['gym', 'bike', 'lunch'], max: 2 },
    { name: 'days', type: 'choices', options: ['Mon', 'Fri'], min: 1, optional: true },
    { name: 'agree', type: 'boolean' },
    { name: 'happy', type: 'boolean', optional: true },
  ],
})
const good = { salary: 61000, office: 'Lyon', perks: [], agree: false }
const errorFor = (answers) => thrownBy(() => respond(poll, answers, codes[0]))
const number = (rest) => readQuestions([{ name: 'x', type: 'number', ...rest }])

describe('a wrong answer names its question and never its value', () => {
  test.each([
    ['salary', undefined, 'needs an answer'],
    ['salary', 777700, 'must be a number from 0 to 500000'],
    ['salary', -7700, 'must be a number from 0 to 500000'],
    ['salary', Number.NaN, 'must be a number from 0 to 500000'],
    ['salary', 61077, 'must be a multiple of 100'],
    ['salary', 61000.5, 'must be a multiple of 100'],
    ['salary', '61000', 'must be a number, not text'],
    ['office', 'lyon', 'takes only its own options, spelt exactly as in the poll'],
    ['office', ['Lyon'], "must be an option's text, not an array"],
    ['perks', 'gym', 'must be an array of options, not text'],
    ['perks', ['gym', 'bike', 'lunch'], 'takes at most 2 of its options'],
    ['perks', ['gym', 'gym'], 'takes each option only once'],
    ['days', [], 'takes 1 to 2 of its options'],
    ['agree', 1, 'must be true or false, not a number'],
    ['happy', 'false', 'must be true or false, not text'],
  ])('%s: %o', (question, answer, message) => {
    const error = errorFor({ ...good, [question]: answer })
    expect([error.code, error.message]).toEqual(['INVALID_ANSWER', `question "${question}" ${message}`])
    expect([error.question, error.problems]).toMatchObject([question, [{ question, message }]])
  })
})

test('one error lists every wrong answer', () => {
  const { problems, message } = errorFor({ office: 'Lyon', perks: [] })
  expect(problems.map(({ question }) => question)).toEqual(['salary', 'agree'])
  expect(message).toMatch(/and 1 more/)
})

test('a misspelt name does not skip an optional question, nor does a form pass for answers', () => {
  expect(errorFor({ ...good, hapy: true })).toEqual(coded('INVALID_ANSWER', /did you mean "happy"/))
  for (const answers of [new FormData(), new Map(), null, [], '{}']) {
    expect(errorFor(answers)).toEqual(coded('INVALID_ANSWER', /plain object/))
  }
})

test('nothing inherited is an answer', () => {
  const questions = readQuestions(
    ['constructor', '__proto__'].map((name) => ({ name, type: 'boolean', optional: true })),
  )
  expect(readAnswers(questions, {})).toEqual([null, null])
  expect(readAnswers(questions, JSON.parse('{"__proto__":true,"constructor":null}'))).toEqual([null, [1n]])
})

describe('decimals are exact', () => {
  test.each([
    [{ min: 0, max: 1, step: 0.1 }, 0.3, 3n],
    [{ min: -1.5, max: 1, step: 0.25 }, -0, 6n],
    [{ min: 0.5, max: 9.5 }, 2.5, 2n],
    [{ min: 0, max: 1e-6, step: 1e-8 }, 7e-7, 70n],
    [{ min: 1 - 2 ** 53, max: 2 ** 53 - 1 }, 2 ** 53 - 2, 2n ** 54n - 3n],
  ])('%o', (range, x, steps) => expect(readAnswers(number(range), { x })).toEqual([[steps]]))

  test('so nothing is rounded', () => {
    expect(() => readAnswers(number({ min: 0, max: 1, step: 0.1 }), { x: 0.1 + 0.2 })).toThrow(
      /multiple of 0.1/,
    )
    expect(() => readAnswers(number({ min: 0.5, max: 9.5 }), { x: 2 })).toThrow(/0.5 plus a multiple of 1/)
    expect(() => readAnswers(number({ min: 0, max: 9 }), { x: 2.5 })).toThrow(/whole number/)
  })

  test('in a result too', () => {
    const totalOf = (range, sums, counted) => totalsOf(number(range), [sums], counted).x
    expect(totalOf({ min: 0, max: 1, step: 0.1 }, [3n], 3)).toEqual({ answered: 3, sum: 0.3, mean: 0.1 })
    expect(totalOf({ min: -1, max: 1, step: 0.01 }, [295n], 3).sum).toBe(-0.05)
    expect(totalOf({ min: 0, max: 2 ** 53 - 1 }, [2n ** 54n + 1n], 3).exactSum).toBe('18014398509481985')
    // 10^15 - 1 and 10^15 + 1, whose squares a double could not tell apart.
    const large = totalOf({ min: 0, max: 2e15, spread: true }, [2n * 10n ** 15n, 2n * 10n ** 30n + 2n], 2)
    expect(large).toEqual({ answered: 2, sum: 2e15, mean: 1e15, deviation: 1 })
    const skipped = totalOf({ min: 1, max: 5, spread: true, optional: true }, [0n, 0n, 0n], 3)
    expect(skipped).toEqual({ answered: 0, sum: 0, mean: null, deviation: null })
  })
})

describe('a form', () => {
  const sent = 'salary=61+000&office=Lyon&perks=gym&perks=lunch&agree=on&happy=no&csrf=1'
  const read = (query) => answersFromForm(poll, new URLSearchParams(query))

  test('is read from a FormData, a query, or a parsed body', () => {
    const data = new FormData()
    for (const [name, value] of new URLSearchParams(sent)) data.append(name, value)
    const body = { __proto__: null, ...Object.fromEntries(data), perks: ['gym', 'lunch'] }
    const expected = { salary: 61000, office: 'Lyon', perks: ['gym', 'lunch'], agree: true, happy: false }
    for (const form of [data, new URLSearchParams(sent), body])
      expect(answersFromForm(poll, form)).toEqual(expected)
    expect(() => answersFromForm(poll, sent)).toThrow(coded('INVALID_ARGUMENT', /URLSearchParams/))
  })

  test('sends nothing for a box that is not ticked, and an empty field for no answer', () => {
    expect(read('salary=0&office=Lyon&happy=')).toStrictEqual({
      salary: 0,
      office: 'Lyon',
      perks: [],
      agree: false,
    })
  })

  test.each([
    ['salary=+&office=Lyon', 'salary', /needs an answer/],
    ['salary=0&office=Lyon&agree=', 'agree', /needs an answer/],
    ['salary=150&office=Lyon', 'salary', /multiple of 100/],
    ['salary=600,000&office=Lyon', 'salary', /thousands or decimals/],
    ['salary=0&office=Lyon&office=Berlin', 'office', /several/],
    ['salary=0&office=Lyon&happy=maybe', 'happy', /yes or no/],
  ])('is refused for %s', (query, question, message) => {
    expect(thrownBy(() => read(query)).problems).toMatchObject([
      { question, message: expect.stringMatching(message) },
    ])
  })

  test('is refused for a file', () => {
    expect(() => answersFromForm(poll, { salary: new Blob(['0']), office: 'Lyon' })).toThrow(
      /"salary" must be sent as text/,
    )
  })
})

describe('a typed number', () => {
  const cents = { min: -1e9, max: 1e9, step: 0.01 }

  test.each([
    [' 61000 ', 61000],
    ['61.000,50', 61000.5],
    ['61,000.50', 61000.5],
    ['61\u202f000,5', 61000.5],
    ['61\u2019000.5', 61000.5],
    ['1,234,567', 1234567],
    ['1.234.567', 1234567],
    ['61,5', 61.5],
    ['0,125', 0.125],
    ['1234,567', 1234.567],
    ['.5', 0.5],
    ['\u22127', -7],
    ['-0', 0],
    ['+007', 7],
    ['6.1e4', 61000],
  ])('%s is read', (text, value) => expect(readTypedNumber(text, cents)).toBe(value))

  test.each([
    [['61,000', '61.000', '-1,234'], /thousands or decimals/],
    [
      [
        '61k',
        '€5',
        '5%',
        '0x10',
        'Infinity',
        '1,23,4',
        '1 2',
        '1.234 567',
        '10²',
        '-',
        '--1',
        '5.',
        '1'.repeat(65),
      ],
      /in digits/,
    ],
    [['9007199254740993', '0.30000000000000001', '1e999', '1e-999'], /more digits/],
  ])('%o are refused', (texts, cause) => {
    for (const text of texts) expect(() => readTypedNumber(text, cents), text).toThrow(cause)
  })

  test('has thousandths only where the question asks for them and stops short of thousands', () => {
    expect(readTypedNumber('1,234', { min: 0, max: 10, step: 0.001 })).toBe(1.234)
    expect(() => readTypedNumber('1,234', { min: 0, max: 2000, step: 0.001 })).toThrow(/thousands/)
    expect(() => readTypedNumber('61,000', { min: 0, max: 100, step: 1 })).toThrow(/thousands/)
  })

  test("is never misread, in any country's notation", () => {
    const formats = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'sv-SE', 'en-IN', 'es-ES'].map(
      (tag) => new Intl.NumberFormat(tag),
    )
    const outcomes = new Set()
    const values = fc.tuple(fc.integer({ min: -1e7, max: 1e7 }), fc.constantFrom(1, 10, 100, 1000, 1e5))
    const property = fc.property(values, fc.constantFrom(...formats), ([units, scale], format) => {
      const value = Math.trunc(units / Math.max(1, scale / 100)) / (scale > 1000 ? 1 : scale) + 0
      let read = 'refused'
      try {
        read = readTypedNumber(format.format(value), cents)
      } catch {}
      outcomes.add(typeof read)
      return read === value || read === 'refused'
    })
    fc.assert(property, seeded(1000))
    expect(outcomes.size).toBe(2)
  })
})
