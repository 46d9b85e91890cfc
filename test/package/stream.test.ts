import { createHash } from 'node:crypto'
import { truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { privateKey, zerok } from '../keys.js'
import { output, scratchFolder } from '../run.js'

const cli = join(inject('installed').app, 'node_modules/.bin/zerok-wasm')
const cwd = scratchFolder()

test('a file of 1 GiB is certified in under 150 MB', () => {
  writeFileSync(join(cwd, 'key.json'), JSON.stringify(privateKey))
  writeFileSync(join(cwd, 'large'), '')
  truncateSync(join(cwd, 'large'), 2 ** 30)
  // Sampled, since the kernel's own peak starts from that of the process which spawned this one.
  writeFileSync(
    join(cwd, 'peak.cjs'),
    `let peak = 0
    setInterval(() => { peak = Math.max(peak, process.memoryUsage.rss()) }, 10).unref()
    process.on('exit', () => console.log('\\0' + peak))`,
  )
  const printed = output(process.execPath, ['-r', './peak.cjs', cli, 'prove', 'large', '--key', 'key.json'], {
    cwd,
  })
  const [certificate, peak] = printed.split('\0').map((text) => JSON.parse(text))

  const hash = createHash('sha256')
  for (let i = 0; i < 1024; i++) hash.update(Buffer.alloc(2 ** 20))
  expect(zerok.decrypt(certificate)).toEqual({ digest: hash.digest('hex') })
  expect(peak).toBeGreaterThan(0)
  expect(peak).toBeLessThan(150e6)
})
