import fc from 'fast-check'
import { expect, test } from 'vitest'
import { countValues, parseJson } from '../../src/message/strict-json.js'
import { coded, seeded } from '../support.js'

const parse = (text) => parseJson(text, 'file')

test('whatever JSON.stringify writes is read as JSON.parse reads it', () => {
  fc.assert(
    fc.property(fc.json(), (text) => {
      expect(parse(text)).toEqual(JSON.parse(text))
    }),
    seeded(300),
  )
})

test.each([
  '0.1',
  '1.500',
  '15E-1',
  '-0.0',
  '1e30',
  '9007199254740992',
  '5e-324',
  '0e999',
  '100000000000000000000000',
])('%s keeps its digits', (text) => expect(parse(text)).toBe(Number(text)))

test.each([
  '9007199254740993',
  '18446744073709551616',
  '0.10000000000000001',
  '1e400',
  '-1e400',
  '1e-400',
  '4e-324',
])('%s would lose digits', (text) =>
  expect(() => parse(`[\n ${text}]`)).toThrow(coded('MALFORMED', /line 2, column 2: .*lose digits/)),
)

test('a key may repeat in other objects, but not in its own, however it is spelt', () => {
  expect(parse('{"a":{"a":1,"b":[{"a":2}]},"b":3}').b).toBe(3)
  for (const text of ['{"a":{"b":1},"a":2}', '[{"a":1,"\\u0061":1}]', '{"__proto__":1,"__proto__":2}']) {
    expect(() => parse(text)).toThrow(coded('MALFORMED', /duplicate key/))
  }
})

test.each(['', '{"a":1,}', '// note\n1', '1 2', "'a'", '01', '-', '"\n"', 'NaN', '{"a"}', '\u00a01'])(
  '%j is not JSON',
  (text) => {
    expect(() => parse(text)).toThrow(coded('MALFORMED', /^file, line \d+, column \d+: not JSON/))
  },
)

test.each([
  [' \n', 'it is empty'],
  ['[1,\n]', 'remove the comma'],
  ['{"a": 1, }', 'remove the comma'],
  ['{“a”: 1}', 'straight double'],
  ['// note\n1', 'comments'],
  ['```json\n1', 'backticks'],
  ['[\u00a01]', 'special kind of space'],
  ['[1 2]', 'comma expected'],
  ['{"a" 1}', 'colon expected'],
  ['{a: 1}', 'property name expected'],
  ['{"a": }', 'value expected'],
  ['{"a": [1]', 'close brace expected'],
  ['[1', 'close bracket expected'],
  ['{}\r\n\r{}', 'line 3, column 1: not JSON (end of file expected)'],
  ['["C:\\Users"]', 'invalid escape character'],
  ['["a\n"]', 'unexpected end of string'],
  ['["a\t"]', 'invalid character'],
])('the slip in %j is named', (text, cause) => expect(() => parse(text)).toThrow(cause))

test('text is refused exactly where JSON.parse refuses it', () => {
  const pieces = fc.array(fc.constantFrom(...'{}[]:,"\\ -.e01\n', '"a"', 'null'), { maxLength: 7 })
  const outcomeOf = (read, text) => {
    try {
      return read(text)
    } catch (error) {
      return error.code === 'MALFORMED' || read === JSON.parse ? 'refused' : error
    }
  }
  fc.assert(
    fc.property(pieces, (each) => {
      const text = each.join('')
      fc.pre(!/e-?\d{3}/.test(text))
      expect(outcomeOf(parse, text)).toEqual(outcomeOf(JSON.parse, text))
    }),
    seeded(1000),
  )
})

test('each number is told as it is written, with its path', () => {
  const told = []
  parseJson('{"a":[[],{"max":500.000,"b":"1"},-1e2],"c":7}', 'file', (numeral, path, offset) =>
    told.push([numeral, [...path], offset]),
  )
  expect(told).toEqual([
    ['500.000', ['a', 1, 'max'], 16],
    ['-1e2', ['a', 2], 33],
    ['7', ['c'], 43],
  ])
})

test('values are counted exactly, whatever their strings hold', () => {
  const count = (value) =>
    value && typeof value === 'object' ? Object.values(value).reduce((sum, each) => sum + count(each), 1) : 1
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: fc.constantFrom(...',"\\[{}] ') }), (value) => {
      expect(countValues(JSON.stringify(value, null, 1).replaceAll('[]', '[\r\t]'))).toBe(count(value))
    }),
    seeded(300),
  )
})

test('nesting is limited before it can exhaust the stack', () => {
  expect(parse('['.repeat(512) + ']'.repeat(512))).toHaveLength(1)
  expect(() => parse('['.repeat(513) + ']'.repeat(513))).toThrow(coded('LIMIT_EXCEEDED'))
  expect(() => parse('['.repeat(1e6))).toThrow(coded('LIMIT_EXCEEDED'))
})
