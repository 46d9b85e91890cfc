// Checks a poll's questions, and fills in their defaults.
import { type Fields, readFlag, readRecord } from '../arguments/values.js'
import { ZerokError } from '../errors.js'
import { abs } from '../math/integers.js'
import { MOST_VARIABLES } from '../proofs/circuit/circuit.js'
import { Scale } from './decimals.js'
import {
  invalidPoll,
  readArray,
  readFields,
  readName,
  readWhole,
  readWording,
  refuseRepeats,
  tooManyInPoll,
  withCode,
  wrongSetting,
} from './fields.js'
import { LONGEST_TEXT, MOST_OPTIONS_OF_BY, MOST_QUESTIONS } from './limits.js'
import { variablesIn } from './question-circuit.js'
import type { FullQuestion, Question } from './types.js'

/** What each type takes, besides what all do. */
const SETTINGS: Record<Question['type'], string[]> = {
  number: ['min', 'max', 'step', 'spread', 'by'],
  boolean: [],
  choice: ['options'],
  choices: ['options', 'min', 'max'],
}

const TYPES = /* @__PURE__ */ Object.keys(SETTINGS) as Question['type'][]

export const labelOf = (name: string): string => `question ${JSON.stringify(name)}`

export function readQuestions(given: unknown): FullQuestion[] {
  const list = readArray(given, 'questions', 'questions', MOST_QUESTIONS)
  if (list.length === 0) throw invalidPoll('a poll needs at least one question')
  const questions = withCode('INVALID_POLL', () => list.map(readQuestion))
  refuseRepeats(
    questions.map(({ name }) => name),
    "the questions' names",
  )
  const variables = questions.reduce(
    (total, question) => total + variablesIn(question) + breakdownVariables(question, questions),
    0,
  )
  if (variables <= MOST_VARIABLES) return questions
  throw tooManyInPoll(
    'variables, about one for each option and each binary digit of a number',
    MOST_VARIABLES,
    variables,
  )
}

/** Checks a question's `by`. Each option takes a variable, and another if the number is optional. */
function breakdownVariables(question: FullQuestion, questions: readonly FullQuestion[]): number {
  if (question.type !== 'number' || question.by === undefined) return 0
  const { by, optional, spread } = question
  const refusal = (cause: string) =>
    invalidPoll(`${labelOf(question.name)} is by ${JSON.stringify(by)}, ${cause}`)
  const choice = questions.find(({ name }) => name === by)
  if (!choice) throw refusal('and no question has exactly that name')
  if (choice.type !== 'choice') throw refusal(`which must have the type choice, not ${choice.type}`)
  if (choice.optional)
    throw refusal('which must not be optional: give it an option such as "prefer not to say"')
  if (spread)
    throw refusal('and so cannot have spread too: the spread of a few answers nearly gives them away')
  const { length } = choice.options
  if (length > MOST_OPTIONS_OF_BY) {
    throw tooManyInPoll(`options in ${labelOf(by)}, since a number is by it`, MOST_OPTIONS_OF_BY, length)
  }
  return optional ? 2 * length : length
}

function readQuestion(given: unknown, index: number): FullQuestion {
  const record = readRecord(given, `question ${index + 1}`)
  const name = readName(record.name, `the name of question ${index + 1}`)
  const label = labelOf(name)
  const type = TYPES.find((each) => each === record.type)
  if (!type) throw wrongSetting(`the type of ${label}`, `one of ${TYPES.join(', ')}`, record.type)
  const fields = readFields(record, ['name', 'type', 'text', 'optional', ...SETTINGS[type]], label)
  const asked = {
    ...(fields.text !== undefined && {
      text: readWording(fields.text, `the text of ${label}`, LONGEST_TEXT),
    }),
    optional: readFlag(fields.optional, `optional in ${label}`),
  }
  if (type === 'boolean') return { name, type, ...asked }
  if (type === 'number') {
    const spread = readFlag(fields.spread, `spread in ${label}`)
    const by = fields.by !== undefined && { by: readName(fields.by, `by in ${label}`) }
    return { name, type, ...asked, ...readRange(fields, label), spread, ...by }
  }
  const options = readOptionList(fields.options, label)
  if (type === 'choice') return { name, type, ...asked, options }
  const { min: least = 0, max: most = options.length } = fields
  const max = readWhole(most, `max in ${label}`, 1, options.length)
  return { name, type, ...asked, options, min: readWhole(least, `min in ${label}`, 0, max), max }
}

function readRange(fields: Fields, label: string): { min: number; max: number; step: number } {
  const [min, max, step] = ['min', 'max', 'step'].map((name) => {
    const value = name === 'step' && fields.step === undefined ? 1 : fields[name]
    if (typeof value === 'number' && Number.isFinite(value)) return value + 0
    throw wrongSetting(`${name} in ${label}`, 'a finite number', value)
  })
  if (step <= 0) throw invalidPoll(`step in ${label} must be above 0`)
  if (min >= max) throw invalidPoll(`min in ${label} must be below its max`)
  const scale = new Scale({ min, max, step })
  if (scale.stepsTo(max) === undefined) {
    throw invalidPoll(`the range of ${label}, ${min} to ${max}, is no whole number of steps of ${step}`)
  }
  if ([scale.min, scale.max].some((bound) => abs(bound) >= 2n ** 53n)) {
    const rule = 'must be under 2^53 in size, counted in their last decimal place'
    throw new ZerokError('LIMIT_EXCEEDED', `min and max in ${label} ${rule}`)
  }
  return { min, max, step }
}

function readOptionList(given: unknown, label: string): string[] {
  const list = readArray(given, `the options of ${label}`, 'options', MOST_VARIABLES)
  if (list.length < 2) throw invalidPoll(`${label} needs at least two options: for one, ask a boolean`)
  const options = list.map((option, i) => readName(option, `option ${i + 1} of ${label}`))
  refuseRepeats(options, `the options of ${label}`)
  return options
}
