import { format, inspect } from 'node:util'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { answersFromForm, respond } from '../../src/entries/poll.js'
import { readAnswers } from '../../src/poll/answers.js'
import { readQuestions } from '../../src/poll/questions.js'
import { totalsOf } from '../../src/poll/totals.js'
import { readTypedNumber, separatorsOf } from '../../src/poll/typed-number.js'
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

describe('a form from the field', async () => {
  const QUESTIONS = {
    perks: { type: 'choices', options: ['gym', 'bike', 'Red ', 'Cafe\u0301  noir'], min: 0, max: 2 },
    'perks[2]': { type: 'boolean' },
    'days[]': { type: 'choices', options: ['0', '1', '2'], min: 1 },
    'job[office]': { type: 'choice', options: ['Red ', 'Blue'] },
    salary: { type: 'number', min: 0, max: 500000, step: 100 },
    rate: { type: 'number', min: -2000, max: 2000, step: 0.002 },
  }
  const questions = Object.entries(QUESTIONS).map(([name, rest]) => ({ name, optional: true, ...rest }))
  const { poll } = await pollOf({ questions })
  const read = (form, options) =>
    answersFromForm(poll, typeof form === 'string' ? new URLSearchParams(form) : form, options)
  const problemOf = (form, options) => thrownBy(() => read(form, options)).problems[0]

  test.each([
    'perks[]=gym&perks[]=bike',
    'perks[0]=gym&perks[1]=bike',
    'perks.0=gym&perks.1=bike',
    'perks=&perks[]=gym&perks[]=bike',
    'perks=gym&perks[]=bike&perks[other]=a pony&perks_other=x',
    'perks[gym]=on&perks[bike]=1&perks[Red]=0',
    'perks[gym]=gym&perks[bike]=bike',
    { 'perks[]': ['gym', 'bike'] },
    { perks: { 0: 'gym', 25: 'bike' } },
    { perks: { gym: 'on', bike: 'true' } },
    { getAll: (name) => (name === 'perks[]' ? ['gym', 'bike'] : []) },
  ])('has both ticks in %j', (form) => expect(read(form)).toEqual({ perks: ['gym', 'bike'] }))

  test('gives each field to the question that has its name, even once a parser has nested it', () => {
    const expected = { perks: ['gym'], 'perks[2]': true, 'days[]': ['1'], 'job[office]': 'Blue', salary: 100 }
    expect(read('perks[0]=gym&perks[2]=on&days[]=1&job[office]=Blue&salary[]=100')).toEqual(expected)
    const body = { perks: { 0: 'gym', 2: 'on' }, days: ['1'], job: { office: 'Blue' }, salary: ['100'] }
    expect(read(body)).toEqual(expected)
  })

  test('ignores another field, whatever it holds', () => {
    const session = {}
    for (const key of 'abcdefghijklmnopqrstuvwxyz') session[key] = session
    expect(read({ session, salary: '100', 'salary[note]': 'gross' })).toEqual({ salary: 100 })
    expect(read('salary[note]=none&salary.1=100&perks.1=a pony')).toEqual({})
  })

  test('matches an option as a page shows it', () => {
    const answers = read({ perks: ['Red', 'Café noir'], 'job[office]': 'Red' })
    expect(answers).toEqual({ perks: ['Red ', 'Cafe\u0301  noir'], 'job[office]': 'Red ' })
    expect(readAnswers(readQuestions(questions), { 'job[office]': 'Red' })[3]).toEqual([1n, 0n])
  })

  test.each([
    ['salary=61.000', undefined, 61000],
    ['salary=61,000', undefined, 61000],
    ['salary=61.000', 'en', 61000],
    ['salary=600,000', 'de', 600],
    ['rate=1.500', 'de', 1500],
    ['rate=1,500', 'de-AT', 1.5],
    ['rate=1,500', 'en', 1500],
    ['rate=1,500', 'fr', 1.5],
    ['rate=1.5', 'de', 1.5],
  ])('reads %s under the locale %s', (form, locale, value) => {
    expect(Object.values(read(form, { locale }))).toEqual([value])
  })

  test.each([
    ['perks[gmy]=on', { code: 'UNKNOWN_OPTION' }],
    ['perks=Red&perks=Red+', { code: 'REPEATED_OPTION' }],
    ['perks=gym&perks=bike&perks=Red', { code: 'TOO_MANY_OPTIONS', min: 0, max: 2 }],
    ['days[0]=1', { code: 'WRONG_TYPE' }],
    [{ salary: { gross: '100' } }, { code: 'WRONG_TYPE' }],
    [{ perks: { name: 'cv.pdf', size: 5 } }, { code: 'WRONG_TYPE' }],
    ['perks[2]=maybe', { code: 'NOT_YES_OR_NO' }],
    ['salary=100&salary=200', { code: 'SEVERAL_ANSWERS' }],
    ['salary=61k', { code: 'NOT_A_NUMBER' }],
    ['salary=1e999', { code: 'TOO_MANY_DIGITS' }],
    ['salary=-100', { code: 'OUT_OF_RANGE', min: 0, max: 500000 }],
    ['rate=9,999.5', { code: 'OUT_OF_RANGE', min: -2000, max: 2000 }],
    ['salary=61.050', { code: 'OFF_STEP', min: 0, max: 500000, step: 100, nearest: [61000, 61100] }],
    ['rate=-0.0031', { code: 'OFF_STEP', nearest: [-0.004, -0.002] }],
    ['rate=1e-300', { code: 'OFF_STEP', nearest: [0, 0.002] }],
    ['salary=600,000', { code: 'AMBIGUOUS_NUMBER', spellings: ['600000', '600'] }],
    ['rate=-1,500', { code: 'AMBIGUOUS_NUMBER', spellings: ['-1500', '-1,5'] }],
  ])('has what a translation needs for %j', (form, expected) => {
    const problem = problemOf(form)
    for (const [name, value] of Object.entries(expected)) expect(problem[name]).toEqual(value)
  })

  test('has a code for what is missing', () => {
    expect(errorFor({ ...good, salary: null, days: [] }).problems).toMatchObject([
      { code: 'MISSING' },
      { code: 'TOO_FEW_OPTIONS', min: 1, max: 2 },
    ])
  })

  test('takes either spelling of an ambiguous number, in any locale', () => {
    const { spellings } = problemOf('rate=1.234')
    for (const locale of [undefined, 'de', 'en']) {
      expect(spellings.map((rate) => read({ rate }, { locale }).rate)).toEqual([1234, 1.234])
    }
  })

  test('is not settled by a locale that has no such mark, or that nobody knows', () => {
    for (const locale of ['fr', 'qaa'])
      expect(problemOf('rate=1.500', { locale }).code).toBe('AMBIGUOUS_NUMBER')
    for (const options of [{ locale: 'de_DE' }, { locale: 5 }, { local: 'de' }]) {
      expect(() => read('', options)).toThrow(coded('INVALID_ARGUMENT', /locale/))
    }
  })

  test('leaves no trace of an answer in a log', () => {
    const error = thrownBy(() => read('salary=77750&rate=1,778'))
    expect([error.problems[0].nearest, error.problems[1].spellings]).toEqual([
      [77700, 77800],
      ['1778', '1,7780'],
    ])
    error.stack = ''
    const logs = [
      inspect(error, { depth: null, showHidden: true }),
      format('%o', error),
      JSON.stringify(error),
    ]
    expect(`${logs} ${JSON.stringify(structuredClone(error.problems))}`).not.toMatch(/77/)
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
    ['١٢٣', 123],
    ['۱۲۳', 123],
    ['१२३', 123],
    ['𝟙𝟚𝟛', 123],
    ['－１２．５', -12.5],
    ['١٬٢٣٤', 1234],
    ['١٫٢٣٤', 1.234],
    ['\u200e-5\u200b', -5],
    ['1,50,000', 150000],
    ['1,23,45,678.9', 12345678.9],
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

  test('is read as each locale writes it, given that locale', () => {
    const tags = 'en de fr de-CH en-IN es pt-BR ru ar-EG ar-MA fa he bn mr my th-u-nu-thai sv'.split(' ')
    const range = { min: -1e9, max: 1e9, step: 0.001 }
    for (const tag of tags) {
      const [{ format }, separators] = [new Intl.NumberFormat(tag), separatorsOf(tag)]
      for (const value of [0, 1.234, 1234, -61000, 61.5, 150000, 12345678.901]) {
        expect(readTypedNumber(format(value), range, separators), tag).toBe(value)
      }
    }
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
