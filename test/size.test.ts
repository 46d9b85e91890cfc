import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import lock from '../package-lock.json' with { type: 'json' }
import { inProject } from './run.js'

test.each([
  ['zerok.core.min.js', 32],
  ['zerok.min.js', 96],
])('%s is at most %d kB gzipped', (file, kB) => {
  expect(gzipSync(readFileSync(inProject(`dist/${file}`))).length).toBeLessThanOrEqual(kB * 1000)
})

test('a bundle that imports only verify is at most 25 kB, minified and gzipped', () => {
  const { outputFiles } = buildSync({
    stdin: { contents: "export { verify } from 'zerok-wasm'", resolveDir: inProject() },
    bundle: true,
    format: 'esm',
    minify: true,
    write: false,
  })
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(25_000)
})

test('the root install is at most 150 packages, counting those of every platform', () => {
  expect(Object.keys(lock.packages).filter(Boolean).length).toBeLessThanOrEqual(150)
})
