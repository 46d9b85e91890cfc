import { expect, test } from 'vitest'
import { findResponses } from '../../src/cli/poll/gather.js'

const response = {
  v: 1,
  poll: 'ab'.repeat(32),
  ciphers: ['A-_0'.repeat(50)],
  proof: { type: 'response', p: ['B'] },
}
const line = JSON.stringify(response)
const wrapped = (text, lineBreak) => text.replace(/.{76}/g, `$&${lineBreak}`)
const curled = line.replace(/"([^"]*)"/g, '“$1”')
const search = (content) => findResponses(Buffer.from(content))

test.each([
  ['between a greeting and a signature', `Hi {name},\n${line}\n-- \nAda {she}`],
  ['wrapped', wrapped(line, '\r\n')],
  ['quoted in a reply', `> > ${wrapped(line, '\n> > ')}`],
  ['quoted-printable', wrapped(line, '=\r\n').replaceAll('"', '=22')],
  [
    'attached to a mail',
    `Content-Transfer-Encoding: base64\r\nContent-ID: 1\r\n\r\n${wrapped(btoa(line), '\r\n')}\r\n--end--`,
  ],
  ['in HTML', `<p>${line.replaceAll('"', '&quot;')}</p>`],
  ['indented, in UTF-16', Buffer.from(`\ufeff${JSON.stringify(response, null, 2)}`, 'utf16le')],
  ['with curled quotes', curled],
  ['with curled quotes, in UTF-16', Buffer.from(curled, 'utf16le')],
  ['with a comma too many', line.replace(/}$/, ',\n}')],
  ['with escaped quotes', line.replaceAll('"', '\\u0022')],
  ['with its receipt', JSON.stringify({ response, receipt: 'r' })],
  ['as a string in an array', JSON.stringify([line])],
])('a response is found %s', (_, content) => {
  expect(search(content)).toEqual({ found: [line], hasRemains: false })
})

test('responses that ran together are parted, and one that was cut is noticed', () => {
  expect(search(line + line)).toEqual({ found: [line, line], hasRemains: false })
  for (const piece of [line.slice(0, 99), line.slice(0, -1), line.slice(99)])
    expect(search(line + piece + line)).toEqual({ found: [line, line], hasRemains: true })
})

test('a number keeps its point', () => {
  expect(JSON.parse(search(line.replace('1', '1.0')).found[0])).toEqual(response)
})

test('another document is no response', () => {
  expect(search('{"v":1,"committee":{"n":"A"}}')).toEqual({ found: [], hasRemains: false })
})
