import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { ResponsesInput } from '../../src/cli/poll/responses.js'
import { showProgress } from '../../src/cli/poll/terminal.js'
import { scratchFolder } from '../run.js'

vi.mock('../../src/cli/poll/terminal.js', () => ({ showProgress: vi.fn() }))

const path = join(scratchFolder(), 'responses')

test('progress is of the responses checked, however far the reading is ahead', async () => {
  writeFileSync(path, '{}\n'.repeat(10))
  const file = new ResponsesInput(path)
  for await (const _ of file.responses) {
    file.onProgress(1)
    expect(showProgress).toHaveBeenLastCalledWith('Checked 1 response (10%)')
  }
  file.onProgress(10)
  expect(showProgress).toHaveBeenLastCalledWith('Checked 10 responses (100%)')
})
