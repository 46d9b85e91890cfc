import { expect, test } from 'vitest'
import { output } from '../run.js'

test('the NuID example signs up and logs in over HTTP', () => {
  const printed = output(process.execPath, ['examples/nuid-login.js'], { timeout: 60_000 })
  expect(printed.trim().split('\n')).toEqual([
    'sign-up: 201',
    'logged in as: user',
    'the same proof again: 401',
    'a wrong secret: 401',
  ])
})
