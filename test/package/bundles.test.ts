import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { output, scratchFolder } from '../run.js'
import { app, bundle, entryPoints } from './support.js'

const emptyFolder = scratchFolder()
const installed = (path) => readFileSync(join(app, 'node_modules', path), 'utf8')

function printedByBundle(contents, options) {
  const { outputFiles, warnings } = bundle(contents, options)
  expect(warnings).toEqual([])
  writeFileSync(join(emptyFolder, 'bundle.js'), outputFiles[0].text)
  return output(process.execPath, ['bundle.js'], { cwd: emptyFolder })
}

const [BROWSER, NODE] = [{ platform: 'browser' }, { platform: 'node' }]

test.each([
  [BROWSER, "import Zerok, { backend } from 'zerok-wasm'"],
  [BROWSER, "const Zerok = require('zerok-wasm'), { backend } = Zerok"],
  [NODE, "import Zerok, { backend } from 'zerok-wasm'"],
])('bundled with %j, it runs from an empty folder on WASM: %s', (options, load) => {
  const work = `const zerok = new Zerok(2048)
    console.log([backend(), zerok.verify('a', zerok.proof('a')), zerok.verify('b', zerok.proof('a'))].join())`
  expect(printedByBundle(`${load}; ${work}`, options)).toBe('wasm,true,false\n')
})

test.each([
  [NODE, "import { createPool } from 'zerok-wasm/pool'"],
  [BROWSER, "const { createPool } = require('zerok-wasm/pool')"],
])('bundled with %j and minified, a pool starts its workers from an empty folder', (options, load) => {
  const work =
    'createPool({ workers: 2 }).then(async (pool) => console.log([(await pool.generateRandomKeys(2048)).publicKey.bitLength, pool.workers].join()))'
  expect(printedByBundle(`${load}; ${work}`, { ...options, minify: true, keepNames: true })).toBe('2048,2\n')
})

test.each(entryPoints)('a bundle has one copy of %s, by import and by require', (name) => {
  const both = `import * as imported from '${name}'
    const required = require('${name}'), names = Object.keys(imported)
    console.log([names.length > 0, names.every((each) => imported[each] === required[each])].join())`
  expect(printedByBundle(both, BROWSER)).toBe('true,true\n')
  expect(printedByBundle(both, NODE)).toBe('true,true\n')
})

test('a bundle for Node takes the installed dependencies', () => {
  const { metafile } = bundle("export * from 'zerok-wasm/srp'", { ...NODE, metafile: true })
  const inputs = Object.keys(metafile.inputs).join()
  expect(inputs).toContain('node_modules/@noble/hashes/sha2.js')
  expect(inputs).not.toContain('inlined')
})

test('a page that requires what it imports gets a bundle of about the same size', () => {
  const sizeOf = (contents) => gzipSync(bundle(contents, { minify: true }).outputFiles[0].contents).length
  const imported = "import * as api from 'zerok-wasm'; console.log(api)"
  expect(sizeOf(`${imported}; console.log(require('zerok-wasm'))`) / sizeOf(imported)).toBeLessThan(1.1)
})

test('a bundle that imports pool-worker.js is a worker', () => {
  const { outputFiles, warnings } = bundle("import 'zerok-wasm/pool-worker.js'")
  expect(warnings).toEqual([])
  writeFileSync(join(emptyFolder, 'worker.js'), outputFiles[0].text)
  const page = `import { createPool } from 'zerok-wasm/pool'
    createPool({ workers: 1, workerUrl: './worker.js' }).then((pool) => console.log(String(pool.workers)))`
  expect(printedByBundle(page, BROWSER)).toBe('1\n')
})

test('the logins add nothing to a bundle of the main entry point', () => {
  const { outputFiles, metafile } = bundle("export * from 'zerok-wasm'", { metafile: true })
  expect(Object.keys(metafile.inputs).join()).not.toMatch(/curves|ciphers|jose|bcrypt/)
  expect(outputFiles[0].text).not.toMatch(/SCRAM|rfc5054|knizk|Noise_IK|WebAssembly\.compile/)
})

test.each(['zerok.core.min.js', 'zerok.min.js', 'pool-worker.js'])(
  '%s opens with the copyright line of each package in it',
  (file) => {
    const [banner] = installed(`zerok-wasm/dist/${file}`).match(/^\/\*!.*?\*\//s)
    const licences = [
      'zerok-wasm/LICENSE',
      '@noble/hashes/LICENSE',
      'bigint-mod-arith/LICENSE',
      'json-canonicalize/LICENSE.md',
    ]
    for (const path of licences) expect(banner).toContain(installed(path).match(/^Copyright .*/m)[0])
    expect(banner).not.toMatch(/jose|bcrypt/)
  },
)
