import { runInNewContext } from 'node:vm'
import { parse } from 'csv-parse/sync'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { describeNote, notesOn, resultCsv } from '../../src/poll/result-table.js'
import { inProject } from '../run.js'

const turnout = Object.entries({ A: 6, B: 2, C: 9, D: 0 }).map(([name, counted]) => ({ name, counted }))
const view = { minimum: 5, groups: turnout, questions: [{ name: 'pay', type: 'number', by: 'sex' }] }
const sum = (answered, total) => ({ answered, sum: total, mean: total && total / answered })
const by = [
  { options: ['f', 'x'], ...sum(5, -50) },
  { options: ['m'], ...sum(5, 25) },
]
const result = {
  counted: 17,
  answers: { pay: { ...sum(10, -25), by } },
  groups: [
    { names: ['A', 'B'], counted: 8, answers: { pay: sum(4, null) } },
    { names: ['C'], counted: 9, answers: { pay: sum(6, null) } },
  ],
}
const rowsOf = (csv) => parse(csv, { bom: true, columns: true })
const alone = (question, figures) => [
  { minimum: 5, groups: [], questions: [question] },
  { counted: 5, groups: [], answers: { [question.name]: figures } },
]

test('each missing or shared figure has a note, with a code and its figures', () => {
  const about = { minimum: 5, question: 'pay' }
  const notes = notesOn(view, result, turnout)
  expect(notes).toEqual([
    { code: 'GROUPS_EMPTY', groups: ['D'], minimum: 5 },
    { code: 'OPTIONS_MERGED', groups: [], ...about, by: 'sex', options: ['f', 'x'] },
    { code: 'GROUPS_MERGED', groups: ['A', 'B'], minimum: 5, tooSmall: [{ name: 'B', counted: 2 }] },
    { code: 'TOO_FEW_ANSWERS', groups: ['A', 'B'], ...about, answered: 4 },
    { code: 'PROTECTS_OTHERS', groups: ['C'], ...about, answered: 6 },
  ])
  expect(describeNote(notes[2])).toMatch(/^A and B are merged.*fewer than 5 responses: B has 2\.$/)
})

test.each([
  [{ ...sum(5, 0), by: [] }, ['NO_BREAKDOWN']],
  [{ ...sum(4, null), by: [] }, ['TOO_FEW_ANSWERS']],
  [sum(0, 0), []],
])('the notes on %j', (figures, codes) => {
  expect(notesOn(...alone(view.questions[0], figures)).map(({ code }) => code)).toEqual(codes)
})

test('the table has a row for each group and class, in which a negative number is a number', () => {
  const csv = resultCsv(view, result, turnout, { describe: ({ code }) => code })
  expect(csv.split('\r\n').slice(1)).toEqual([
    '"(everyone)",17,"pay",,,10,,-25,-2.5,,',
    '"(everyone)",17,"pay","sex","f + x",5,,-50,-10,,"OPTIONS_MERGED"',
    '"(everyone)",17,"pay","sex","m",5,,25,5,,',
    '"A + B",8,"pay",,,4,,,,,"GROUPS_MERGED TOO_FEW_ANSWERS"',
    '"C",9,"pay",,,6,,,,,"PROTECTS_OTHERS"',
    '',
  ])
})

test("options keep their order, and users' text stays text, even where semicolons split cells", () => {
  const options = ['5', '-4', '=1+1', 'a;=1+1', 'b, "c"']
  const counts = Object.fromEntries(options.map((option, i) => [option, i]))
  const rows = rowsOf(resultCsv(...alone({ name: '@q', options }, { answered: 5, counts })))
  expect(rows.map(({ question, option, count }) => [question, option, count])).toEqual(
    ["'5", "'-4", "'=1+1", "a;'=1+1", 'b, "c"'].map((option, i) => ["'@q", option, `${i}`]),
  )
})

test('a yes and a no have a row each, and a long sum keeps its digits', () => {
  expect(rowsOf(resultCsv(...alone({ name: 'q' }, { answered: 5, yes: 2, no: 3 })))).toMatchObject([
    { option: 'yes', count: '2' },
    { option: 'no', count: '3' },
  ])
  const exactSum = '9007199254740993'
  expect(rowsOf(resultCsv(...alone({ name: 'q' }, { ...sum(5, 2 ** 53), exactSum })))[0].sum).toBe(exactSum)
})

test("it needs nothing of Node's", () => {
  const entryPoints = [inProject('src/poll/result-table.ts')]
  const [{ text }] = buildSync({ entryPoints, bundle: true, write: false, globalName: 'table' }).outputFiles
  const page = { view, result }
  page.self = page
  expect(runInNewContext(`${text}; table.resultCsv(view, result)`, page)).toBe(resultCsv(view, result))
})
