// A credential's schema, on the values of real libraries for dates, decimals and models.
import { Temporal as JsTemporal } from '@js-temporal/polyfill'
import Big from 'big.js'
import BigNumber from 'bignumber.js'
import { Decimal128, Double, Int32, Long, Timestamp } from 'bson'
import dayjs from 'dayjs'
import timezone from 'dayjs/plugin/timezone.js'
import utc from 'dayjs/plugin/utc.js'
import Decimal from 'decimal.js'
import { DateTime } from 'luxon'
import moment from 'moment'
import mongoose from 'mongoose'
import pg from 'pg'
import { DataTypes, Sequelize } from 'sequelize'
import { Temporal } from 'temporal-polyfill'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { inspect, readCredential } from '../../src/entries/credential.js'
import { accepted, issued, rejects, shown } from '../credential/support.js'
import { publicKey } from '../keys.js'

dayjs.extend(utc)
dayjs.extend(timezone)

let warn
beforeEach(() => {
  vi.stubEnv('TZ', 'Europe/Berlin')
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
})
afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

const certified = async (record, schema = {}) =>
  (await readCredential(await issued(record, { schema }), publicKey)).record
const refused = (x, type, message) =>
  rejects(issued({ x }, { schema: { x: type } }), 'INVALID_ARGUMENT', message)
const asJson = (value) => JSON.parse(JSON.stringify(value))

const [BERLIN, TOKYO] = ['2007-12-31T23:00:00.000Z', '2007-12-31T15:00:00.000Z']

describe.each([
  ['Day.js', (text) => dayjs(text), BERLIN],
  ['Day.js in Tokyo', (text) => dayjs.tz(text, 'Asia/Tokyo'), TOKYO],
  ['Moment', (text) => moment(text), BERLIN],
  ['Moment in Tokyo', (text) => moment.parseZone(`${text}+09:00`), TOKYO],
  ['Luxon', (text) => DateTime.fromISO(text), BERLIN],
  ['Luxon in Tokyo', (text) => DateTime.fromISO(text, { zone: 'Asia/Tokyo' }), TOKYO],
  ['temporal-polyfill', (text) => Temporal.ZonedDateTime.from(`${text}[Asia/Tokyo]`), TOKYO],
  ['@js-temporal/polyfill', (text) => JsTemporal.ZonedDateTime.from(`${text}[Europe/Berlin]`), BERLIN],
  ['a Temporal.Instant', (text) => Temporal.Instant.from(`${text}+01:00`), BERLIN],
])('%s', (name, at, midnightInUtc) => {
  test('is a day at midnight alone, an instant, and an expiry', async () => {
    const midnight = at('2008-01-01T00:00')
    expect(await certified({ day: midnight, instant: midnight }, { day: 'day', instant: 'instant' })).toEqual(
      {
        day: '2008-01-01',
        instant: midnightInUtc,
      },
    )
    await refused(at('2008-01-01T12:34'), 'day', /no day begins/)
    expect(inspect(await issued({ a: 1 }, { expires: midnight })).expires).toEqual(new Date(midnightInUtc))
    expect(warn).not.toHaveBeenCalled()
  })

  test('with no type is its JSON, with a warning at midnight', async () => {
    const record = { [name]: at('2008-01-01T00:00'), noon: at('2008-01-01T12:34') }
    expect(await certified(record)).toEqual(asJson(record))
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`"${name}": a Date at local midnight`)]])
  })

  test('is a bound that reaches the holder as JSON, with a warning at midnight', async () => {
    const field = `since ${name}`
    const bound = at('2008-01-01T00:00')
    const request = { claims: { [field]: { min: bound, max: bound } } }
    const presentation = await shown(await issued({ [field]: midnightInUtc }), asJson(request))
    expect(await accepted(presentation, request)).toEqual({})
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/"since .*as text/)]])
  })
})

test('an invalid date is refused as one', async () => {
  for (const invalid of [dayjs('soon'), moment.invalid(), DateTime.invalid('soon')])
    await refused(invalid, 'instant', /invalid Date/)
})

test('Luxon keeps the seconds of an old local time, which its text drops', async () => {
  const x = DateTime.fromISO('1880-01-01', { zone: 'Europe/Berlin' })
  expect(await certified({ x }, { x: 'instant' })).toEqual({ x: '1879-12-31T23:06:32.000Z' })
})

test.each([Temporal, JsTemporal])('Temporal is converted exactly or not at all, case %#', async (T) => {
  const record = {
    old: T.ZonedDateTime.from('1880-01-01T00:00[Europe/Berlin]'),
    day: T.PlainDate.from('2008-01-01'),
  }
  expect(await certified(record, { old: 'instant', day: 'day' })).toEqual({
    old: '1879-12-31T23:06:32.000Z',
    day: '2008-01-01',
  })
  const fine = T.ZonedDateTime.from('2008-01-01T00:00:00.000001[Europe/Berlin]')
  await refused(fine, 'instant', /finer than a millisecond/)
  expect(await certified({ x: fine.round('millisecond') }, { x: 'instant' })).toEqual({ x: BERLIN })
  await refused(T.PlainDateTime.from('2008-01-01T00:00'), 'instant', /no zone/)
})

test('a number of any library is converted exactly or not at all', async () => {
  const decimals = (text) => [
    Decimal128.fromString(text),
    new Decimal(text),
    new Big(text),
    new BigNumber(text),
  ]
  const x = [...decimals('12.50'), new Double(12.5), new Int32(-3), Long.fromString('9007199254740991')]
  expect(await certified({ x }, { x: ['number'] })).toEqual({ x: [...Array(5).fill(12.5), -3, 2 ** 53 - 1] })
  for (const long of [...decimals('0.1000000000000000000001'), Long.fromString('9007199254740993')])
    await refused(long, 'number', /digits/)
  await refused(Decimal128.fromString('NaN'), 'number', /not finite/)
  await refused(new Timestamp({ t: 1, i: 2 }), 'number', /must be a number/)
})

test('a Mongoose document is refused, warns if it is spread, and serves by toObject', async () => {
  const Member = mongoose.model('Member', { born: Date, balance: 'Decimal128', roles: [String] })
  const member = new Member({ born: new Date(2008, 0, 1), balance: '12.50', roles: ['editor'] })
  expect(await certified(member.toObject(), { born: 'day', balance: 'number', roles: 'list' })).toEqual({
    _id: member.id,
    born: '2008-01-01',
    balance: 12.5,
    roles: ['editor'],
  })
  await rejects(issued(member), 'INVALID_ARGUMENT', /toObject\(\)/)
  expect(warn).not.toHaveBeenCalled()
  await issued({ ...member })
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/Mongoose.*toObject\(\)/))
})

test('so does a Sequelize instance, by toJSON', async () => {
  const Member = new Sequelize({ dialect: 'postgres', dialectModule: pg }).define('Member', {
    name: DataTypes.TEXT,
  })
  const member = Member.build({ id: 1, name: 'Ada' })
  expect(await certified(member.toJSON())).toEqual({ id: 1, name: 'Ada' })
  await rejects(issued(member), 'INVALID_ARGUMENT', /toJSON\(\)/)
  await issued({ ...member })
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/Sequelize.*toJSON\(\)/)]])
})
