// Tables for a spreadsheet, in which users' text stays text. The library's plain build needs Node's Buffer.
import { type Options, stringify } from 'csv-stringify/browser/esm/sync'

/** What a spreadsheet would run as a formula, after any spaces. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/
/** What it would turn into a number or a date: 007, 1e5, 10-19. */
const NUMERAL = /^[^\p{L}]*\d(?:e|[^\p{L}])*$/iu
/** Words that it would turn into a value too: TRUE, 9 am, March 1. */
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|e|y|ust|t|(?:tem|o|em)ber)?'
const WORDED = new RegExp(
  `^\\s*(?:true|false|[\\d:]+ ?[ap]m|(?=.*\\d)[\\d ,./-]*${MONTH}[\\d ,./-]*)\\s*$`,
  'i',
)

/** An apostrophe in front makes a cell text. */
export function textCell(text: string): string {
  return [FORMULA, NUMERAL, WORDED].some((pattern) => pattern.test(text)) ? `'${text}` : text
}

/** Text is quoted, and numbers are not. The columns are the first row's, unless they are given. */
export function csvOf(rows: object[], columns?: Options['columns']): string {
  const table = stringify(rows, { header: true, columns, quoted_string: true, record_delimiter: 'windows' })
  // Without the byte-order mark, Excel reads UTF-8 as the machine's own code page.
  return `\ufeff${table}`
}

/**
 * The invitation codes, for a mail merge. `codes` are by group, or one list. With `link`, each also comes as that
 * address with the code behind a `#`.
 */
export function codesCsv(codes: string[] | Record<string, string[]>, link?: string): string {
  const rows = Array.isArray(codes)
    ? codes.map((code) => ({ code }))
    : // The group comes first. Where Excel splits at semicolons, it honours only quotes that start a line.
      Object.entries(codes).flatMap(([name, list]) => list.map((code) => ({ group: textCell(name), code })))
  return csvOf(link ? rows.map((row) => ({ ...row, link: `${link}#${row.code}` })) : rows)
}
