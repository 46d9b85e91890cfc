// From the sums of a poll's slots to its result.

import { fitsNumber } from '../arguments/values.js'
import { squareRoot } from '../math/integers.js'
import type { Steps } from '../turns.js'
import type { ClosedCount } from './closed-count.js'
import { Scale } from './decimals.js'
import type {
  BooleanResult,
  ChoiceResult,
  FullQuestion,
  GuardedResult,
  OverallTotals,
  Questions,
  Totals,
  Version,
} from './types.js'

/** All that the trustees decrypted, as the sums of slots. */
export interface Opened {
  /** Each section's open slots. */
  sections: bigint[][]
  /** For each guard, a cell's slots over each of its blocks and each of its classes. */
  guards: {
    blocks: { sections: number[]; sums: bigint[] }[]
    classes: { options: number[]; answered: number; sums: bigint[] }[]
  }[]
}

/** The result of one group, or of several that had too few responses to be opened apart. */
export interface GroupResult<Qs extends Questions = Questions, V extends Version = 1> {
  names: string[]
  counted: number
  answers: Totals<Qs, V>
}

const addUp = (rows: readonly bigint[][]): bigint[] =>
  rows.reduce((total, row) => row.map((sum, i) => sum + (total[i] ?? 0n)), [])

/** The overall result is the sum of the sections' and the blocks', so subtracting one from it shows nothing new. */
export function* resultsOf(
  { poll, count, sections }: ClosedCount,
  opened: Opened,
): Steps<{ answers: OverallTotals<Questions, 2>; groups: GroupResult<Questions, 2>[] }> {
  const { questions } = poll
  const { openSlotsOf, guards } = poll.ballot.layout

  /** `guarded` has a cell's slots for each guard, or none where they are withheld. */
  function totalsFrom(open: bigint[], guarded: bigint[][], counted: number): Totals<Questions, 2> {
    const sums = openSlotsOf.map((positions) => positions.map((position) => open[position]))
    for (const [g, { questions: members }] of guards.entries()) {
      const each = guarded[g].length / members.length
      for (const [i, q] of members.entries()) sums[q].push(...guarded[g].slice(i * each, (i + 1) * each))
    }
    return totalsOf(questions, sums, counted)
  }

  const groups: GroupResult<Questions, 2>[] = []
  for (const [s, { names, counted }] of sections.entries()) {
    yield
    const alone = opened.guards.map(
      ({ blocks }) => blocks.find(({ sections }) => `${sections}` === `${s}`)?.sums ?? [],
    )
    if (names.length > 0)
      groups.push({ names, counted, answers: totalsFrom(opened.sections[s], alone, counted) })
  }
  const inAllBlocks = opened.guards.map(({ blocks }) => addUp(blocks.map(({ sums }) => sums)))
  const answers = totalsFrom(addUp(opened.sections), inAllBlocks, count.counted)

  for (const [g, { questions: members }] of guards.entries()) {
    for (const [i, q] of members.entries()) {
      const question = questions[q] as FullQuestion & { type: 'number' }
      const choice = questions.find(({ name }) => name === question.by)
      if (choice?.type !== 'choice') continue
      const by = opened.guards[g].classes.map(({ options, answered, sums }) => ({
        options: options.map((option) => choice.options[option]),
        ...numberTotal(question, BigInt(answered), [sums[i]]),
      }))
      Object.assign(answers[question.name], { by })
    }
  }
  return { answers, groups }
}

/** `sums` has each question's slots, over `counted` responses. */
export function totalsOf(
  questions: readonly FullQuestion[],
  sums: bigint[][],
  counted: number,
): Totals<Questions, 2> {
  const entries = questions.map((question, i) => {
    const [answered, ...rest] = question.optional ? sums[i] : [BigInt(counted), ...sums[i]]
    return [question.name, totalOf(question, answered, rest)]
  })
  return Object.fromEntries(entries)
}

function totalOf(
  question: FullQuestion,
  count: bigint,
  sums: bigint[],
): GuardedResult | BooleanResult | ChoiceResult {
  const answered = Number(count)
  if (question.type === 'boolean') return { answered, yes: Number(sums[0]), no: Number(count - sums[0]) }
  if (question.type === 'number') return numberTotal(question, count, sums)
  return {
    answered,
    counts: Object.fromEntries(question.options.map((option, i) => [option, Number(sums[i])])),
  }
}

/** `sums` is empty if the total is withheld. */
function numberTotal(
  question: FullQuestion & { type: 'number' },
  count: bigint,
  sums: bigint[],
): GuardedResult {
  const answered = Number(count)
  if (sums.length === 0)
    return { answered, sum: null, mean: null, ...(question.spread && { deviation: null }) }
  const scale = new Scale(question)
  const [steps, squares] = sums
  const units = count * scale.min + steps * scale.step
  const exactSum = scale.spell(units)
  return {
    answered,
    sum: Number(exactSum),
    ...(!fitsNumber(exactSum) && { exactSum }),
    mean: answered > 0 ? scale.divide(units, count) : null,
    ...(question.spread && { deviation: answered > 0 ? deviationOf(scale, count, steps, squares) : null }),
  }
}

/** step·√(count·Σx² - (Σx)²)/count. The difference is exact, so nothing cancels. */
function deviationOf(scale: Scale, count: bigint, steps: bigint, squares: bigint): number {
  const spread = count * squares - steps * steps
  return spread > 0n ? scale.divide(scale.step * squareRoot(spread << 128n), count << 64n) : 0
}
