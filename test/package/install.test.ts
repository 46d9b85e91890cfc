import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { publint } from 'publint'
import { beforeAll, describe, expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { inProject, output, printedBy, scratchFolder } from '../run.js'
import { app, entryPoints, files, tarball, tool } from './support.js'

const [repository, gitApp] = [scratchFolder(), scratchFolder()]

/** From a repository of the working tree, so that what is not yet committed is tested too. */
function installFromGit() {
  const sources = output('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0')
  for (const path of sources.filter((path) => path && existsSync(inProject(path)))) {
    cpSync(inProject(path), join(repository, path))
  }
  const git = (...args) =>
    output('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], { cwd: repository })
  git('init')
  git('add', '.')
  git('commit', '-m', 'test')
  writeFileSync(join(gitApp, 'package.json'), '{ "private": true }')
  output('npm', ['install', '--prefer-offline', '--no-audit', `git+${pathToFileURL(repository)}`], {
    cwd: gitApp,
  })
}

describe.each([
  ['the tarball', app, () => {}],
  ['a git URL', gitApp, installFromGit],
])('installed from %s', (_, cwd, install) => {
  beforeAll(install)

  test.each([
    ['module', "import Zerok, { backend, verify } from 'zerok-wasm'"],
    ['commonjs', "const Zerok = require('zerok-wasm'), { backend, verify } = Zerok"],
  ])('it certifies and verifies on WASM, as %s', (type, load) => {
    const script = `${load}
      const zerok = new Zerok(2048), certificate = zerok.proof('a')
      console.log(backend(), ...['a', 'b'].map((message) => verify(message, certificate, zerok.keypair.publicKey)))`
    expect(printedBy(script, type, { cwd })).toEqual(['wasm true false'])
  })

  test('the command runs', () => {
    expect(output(join(cwd, 'node_modules/.bin/zerok-wasm'), ['--version'])).toBe(`${manifest.version}\n`)
  })
})

test.each(entryPoints)('%s is one copy, by import and by require', (name) => {
  const script = `import(${JSON.stringify(name)}).then((imported) => {
    const required = require(${JSON.stringify(name)}), names = Object.keys(required)
    console.log(names.length > 0, names.every((each) => imported[each] === required[each]))
  })`
  expect(printedBy(script, 'commonjs', { cwd: app })).toEqual(['true true'])
})

test('entry points share the keys and the backend', () => {
  const script = `import { createRequire } from 'node:module'
    import { setBackend, Zerok } from 'zerok-wasm'
    import { generateVerifier } from 'zerok-wasm/srp'
    const { PublicKey, proveKey } = createRequire(process.cwd() + '/')('zerok-wasm/paillier')
    let compiled = 0
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (Real, args) => (compiled++, new Real(...args)) })
    setBackend('bigint')
    const { publicKey, privateKey } = new Zerok(2048).keypair
    const work = () => (proveKey(privateKey), generateVerifier('password'), publicKey.encrypt(1), compiled)
    console.log(publicKey instanceof PublicKey, work(), (setBackend('auto'), work()))`
  expect(printedBy(script, 'module', { cwd: app })).toEqual(['true 0 1'])
})

test('the tarball holds only what users need', () => {
  const needed =
    /^(package\.json|(README|SECURITY)\.md|LICENSE|examples\/demo\/.*|docs\/.*\.(md|svg|png)|dist\/.*\.([cm]?js|d\.m?ts|json|txt)|dist\/workerd\/[\w-]+\.wasm|dist\/site\/.*\.(html|css|svg))$/
  expect(files.filter((path) => !needed.test(path))).toEqual([])
  expect(files.filter((path) => /^dist\/(esm|node\/types)\/(cli|site)\//.test(path))).toEqual([])
  const exported = Object.values(manifest.exports).filter((target) => typeof target === 'string')
  expect(files.map((path) => `./${path}`)).toEqual(expect.arrayContaining(exported))
  expect(JSON.parse(readFileSync(join(app, 'node_modules/zerok-wasm/package.json'))).sideEffects).toEqual([
    './dist/pool-worker.js',
    './dist/zerok.core.min.js',
    './dist/zerok.min.js',
  ])
})

test('publint and @arethetypeswrong/cli pass', async () => {
  const pack = { tarball: new Uint8Array(readFileSync(tarball)).buffer }
  const { messages } = await publint({ pack, strict: true, level: 'warning' })
  // publint holds that Node ignores `imports` in a nested package.json. dependencies.test.ts shows that Node obeys it.
  expect(messages.map(({ code, args }) => [code, args.field])).toEqual([
    ['NESTED_PACKAGE_JSON_FIELD_IGNORED', 'imports'],
  ])
  const typed = entryPoints.map((name) => name.replace('zerok-wasm', '.'))
  expect(output(tool('attw'), [tarball, '--entrypoints', ...typed])).toMatch(/No problems found/)
})

test.each([
  ['node16', 'node16', 'mts'],
  ['node16', 'node16', 'cts'],
  ['bundler', 'esnext', 'ts'],
])('types resolve under %s, as %s in .%s', (resolution, module, extension) => {
  const main = extension === 'cts' ? "import Zerok = require('zerok-wasm')" : "import Zerok from 'zerok-wasm'"
  const source = `${main}
    import { type Certificate, verify } from 'zerok-wasm'
    import { type Committee, combineParts, prove } from 'zerok-wasm/paillier'
    import { generateVerifier } from 'zerok-wasm/srp'
    import { createStoredKey } from 'zerok-wasm/sasl'
    import Zk, { isVerified } from 'zerok-wasm/nuid'
    import Authenticator, { ed25519 } from 'zerok-wasm/attest'
    import { accept } from 'zerok-wasm/credential'
    import { readPoll } from 'zerok-wasm/poll'
    import { createPool } from 'zerok-wasm/pool'
    const zerok: Zerok = new Zerok({ bits: 2048 })
    const { publicKey, privateKey } = zerok.keypair
    const certificate: Certificate = zerok.proof(1, { hidden: true })
    declare const committee: Committee
    const one: bigint = combineParts(String(1n), [], committee).value
    const many: number[] = combineParts<number[]>('{}', [], committee).value
    ${[
      'verify(1, certificate, publicKey)',
      "prove({ type: 'value', cipher: 1n, value: 0 }, privateKey, publicKey)",
      "generateVerifier('password')",
      "createStoredKey('password')",
      'isVerified({})',
      'Zk.isVerified({})',
      'new Authenticator(ed25519.generateKeyPair(), { curve: ed25519 })',
      "accept('{}', { type: 'card' }, publicKey, { audience: 'shop', nonce: 'once' })",
      "createPool({ workerUrl: new URL('file:///') }).then((pool) => pool.certify([1], privateKey, { signal: AbortSignal.abort() }))",
      "readPoll('{}')",
      'ed25519.generateKeyPair()',
    ]
      // The first line must pass, and the second fails unless the type is `any`.
      .map((call) => `${call}\n// @ts-expect-error\n${call} satisfies symbol`)
      .join('\n')}`
  const file = `types.${extension}`
  writeFileSync(join(app, file), source)
  const flags = [
    '--noEmit',
    '--strict',
    '--target',
    'es2022',
    '--module',
    module,
    '--moduleResolution',
    resolution,
  ]
  expect(output(inProject('node_modules/.bin/tsc'), [...flags, file], { cwd: app })).toBe('')
})

test.each(entryPoints)('the types of %s compile with neither DOM nor Node types', (name) => {
  const compilerOptions = { noEmit: true, strict: true, module: 'node16', lib: ['es2022'], types: [] }
  for (const extension of ['mts', 'cts']) {
    writeFileSync(join(app, `bare.${extension}`), `import * as api from '${name}'\nexport const all = api`)
  }
  writeFileSync(join(app, 'bare.json'), JSON.stringify({ compilerOptions, files: ['bare.mts', 'bare.cts'] }))
  expect(output(inProject('node_modules/.bin/tsc'), ['--project', 'bare.json'], { cwd: app })).toBe('')
})
