import { expect, test } from 'vitest'
import { rejectionsOf, resultOf, tradeOffsOf, turnoutOf } from '../../src/cli/poll/report.js'

const poll = { title: 'T', digest: 'D', minimum: 5, invited: null }

function figures(question, result) {
  const questions = [{ name: 'q', ...question }]
  return resultOf({ ...poll, questions }, { counted: 5, groups: [], answers: { q: result } }, []).slice(7)
}

test('a bar is empty only for none and full only for all, in the order of the options', () => {
  const counts = { 4: 0, 3: 1, 2: 999, 1: 1000 }
  const rows = figures({ options: ['4', '3', '2', '1'] }, { answered: 1000, counts })
  expect(rows.map((row) => row.split('█').length - 1)).toEqual([0, 1, 23, 24])
})

test.each([
  [{ mean: 1234567.891, sum: 5 }, 'mean 1234567.89, sum 5'],
  [{ mean: -0.00012345, deviation: 0, sum: 5 }, 'mean -0.000123, standard deviation 0, sum 5'],
  [{ mean: 1, sum: 2 ** 53, exactSum: '9007199254740993' }, 'mean 1, sum 9007199254740993'],
])('the figures of a number: %j', (result, text) => {
  expect(figures({}, { answered: 5, ...result })).toEqual([`  ${text}`])
})

test('a question that nobody answered has no figures', () => {
  expect(figures({}, { answered: 0, sum: 0, mean: null })).toEqual([])
})

test('the turnout marks a group that is too small to be shown alone', () => {
  const groups = [0, 4, 5].map((counted) => ({ name: 'g', invited: 9, counted }))
  const rows = turnoutOf({ ...poll, invited: 27 }, { counted: 9, groups }).slice(3, 6)
  expect(rows.map((row) => row.includes('too few'))).toEqual([false, true, false])
})

test('a long list of rejected lines is cut short, and says so', () => {
  const lines = rejectionsOf(Array(1000).fill({ line: 1, code: 'C', message: 'm' }), 'file')
  expect([lines.length, lines.at(-1)]).toEqual([22, expect.stringContaining('980 more')])
})

test.each([
  [3, 7, /5 of the 7.*if 2 shares are lost.*secret if 2 trustees cheat, but not if 3/],
  [2, 5, /4 of the 5.*if 1 share is lost.*secret if 1 trustee cheats, but not if 2/],
  [1, 3, /2 of the 3.*if 1 share is lost.*One trustee who cheats could read/],
  [3, 3, /3 of the 3.*can never be opened.*secret if 2 trustees cheat/],
  [3, 4, /"approvals": 4.*never be opened.*secret if 2.*"approvals": 3.*1 share is lost.*secret if 1/],
])('what %i of %i survives', (threshold, trustees, terms) => {
  expect(tradeOffsOf({ threshold, trustees }).join(' ')).toMatch(terms)
})
