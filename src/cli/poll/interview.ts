// A poll's questions, asked at a terminal. What is typed is read as a web form's fields are.

import { asShown } from '../../arguments/spelling.js'
import { type AnswerError, optionFor, ownProperty, type Problem } from '../../poll/answers.js'
import type { PollView } from '../../poll/document.js'
import { answersFromForm } from '../../poll/form.js'
import type { Answers, FullQuestion } from '../../poll/types.js'
import type { PollFile } from './documents.js'
import { rangeOf } from './report.js'
import { type Ask, say } from './terminal.js'

/** a to z, then aa: a number could be mistaken for an option, as on a scale from 0 to 10. */
function letterOf(index: number): string {
  return (index < 26 ? '' : letterOf(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26))
}

function promptOf(question: FullQuestion): string {
  switch (question.type) {
    case 'number':
      return `A number ${rangeOf(question)}`
    case 'boolean':
      return 'yes or no'
    case 'choice':
      return 'One letter'
    case 'choices':
      return `${question.min > 0 ? `From ${question.min}` : 'Up'} to ${question.max} letters, with spaces between them`
  }
}

function emptyAnswerOf(question: FullQuestion): string {
  if (question.optional) return ' (or Enter to skip)'
  return question.type === 'choices' && question.min === 0 ? ' (or Enter for none)' : ''
}

/** Neither case nor accents matter, unless two options differ in nothing else. */
function optionNamed(options: readonly string[], typed: string): string | undefined {
  const { compare } = new Intl.Collator('en', { sensitivity: 'base' })
  const alike = options.filter((option) => compare(asShown(option), asShown(typed)) === 0)
  return optionFor(options, typed) ?? (alike.length === 1 ? alike[0] : undefined)
}

/** The options that were typed, by their letters or by their text. What can be read as letters is. */
function optionsIn(options: readonly string[], typed: string): (string | undefined)[] {
  const letters = options.map((_, i) => letterOf(i))
  const words = typed.match(/[^\s,;)]+/g) ?? []
  const lettered = words.map((word) => options[letters.indexOf(word.toLowerCase())] as string | undefined)
  if (!lettered.includes(undefined)) return lettered
  const whole = optionNamed(options, typed)
  if (whole !== undefined) return [whole]
  const pieces = typed.split(/[,;]/)
  if (pieces.length > 1) return pieces.flatMap((piece) => optionsIn(options, piece))
  return words.map((word, i) => lettered[i] ?? optionNamed(options, word))
}

/** The values that a form would send for what was typed. Undefined if it cannot be told. */
export function valuesOf(question: FullQuestion, typed: string): string[] | undefined {
  if (question.type === 'number') return [typed]
  if (question.type === 'boolean') {
    // To a form, nothing is a box that was not ticked. Here it is a slip.
    if (typed === '') return question.optional ? [] : undefined
    if (/^y(es)?$/i.test(typed)) return ['yes']
    return /^no?$/i.test(typed) ? ['no'] : undefined
  }
  const chosen = [...new Set(optionsIn(question.options, typed))]
  return chosen.every((option) => option !== undefined) ? chosen : undefined
}

/** What is wrong with one question's values, if anything. */
function problemOf(poll: PollFile, { name }: FullQuestion, values: string[]): Problem | undefined {
  try {
    answersFromForm(poll.document, new URLSearchParams(values.map((value) => [name, value])))
    return undefined
  } catch (error) {
    const { problems } = error as Partial<AnswerError>
    if (!problems) throw error
    return problems.find(({ question }) => question === name)
  }
}

function adviceOn(problem: Problem): string {
  if (problem.code === 'AMBIGUOUS_NUMBER') return ` Type ${problem.spellings.join(' or ')}.`
  return problem.code === 'OFF_STEP' ? ` The nearest are ${problem.nearest.join(' and ')}.` : ''
}

async function askOne(poll: PollFile, question: FullQuestion, ask: Ask): Promise<string[]> {
  const options = 'options' in question ? question.options : []
  say(['', question.text ?? question.name, ...options.map((option, i) => `  ${letterOf(i)}) ${option}`)])
  for (;;) {
    const values = valuesOf(question, await ask(`${promptOf(question)}${emptyAnswerOf(question)}:`))
    const problem = values && problemOf(poll, question, values)
    if (values && !problem) return values
    say([
      problem ? `  The answer ${problem.message}.${adviceOn(problem)}` : '  The answer was not understood.',
    ])
  }
}

export async function askAnswers(poll: PollFile, ask: Ask): Promise<Answers> {
  const form = new URLSearchParams()
  for (const question of poll.view.questions) {
    for (const value of await askOne(poll, question, ask)) form.append(question.name, value)
  }
  say([''])
  return answersFromForm(poll.document, form)
}

function spelt(answer: unknown): string {
  if (answer === undefined || answer === null) return '(skipped)'
  if (typeof answer === 'boolean') return answer ? 'yes' : 'no'
  return [answer].flat().join(', ') || '(none)'
}

/** The answers as they were read. No question follows, at which a script that types answers would hang. */
export function reviewOf({ questions }: PollView, answers: Answers): string[] {
  const lines = questions.map(({ name, text = name }) => `  ${text}  →  ${spelt(ownProperty(answers, name))}`)
  return ['Your answers, as they will be encrypted:', ...lines, '']
}
