import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { publicKey, zerok } from '../keys.js'
import { inProject, output } from '../run.js'
import { app, entryPoints, tool } from './support.js'

const stored = JSON.stringify([zerok.proof('stored'), publicKey])
const roundTrip = `
  const zerok = new Zerok(2048)
  const works = zerok.verify('a', zerok.proof('a')) && !zerok.verify('b', zerok.proof('a'))`

/** The script must print this, and nothing else on either stream. */
function expectPrinted(script, expected) {
  const result = spawnSync(process.execPath, ['--input-type=module'], {
    cwd: app,
    input: script,
    encoding: 'utf8',
  })
  expect(result).toMatchObject({ status: 0, stdout: `${expected}\n`, stderr: '' })
}

test.each([
  ['WebAssembly is missing', 'delete globalThis.WebAssembly'],
  ['compiling throws', "WebAssembly.Module = function () { throw new WebAssembly.CompileError('policy') }"],
  ['instantiating throws', "WebAssembly.Instance = function () { throw new RangeError('too large') }"],
])('%s: the fallback, quietly', (_, sabotage) => {
  const script = `${sabotage}
    const { Zerok, backend, setBackend } = await import('zerok-wasm'); ${roundTrip}
    try { setBackend('wasm') } catch ({ code }) { console.log([backend(), works, code].join()) }`
  expectPrinted(script, 'bigint,true,BACKEND_UNAVAILABLE')
})

test.each([
  ['missing', 'undefined'],
  ['throwing', "{ getRandomValues() { throw new Error('not yet') } }"],
])('getRandomValues %s at import: verifying works, and a later polyfill is picked up', (_, source) => {
  const script = `const real = crypto
    const install = (value) => Object.defineProperty(globalThis, 'crypto', { value, configurable: true })
    install(${source})
    for (const name of ${JSON.stringify(entryPoints)}) await import(name)
    const { Zerok, verify } = await import('zerok-wasm')
    const verified = verify('stored', ...${stored})
    const refusal = await Zerok.create(2048).catch(({ code }) => code)
    install({ getRandomValues: (bytes) => real.getRandomValues(bytes) }); ${roundTrip}
    console.log([verified, refusal, works].join())`
  expectPrinted(script, 'true,NO_RANDOMNESS,true')
})

test("inside someone's Worker, no listener is added", () => {
  writeFileSync(
    join(app, 'worker.mjs'),
    `import { parentPort } from 'node:worker_threads'
    let added = 0
    globalThis.self = globalThis
    globalThis.addEventListener = () => added++
    const { Zerok } = await import('zerok-wasm'); ${roundTrip}
    await Zerok.create(2048)
    parentPort.postMessage([works, added + parentPort.listenerCount('message'), typeof globalThis.onmessage].join())`,
  )
  const script = `import { Worker } from 'node:worker_threads'
    new Worker('./worker.mjs', { execArgv: [] }).on('message', console.log)`
  expectPrinted(script, 'true,0,undefined')
})

test.each(['zerok.core.min.js', 'zerok.min.js'])('%s in the tarball is the committed one', (file) => {
  const script = (folder) => readFileSync(join(folder, 'dist', file), 'utf8')
  expect(script(join(app, 'node_modules/zerok-wasm'))).toBe(script(inProject()))
})

test('Jest with jsdom', () => {
  writeFileSync(
    join(app, 'jsdom.test.js'),
    `const Zerok = require('zerok-wasm')
    for (const name of ${JSON.stringify(entryPoints)}) require(name)
    test('it works', () => { ${roundTrip}
      expect([typeof document, Zerok.backend(), works]).toEqual(['object', 'wasm', true])
      expect(zerok.verify(Uint8Array.of(1), zerok.proof(Buffer.of(1)))).toBe(true)
      expect(zerok.decrypt(zerok.proof({ text: 'é😀' }))).toEqual({ message: { text: 'é😀' } })
      expect(Zerok.verify('stored', ...${stored})).toBe(true)
    })
    test('so does a pool, under fake timers', async () => {
      jest.useFakeTimers()
      const pool = await require('zerok-wasm/pool').createPool({ workers: 1 })
      const { publicKey, privateKey } = await pool.generateRandomKeys(2048)
      const [certificate] = await pool.certify([Uint8Array.of(1)], privateKey)
      expect(await pool.verifyBatch([{ message: Buffer.of(1), certificate }], publicKey)).toEqual([true])
      await pool.close()
    }, 30000)`,
  )
  const environment = inProject('test/package/node_modules/jest-environment-jsdom/build/index.js')
  const report = output(tool('jest'), ['--json', '--env', environment], {
    cwd: app,
  })
  expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 2 })
})
