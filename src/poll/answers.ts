// Checks a respondent's answers. An error names the question and never the value.
import { asShown, isMisspelling } from '../arguments/spelling.js'
import { describeObject, type Fields } from '../arguments/values.js'
import { describe, isRecord, ZerokError } from '../errors.js'
import { Scale } from './decimals.js'
import type { Marks } from './question-circuit.js'
import { labelOf } from './questions.js'
import type { FullQuestion } from './types.js'

/** What is wrong with one answer, for a page that words it in its own language. */
export type Cause =
  | { code: 'MISSING' | 'WRONG_TYPE' | 'SEVERAL_ANSWERS' | 'NOT_YES_OR_NO' }
  | { code: 'NOT_A_NUMBER' | 'TOO_MANY_DIGITS' | 'UNKNOWN_OPTION' | 'REPEATED_OPTION' }
  | { code: 'OUT_OF_RANGE' | 'TOO_FEW_OPTIONS' | 'TOO_MANY_OPTIONS'; min: number; max: number }
  | {
      code: 'OFF_STEP'
      min: number
      max: number
      step: number
      /** The allowed numbers just below and just above the answer. Secret, so logs, JSON and copies leave it out. */
      readonly nearest: [below: number, above: number]
    }
  | {
      code: 'AMBIGUOUS_NUMBER'
      /** What to type for each meaning, such as `1500` and `1,5`. Secret, so logs, JSON and copies leave it out. */
      readonly spellings: [thousands: string, decimals: string]
    }

/** What is wrong with one answer. `code` is stable across releases, unlike `message`. */
export type Problem = Cause & {
  /** The question's name. */
  question: string
  /** To show beside the question, such as "must be a number from 0 to 10". */
  message: string
}

/** An error with the code INVALID_ANSWER that is about particular questions. */
export interface AnswerError extends ZerokError {
  /** The name of the first. */
  question: string
  problems: Problem[]
}

/** For one question's answer. `forEachQuestion` adds which. */
export class WrongAnswer extends Error {
  constructor(
    readonly details: Cause,
    message: string,
  ) {
    super(message)
  }

  /** What gives the answer away is a hidden getter: even a logger that lists hidden properties does not call it. */
  problemWith(question: string): Problem {
    const problem = { question, message: this.message, ...this.details }
    for (const [name, value] of Object.entries(this.details)) {
      if (name !== 'nearest' && name !== 'spellings') continue
      Object.defineProperty(problem, name, { enumerable: false, get: () => value })
    }
    return problem
  }
}

export const wrongType = (message: string): WrongAnswer => new WrongAnswer({ code: 'WRONG_TYPE' }, message)

/** What `read` gives for each question, or one error for all the wrong answers. */
export function forEachQuestion<T>(
  questions: readonly FullQuestion[],
  read: (question: FullQuestion) => T,
): T[] {
  const problems: Problem[] = []
  const results = questions.flatMap((question) => {
    try {
      return [read(question)]
    } catch (error) {
      if (!(error instanceof WrongAnswer)) throw error
      problems.push(error.problemWith(question.name))
      return []
    }
  })
  if (problems.length === 0) return results
  const [{ question, message }] = problems
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more: see problems)` : ''
  const error = new ZerokError('INVALID_ANSWER', `${labelOf(question)} ${message}${more}`)
  throw Object.assign(error, { question, problems })
}

/** Whether all that an object holds is in its properties, as it is not for a Map, a FormData or a promise. */
export function hasOnlyProperties(value: unknown): value is Fields {
  return isRecord(value) && Object.prototype.toString.call(value) === '[object Object]'
}

/** Nothing inherited counts, so a question may be called `constructor` or `__proto__`. */
export function ownProperty(object: Fields, name: string): unknown {
  return Object.hasOwn(object, name) ? object[name] : undefined
}

export function readAnswers(questions: readonly FullQuestion[], answers: unknown): Marks[] {
  if (!hasOnlyProperties(answers)) {
    const expected = 'a plain object, such as answersFromForm makes of a form'
    throw new ZerokError('INVALID_ANSWER', `the answers must be ${expected}, got ${describeObject(answers)}`)
  }
  // A slip in the name of an optional question would skip it.
  const names = questions.map(({ name }) => name)
  const unknown = Object.keys(answers).find((name) => !names.includes(name))
  if (unknown !== undefined) {
    const meant = names.find((name) => isMisspelling(unknown, name))
    const hint = meant ? `did you mean ${JSON.stringify(meant)}?` : 'the poll does not ask it'
    throw new ZerokError('INVALID_ANSWER', `there is an answer to ${labelOf(unknown.slice(0, 32))}: ${hint}`)
  }
  return forEachQuestion(questions, (question) => marksOf(question, ownProperty(answers, question.name)))
}

export function marksOf(question: FullQuestion, answer: unknown): Marks {
  if (answer === undefined || answer === null) {
    if (question.optional) return null
    throw new WrongAnswer({ code: 'MISSING' }, 'needs an answer')
  }
  switch (question.type) {
    case 'number':
      return [stepsOf(question, answer)]
    case 'boolean':
      if (typeof answer !== 'boolean') throw wrongType(`must be true or false, not ${kindOf(answer)}`)
      return [BigInt(answer)]
    case 'choice':
      if (typeof answer !== 'string') throw wrongType(`must be an option's text, not ${kindOf(answer)}`)
      return ticksOf(question.options, [answer])
    case 'choices': {
      const { options, min, max } = question
      if (!Array.isArray(answer)) throw wrongType(`must be an array of options, not ${kindOf(answer)}`)
      if (answer.length < min || answer.length > max) {
        const count = min === max ? `exactly ${max}` : min === 0 ? `at most ${max}` : `${min} to ${max}`
        const code = answer.length < min ? 'TOO_FEW_OPTIONS' : 'TOO_MANY_OPTIONS'
        throw new WrongAnswer({ code, min, max }, `takes ${count} of its options`)
      }
      return ticksOf(options, answer)
    }
  }
}

/** Not even a length is told: it could say which option was meant. */
function kindOf(answer: unknown): string {
  if (Array.isArray(answer)) return 'an array'
  return typeof answer === 'string' ? 'text' : describe(answer)
}

function stepsOf(question: FullQuestion & { type: 'number' }, answer: unknown): bigint {
  const { min, max, step } = question
  if (typeof answer !== 'number') throw wrongType(`must be a number, not ${kindOf(answer)}`)
  if (!(answer >= min && answer <= max)) {
    throw new WrongAnswer({ code: 'OUT_OF_RANGE', min, max }, `must be a number from ${min} to ${max}`)
  }
  const scale = new Scale(question)
  const steps = scale.stepsTo(answer)
  if (steps !== undefined) return steps
  const multiple = `${min === 0 ? '' : `${min} plus `}a multiple of ${step}`
  throw new WrongAnswer(
    { code: 'OFF_STEP', min, max, step, nearest: scale.around(answer) },
    `must be ${step === 1 && Number.isInteger(min) ? 'a whole number' : multiple}`,
  )
}

/** The option that looks like this text, as the poll spells it. No two of a question's options look alike. */
export function optionFor(options: readonly string[], text: unknown): string | undefined {
  if (typeof text !== 'string') return undefined
  if (options.includes(text)) return text
  const shown = asShown(text)
  return options.find((option) => asShown(option) === shown)
}

function ticksOf(options: readonly string[], chosen: readonly unknown[]): bigint[] {
  const ticked = new Set(Array.from(chosen, (text) => optionFor(options, text) ?? text))
  if (ticked.size < chosen.length)
    throw new WrongAnswer({ code: 'REPEATED_OPTION' }, 'takes each option only once')
  const ticks = options.map((option) => BigInt(ticked.delete(option)))
  if (ticked.size === 0) return ticks
  throw new WrongAnswer(
    { code: 'UNKNOWN_OPTION' },
    'takes only its own options, spelt exactly as in the poll',
  )
}
