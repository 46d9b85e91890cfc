// A number as a person types it, in any country's digits and notation. Only one shape has two meanings: 1,234 or 1.234.
import { fitsNumber } from '../arguments/values.js'
import { unexpected } from '../errors.js'
import { WrongAnswer } from './answers.js'
import { Scale } from './decimals.js'

const LONGEST = 64

/** With a decimal point, with a decimal comma, and in lakhs. One separator sets off all the thousands. */
const NOTATIONS = [
  /^(?<whole>\d*|[1-9]\d{0,2}([, '])\d{3}(?:\2\d{3})*)(?:[.\u066b](?<fraction>\d+))?$/,
  /^(?<whole>\d*|[1-9]\d{0,2}([. '])\d{3}(?:\2\d{3})*)(?:,(?<fraction>\d+))?$/,
  /^(?<whole>[1-9]\d?([, '])(?:\d\d\2)+\d{3})(?:[.\u066b](?<fraction>\d+))?$/,
]

/** An input of type number may send this. */
const WITH_EXPONENT = /^(?:\d+|\d*\.\d+)e[-+]?\d{1,3}$/i

/** What other keyboards and word processors write for each sign. The Arabic decimal mark, U+066B, stays itself. */
const SIGNS: [written: RegExp, sign: string][] = [
  [/\s/g, ' '],
  [/[\u2018\u2019\u02bc\u00b4\u066c]/g, "'"],
  [/[\u060c\uff0c]/g, ','],
  [/[\u3002\uff0e]/g, '.'],
  [/[\u2212\u2013\uff0d]/g, '-'],
  [/\uff0b/g, '+'],
]

interface Range {
  min: number
  max: number
  step: number
}

/** How a country writes 1,234.5. */
export interface Separators {
  group?: string
  decimal?: string
}

/** A language that the host does not know settles nothing: Intl would answer for the host's own. */
export function separatorsOf(locale: unknown): Separators {
  if (locale === undefined) return {}
  try {
    if (typeof locale === 'string') {
      if (Intl.NumberFormat.supportedLocalesOf(locale).length === 0) return {}
      const parts = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1234567.5)
      return Object.fromEntries(parts.map(({ type, value }) => [type, value]))
    }
  } catch (error) {
    if ((error as Error).name !== 'RangeError') throw error
  }
  throw unexpected('locale', 'one language tag, such as de or en-GB', locale)
}

export function readTypedNumber(typed: string, range: Range, separators: Separators = {}): number {
  const text = inAscii(typed)
  const sign = text.startsWith('-') ? '-' : ''
  const readings = readingsOf(text.replace(/^[-+]/, '')).map((reading) => sign + reading)
  if (readings.length === 0) {
    const message = 'must be a number in digits, such as 1234.5, with no unit or other text'
    throw new WrongAnswer({ code: 'NOT_A_NUMBER' }, message)
  }
  if (!readings.every(fitsNumber)) {
    throw new WrongAnswer({ code: 'TOO_MANY_DIGITS' }, 'has more digits than a number can hold')
  }

  const [near, far = near] = readings.map(Number).sort((a, b) => Math.abs(a) - Math.abs(b))
  if (near === far) return near + 0
  const mark = text.includes(',') ? ',' : '.'
  const meant = meantIn(range, near, far)
  if (meant !== undefined) return meant
  if (mark === separators.decimal) return near
  if (mark === separators.group) return far

  const decimals = `${near}`.replace(/\.\d{3}$/, '$&0').replace('.', mark)
  // The example is a fixed one, since a message may be logged.
  const cure = `write 1${mark}500 as 1500 or as 1${mark}5, and 1${mark}234 as 1234 or as 1${mark}2340`
  throw new WrongAnswer(
    { code: 'AMBIGUOUS_NUMBER', spellings: [`${far}`, decimals] },
    `has a comma or point that could mark thousands or decimals: ${cure}`,
  )
}

/** Whether the question alone tells 1.234, `near`, from 1234, `far`. What it gives may yet be refused. */
function meantIn(range: Range, near: number, far: number): number | undefined {
  const scale = new Scale(range)
  const isInRange = (x: number): boolean => x >= range.min && x <= range.max
  const isAllowed = (x: number): boolean => isInRange(x) && scale.stepsTo(x) !== undefined
  if (!isInRange(far)) return scale.places >= 3 || !isInRange(near) ? near : undefined
  // Nobody gives a whole number three decimals.
  return scale.places === 0 && (isAllowed(far) || !isAllowed(near)) ? far : undefined
}

/** Without the invisible marks that come with pasted or right-to-left text. */
function inAscii(typed: string): string {
  const visible = typed.replace(/\p{Cf}/gu, '').trim()
  if (visible.length > 2 * LONGEST) return ''
  const text = SIGNS.reduce((each, [written, sign]) => each.replace(written, sign), visible)
  return text.replace(/\p{Nd}/gu, (digit) => {
    // Unicode keeps each script's digits in a row from 0 to 9, and some rows touch.
    const code = digit.codePointAt(0) as number
    let before = 0
    while (/\p{Nd}/u.test(String.fromCodePoint(code - before - 1))) before++
    return `${before % 10}`
  })
}

/** Each as plain decimal text. */
function readingsOf(text: string): string[] {
  if (text.length === 0 || text.length > LONGEST) return []
  if (WITH_EXPONENT.test(text)) return [text]
  return NOTATIONS.flatMap((notation) => {
    const parts = notation.exec(text)?.groups
    return parts ? [`0${parts.whole.replace(/\D/g, '')}.${parts.fraction ?? 0}`] : []
  })
}
