// Node must run the dependencies that npm installed, or an update of one would mend nothing.
import { spawnSync } from 'node:child_process'
import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { publicKey, zerok } from '../keys.js'
import { output, printedBy, scratchFolder } from '../run.js'
import { app, entryPoints, tarball } from './support.js'

const [edited, overridden] = [scratchFolder(), scratchFolder()]
const NODE_BUILD = 'node_modules/zerok-wasm/dist/node'
const importMap = JSON.parse(readFileSync(join(app, NODE_BUILD, 'package.json'), 'utf8')).imports
const modules = Object.keys(importMap).map((name) => name.slice(1))

/** In `edited`, each module that we import says when it runs, and on which thread. */
beforeAll(() => {
  cpSync(app, edited, { recursive: true, filter: (path) => !path.endsWith('.bin') })
  for (const name of modules) {
    const path = createRequire(`${edited}/`).resolve(name)
    const thread = "process.getBuiltinModule('worker_threads').isMainThread ? 'main' : 'worker'"
    const report = `process.getBuiltinModule('fs').writeSync(1, (${thread}) + ' runs ${name}\\n')`
    writeFileSync(path, `${readFileSync(path, 'utf8')}\n;${report}\n`)
  }
})

const run = (script, type = 'commonjs', NODE_OPTIONS = '') =>
  printedBy(script, type, { cwd: edited, env: { NODE_OPTIONS } })
const spawned = (input, type, cwd) =>
  spawnSync(process.execPath, [`--input-type=${type}`], { cwd, input, encoding: 'utf8', env: {} })
const running = (names) => names.map((name) => `main runs ${name}`)

const LOADERS = [
  ['commonjs', (name) => `require('${name}')`],
  ['module', (name) => `(await import('${name}'))`],
]

test('the packages that the build imports are exactly the dependencies', () => {
  const packages = new Set(modules.map((name) => name.match(/^(@[^/]+\/)?[^/]+/)[0]))
  expect([...packages].sort()).toEqual(Object.keys(manifest.dependencies).sort())
})

test('each is the installed file', () => {
  const script = `const ours = require('node:module').createRequire(require.resolve('zerok-wasm'))
    for (const name of ${JSON.stringify(modules)}) ours('#' + name)`
  expect(run(script).sort()).toEqual(running(modules).sort())
})

test.each(LOADERS)('an edit under node_modules takes effect, as %s', (type, load) => {
  const script = `${load('zerok-wasm/srp')}.generateVerifier('password', { dialect: 'proton' })`
  expect(run(script, type)).toEqual(
    expect.arrayContaining(['main runs @noble/hashes/sha2.js', 'main runs bcryptjs']),
  )
})

test("and in a pool's worker", () => {
  const script = `const pool = await (await import('zerok-wasm/pool')).createPool({ workers: 1 })
    const { privateKey } = await pool.generateRandomKeys(2048)
    await pool.certify([{ number: 1.5 }], privateKey)`
  expect(run(script, 'module')).toContain('worker runs bigint-mod-arith')
})

test('an override takes effect', () => {
  const standIn = join(overridden, 'stand-in')
  cpSync(join(app, 'node_modules/bcryptjs'), standIn, { recursive: true })
  writeFileSync(
    join(standIn, 'package.json'),
    '{ "name": "bcryptjs", "version": "0.0.1", "main": "main.js" }',
  )
  writeFileSync(join(standIn, 'main.js'), "throw new Error('the override ran')")
  cpSync(tarball, join(overridden, 'packed.tgz'))
  const dependencies = { 'zerok-wasm': 'file:packed.tgz', bcryptjs: 'file:stand-in' }
  const overrides = { bcryptjs: '$bcryptjs' }
  writeFileSync(join(overridden, 'package.json'), JSON.stringify({ private: true, dependencies, overrides }))
  output('npm', ['install', '--prefer-offline', '--no-audit', '--install-links'], {
    cwd: overridden,
  })
  const script = `try { require('zerok-wasm/srp').generateVerifier('password', { dialect: 'proton' }) }
    catch ({ message }) { console.log(message) }`
  expect(printedBy(script, 'commonjs', { cwd: overridden })).toEqual(['the override ran'])
})

const CORE = ['bigint-mod-arith', 'json-canonicalize']
const stored = JSON.stringify([zerok.proof('stored'), publicKey])
const firstVerify = (load) => `console.log(${load('zerok-wasm')}.verify('stored', ...${stored}))`

test.each(LOADERS)('a first verify loads two packages, and none of noble, as %s', (type, load) => {
  const printed = run(firstVerify(load), type)
  expect(printed.sort()).toEqual([...running(CORE), 'true'])
})

const NO_HOST_HASHES = "require('node:crypto').createHash = undefined;"

test("on a host with no hashes of its own, it takes the installed noble's", () => {
  expect(run(`${NO_HOST_HASHES} ${firstVerify(LOADERS[0][1])}`)).toEqual(
    expect.arrayContaining(['main runs @noble/hashes/sha3.js', 'true']),
  )
})

test.each([
  ...CORE.flatMap((name) => LOADERS.map(([type, load]) => [name, type, firstVerify(load)])),
  ['@noble/hashes', 'commonjs', `${NO_HOST_HASHES} ${firstVerify(LOADERS[0][1])}`],
])("without %s, there is the loader's own error and no verdict, as %s", (name, type, input) => {
  const folder = join(edited, 'node_modules', name)
  renameSync(folder, `${folder}-away`)
  onTestFinished(() => renameSync(`${folder}-away`, folder))
  const { stdout, stderr } = spawned(input, type, edited)
  expect(stdout).not.toMatch(/true|false/)
  expect(stderr).toContain(`Cannot find module '#${name}`)
})

test('zerok-wasm/poll imports ahead the ES module that its calls need', () => {
  expect(run("await import('zerok-wasm/poll')", 'module')).toContain('main runs @noble/hashes/utils.js')
})

test("the site's router loads with no entry point, and with no other command", () => {
  expect(modules).toContain('hono')
  const commands = [['--help'], ['poll', '--help']].map((args) =>
    output(process.execPath, [`${NODE_BUILD}/cli.js`, ...args], { cwd: edited }),
  )
  const loaded = run(`for (const name of ${JSON.stringify(entryPoints)}) await import(name)`, 'module')
  for (const printed of [...commands, loaded.join()]) {
    expect(printed).toContain('main runs')
    expect(printed).not.toMatch(/runs @?hono/)
  }
})

test('a loader that cannot require an ES module gets the inlined copies', () => {
  const script = `for (const name of ${JSON.stringify(entryPoints)}) require(name)
    console.log(require('zerok-wasm/srp').generateVerifier('password', { dialect: 'proton' }).verifier.length)`
  expect(run(script, 'commonjs', '--no-experimental-require-module')).toEqual(['344'])
})

function expectQuietBesideDependencies(name) {
  const input = `await Promise.all(${JSON.stringify([name, ...modules])}.map((each) => import(each)))`
  expect(spawned(input, 'module', app)).toMatchObject({ status: 0, stdout: '', stderr: '' })
}

test.each(entryPoints)('%s loads quietly while the program imports the same packages', (name) => {
  expectQuietBesideDependencies(name)
})

// The logins set up their curves and hashes as they load, which only `import` can wait for.
test.each(entryPoints.filter((name) => !/srp|sasl|nuid|attest/.test(name)))(
  'so does %s by require',
  (name) => {
    writeFileSync(join(app, 'requires.cjs'), `require('${name}')`)
    expectQuietBesideDependencies('./requires.cjs')
  },
)
