import * as fs from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { FileLedger } from '../../src/cli/poll/ledger.js'
import { inProject, scratchFolder } from '../run.js'
import { coded } from '../support.js'

vi.mock('node:fs', async (original) => {
  const real = await original()
  return { ...real, fsyncSync: vi.fn(real.fsyncSync) }
})
afterEach(() => vi.resetAllMocks())

const scratch = scratchFolder()
const [first, second] = ['1', '2'].map((digit) => `poll:${digit.repeat(64)}`)
const [a, b] = ['a', 'b'].map((digit) => digit.repeat(64))

function newLedger() {
  const path = join(fs.mkdtempSync(join(scratch, 'ledger-')), 'share-1.ledger')
  return { path, ledger: new FileLedger(path, 'LEDGER') }
}

test('of two runs that both found nothing, the first to write holds', async () => {
  const { path, ledger } = newLedger()
  const other = new FileLedger(path, 'LEDGER')
  for (const poll of [first, second]) {
    expect([ledger.get(poll), other.get(poll)]).toEqual([undefined, undefined])
    await ledger.set(poll, a)
    await other.set(poll, b)
    expect([ledger.get(poll), other.get(poll)]).toEqual([a, a])
  }
  expect(fs.statSync(path)).toMatchObject({ size: 4 * 256, mode: 0o100600 })
})

test('a stored ledger of version 1 opens', () => {
  const { path, ledger } = newLedger()
  fs.copyFileSync(inProject('test/fixtures/poll-ledger-v1.txt'), path)
  expect([ledger.get(first), ledger.get(second)]).toEqual([a, b])
})

test.each([
  ['emptied', () => '', /is empty/],
  ['cut short', (text) => text.slice(0, -1), /damaged in line 2/],
  ['altered in a poll', (text) => text.replace('111', '121'), /damaged in line 1/],
  ['altered in a fingerprint', (text) => text.replace('bbb', 'bab'), /damaged in line 2/],
  ['zeroed', (text) => '\0'.repeat(text.length), /damaged in line 1/],
  ['replaced by other JSON', () => '{}\n', /damaged in line 1/],
])('a ledger that was %s is an error', async (_, damage, cause) => {
  const { path, ledger } = newLedger()
  await ledger.set(first, a)
  await ledger.set(second, b)
  fs.writeFileSync(path, damage(fs.readFileSync(path, 'utf8')))
  expect(() => ledger.get(first)).toThrow(coded('LEDGER_FAILED', cause))
})

test('a ledger that cannot be opened is an error, and not a new one', async () => {
  const { path, ledger } = newLedger()
  fs.symlinkSync('on-a-missing-drive', path)
  await expect(ledger.set(first, a)).rejects.toThrow(coded('LEDGER_FAILED', /cannot keep the ledger LEDGER/))
  fs.rmSync(path)
  fs.mkdirSync(path)
  expect(() => ledger.get(first)).toThrow(coded('LEDGER_FAILED', /directory/))
})

test.each(['isFile', 'isDirectory'])('an entry is given only once what %s is on disk', async (kind) => {
  const { ledger } = newLedger()
  await ledger.set(first, a)
  fs.fsyncSync.mockImplementation((file) => {
    if (fs.fstatSync(file)[kind]()) throw Object.assign(new Error('EIO'), { errno: -5 })
  })
  expect(() => ledger.get(first)).toThrow(coded('LEDGER_FAILED', /i\/o error/))
})
