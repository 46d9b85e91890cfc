import { expect, test } from 'vitest'
import { readQuestionsFile, writeQuestionsFile } from '../../src/poll/questions-file.js'

const settings = {
  title: 'Größe: 1,000 "x": 2.000',
  text: 'Why we ask',
  language: 'de',
  invite: { Sales: 12 },
  questions: [{ name: 'pay', type: 'number', min: 0, max: 500000, by: 'gender' }],
}
const withNumber = (range) => `{\r\n"questions": [{ "name": "pay", "type": "number", ${range} }] }`
const read = (content) => readQuestionsFile(content, 'q.json')

test('what is written is read back, as text or as an editor saves it', () => {
  const text = writeQuestionsFile({ ...settings, minimum: undefined, draft: true })
  for (const content of [text, `\ufeff${text}`, Buffer.from(text), Buffer.from(`\ufeff${text}`, 'utf16le')])
    expect(read(content)).toStrictEqual(settings)
  expect(() => read(Buffer.from(text, 'latin1'))).toThrow('q.json is not text in UTF-8')
})

test.each([
  [withNumber('"max": 500.000'), /q.json, line 2: the point in "max" could mark thousands/],
  [withNumber('"min": -1.500, "step": 100'), /the point in "min"/],
  [withNumber('"step": 1.000'), /the point in "step"/],
  ['{ "invite": { "Sales": 5.000 } }', /the point in "Sales"/],
  ...['500,000', '1.000.000', '500 000', "500'000", '1,50,000', '500_000'].map((max) => [
    withNumber(`"max": ${max}`),
    /line 2: .*marks between its thousands/,
  ]),
  ['[]', /must be one \{/],
  ['{ "questions": 1.000 }', /the point in "questions"/],
  ['{ "committee": 1 }', /must not have "committee"/],
  ['{ "minimun": 1 }', /has "minimun", which is none of/],
  ['{ "title": "a", "title": "b" }', /duplicate key/],
])('refuses %j', (text, cause) => expect(() => read(text)).toThrow(cause))

test.each([
  ['"max": 2.500, "step": 0.125', 2.5],
  ['"max": 500.0', 500],
  ['"max": 5000.000', 5000],
  ['"max": 0.000', 0],
])('reads %s', (range, max) => expect(read(withNumber(range)).questions[0].max).toBe(max))
