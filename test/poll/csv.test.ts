import { parse } from 'csv-parse/sync'
import { expect, test } from 'vitest'
import { codesCsv } from '../../src/poll/csv.js'

const cellFor = (name) => parse(codesCsv({ [name]: ['AB'] }), { bom: true, columns: true })[0].group

test('a table has a header, a byte-order mark for Excel, and a row for each code', () => {
  expect(codesCsv(['AB', 'CD'])).toBe('\ufeff"code"\r\n"AB"\r\n"CD"\r\n')
  expect(codesCsv({ Zürich: ['AB'], 'a;=1': ['CD'] }, 'https://example.org/')).toBe(
    '\ufeff"group","code","link"\r\n"Zürich","AB","https://example.org/#AB"\r\n"a;=1","CD","https://example.org/#CD"\r\n',
  )
})

test.each([
  'R&D, "north"',
  'two\r\nlines',
  'one\n=1+1',
  'Team 2',
  '2nd floor',
  'e',
  'May',
  'Marketing 2',
  '販売',
  '__proto__',
])('the group %j is read back as it is', (name) => expect(cellFor(name)).toBe(name))

test.each([
  '=1+1',
  '+A1',
  '-A1',
  '@SUM(A1)',
  '\t=A1',
  ' =A1',
  '＝A1',
  '007',
  '10-19',
  '1e5',
  '5%',
  '1/2',
  'TRUE',
  '9 am',
  'March 1',
  '1-Sep',
])('the group %j is marked as text', (name) => expect(cellFor(name)).toBe(`'${name}`))
