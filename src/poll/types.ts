// What callers see of a poll. Answers and results are typed by questions that are written as a literal.
import type { JsonText } from '../arguments/json.js'
import type { Committee } from '../trustees/committee.js'
import type { CommitteeV2 } from './own-keys/committee.js'

/** 1 if a dealer shared out one key, and 2 if each trustee made their own. */
export type Version = 1 | 2

/** `Two` for what is known to be of version 2. JSON text could be either, and is typed as version 1. */
export type ByVersion<V, One, Two> = 1 extends V ? One : Two

interface Asked {
  /** What answers, results and form fields call the question. */
  readonly name: string
  /** The wording that a respondent sees. */
  readonly text?: string
  /** Whether it may be skipped. */
  readonly optional?: boolean
}

/** A number from `min` to `max`. */
export interface NumberQuestion extends Asked {
  readonly type: 'number'
  readonly min: number
  readonly max: number
  /** Answers are `min` plus a multiple of this: 1 by default. */
  readonly step?: number
  /** Whether the result also has the standard deviation. */
  readonly spread?: boolean
  /** The name of a `choice`. The result then also has the mean for each of its options. Version 2 only. */
  readonly by?: string
}

/** Yes or no. */
export interface BooleanQuestion extends Asked {
  readonly type: 'boolean'
}

/** Exactly one of the options. */
export interface ChoiceQuestion extends Asked {
  readonly type: 'choice'
  readonly options: readonly string[]
}

/** From `min` to `max` of the options: by default, any number of them. */
export interface ChoicesQuestion extends Asked {
  readonly type: 'choices'
  readonly options: readonly string[]
  readonly min?: number
  readonly max?: number
}

/** One question of a poll. */
export type Question = NumberQuestion | BooleanQuestion | ChoiceQuestion | ChoicesQuestion

/** A poll's questions, in their order. */
export type Questions = readonly Question[]

type Filled<Q> = Q extends Question
  ? Required<Omit<Q, 'text' | 'by'>> & Pick<Q, keyof Q & ('text' | 'by')>
  : never

/** A question with every default filled in. */
export type FullQuestion = Filled<Question>

/** A poll's public document, as plain JSON. */
export interface Poll<Qs extends Questions = Questions, V extends Version = 1> {
  v: V
  id: string
  title: string
  /** An introduction. Version 2 only. */
  text?: string
  /** A language tag, such as `de-CH`. Version 2 only. */
  language?: string
  committee: { 1: Committee; 2: CommitteeV2 }[V]
  /** The fewest responses that are decrypted together. */
  minimum: number
  /** How many trustees must approve a count. */
  approvals: number
  questions: Qs
  /** Who may answer: no group for anyone, or one with no name for a plain count of codes. */
  groups: { name: string | null; roster: string }[]
}

/** A poll whose trustees made their own keys. */
export type PollV2<Qs extends Questions = Questions> = Poll<Qs, 2>

/** A poll, or its JSON text. */
export type PollInput<Qs extends Questions = Questions, V extends Version = 1> = Poll<Qs, V> | JsonText

/** A poll of either version, or its JSON text. */
export type AnyPoll<Qs extends Questions = Questions> = PollInput<Qs, Version>

type AnswerTo<Q> = Q extends { type: 'number' }
  ? number
  : Q extends { type: 'boolean' }
    ? boolean
    : Q extends { type: infer Type; options: readonly (infer Option)[] }
      ? Type extends 'choice'
        ? Option
        : readonly Option[]
      : never

/** The questions that are not known to need an answer. */
type Skippable<Q> = Q extends { optional: false } ? never : 'optional' extends keyof Q ? Q : never

/** One respondent's answers, by the questions' names. */
export type Answers<Qs extends Questions = Questions> = {
  [Q in Exclude<Qs[number], Skippable<Qs[number]>> as Q['name']]: AnswerTo<Q>
} & {
  [Q in Extract<Qs[number], Skippable<Qs[number]>> as Q['name']]?: AnswerTo<Q> | null
}

/** What the answers to a `number` come to. */
export interface NumberResult {
  answered: number
  sum: number
  /** The sum in decimal text, only where it has more digits than a number holds. */
  exactSum?: string
  /** Null if nobody answered. */
  mean: number | null
  /** The population's standard deviation, only with `spread`. Null if nobody answered. */
  deviation?: number | null
}

/** The same in version 2 for a number that is optional or has `by`. All but `answered` is null if it is withheld. */
export interface GuardedResult extends Omit<NumberResult, 'sum'> {
  sum: number | null
}

/** A number's total for those who chose one option, or one of several that are too small to be opened apart. */
export interface OptionResult<Option extends string = string> {
  options: Option[]
  answered: number
  sum: number
  exactSum?: string
  mean: number
}

/** What the answers to a `boolean` come to. */
export interface BooleanResult {
  answered: number
  yes: number
  no: number
}

/** What the answers to a `choice` or to `choices` come to. */
export interface ChoiceResult<Option extends string = string> {
  answered: number
  counts: Record<Option, number>
}

/** The settings of a question that may guard it. */
type Guarding<Q, V> =
  | Extract<keyof Q, 'by'>
  | ByVersion<V, never, Q extends { optional: false } ? never : Extract<keyof Q, 'optional'>>

/** Questions that are known only when the program runs may have any setting, and then go by the version alone. */
type NumberResultOf<Q, V> = NumberQuestion extends Q
  ? ByVersion<V, NumberResult, GuardedResult>
  : [Guarding<Q, V>] extends [never]
    ? NumberResult
    : GuardedResult

type ResultOf<Q, V> = Q extends { type: 'number' }
  ? NumberResultOf<Q, V> & (Q extends { spread: true } ? { deviation: number | null } : unknown)
  : Q extends { options: readonly (infer Option extends string)[] }
    ? ChoiceResult<Option>
    : BooleanResult

/** What many respondents' answers come to, by the questions' names. */
export type Totals<Qs extends Questions = Questions, V extends Version = 1> = {
  [Q in Qs[number] as Q['name']]: ResultOf<Q, V>
}

type OptionOf<Q> = Q extends { options: readonly (infer Option extends string)[] } ? Option : never

type BreakdownOf<Q, All, V> = Q extends { by: infer Name }
  ? { by: OptionResult<string extends Name ? string : OptionOf<Extract<All, { name: Name }>>>[] }
  : 'by' extends keyof Q
    ? ByVersion<V, unknown, { by?: OptionResult[] }>
    : unknown

/** The same for everyone, with the breakdown of each number that has `by`. That is empty if none can be opened. */
export type OverallTotals<Qs extends Questions = Questions, V extends Version = 1> = {
  [Q in Qs[number] as Q['name']]: ResultOf<Q, V> & BreakdownOf<Q, Qs[number], V>
}
