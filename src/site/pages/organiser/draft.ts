// A poll while it is being written. Numbers are kept as they were typed, so that unfinished work can be saved.
import { isRecord } from '../../../errors.js'
import { Scale } from '../../../poll/decimals.js'
import { refuseRepeats } from '../../../poll/fields.js'
import {
  DEFAULT_MINIMUM,
  LEAST_MINIMUM,
  LONGEST_NAME,
  LONGEST_TEXT,
  MOST_OPTIONS_OF_BY,
} from '../../../poll/limits.js'
import { readQuestions } from '../../../poll/questions.js'
import type { QuestionsFile } from '../../../poll/questions-file.js'
import { checkGroups } from '../../../poll/roster.js'
import type { FullQuestion, Question } from '../../../poll/types.js'
import { sentenceOf } from '../common/task.js'

export interface DraftQuestion {
  /** It stays while the question is reworded or moved. */
  id: number
  type: Question['type']
  /** From a questions file. Without one, the wording is the name. */
  name: string
  text: string
  optional: boolean
  /** Of a number, or of how many options may be chosen. */
  min: string
  max: string
  step: string
  spread: boolean
  /** The id of a choice, or 0. */
  by: number
  /** One on each line. */
  options: string
}

export interface PollDraft {
  /** Which of the editor's pages is open. */
  page: number
  title: string
  text: string
  language: string
  questions: DraftQuestion[]
  /** One with no name stands for everyone. */
  groups: { name: string; size: string }[]
  minimum: string
  threshold: number
  /** 0 for the recommended number. */
  approvals: number
}

const BLANK: DraftQuestion = {
  id: 0,
  type: 'boolean',
  name: '',
  text: '',
  optional: false,
  min: '',
  max: '',
  step: '1',
  spread: false,
  by: 0,
  options: '',
}

export const NEW_GROUP = { name: '', size: '' }

const AGREEMENT = ['Strongly disagree', 'Disagree', 'Neither agree nor disagree', 'Agree', 'Strongly agree']

/** What can be added to a poll, by the words on its button. */
export const NEW_QUESTIONS = {
  Number: { ...BLANK, type: 'number', min: '0', max: '100' },
  'Yes or no': BLANK,
  'One choice': { ...BLANK, type: 'choice' },
  'Several choices': { ...BLANK, type: 'choices' },
  'Five-point scale': { ...BLANK, type: 'choice', options: AGREEMENT.join('\n') },
} satisfies Record<string, DraftQuestion>

export const EMPTY_POLL: PollDraft = {
  page: 0,
  title: '',
  text: '',
  language: '',
  questions: [],
  groups: [NEW_GROUP],
  minimum: `${DEFAULT_MINIMUM}`,
  threshold: 2,
  approvals: 0,
}

export const PAY_SURVEY: PollDraft = {
  ...EMPTY_POLL,
  title: 'Pay survey',
  text: 'We want to know whether pay here is fair. It takes two minutes, and only totals are published.',
  language: 'en',
  questions: [
    {
      ...NEW_QUESTIONS['One choice'],
      id: 1,
      text: 'What is your gender?',
      options: 'Woman\nMan\nAnother gender\nPrefer not to say',
    },
    {
      ...NEW_QUESTIONS.Number,
      id: 2,
      text: 'What is your yearly pay before tax, as if you worked full time?',
      max: '500000',
      step: '1000',
      by: 1,
    },
    { ...NEW_QUESTIONS['Five-point scale'], id: 3, text: 'My pay is fair for the work that I do.' },
  ],
}

/** The template, with those of the given values that are of its types. */
function shaped<Shape extends object>(template: Shape, given: unknown): Shape {
  const fields = isRecord(given) ? given : {}
  const entries = Object.entries(template).map(([name, value]) => {
    const fits = Array.isArray(value) ? Array.isArray(fields[name]) : typeof fields[name] === typeof value
    return [name, fits ? fields[name] : value]
  })
  return Object.fromEntries(entries)
}

/** The server keeps a draft without reading it, so it may be anything. */
export function readDraft(content: unknown, title: string): PollDraft {
  const draft = shaped({ ...EMPTY_POLL, title }, content)
  return {
    ...draft,
    questions: draft.questions.map((question) => shaped(BLANK, question)),
    groups: draft.groups.map((group) => shaped(NEW_GROUP, group)),
  }
}

// From a draft to the library's settings

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim()
const numberOf = (typed: string): number | undefined => (typed.trim() === '' ? undefined : Number(typed))

const optionsIn = ({ options }: DraftQuestion): string[] => options.split('\n').map(oneLine).filter(Boolean)

function nameOf({ id, name, text }: DraftQuestion): string {
  const wording = oneLine(text)
  return name || (wording && wording.length <= LONGEST_NAME ? wording : `question ${id}`)
}

export const canBreakDown = (question: DraftQuestion): boolean =>
  question.type === 'choice' && !question.optional && optionsIn(question).length <= MOST_OPTIONS_OF_BY

function settingsOfQuestion(question: DraftQuestion, all: DraftQuestion[]): Question {
  const { type, optional, spread } = question
  const by = all.find(({ id }) => id === question.by)
  const range = { min: numberOf(question.min), max: numberOf(question.max) }
  return {
    name: nameOf(question),
    text: question.text.trim() || undefined,
    type,
    ...(optional && { optional }),
    ...(type.startsWith('choice') && { options: optionsIn(question) }),
    ...(type === 'choices' && range),
    ...(type === 'number' && { ...range, step: numberOf(question.step) }),
    ...(type === 'number' && (by ? { by: nameOf(by) } : spread && { spread })),
  } as Question
}

export const isGrouped = ({ groups }: PollDraft): boolean => groups.length > 1 || Boolean(groups[0]?.name)

/** What the questions file holds, and `createPoll` takes once the draft has no problem. */
export function settingsOf(draft: PollDraft) {
  const sizes = draft.groups.map(({ name, size }) => [oneLine(name), numberOf(size) ?? 0] as const)
  return {
    title: draft.title.trim(),
    ...(draft.text.trim() && { text: draft.text.trim() }),
    ...(draft.language && { language: draft.language }),
    invite: isGrouped(draft) ? Object.fromEntries(sizes) : (sizes[0]?.[1] ?? 0),
    minimum: numberOf(draft.minimum),
    ...(draft.approvals > 0 && { approvals: draft.approvals }),
    questions: draft.questions.map((question) => settingsOfQuestion(question, draft.questions)),
  }
}

// What is still wrong, in the editor's own words. The library's checks come last, so that none is missed.

function failureOf(check: () => unknown): string[] {
  try {
    check()
    return []
  } catch (error) {
    return [sentenceOf(error)]
  }
}

function rangeProblem(question: DraftQuestion): string | undefined {
  const [min, max, step] = [question.min, question.max, question.step].map(numberOf)
  if (min === undefined || max === undefined || !(min < max))
    return 'Give a lowest answer, and a highest above it.'
  if (!step || step < 0) return 'Give a step above 0, such as 1.'
  if (new Scale({ min, max, step }).stepsTo(max) !== undefined) return undefined
  return `Steps of ${step} from ${min} do not land on ${max}. Change one of the three.`
}

function optionsProblem(question: DraftQuestion): string | undefined {
  const options = optionsIn(question)
  if (options.length < 2) return 'Write at least two options, each on a line of its own.'
  const twice = options.find((option, i) => options.indexOf(option) < i)
  if (twice) return `The option “${twice}” is there twice.`
  const [least = 0, most = options.length] = [question.min, question.max].map(numberOf)
  if (question.type === 'choice' || (least <= most && most <= options.length)) return undefined
  return `People can choose up to ${options.length} options here, and the fewest cannot be more than the most.`
}

/** The question as the form will ask it, or else what it lacks. */
export function checkQuestion(question: DraftQuestion, all: DraftQuestion[]): FullQuestion | string {
  if (!question.text.trim()) return 'Write the question.'
  if (all.find((other) => nameOf(other) === nameOf(question)) !== question)
    return 'This question is there twice.'
  const problem =
    question.type === 'number'
      ? rangeProblem(question)
      : question.type !== 'boolean' && optionsProblem(question)
  if (problem) return problem
  if (question.by && !all.some((other) => other.id === question.by && canBreakDown(other))) {
    return `It can be broken down only by a question with one choice, which is not optional and has at most ${MOST_OPTIONS_OF_BY} options.`
  }
  try {
    return readQuestions([settingsOfQuestion(question, [])])[0]
  } catch (error) {
    return sentenceOf(error)
  }
}

export function problemsOfQuestions(draft: PollDraft): string[] {
  const { title, text = '', questions } = settingsOf(draft)
  const problems = [
    !title && 'Give the poll a title.',
    Math.max(title.length, text.length) > LONGEST_TEXT &&
      `The title and the introduction can each have up to ${LONGEST_TEXT} characters.`,
    questions.length === 0 && 'Add at least one question.',
    ...draft.questions.map((question, i) => {
      const checked = checkQuestion(question, draft.questions)
      return typeof checked === 'string' && `Question ${i + 1}: ${checked}`
    }),
  ].filter((problem) => problem !== false)
  return problems.length > 0 ? problems : failureOf(() => readQuestions(questions))
}

export function problemsOfPeople(draft: PollDraft): string[] {
  const minimum = Number(draft.minimum)
  if (!Number.isInteger(minimum) || minimum < LEAST_MINIMUM) {
    return [`The fewest people in a total must be a whole number, and at least ${LEAST_MINIMUM}.`]
  }
  const groups = draft.groups.map(({ name, size }) => ({
    name: isGrouped(draft) ? oneLine(name) : null,
    invited: Number(size),
  }))
  const problems = groups.flatMap(({ name, invited }, i) => {
    if (name === '') return [`Give group ${i + 1} a name.`]
    if (Number.isInteger(invited) && invited >= minimum) return []
    if (name === null) return [`Say how many people you invite: at least ${minimum}.`]
    return [`“${name}” needs at least ${minimum} people. If it has fewer, join it to another group.`]
  })
  return problems.length > 0 ? problems : failureOf(() => checkGroups(groups, minimum))
}

// From a questions file

function textOf(value: unknown, what: string, type: 'string' | 'number' = 'string'): string {
  if (value === undefined || typeof value === type) return `${value ?? ''}`
  throw new Error(`In this file, ${what} must be ${type === 'string' ? 'text' : 'a number'}.`)
}

function questionFrom(given: unknown, i: number, all: unknown[]): DraftQuestion {
  const { name, text, type, optional, min, max, step = 1, spread, by, options = [], ...rest } = Object(given)
  const where = `question ${i + 1}`
  const byId = 1 + all.findIndex((other) => by !== undefined && Object(other).name === by)
  const isKnown =
    Object.values(NEW_QUESTIONS).some((each) => each.type === type) &&
    Object.keys(rest).length === 0 &&
    [optional, spread].every((flag) => typeof (flag ?? false) === 'boolean') &&
    Array.isArray(options) &&
    (by === undefined || (byId > 0 && type === 'number' && !spread))
  if (!isKnown) throw new Error(`In this file, ${where} has a type or a setting that a poll cannot have.`)
  const [named, wording] = [
    textOf(name, `the name of ${where}`),
    textOf(text ?? name, `the text of ${where}`),
  ]
  return {
    id: i + 1,
    type,
    name: named === wording ? '' : named,
    text: wording,
    optional: Boolean(optional),
    min: textOf(min, `min in ${where}`, 'number'),
    max: textOf(max, `max in ${where}`, 'number'),
    step: textOf(step, `step in ${where}`, 'number'),
    spread: Boolean(spread),
    by: byId,
    options: options.map((option: unknown) => oneLine(textOf(option, `each option of ${where}`))).join('\n'),
  }
}

/** It takes an unfinished poll too, but refuses what the editor has no place for, rather than drop it. */
export function draftFrom(file: QuestionsFile, before: PollDraft): PollDraft {
  const { invite, questions = [], minimum = DEFAULT_MINIMUM } = file
  if (invite === 'anyone') {
    throw new Error(
      'This file invites “anyone”, who could answer many times. This site needs a number of people.',
    )
  }
  if (!Array.isArray(questions)) throw new Error('In this file, “questions” must be a list.')
  refuseRepeats(
    questions.flatMap((question) => Object(question).name ?? []).map(String),
    'the names of this file’s questions',
  )
  const groups = isRecord(invite) ? Object.entries(invite) : []
  return {
    ...before,
    title: textOf(file.title, 'the title'),
    text: textOf(file.text, 'the introduction'),
    language: textOf(file.language, 'the language'),
    questions: questions.map(questionFrom),
    groups: (groups.length > 0 ? groups : [['', invite] as const]).map(([name, size]) => ({
      name,
      size: textOf(size, 'each number of people', 'number'),
    })),
    minimum: textOf(minimum, 'the minimum', 'number'),
    approvals: Number(textOf(file.approvals, 'approvals', 'number')),
  }
}
