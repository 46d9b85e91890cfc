// A code as it reaches a respondent, and as they type it.
import { expect, test } from 'vitest'
import { encodeCode, secretOf } from '../../src/poll/codes.js'
import { coded } from '../support.js'

const digest = Uint8Array.from({ length: 32 }, (_, i) => 9 * i + 1)
/** Its code starts with OIB. */
const secret = Uint8Array.from({ length: 16 }, (_, i) => [0x72, 0x02][i] ?? 37 * i)
const page = 'https://polls.example/p/0123456789abcdef0123456789abcdef'
const inGroups = (code, between) => code.match(/.{1,4}/g).join(between)

const FORMS = {
  'with zero-width spaces': (code) => inGroups(code, '\u200b'),
  'with soft hyphens and direction marks': (code) => `\u200e${inGroups(code, '\u00ad')}\u202c`,
  'with escaped spaces': (code) => inGroups(code, '%20'),
  'with other escapes': (code) => inGroups(code, '%E2%80%8B%0d%0a'),
  'with dashes': (code) => inGroups(code, '\u2013'),
  'with digits for letters': (code) => code.replaceAll('O', '0').replaceAll('I', '1').replaceAll('B', '8'),
  'with a Cyrillic letter': (code) => code.replaceAll('O', '\u041e'),
  'in Turkish': (code) => code.toLowerCase().toLocaleUpperCase('tr'),
  'in full width': (code) => code.replace(/./g, (each) => String.fromCharCode(each.charCodeAt(0) + 0xfee0)),
  'with a full stop': (code) => `${code}.`,
  'in quotes': (code) => `„${code}“,`,
  'in a sentence': (code) => `Your code is ${code}. Any questions?`,
  'wrapped in a quoted mail': (code) => `> ${code.slice(0, 20)}=\r\n> ${code.slice(20)}`,
  'in a row of the CSV': (code) => `sales,${code},${page}#${code}`,
  'in a link': (code) => `${page}#${code}`,
  'in a link with %23': (code) => `${page}%23${code}`,
  'in a link that was wrapped': (code) => `<${page}#${code.slice(0, 9)}\n${code.slice(9)}>.`,
  'in a link with a query added': (code) => `${page}#${code}?utm_source=mail`,
  'in a query': (code) => `${page}?code=${code}&lang=de`,
  "in a mail filter's link": (code) =>
    `https://filter.example/?url=${encodeURIComponent(`${page}%23${inGroups(code, '%20')}`)}&data=05%7C01`,
}

test.each(Object.entries(FORMS))('a code %s is read', (_, write) => {
  expect(encodeCode(secret, digest)).toMatch(/^OIB/)
  for (const each of [secret, new Uint8Array()]) {
    expect(secretOf(write(encodeCode(each, digest)), digest)).toEqual(each)
  }
})

const code = encodeCode(secret, digest)

test.each([
  ['a link that has lost its code', page, /link whose end/],
  ['a link cut at its #', `${page}#`, /link whose end/],
  ['a link cut in its code', `${page}#${code.slice(0, 40)}`, /has 40 characters/],
  ['two codes', `${code} ${encodeCode(secret.toReversed(), digest)}`, /has 104 characters/],
  ['a 9', `9${code.slice(1)}`, /digits 2 to 7/],
  ['a broken escape', `${code.slice(0, 30)}%FF`, /has 32 characters/],
])('%s is refused with the cause', (_, given, cause) => {
  expect(() => secretOf(given, digest)).toThrow(coded('INVALID_CODE', cause))
})

test("a link to another poll is still not this poll's", () => {
  expect(() => secretOf(`${page}#${code}`, digest.toReversed())).toThrow(coded('WRONG_POLL'))
})
