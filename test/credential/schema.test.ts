import { afterEach, describe, expect, test, vi } from 'vitest'
import { readTime } from '../../src/credential/dates.js'
import { fieldsOf } from '../../src/credential/record.js'
import { readRequest } from '../../src/credential/request.js'
import { readSchema } from '../../src/credential/schema.js'
import { readCredential } from '../../src/entries/credential.js'
import { revive } from '../../src/message/revive.js'
import { publicKey } from '../keys.js'
import { coded } from '../support.js'
import { issued, rejects, roundTrip, type } from './support.js'

afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

/** What `issue` would certify, by name. */
const certifiedOf = (record, schema = {}) =>
  Object.fromEntries(fieldsOf(record, readSchema(schema)).map(({ name, form }) => [name, revive(form)]))
const as = (rule, x) => certifiedOf({ x }, { x: rule }).x
const decimal = (text) => ({ toJSON: () => text })

/** As Day.js and Moment are: its JSON is in UTC, or null if it is invalid. */
class Wrapped {
  constructor(text, minutes) {
    Object.assign(this, { text, minutes })
  }
  toDate() {
    return new Date(this.text)
  }
  toJSON() {
    return this.toDate().toJSON()
  }
  utcOffset() {
    return this.minutes
  }
}
/** As Firestore's Timestamp is: its JSON is no text. */
class Timestamp {
  constructor(text) {
    this.seconds = Date.parse(text) / 1000
  }
  toDate() {
    return new Date(1000 * this.seconds)
  }
}
/** As Temporal's ZonedDateTime is. */
const zoned = (text, exact = text.replace(/\[.*/, ''), nanoseconds = 0n) => ({
  epochMilliseconds: Date.parse(exact),
  epochNanoseconds: BigInt(Date.parse(exact)) * 1_000_000n + nanoseconds,
  toJSON: () => text,
})
const oldBerlin = zoned('1880-01-01T00:00:00+00:53[Europe/Berlin]', '1879-12-31T23:06:32Z')
const tooFine = zoned('2008-01-01T00:00:00.000000001+00:00[UTC]', '2008-01-01', 1n)
class Long {
  __isLong__ = true
  constructor(digits) {
    this.toString = () => digits
  }
}

test.each([
  ['day', '2001-04-12', '2001-04-12'],
  ['day', new Date('0001-01-01T00:00:00Z'), '0001-01-01'],
  ['instant', new Date(1), '1970-01-01T00:00:00.001Z'],
  ['instant', '2001-04-12 09:30:00.123999+02', '2001-04-12T07:30:00.123Z'],
  ['day', new Wrapped('2008-01-01T00:00:00Z'), '2008-01-01'],
  ['day', new Wrapped('2008-01-01T00:00:00+05:45', 345), '2008-01-01'],
  ['day', decimal('2008-01-01T00:00:00.000+05:45'), '2008-01-01'],
  ['day', Object.assign(new Wrapped('2008-01-01T12:00:00Z'), decimal('2008-01-01')), '2008-01-01'],
  ['day', oldBerlin, '1880-01-01'],
  ['instant', new Timestamp('2008-01-01T09:30:00Z'), '2008-01-01T09:30:00.000Z'],
  ['instant', { toJSDate: () => new Date(1) }, '1970-01-01T00:00:00.001Z'],
  ['instant', oldBerlin, '1879-12-31T23:06:32.000Z'],
  ['instant', { ...tooFine, ...decimal('2008-01-01T00:00:00.000000001Z') }, '2008-01-01T00:00:00.000Z'],
  ['instant', '2008-01-01T00:00:00+09:00[Asia/Tokyo][u-ca=japanese]', '2007-12-31T15:00:00.000Z'],
  ['number', decimal({ $numberDecimal: '1.250E+3' }), 1250],
  ['number', { $numberLong: '-12' }, -12],
  ['number', decimal(4), 4],
  ['number', new Long('12'), 12],
  ['number', 12.5, 12.5],
  ['number', -7n, -7],
  ['number', 10n ** 20n, 1e20],
  ['number', '12.50', 12.5],
  ['number', '-0.00', 0],
  ['number', '+.1E-2', 0.001],
  ['number', '9007199254740992', 2 ** 53],
  ['number', decimal('1e+21'), 1e21],
  ['text', 'Zu\u0308rich', 'Z\u00fcrich'],
  ['list', ['b', 1, 'b', null, new Date(0)], ['b', 1, 'b', null, '1970-01-01T00:00:00.000Z']],
  [['number'], ['1.50', null], [1.5, null]],
  ...['day', 'instant', 'number', 'text', 'list', ['day'], { a: 'day' }].map((rule) => [rule, null, null]),
])('%j takes %o', (rule, value, expected) => {
  expect(as(rule, value)).toEqual(expected)
})

test.each([
  ['day', '2001-02-30', /no such day/],
  ['day', '2001-04-12T00:00:00Z', /has a time/],
  ['day', '12.04.2001', /must be a day/],
  ['day', new Date('2001-04-12T09:30:01Z'), /no day begins/],
  ['day', new Date(Number.NaN), /invalid Date/],
  ['day', new Date('+010000-01-01T00:00:00Z'), /year/],
  ['day', Infinity, /must be a day/],
  ['day', new Wrapped('2001-04-12T09:30:01Z', 60), /no day begins/],
  ['day', new Wrapped('soon'), /invalid Date/],
  ['day', tooFine, /no day begins/],
  ['instant', tooFine, /finer than a millisecond/],
  ['instant', '2001-04-12T09:30:00[Europe/Berlin]', /no zone/],
  ['instant', { toDate: (zone) => new Date(zone ?? 0) }, /must be an instant/],
  ['instant', { toDate: () => BigInt('x') }, /must be an instant/],
  ['number', decimal({ $numberDecimal: '0.1000000000000000000001' }), /digits/],
  ['number', decimal({ $numberDecimal: 'NaN' }), /not finite/],
  ['number', new Long('9007199254740993'), /digits/],
  ['number', { $numberDecimal: '1', currency: 'EUR' }, /must be a number/],
  ['number', decimal({ $timestamp: '1' }), /must be a number/],
  ['instant', '2001-04-12', /no time/],
  ['instant', '2001-04-12 09:30:00', /no zone/],
  ['instant', '0000-01-01T00:00+01', /year/],
  ['instant', 987067800, /must be an instant/],
  ['number', '9007199254740993', /digits/],
  ['number', '0.12345678901234567890', /digits/],
  ['number', 2n ** 60n, /digits/],
  ['number', '1e400', /digits/],
  ['number', '1e-400', /digits/],
  ...[Number.NaN, Infinity, 'NaN', '', ' 1', '0x10', '1,5', '$12.50'].map((value) => [
    'number',
    value,
    /plain decimal/,
  ]),
  ['number', true, /must be a number/],
  ['text', 42, /must be a string/],
  ['list', '{a,b}', /must be an array/],
  ['list', ['a', undefined], /\[1\] is undefined/],
  [['text'], new Array(1), /\[0\] is undefined/],
  [['day'], ['2001-04-12', 'soon'], /\[1\] must be a day/],
  [{}, [], /must be an object/],
  [{}, new Date(0), /must be an object/],
])('%j refuses %o, by name', (rule, value, message) => {
  expect(() => as(rule, value)).toThrow(coded('INVALID_ARGUMENT', message))
  expect(() => as(rule, value)).toThrow(/^the field "x"/)
})

describe('a schema', () => {
  test.each([
    [{ x: 'date' }, /type for the field "x"/],
    [{ x: undefined }, /type for the field "x"/],
    [{ x: 'constructor' }, /type for/],
    [{ x: ['list'] }, /type for/],
    [{ x: ['day', 'text'] }, /type for/],
    [{ x: new Map() }, /type for/],
    [{ x: { y: 'dya' } }, /type for the field "x.y"/],
    [new Map([['x', 'day']]), /plain object/],
    [{ y: 'day' }, /"y" is in the schema, and not in the record/],
    [{ gone: 'day' }, /"gone" is in the schema/],
    [{ toString: 'text' }, /"toString" is in the schema/],
    [{ nested: { y: 'day' } }, /"nested.y" is in the schema/],
  ])('is refused, case %#', (schema, message) => {
    expect(() => certifiedOf({ x: null, gone: undefined, nested: {} }, schema)).toThrow(
      coded('INVALID_ARGUMENT', message),
    )
  })

  test('that is undefined or endless is refused', async () => {
    const endless = {}
    endless.x = endless
    await rejects(issued({ x: 1 }, { schema: undefined }), 'INVALID_ARGUMENT', /schema/)
    await rejects(issued({ x: 1 }, { schema: endless }), 'LIMIT_EXCEEDED', /schema/)
  })
})

describe('a nested object', () => {
  test('gives the whole as the schema made it, and each property', () => {
    const record = { a: { n: '1.0', gone: undefined, deep: { t: 'x' }, flat: { u: 1 } } }
    expect(certifiedOf(record, { a: { n: 'number', deep: {} } })).toStrictEqual({
      a: { deep: { t: 'x' }, flat: { u: 1 }, n: 1 },
      'a.deep': { t: 'x' },
      'a.deep.t': 'x',
      'a.flat': { u: 1 },
      'a.n': 1,
    })
  })

  test('may have any key but one with a dot', () => {
    const fields = certifiedOf({ a: JSON.parse('{ "__proto__": 1, "": 2 }') }, { a: {} })
    expect([fields['a.__proto__'], fields['a.'], Object.keys(fields.a)]).toEqual([1, 2, ['', '__proto__']])
    expect(() => certifiedOf({ a: { 'b.c': 1 } }, { a: {} })).toThrow(
      coded('INVALID_ARGUMENT', /"a.b.c" has a dot/),
    )
  })

  test.each([{ country: 'FR' }, {}, null])('lets no top-level name pose as a property of %j', (address) => {
    const record = { address, 'address.country': 'DE' }
    expect(() => certifiedOf(record, { address: {} })).toThrow(
      coded('INVALID_ARGUMENT', /would pass for a property/),
    )
    expect(certifiedOf(record)).toEqual(record)
  })

  test('answers to the same name as a flat field, and only it needs version 2', async () => {
    const nested = await issued({ address: { country: 'DE', city: 'Bonn' } }, { schema: { address: {} } })
    const flat = await issued(
      { 'address.country': 'DE', 'address.city': 'Bonn' },
      { schema: { 'address.city': 'text' }, leaves: 16 },
    )
    const request = { reveal: ['address.city'], claims: { 'address.country': { oneOf: ['DE'] } } }
    for (const made of [nested, flat])
      expect(await roundTrip(made, request)).toEqual({ 'address.city': 'Bonn' })
    expect([nested.v, flat.v]).toEqual([2, 1])
    expect((await readCredential(nested, publicKey)).record).toEqual({
      address: { country: 'DE', city: 'Bonn' },
    })
  })
})

describe('leaves', () => {
  const schema = { roles: 'list' }
  const withRoles = (count) => ({ roles: Array.from({ length: count }, (_, i) => i) })

  test("fixes their number, so that a list's length does not show", async () => {
    const made = await Promise.all([0, 15].map((count) => issued(withRoles(count), { schema, leaves: 16 })))
    expect(made.map(({ header }) => header.leaves.length)).toEqual([16, 16])
    await rejects(issued(withRoles(16), { schema, leaves: 16 }), 'LIMIT_EXCEEDED', /needs 17 leaves.*is 16/)
  })

  test('are at most 256, with members and parts', async () => {
    expect((await issued(withRoles(255), { schema })).header.leaves).toHaveLength(256)
    await rejects(issued({ ...withRoles(255), a: 1 }, { schema }), 'LIMIT_EXCEEDED', /257/)
    await rejects(issued(withRoles(256), { schema }), 'LIMIT_EXCEEDED', /"roles".*255/)
  })

  test.each([undefined, 0, -8, 12, 264, '16'])('cannot be %j', (leaves) =>
    rejects(issued({ a: 1 }, { leaves }), 'INVALID_ARGUMENT', /multiple of 8/),
  )
})

describe('a Date at local midnight', () => {
  test.each([
    ['Europe/Berlin', '2007-12-31T23:00:00Z', '2008-01-01'],
    ['Europe/Berlin', '1879-12-31T23:06:32Z', '1880-01-01'],
    ['Pacific/Kiritimati', '2007-12-31T10:00:00Z', '2008-01-01'],
    ['America/Los_Angeles', '2008-01-01T08:00:00Z', '2008-01-01'],
    ['America/Los_Angeles', '2008-01-01T00:00:00Z', '2008-01-01'],
    ['America/Sao_Paulo', '2017-10-15T03:00:00Z', '2017-10-15'],
  ])('in %s, %s is the day %s, and a millisecond later is none', (zone, instant, day) => {
    vi.stubEnv('TZ', zone)
    expect(as('day', new Date(instant))).toBe(day)
    expect(() => as('day', new Date(Date.parse(instant) + 1))).toThrow(/no day begins/)
  })

  test('with no type gives one warning for its field, which names the cure and not the date', () => {
    vi.stubEnv('TZ', 'Europe/Berlin')
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const midnight = new Date(2008, 0, 1)
    const record = {
      born: midnight,
      deep: [{ on: new Map([[1, midnight]]) }],
      outer: { inner: midnight },
      days: [midnight],
      typed: midnight,
      meant: midnight,
      utc: new Date('2008-01-01'),
      noon: new Date(2008, 0, 1, 12),
    }
    const schema = { outer: {}, days: 'list', typed: 'day', meant: 'instant' }
    expect([1, 2].map(() => certifiedOf(record, schema).born)).toEqual(
      Array(2).fill('2007-12-31T23:00:00.000Z'),
    )
    const named = warn.mock.calls.map(([text]) => /^\D*the field "(.*?)".*schema.*'day'\D*$/.exec(text)?.[1])
    expect(named).toEqual(['born', 'deep', 'outer.inner', 'days'])
  })

  test('gives one in a claim too', () => {
    vi.stubEnv('TZ', 'Europe/Berlin')
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    for (const max of [new Date(2008, 0, 1), new Date(2009, 0, 1)])
      readRequest({ type, claims: { since: { max } } })
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/"since".*as text/)]])
  })
})

const boundOf = (max) => readRequest({ type, claims: { a: { max } } }).wanted[0].condition.values[1]

/** The warnings that `work` gives. */
function warningsOf(work) {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  work()
  return warn.mock.calls.map(([text]) => text)
}

describe("another library's instant", () => {
  test('is a day at local midnight, and with no type is certified as its JSON, with a warning', () => {
    vi.stubEnv('TZ', 'Europe/Berlin')
    const midnight = '2007-12-31T23:00:00.000Z'
    const record = {
      wrapped: new Wrapped(midnight),
      stamp: new Timestamp(midnight),
      tokyo: zoned('2008-01-01T00:00:00+09:00[Asia/Tokyo]'),
      behindJson: decimal({ on: new Date(midnight) }),
      invalid: new Wrapped('soon'),
      noon: new Wrapped('2008-01-01T11:00:00Z', 60),
      plainDay: decimal('2008-01-01'),
    }
    expect([as('day', record.wrapped), as('day', record.stamp)]).toEqual(['2008-01-01', '2008-01-01'])
    expect(warningsOf(() => expect(certifiedOf(record)).toEqual(JSON.parse(JSON.stringify(record))))).toEqual(
      [
        ...['wrapped', 'stamp', 'tokyo', 'behindJson'].map((name) =>
          expect.stringContaining(`"${name}": a Date at local midnight`),
        ),
        expect.stringContaining('"invalid": an invalid date'),
      ],
    )
  })

  test.each([
    new Wrapped('2001-04-12T09:30:00Z'),
    new Timestamp('2001-04-12T09:30:00Z'),
    zoned('2001-04-12T18:30:00+09:00[Asia/Tokyo]'),
  ])('is a bound, an expiry or now, case %#', (instant) => {
    expect(readTime(instant, 'now')).toBe(Date.parse('2001-04-12T09:30:00Z'))
    expect(boundOf(instant)).toBe(boundOf('2001-04-12T09:30:00Z'))
  })

  test('is no bound if it is invalid, or if its JSON says another time', () => {
    expect(() => boundOf(new Wrapped('soon'))).toThrow(coded('INVALID_ARGUMENT', /max is an invalid Date/))
    expect(() => boundOf(oldBerlin)).toThrow(coded('INVALID_ARGUMENT', /toInstant/))
  })
})

describe("a model's instance", () => {
  const internals = { $__: {}, $isNew: false, _doc: { name: 'Ada', password: 'hunter2' } }

  test('that was spread gives a warning, at any depth, which names the cure and no value', () => {
    const warnings = warningsOf(() => {
      expect(certifiedOf(internals)).toEqual(internals)
      certifiedOf(
        { users: [internals], row: { dataValues: {}, _previousDataValues: {} }, _doc: {} },
        { row: {} },
      )
      certifiedOf({ whole: { ...internals, toJSON: () => ({ name: 'Ada' }) } })
    })
    expect(warnings).toEqual([
      expect.stringMatching(/the record: .*Mongoose.*toObject\(\)/),
      expect.stringMatching(/"users": .*Mongoose/),
      expect.stringMatching(/"row": .*Sequelize.*toJSON\(\)/),
    ])
    expect(warnings.join()).not.toContain('hunter2')
  })

  test('is refused, with the method to call', () => {
    const toJSON = () => ({ name: 'Ada' })
    expect(() => certifiedOf({ toJSON, toObject: toJSON })).toThrow(
      coded('INVALID_ARGUMENT', /its toObject\(\)/),
    )
    expect(() => certifiedOf({ toJSON })).toThrow(coded('INVALID_ARGUMENT', /its toJSON\(\)/))
  })
})

describe('a time as text', () => {
  test.each([
    '2001-04-12 09:30:00+00',
    '2001-04-12T09:30Z',
    '2001-04-12t09:30:00z',
    '2001-04-12T10:30:00+0100',
    '2001-04-12 06:00:00.0009 -03:30',
    '2001-04-12 10:23:28+00:53:28',
    '2001-04-12 09:30:00 UTC',
    '2001-04-12T11:30:00+02:00[Europe/Berlin]',
  ])('may be spelt %s in a bound, an expiry or now', (text) => {
    expect(readTime(text, 'now')).toBe(Date.parse('2001-04-12T09:30:00Z'))
    expect(boundOf(text)).toBe(boundOf('2001-04-12T09:30:00Z'))
  })

  test.each([
    ['2001-04-12T09:30:00', /no zone/],
    ['2001-02-30T09:30Z', /no such day/],
    ['2001-04-12T24:00Z', /no such time/],
    ['2001-04-12T09:30+24', /no such zone/],
    ['2001-04-12T09:30+1', /no such zone/],
    ['2001-04-12 09:30 CET', /text such as/],
  ])('is refused as %s', (text, message) => {
    expect(() => readTime(text, 'now')).toThrow(coded('INVALID_ARGUMENT', message))
  })
})
