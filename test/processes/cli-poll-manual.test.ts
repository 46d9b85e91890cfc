// docs/poll-commands.md, followed from top to bottom at a terminal. Each step works on the files of those before it.
import { readdirSync, statSync } from 'node:fs'
import { parse } from 'csv-parse/sync'
import { expect, test } from 'vitest'
import { respond } from '../../src/entries/poll.js'
import { codeBlocks } from '../run.js'
import { workplace } from './cli-support.js'

const PAGE = 'docs/poll-commands.md'
const { folder, at, read, save, atTerminal } = workplace()
const commands = codeBlocks(PAGE, 'sh').flatMap((block) => block.trim().split('\n'))
const modeOf = (name) => statSync(at(name)).mode & 0o777
const CONFIRM = [[/Turnout: +5 of 52.*5 of 40 +Engineering.*Fingerprint: \w{64}.*Type yes/s, 'yes']]

/** Runs the page's next command, which must succeed. */
async function next({ replies, edit = (line) => line } = {}) {
  const { status, screen } = await atTerminal(edit(commands.shift()), replies)
  expect(status, screen).toBe(0)
  return screen
}

let codes
let receipt

test('deal', async () => {
  const screen = await next({ edit: (line) => `${line} --bits 2048` })
  expect(screen).toMatch(/Making the key.*still opens if 1 share is lost.*secret if 1 trustee cheats.*Next:/s)
  expect([1, 2, 3, 4].map((i) => modeOf(`share-${i}.json`))).toEqual(Array(4).fill(0o600))
})

test('create', async () => {
  save('questions.json', codeBlocks(PAGE, 'json')[0])
  expect(await next()).toMatch(/Making the codes.*52 secret codes.*Poll digest: \w{64}.*Next:/s)
  expect(modeOf('codes.csv')).toBe(0o600)
  const rows = parse(read('codes.csv'), { bom: true, columns: true })
  codes = rows.filter(({ group }) => group === 'Engineering').map(({ code }) => code)
  expect([rows.length, codes.length]).toEqual([52, 40])
})

test('respond, with a slip at every question', async () => {
  const screen = await next({
    replies: [
      [/Poll digest.*Your code/s, codes[0].slice(1)],
      [/51 characters.*Your code/s, codes[0].toLowerCase()],
      [/salary.*from 0 to 500000, in steps of 100/s, '61,050'],
      [/nearest are 61000 and 61100|thousands/, '61,000'],
      [/a\) Berlin.*b\) Lyon/s, 'd'],
      [/One letter/, 'A'],
      [/gym/, 'a b c'],
      [/at most 2/, 'c, a'],
      [/happy.*Enter to skip/s, 'maybe'],
      [/yes or no/, 'n'],
    ],
  })
  receipt = /Your receipt: (\w{64})/.exec(screen)[1]
  for (const [i, office] of ['Lyon', 'Lyon', 'Lyon', 'remote'].entries()) {
    const { response } = respond(read('poll.json'), { salary: 61000, office, perks: [] }, codes[i + 1])
    save(`response-${i + 2}.json`, `${JSON.stringify(response)}\n`)
  }
})

test('count', async () => {
  await next()
  expect(await next()).toMatch(/Checking the responses.*Turnout: +5 of 52 invited.*Next:/s)
  expect(await next({ edit: (line) => line.replace('RECEIPT', receipt) })).toMatch(/Your response counts/)
})

test('approve', async () => {
  for (const i of [1, 2, 3]) expect(await next({ replies: CONFIRM })).toMatch(`Next: send approval-${i}.json`)
})

test('decrypt', async () => {
  for (const i of [1, 2]) expect(await next()).toMatch(`Next: publish part-${i}.json`)
})

test('open', async () => {
  const screen = await next()
  expect(screen).toContain(codeBlocks(PAGE, 'text')[0])
  expect(screen).toMatch(/1 {2}gym\n.*0 {2}bike\n.*1 {2}lunch\n\n.*\(1 answered\)\n.*0 {2}yes\n.*1 {2}no\n/)
  expect(screen).toMatch(/The audit passed/)
})

test('that was every command, and no draft of a file is left', () => {
  expect(commands).toEqual([])
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
})
