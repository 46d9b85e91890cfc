// Committees, polls, counts and results, as lines for a person to read.

import type { PollView } from '../../poll/document.js'
import type { TrusteeIdentity } from '../../poll/own-keys/keys.js'
import { approvalsFor, toleranceOf } from '../../poll/quorum.js'
import {
  describeNote,
  type Figures,
  type Result,
  type ResultNote,
  type Shown,
} from '../../poll/result-table.js'
import type { Count } from '../../poll/tally.js'
import type { FullQuestion, GuardedResult } from '../../poll/types.js'

const BAR_WIDTH = 24
const MOST_LISTED = 20

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

/** With a blank line between any two that are not empty. */
export function paragraphs(...all: string[][]): string[] {
  return all.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1)
}

/** Rows of a bar, a figure and a label. The label comes last, so that its script and length move nothing. */
function bars(rows: { share: number; figure: string; label: string }[]): string[] {
  const width = Math.max(...rows.map(({ figure }) => figure.length))
  return rows.map(({ share, figure, label }) => {
    // Only none looks like none, and only all like all.
    const filled = share % 1 === 0 ? share * BAR_WIDTH : Math.round(1 + share * (BAR_WIDTH - 2))
    const percent = `${Math.round(100 * share)}%`.padStart(4)
    return `  ${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${percent}  ${figure.padStart(width)}  ${label}`
  })
}

interface Sizes {
  trustees: number
  threshold: number
  /** Not in a dealer's committee. */
  keys?: TrusteeIdentity[]
}

/** What follows from the number of trustees who must approve a count. */
export function termsOf({ trustees, threshold, keys }: Sizes, approvals: number): string[] {
  const secret = keys ? 'key' : 'share'
  const { spare, cheats } = toleranceOf({ threshold, trustees }, approvals)
  return [
    `  ${approvals} of the ${trustees} must approve the count, and then any ${threshold} can decrypt the result.`,
    spare > 0
      ? `  The poll still opens if ${plural(spare, secret)} ${spare === 1 ? 'is' : 'are'} lost or withheld.`
      : `  If even one ${secret} is lost or withheld, the poll can never be opened.`,
    cheats > 0
      ? `  Answers stay secret if ${plural(cheats, 'trustee')} ${cheats === 1 ? 'cheats' : 'cheat'}, but not if ${cheats + 1} cheat together.`
      : "  One trustee who cheats could read a person's answers.",
  ]
}

/** What a committee protects against, and the choice that it leaves to the organiser, if any. */
export function tradeOffsOf(sizes: Sizes): string[] {
  const { recommended, least, mustChoose } = approvalsFor(sizes)
  if (!mustChoose) return ['With these trustees:', ...termsOf(sizes, recommended)]
  return [
    'With these trustees, the organiser must choose between two risks. One more trustee would avoid both.',
    ...[...new Set([recommended, Math.max(least, recommended - 1)])].flatMap((approvals) => [
      `With "approvals": ${approvals} in the questions file:`,
      ...termsOf(sizes, approvals),
    ]),
  ]
}

export function rangeOf({ min, max, step }: FullQuestion & { type: 'number' }): string {
  return `from ${min} to ${max}${step === 1 ? '' : `, in steps of ${step}`}`
}

function formOf(question: FullQuestion): string {
  if (question.type === 'boolean') return 'yes or no'
  if (question.type === 'number') {
    const by = question.by ? `, broken down by ${question.by}` : ''
    return `a number ${rangeOf(question)}${by}${question.spread ? ', with its spread' : ''}`
  }
  const howMany = question.type === 'choice' ? 'one' : `${question.min} to ${question.max}`
  return `${howMany} of ${question.options.map((option) => JSON.stringify(option)).join(', ')}`
}

/** The questions and the invitations as they were read, for the organiser to check. */
export function questionsOf({ questions, groups }: PollView): string[] {
  return [
    'It asks:',
    ...questions.flatMap((question) => [
      `  ${question.name}${question.optional ? ' (optional)' : ''}: ${formOf(question)}`,
      ...(question.text ? [`    ${question.text}`] : []),
    ]),
    ...(groups.length > 0 ? ['It invites:'] : []),
    ...groups.map(({ name, invited }) => `  ${name}: ${invited}`),
  ]
}

export function keysOf(keys: TrusteeIdentity[]): string[] {
  return ["Trustees, each behind their key's id:", ...keys.map(({ name, keyId }) => `  ${keyId}  ${name}`)]
}

export function headingOf({ title, digest, keys }: PollView): string[] {
  return [`Title:       ${title}`, ...(keys ? keysOf(keys) : []), `Poll digest: ${digest}`]
}

/** Indented, so that none of its lines can pass for ours. */
export function introductionOf({ text }: PollView): string[] {
  return text?.split(/\r?\n/).map((line) => `  | ${line}`) ?? []
}

/** `names` are the trustees who have no part in the round that is under way. */
export function awaited({ threshold, trustees }: PollView, names: string[]): string {
  const missing = threshold - (trustees - names.length)
  const who = `${missing < names.length ? `any ${missing} of ` : ''}${names.join(', ')}`
  return `Still awaited: ${who}. Each runs zerok-wasm poll decrypt, with all parts so far among its files`
}

export function turnoutOf(poll: PollView, { counted, groups, fingerprint }: Count): string[] {
  const rows = groups.map((group) => ({
    share: group.counted / group.invited,
    figure: `${group.counted} of ${group.invited}`,
    label: group.name + (group.counted > 0 && group.counted < poll.minimum ? ' (too few to show alone)' : ''),
  }))
  return [
    ...headingOf(poll),
    `Turnout:     ${counted}${poll.invited === null ? ', in a poll that is open to anyone' : ` of ${poll.invited} invited`}`,
    ...bars(rows),
    `Fingerprint: ${fingerprint}`,
  ]
}

export interface RejectedLine {
  line: number
  code: string
  message: string
}

export function rejectionsOf(rejected: RejectedLine[], file: string): string[] {
  if (rejected.length === 0) return []
  const more = rejected.length - MOST_LISTED
  return [
    `${plural(rejected.length, 'response')} in ${file} ${rejected.length === 1 ? 'does' : 'do'} not count:`,
    ...rejected
      .slice(0, MOST_LISTED)
      .map(({ line, code, message }) => `  line ${line}: ${message} [${code}]`),
    ...(more > 0 ? [`  and ${more} more, which poll count --json lists`] : []),
  ]
}

/** Two decimals, or more for a small number. No separators, which differ from country to country. */
function rounded(value: number): string {
  return String(Number(Math.abs(value) < 10 ? value.toPrecision(3) : value.toFixed(2)))
}

function sumOf({ mean, deviation, sum, exactSum }: GuardedResult): string {
  const spread = typeof deviation === 'number' ? `, standard deviation ${rounded(deviation)}` : ''
  return `mean ${rounded(mean as number)}${spread}, sum ${exactSum ?? sum}`
}

function figuresOf(question: FullQuestion, result: Figures): string[] {
  const row = (label: string, count: number) => ({
    share: count / result.answered,
    figure: `${count}`,
    label,
  })
  if ('yes' in result) return bars([row('yes', result.yes), row('no', result.no)])
  if ('counts' in result) {
    const options = 'options' in question ? question.options : []
    return bars(options.map((option) => row(option, result.counts[option])))
  }
  if (result.sum === null) return []
  const classes = (result.by ?? []).map(
    (each) => `    ${each.options.join(' + ')} (${each.answered} answered): ${sumOf(each)}`,
  )
  const heading = 'by' in question && classes.length > 0 ? [`  by ${question.by}:`] : []
  return [`  ${sumOf(result)}`, ...heading, ...classes]
}

function sectionOf(
  { questions }: PollView,
  { names, counted, answers }: Shown,
  notes: ResultNote[],
): string[] {
  const notesOf = (name: string) =>
    notes.filter((note) => 'question' in note && note.question === name && note.groups[0] === names[0])
  return [
    '',
    `== ${names.join(' + ') || 'Everyone'}: ${plural(counted, 'response')} ==`,
    ...questions.flatMap((question) => {
      const result = answers[question.name]
      return [
        '',
        `${question.text ?? question.name} (${result.answered} answered)`,
        ...(result.answered > 0 ? figuresOf(question, result) : []),
        ...notesOf(question.name).map((note) => `  ${describeNote(note)}`),
      ]
    }),
  ]
}

export function resultOf(
  poll: PollView,
  result: Result & { fingerprint: string },
  notes: ResultNote[],
): string[] {
  const { groups, fingerprint } = result
  const aboutGroups = notes.filter((note) => !('question' in note)).map(describeNote)
  return [
    ...headingOf(poll),
    `Fingerprint: ${fingerprint}`,
    ...sectionOf(poll, { ...result, names: [] }, notes),
    ...(aboutGroups.length > 0 ? ['', ...aboutGroups] : []),
    // One group alone would repeat that.
    ...(groups.length > 1 ? groups : []).flatMap((group) => sectionOf(poll, group, notes)),
  ]
}
