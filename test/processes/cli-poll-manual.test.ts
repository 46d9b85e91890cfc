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
const CONFIRM = [
  [/Your key, with the id.*Turnout: +11 of 52.*9 of 40 +Engineering.*Fingerprint: \w{64}.*Type yes/s, 'yes'],
]
const NAMES = ['Ada', 'Ben', 'Cem', 'Dee']

/** Runs the page's next command, which must succeed. */
async function next({ replies, edit = (line) => line } = {}) {
  const { status, screen } = await atTerminal(edit(commands.shift()), replies)
  expect(status, screen).toBe(0)
  return screen
}

const ids = []
let codes
let receipt

test.each(NAMES)('keygen for %s', async (name) => {
  const screen = await next({ edit: (line) => `${line} --bits 2048` })
  ids.push(/Making the key.*read it back.*Your key's id: (\S+)/s.exec(screen)[1])
  expect(modeOf(`${name}.private.json`)).toBe(0o600)
})

test('committee', async () => {
  const screen = await next()
  expect(screen).toContain(NAMES.map((name, i) => `  ${ids[i]}  ${name}\n`).join(''))
  expect(screen).toMatch(/still opens if 1 key is lost.*secret if 1 trustee cheats.*Next:/s)
})

test('create and show', async () => {
  save('questions.json', codeBlocks(PAGE, 'json')[0])
  const screen = await next()
  expect(screen).toMatch(/Making the codes.*52 secret codes.*Sales: 12.*Poll digest: \w{64}.*Next:/s)
  expect(screen).toContain('salary: a number from 0 to 500000, in steps of 1000, broken down by office')
  expect(screen).not.toContain('Warning')
  expect(modeOf('codes.csv')).toBe(0o600)
  codes = parse(read('codes.csv'), { bom: true, columns: true }).map(({ code }) => code)
  expect(codes).toHaveLength(52)
  expect(await next()).toContain(`Your key, with the id ${ids[0]}, is in this poll`)
})

test('respond, with a slip at every question', async () => {
  const screen = await next({
    replies: [
      [/Poll digest.*Your code/s, codes[10].slice(1)],
      [/51 characters.*Your code/s, codes[10].toLowerCase()],
      [/a\) Berlin.*b\) Lyon/s, 'd'],
      [/One letter/, 'Lyon'],
      [/salary.*from 0 to 500000, in steps of 1000/s, '62 050'],
      [/nearest are 62000 and 63000/, '62.000'],
      [/bonus.*Enter to skip/s, 'some'],
      [/in digits/, '777'],
      [/gym/, 'a b c'],
      [/at most 2/, 'c, a'],
      [/happy/, 'maybe'],
      [/yes or no/, 'n'],
    ],
  })
  expect(screen).toMatch(
    /Your answers.*→ +Lyon\n.*→ +62000\n.*→ +777\n.*→ +lunch, gym\n.*→ +no\n.*Your receipt/s,
  )
  receipt = /Your receipt: (\w{64})/.exec(screen)[1]
  for (const [i, office] of [...Array(4).fill('Lyon'), ...Array(5).fill('Berlin'), 'remote'].entries()) {
    const answers = { office, salary: office === 'Lyon' ? 62000 : 51000, perks: [], happy: true }
    save(`response-${i + 2}.json`, respond(read('poll.json'), answers, codes[11 + i]).response)
  }
})

test('gather and count', async () => {
  expect(await next()).toMatch('Gathered 11 responses from 11 files')
  expect(await next()).toMatch(/Checking the responses.*Turnout: +11 of 52 invited.*Next:/s)
  expect(await next({ edit: (line) => line.replace('RECEIPT', receipt) })).toMatch(/Your response counts/)
})

test.each([1, 2, 3])('approve as trustee %i', async (i) => {
  expect(await next({ replies: CONFIRM })).toMatch(`Next: send approval-${i}.json`)
})

test('decrypt, in two rounds', async () => {
  expect(await next()).toMatch(/publish part-1.json.*any 1 of Ben, Cem, Dee.*second round may be needed/s)
  const first = read('part-1.json')
  expect(await next()).toMatch(/publish part-2.json.*second round is needed.*any 1 of Ada, Cem, Dee/s)
  expect(await next()).toMatch(/publish part-1-2.json.*That completes the parts/s)
  expect(read('part-1.json')).toBe(first)
})

test('open', async () => {
  const screen = await next()
  expect(screen).toContain(codeBlocks(PAGE, 'text')[0])
  expect(screen).toMatch(/1 {2}gym\n.*0 {2}bike\n.*1 {2}lunch\n\n.*\(11 answered\)\n.*10 {2}yes\n.*1 {2}no\n/)
  expect(screen).toMatch(/Engineering and Sales are merged.*Sales has 2.*The audit passed/s)
  expect(parse(read('result.csv'), { bom: true, columns: true })).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ question: 'salary', by: 'office', option: 'Lyon', mean: '62000' }),
      expect.objectContaining({ question: 'bonus', sum: '', note: expect.stringContaining('withheld') }),
    ]),
  )
})

test('that was every command, and no draft of a file is left', () => {
  expect(commands).toEqual([])
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
})
