import { afterEach, expect, test, vi } from 'vitest'
import { withProgress } from '../../src/cli/input.js'

afterEach(() => vi.restoreAllMocks())

async function shown({ isTTY, megabytes, total }) {
  let text = ''
  const write = (part) => {
    text += part
  }
  vi.spyOn(process, 'stderr', 'get').mockReturnValue({ isTTY, write })
  let passed = 0
  for await (const _ of withProgress(Array(megabytes).fill(new Uint8Array(1e6)), total)) passed++
  expect(passed).toBe(megabytes)
  return text
}

test('a large input shows progress on a terminal, and clears it', async () => {
  expect(await shown({ isTTY: true, megabytes: 50, total: 50e6 })).toBe(
    '\rread 32 of 50 MB (64%)\rread 48 of 50 MB (96%)\r\x1b[K',
  )
  expect(await shown({ isTTY: true, megabytes: 40, total: 0 })).toBe('\rread 32 MB\r\x1b[K')
})

test('a small one shows none, and neither does a pipe', async () => {
  expect(await shown({ isTTY: true, megabytes: 10, total: 10e6 })).toBe('')
  expect(await shown({ isTTY: false, megabytes: 50, total: 50e6 })).toBe('')
})
