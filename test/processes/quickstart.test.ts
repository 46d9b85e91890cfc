import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { inProject, output, scratchFolder } from '../run.js'

const folder = scratchFolder()

test('npm start tells three stories in a screenful', () => {
  const lines = output(process.execPath, ['examples/quickstart.js']).trimEnd().split('\n')
  expect(lines.length).toBeLessThanOrEqual(24)
  expect(lines.filter((line) => line.length > 100)).toEqual([])
  const text = lines.join('\n')
  expect(text).toMatch(/on wasm.*3072 bits.*12\.5} +valid\n.*1\.25} +not valid\n.*the key's holder\n/s)
  expect(text).toMatch(/learns only +{"tier":"gold"}.*\n.*refused \(WRONG_HOLDER\)/)
  expect(text).toMatch(/refused \(TOO_FEW_PARTS\)\n.*average is 57000\n.*woman 54000, man 60000\n/)
  expect(text).toMatch(/left out \(DUPLICATE_RESPONSE\)/)
})

test('npm start takes a file from where the user stands, and fails on a missing one', () => {
  writeFileSync(join(folder, 'my notes.txt'), 'notes')
  const env = { ...process.env, INIT_CWD: folder }
  const start = (file) =>
    spawnSync(process.execPath, [inProject('examples/quickstart.js'), file], { env, encoding: 'utf8' })
  expect(start('my notes.txt')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/my notes\.txt +valid/),
  })
  expect(start('missing')).toMatchObject({ status: 2, stderr: expect.stringMatching(/no such file/) })
})
