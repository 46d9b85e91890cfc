import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'

test('the NuID example signs up and logs in over HTTP', () => {
  const output = execFileSync(process.execPath, ['examples/nuid-login.js'], {
    encoding: 'utf8',
    timeout: 60_000,
  })
  expect(output.trim().split('\n')).toEqual([
    'sign-up: 201',
    'logged in as: user',
    'the same proof again: 401',
    'a wrong secret: 401',
  ])
})
