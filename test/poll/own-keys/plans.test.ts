// The rule for blocks and classes, by brute force: whatever is added and subtracted, no small set of answers is left.
import { expect, test } from 'vitest'
import { planOf } from '../../../src/poll/sections.js'
import { SLOW } from '../../support.js'
import { times } from './support.js'

const sum = (numbers) => numbers.reduce((total, x) => total + x, 0)

function* tablesOf(sections, options, values) {
  for (let index = 0; index < values.length ** (sections * options); index++) {
    const digit = (place) => values[Math.floor(index / values.length ** place) % values.length]
    yield times(sections, (s) => times(options, (o) => digit(s * options + o)))
  }
}

/** By elimination over the integers. */
function rankOf(rows) {
  const pivot = rows.find((row) => row.some(Boolean))
  if (!pivot) return 0
  const column = pivot.findIndex(Boolean)
  return 1 + rankOf(rows.map((row) => row.map((x, c) => x * pivot[column] - pivot[c] * row[column])))
}

/** The sets of cells with under `minimum` answers in all, of which some weighted sum follows from the totals. */
function leaksOf(counts, { blocks, classes }, minimum) {
  const cells = counts.flatMap((row, s) => row.flatMap((count, o) => (count > 0 ? { s, o, count } : [])))
  const rankOver = (some) =>
    rankOf([
      ...blocks.map((block) => some.map(({ s }) => Number(block.includes(s)))),
      ...classes.map((options) => some.map(({ o }) => Number(options.includes(o)))),
    ])
  const small = [[]]
  for (const cell of cells) {
    small.push(
      ...small.map((set) => [...set, cell]).filter((set) => sum(set.map(({ count }) => count)) < minimum),
    )
  }
  // A combination that is 0 on all other cells, and not on these, lowers the rank when these are left out.
  const rank = rankOver(cells)
  return small.filter((set) => rankOver(cells.filter((cell) => !set.includes(cell))) < rank)
}

test('the search finds what a rule that only counts each total would give away', () => {
  const counts = [
    [5, 1],
    [0, 6],
  ]
  const naive = { blocks: [[0], [1]], classes: [[0], [1]] }
  expect(leaksOf(counts, naive, 3)).toEqual([[{ s: 0, o: 1, count: 1 }]])
})

for (const [sections, options, values, minimum, speed] of [
  [1, 4, [0, 1, 2, 3, 4], 3, {}],
  [4, 1, [0, 1, 2, 3, 4], 3, {}],
  [2, 2, [0, 1, 2, 3, 4, 5, 6], 5, {}],
  [2, 3, [0, 1, 2, 4], 3, SLOW],
  [3, 2, [0, 1, 2, 3, 5], 4, SLOW],
  [2, 4, [0, 1, 2, 4], 3, SLOW],
  [3, 3, [0, 1, 4], 4, SLOW],
  [4, 2, [0, 1, 2, 3], 3, SLOW],
]) {
  test(
    `no table of ${sections} sections and ${options} options leaks, and none is withheld for nothing`,
    speed,
    () => {
      const wrong = []
      for (const counts of tablesOf(sections, options, values)) {
        const plan = planOf(counts, minimum)
        const { blocks, classes } = plan
        const answering = times(sections, (s) => s).filter((s) => sum(counts[s]) > 0)
        const chosen = times(options, (o) => o).filter((o) => counts.some((row) => row[o] > 0))
        const isRoomy = counts.flat().every((count) => count === 0 || count >= minimum)
        const isRight =
          leaksOf(counts, plan, minimum).length === 0 &&
          `${blocks.flat().sort()}` === `${sum(counts.flat()) >= minimum ? answering : []}` &&
          (classes.length === 0 || (classes.length > 1 && `${classes.flat().sort()}` === `${chosen}`)) &&
          (!isRoomy ||
            (blocks.length === answering.length &&
              classes.length === (chosen.length > 1 ? chosen.length : 0)))
        if (!isRight) wrong.push({ counts, plan })
      }
      expect(wrong).toEqual([])
    },
  )
}

test('ties go to the earlier, by position as a number', () => {
  const counts = [[9], [9], [3], ...times(7, () => [9]), [3], [1]]
  expect(planOf(counts, 3).blocks).toEqual([[0], [1], [2, 11], ...times(8, (i) => [i + 3])])
  expect(planOf([[3, 1, 3, 3]], 3).classes).toEqual([[0, 1], [2], [3]])
  expect(planOf([[9, 2, 9, 1, 3]], 3).classes).toEqual([[0], [1, 3], [2], [4]])
})
