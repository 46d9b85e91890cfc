// A result for people: why a figure is missing or shared, and all the figures as a table.
import { csvOf, textCell } from './csv.js'
import type { PollView } from './document.js'
import type { BooleanResult, ChoiceResult, FullQuestion, GuardedResult, OptionResult } from './types.js'

/** What one question's answers come to, in either version. */
export type Figures = BooleanResult | ChoiceResult | (GuardedResult & { by?: OptionResult[] })

/** The results of everyone, which has no names, or of some groups. */
export interface Shown {
  names: string[]
  counted: number
  answers: Record<string, Figures>
}

/** As much of what `openPoll` gives as is needed here. */
export type Result = Omit<Shown, 'names'> & { groups: Shown[] }

type View = Pick<PollView, 'minimum' | 'questions' | 'groups'>
type Turnout = readonly { name: string; counted: number }[]

/** `groups` says where a note belongs: with the results of those names, or of everyone if it is empty. */
export type ResultNote = { groups: string[]; minimum: number } & Reason

type Reason =
  /** Nobody in these groups responded, so they have no results. */
  | { code: 'GROUPS_EMPTY' }
  /** `tooSmall` are those of them with fewer than `minimum` responses. It is empty if the turnout was not given. */
  | { code: 'GROUPS_MERGED'; tooSmall: Turnout }
  /** The total is withheld, since fewer than `minimum` answered. That may be 0. */
  | { code: 'TOO_FEW_ANSWERS'; question: string; answered: number }
  /** Enough answered, but everyone's total less this one would give away that of groups where too few did. */
  | { code: 'PROTECTS_OTHERS'; question: string; answered: number }
  /** Apart, these options of the question `by` would give away a total of fewer than `minimum` answers. */
  | { code: 'OPTIONS_MERGED'; question: string; by: string; options: string[] }
  /** Any split by that question would, or all who answered chose the same option. */
  | { code: 'NO_BREAKDOWN'; question: string; by: string }

/** Every reason why a result shows less than was asked. `turnout` is the `groups` of the count. */
export function notesOn(view: View, result: Result, turnout: Turnout = []): ResultNote[] {
  const { minimum } = view
  const present = new Set(result.groups.flatMap(({ names }) => names))
  const empty = view.groups.map(({ name }) => name).filter((name) => !present.has(name))
  const notes: ResultNote[] = empty.length > 0 ? [{ code: 'GROUPS_EMPTY', groups: empty, minimum }] : []
  for (const { names: groups, answers } of everyoneAndGroups(result)) {
    if (groups.length > 1) {
      const tooSmall = turnout
        .filter(({ name, counted }) => groups.includes(name) && counted < minimum)
        .map(({ name, counted }) => ({ name, counted }))
      notes.push({ code: 'GROUPS_MERGED', groups, minimum, tooSmall })
    }
    for (const each of view.questions)
      notes.push(...notesOnQuestion(each, answers[each.name], groups, minimum))
  }
  return notes
}

function everyoneAndGroups({ counted, answers, groups }: Result): Shown[] {
  return [{ names: [], counted, answers }, ...groups]
}

const breakdownOf = (question: FullQuestion): string => ('by' in question ? `${question.by}` : '')

function notesOnQuestion(
  asked: FullQuestion,
  figures: Figures,
  groups: string[],
  minimum: number,
): ResultNote[] {
  if (!('sum' in figures)) return []
  const { answered, sum, by: classes } = figures
  const about = { groups, minimum, question: asked.name }
  if (sum === null)
    return [{ code: answered < minimum ? 'TOO_FEW_ANSWERS' : 'PROTECTS_OTHERS', ...about, answered }]
  const by = breakdownOf(asked)
  if (classes?.length === 0) return [{ code: 'NO_BREAKDOWN', ...about, by }]
  return (classes ?? [])
    .filter(({ options }) => options.length > 1)
    .map(({ options }) => ({ code: 'OPTIONS_MERGED', ...about, by, options }))
}

/** A note in English. */
export function describeNote(note: ResultNote): string {
  const { groups, minimum } = note
  const few = `a total of fewer than ${minimum} answers`
  switch (note.code) {
    case 'GROUPS_EMPTY':
      return `Nobody responded in ${listOf(groups)}.`
    case 'GROUPS_MERGED': {
      const small = listOf(note.tooSmall.map(({ name, counted }) => `${name} has ${counted}`))
      return `${listOf(groups)} are merged, since no group is shown alone with fewer than ${minimum} responses${small && `: ${small}`}.`
    }
    case 'TOO_FEW_ANSWERS':
      return `The total is withheld: ${note.answered} answered, and it takes ${minimum}.`
    case 'PROTECTS_OTHERS':
      return `The total is withheld: taken from everyone's, it would leave ${few} from other groups.`
    case 'OPTIONS_MERGED':
      return `${listOf(note.options)} are merged, to keep anyone from working out ${few}.`
    case 'NO_BREAKDOWN':
      return `There is no breakdown by ${note.by}: it would give away ${few}, or all chose the same option.`
  }
}

function listOf(items: string[]): string {
  return new Intl.ListFormat('en-GB').format(items)
}

const COLUMNS = 'group responses question by option answered count sum mean deviation note'.split(' ')

/** Where Excel splits at semicolons, it ignores our quotes, and what follows a semicolon starts a cell. */
function cellOf(text: string): string {
  return textCell(text).replace(/;(?=[\s"]*[=+\-@＝＋－＠])/g, ";'")
}

/** How `resultCsv` words what is not a user's text or a figure. */
export interface TableWords {
  everyone?: string
  yes?: string
  no?: string
  describe?: (note: ResultNote) => string
}

/** A row for each group, question and option. A withheld figure is an empty cell, with the reason in `note`. */
export function resultCsv(view: View, result: Result, turnout?: Turnout, words: TableWords = {}): string {
  const { everyone = '(everyone)', yes = 'yes', no = 'no', describe = describeNote } = words
  const { minimum } = view
  const merges = notesOn(view, result, turnout).filter(({ code }) => code === 'GROUPS_MERGED')

  function rowsOf(question: FullQuestion, { names, counted, answers }: Shown): object[] {
    const figures = answers[question.name]
    const notes = [
      ...merges.filter(({ groups }) => groups[0] === names[0]),
      ...notesOnQuestion(question, figures, names, minimum),
    ]
    const noteFor = (first?: string) =>
      notes.filter((note) => ('options' in note ? note.options[0] : undefined) === first).map(describe)
    const row = (cells: object, note = noteFor()) => ({
      group: cellOf(names.join(' + ') || everyone),
      responses: counted,
      question: cellOf(question.name),
      answered: figures.answered,
      ...cells,
      note: note.length > 0 ? cellOf(note.join(' ')) : undefined,
    })
    const counting = (option: string, count: number) => row({ option: cellOf(option), count })
    if ('yes' in figures) return [counting(yes, figures.yes), counting(no, figures.no)]
    if ('counts' in figures) {
      const options = 'options' in question ? question.options : []
      return options.map((option) => counting(option, figures.counts[option]))
    }
    const by = cellOf(breakdownOf(question))
    return [
      row(cellsOfSum(figures)),
      ...(figures.by ?? []).map(({ options, ...sum }) =>
        row({ by, option: cellOf(options.join(' + ')), ...cellsOfSum(sum) }, noteFor(options[0])),
      ),
    ]
  }

  const rows = everyoneAndGroups(result).flatMap((shown) =>
    view.questions.flatMap((each) => rowsOf(each, shown)),
  )
  return csvOf(rows, COLUMNS)
}

function cellsOfSum({ answered, sum, exactSum, mean, deviation }: GuardedResult): object {
  return { answered, sum: exactSum ?? sum, mean, deviation }
}
