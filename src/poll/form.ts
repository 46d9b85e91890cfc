// From what an HTML form sends, which is all text, to answers.
import { readStrictOptions } from '../arguments/options.js'
import { describeObject } from '../arguments/values.js'
import { isRecord, ZerokError } from '../errors.js'
import { forEachQuestion, hasOnlyProperties, marksOf, optionFor, WrongAnswer, wrongType } from './answers.js'
import { loadPoll } from './document.js'
import { readTypedNumber, type Separators, separatorsOf } from './typed-number.js'
import type { Answers, AnyPoll, FullQuestion, Questions } from './types.js'

/** What a body parser makes of a field. It nests those whose names have brackets. */
export type FormValue = string | undefined | readonly FormValue[] | { readonly [key: string]: FormValue }

/** A FormData, a URLSearchParams, or the object that a server makes of a form's body. */
export type FormInput = { getAll(name: string): unknown[] } | Readonly<Record<string, FormValue>>

/** The options of `answersFromForm`. */
export interface FormOptions {
  /**
   * The respondent's language, such as `de` or `en-GB`. It tells whether 1.234 has thousands or decimals, where the
   * question does not. Leave it out for an input of type number, which always sends a decimal point.
   */
  locale?: string
}

/**
 * Checked answers, from a form whose fields have the questions' names, with or without brackets behind them. Other
 * fields are ignored, and an empty one is no answer.
 */
export function answersFromForm<Qs extends Questions>(
  poll: AnyPoll<Qs>,
  form: FormInput,
  options?: FormOptions,
): Answers<Qs> {
  const separators = separatorsOf(readStrictOptions(options, ['locale']).locale)
  const { questions } = loadPoll(poll).ballot.terms
  const names = questions.map(({ name }) => name)
  const fields = fieldsOf(form, questions)
  const entries = forEachQuestion(questions, (question) => {
    const answer = answerOf(question, valuesOf(question, fields, names), separators)
    return marksOf(question, answer) ? [[question.name, answer]] : []
  })
  return Object.fromEntries(entries.flat())
}

type Field = [name: string, value: unknown]

/** How deep a body parser nests by default. */
const MOST_DEPTH = 5

/** The fields as the browser named them, before any body parser nested them. */
function fieldsOf(form: unknown, questions: readonly FullQuestion[]): Field[] {
  if (isRecord(form) && typeof form.getAll === 'function') {
    const data = form as unknown as FormData
    if (Symbol.iterator in form) return [...data]
    const likely = new Set(questions.flatMap(({ name }) => [name, `${name}[]`]))
    return [...likely].flatMap((name) => data.getAll(name).map((value): Field => [name, value]))
  }
  if (!hasOnlyProperties(form)) {
    const expected = 'a FormData, a URLSearchParams or a plain object'
    throw new ZerokError('INVALID_ARGUMENT', `the form must be ${expected}, got ${describeObject(form)}`)
  }

  function flatten(name: string, value: unknown, depth: number): Field[] {
    if (value === undefined || value === null) return []
    if (Array.isArray(value) && depth < MOST_DEPTH)
      return value.flatMap((each) => flatten(name, each, depth + 1))
    if (!hasOnlyProperties(value)) return [[name, value]]
    // What is not taken apart is refused if it is a question's, and otherwise ignored, whatever it holds.
    const isNest = ({ name: asked, type }: FullQuestion): boolean =>
      asked.startsWith(`${name}[`) ||
      (asked === name && (type === 'choices' || Object.keys(value).every(isIndex)))
    if (depth >= MOST_DEPTH || !questions.some(isNest)) return [[name, value]]
    return Object.entries(value).flatMap(([key, each]) => flatten(`${name}[${key}]`, each, depth + 1))
  }
  return Object.entries(form).flatMap(([name, value]) => flatten(name, value, 0))
}

const isBlank = (value: unknown): boolean => typeof value === 'string' && value.trim() === ''
const isIndex = (key: string): boolean => /^\d*$/.test(key)

function yesOrNo(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return undefined
  if (/^(on|yes|true|1)$/i.test(value.trim())) return true
  return /^(off|no|false|0)$/i.test(value.trim()) ? false : undefined
}

/** What was sent as `perks`, `perks[]`, `perks[0]`, `perks.0` or `perks[gym]`. */
function valuesOf(question: FullQuestion, fields: Field[], names: string[]): unknown[] {
  const options = question.type === 'choices' ? question.options : []
  // A body parser takes these brackets off.
  const stem = question.name.replace(/\[\]$/, '')
  const plain: unknown[] = []
  const keyed: Field[] = []
  for (const [name, value] of fields) {
    if (name === question.name) plain.push(value)
    if (!name.startsWith(stem) || names.includes(name)) continue
    const [suffix, inBrackets = '', afterDot] = /^(?:\[(.*)\]|\.(.+)|)$/.exec(name.slice(stem.length)) ?? []
    // A dot may only number another field, as in q1.2.
    const isOther = afterDot && !optionFor(options, afterDot) && !optionFor(options, value)
    if (suffix !== undefined && !isOther) keyed.push([afterDot ?? inBrackets, value])
  }
  if (question.type === 'choices') return [...plain, ...ticksIn(options, keyed)]
  if (!plain.every(isBlank)) return plain
  return [...plain, ...keyed.filter(([key]) => isIndex(key)).map(([, value]) => value)]
}

/** A box has its option as its value, `perks[0]=gym`, or in its name, `perks[gym]=on`. */
function ticksIn(options: readonly string[], keyed: Field[]): unknown[] {
  const isOption = (text: unknown): boolean => optionFor(options, text) !== undefined
  const sent = keyed.filter(([, value]) => !isBlank(value))
  // Free text, as in perks[other], is another field.
  const boxes = sent.filter(
    ([key, value]) =>
      isIndex(key) || isOption(key) || isOption(value) || yesOrNo(value) || typeof value !== 'string',
  )
  const byValue = boxes.map(([, value]) => value)
  if (!boxes.every(([key, value]) => isOption(key) && yesOrNo(value) !== undefined)) return byValue
  const byName = boxes.filter(([, value]) => yesOrNo(value)).map(([key]) => key)
  // Among the options 0, 1 and 2, perks[0]=1 could tick either.
  const couldBeList = byValue.every(isOption)
  if (couldBeList && `${byName}` !== `${byValue}`)
    throw wrongType('must be sent with nothing in its brackets')
  return byName
}

function answerOf(question: FullQuestion, values: unknown[], separators: Separators): unknown {
  if (!values.every((value) => typeof value === 'string')) throw wrongType('must be sent as text')
  const texts = values.filter((text) => !isBlank(text))
  if (texts.length === 0 && question.optional) return undefined
  if (question.type === 'choices') return texts.map((text) => optionFor(question.options, text) ?? text)
  if (texts.length > 1) {
    throw new WrongAnswer({ code: 'SEVERAL_ANSWERS' }, 'takes one answer, and the form sent several')
  }
  const [text] = texts
  // A box that is not ticked sends nothing at all.
  if (text === undefined) return question.type === 'boolean' && values.length === 0 ? false : undefined
  if (question.type === 'choice') return optionFor(question.options, text) ?? text
  if (question.type === 'number') return readTypedNumber(text, question, separators)
  const answer = yesOrNo(text)
  if (answer === undefined) throw new WrongAnswer({ code: 'NOT_YES_OR_NO' }, 'must be yes or no')
  return answer
}
