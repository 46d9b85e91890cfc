// Each host runs a program against the package that is installed in `app`, and gives what it returned.
// A program is a module whose default export takes the entry points, by name, and returns JSON. It may
// import ./committees.mjs, which has a committee of each version with its shares or private keys.
import { execFile } from 'node:child_process'
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { browserVersion, visit, WIDE_FLAG } from './browsers.js'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))
export const tool = (name) => here(`node_modules/.bin/${name}`)
const versionOf = (name) =>
  JSON.parse(readFileSync(here(`node_modules/${name}/package.json`), 'utf8')).version

const LOGINS = ['srp', 'sasl', 'nuid', 'attest']
const importsOf = (names) => names.map((name) => `import * as ${name} from 'zerok-wasm/${name}'`).join('\n')

const ENTRY_POINTS = ['paillier', 'credential', 'poll', 'pool', ...LOGINS]
const IMPORTED = `import * as main from 'zerok-wasm'
  ${importsOf(ENTRY_POINTS)}
  const api = { main, ${ENTRY_POINTS} }`
const REQUIRED = `const api = {
  main: require('zerok-wasm'),
  ${ENTRY_POINTS.map((name) => `${name}: require('zerok-wasm/${name}')`)}
}`
// The script tag has no logins.
const GLOBAL = `${importsOf(LOGINS)}
  const api = { ...Zerok, main: Zerok, pool: Zerok, ${LOGINS} }`
// A page whose own code imports the package, and one of whose dependencies requires it.
const MIXED = `import required from './required.cjs'
  ${IMPORTED}
  api.required = required`

const PRINT = 'console.log(JSON.stringify(await program(api)))'
const RESPOND = 'export default { fetch: async () => Response.json(await program(api)) }'
export const POST = `program(api)
  .then((result) => ({ result }), (error) => ({ error: error + '\\n' + error.stack }))
  .then((outcome) => fetch('/outcome', { method: 'POST', body: JSON.stringify(outcome) }))`

function committees() {
  const read = (path) => JSON.parse(readFileSync(here(path), 'utf8'))
  const { trustees, privateKeys } = read('../vectors/own-keys.json')
  const two = trustees.slice(0, 2).map(({ name, publicKey }) => ({ name, publicKey }))
  return {
    dealt: read('../poll/committee.json'),
    ownKeys: { committee: { v: 2, threshold: 2, trustees: two }, shares: privateKeys },
  }
}

/** A new folder in the app, whose main.mjs loads the package, and runs the program. */
function project(app, program, load, ending) {
  const folder = mkdtempSync(join(app, 'project-'))
  copyFileSync(program, join(folder, 'program.mjs'))
  writeFileSync(join(folder, 'committees.mjs'), `export default ${JSON.stringify(committees())}`)
  writeFileSync(join(folder, 'main.mjs'), `import program from './program.mjs'\n${load}\n${ending}\n`)
  return folder
}

/** The command must end by itself, and warn of nothing. */
async function output(command, args, cwd) {
  const env = { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd, env, timeout: 150_000 })
  if (stderr) throw new Error(`${command} printed: ${stderr}`)
  return stdout
}

function runtime(command, ...args) {
  return async (app, program) =>
    JSON.parse(await output(command, [...args, 'main.mjs'], project(app, program, IMPORTED, PRINT)))
}

function bundle(folder, options) {
  return build({ absWorkingDir: folder, entryPoints: ['main.mjs'], bundle: true, outdir: 'dist', ...options })
}

/** Bundled as Wrangler does: with its conditions, and a .wasm file as a module of its own. */
function workerd(date, flags = [], load = IMPORTED) {
  return async (app, program) => {
    const folder = project(app, program, load, RESPOND)
    await bundle(folder, {
      format: 'esm',
      conditions: ['workerd', 'worker', 'browser'],
      loader: { '.wasm': 'copy' },
    })
    // Miniflare needs a newer Node than the project does.
    return JSON.parse(await output(tool('node'), [here('workerd.js'), date, ...flags], join(folder, 'dist')))
  }
}

function scriptTag(browser, flags) {
  return async (app, program) => {
    const folder = project(app, program, GLOBAL, POST)
    await bundle(folder)
    copyFileSync(join(app, 'node_modules/zerok-wasm/dist/zerok.min.js'), join(folder, 'dist/zerok.min.js'))
    writeFileSync(join(folder, 'dist/index.html'), page('src="zerok.min.js"', 'src="main.js"'))
    return visit(browser, join(folder, 'dist'), flags)
  }
}

export function page(...scripts) {
  return `<!doctype html><meta charset="utf-8">${scripts.map((each) => `<script ${each}></script>`).join('')}`
}

/**
 * `buildIn` makes a production build. Its one setting turns off the advice on size, since the suite takes every
 * entry point whole.
 */
function bundler(buildIn) {
  return async (app, program) => {
    const folder = project(app, program, MIXED, POST)
    writeFileSync(join(folder, 'required.cjs'), "module.exports = require('zerok-wasm')")
    await buildIn(folder)
    const stray = readdirSync(join(folder, 'dist'), { recursive: true }).filter((path) =>
      path.endsWith('.wasm'),
    )
    if (stray.length > 0) throw new Error(`the bundler met ${stray}`)
    return visit('chromium', join(folder, 'dist'))
  }
}

async function vite(folder) {
  writeFileSync(join(folder, 'index.html'), page('type="module" src="./main.mjs"'))
  writeFileSync(
    join(folder, 'vite.config.mjs'),
    'export default { build: { chunkSizeWarningLimit: Infinity } }',
  )
  await output(process.execPath, [tool('vite'), 'build', '--logLevel', 'warn'], folder)
}

async function webpack(folder) {
  const compile = promisify(createRequire(import.meta.url)('webpack'))
  const stats = await compile({
    mode: 'production',
    performance: false,
    context: folder,
    entry: './main.mjs',
    output: { path: join(folder, 'dist') },
  })
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'))
  writeFileSync(join(folder, 'dist/index.html'), page('src="main.js"'))
}

const CHROMIUM = `Chromium ${browserVersion('chromium')}`
const TODAY = versionOf('workerd').replace(/^\d+\.(\d{4})(\d\d)(\d\d).*/, '$1-$2-$3')

/**
 * `threads` says whether a pool has workers there, and `kernel` which one runs, if that is not the SIMD one. A
 * `variant` is tested, and not timed.
 */
export const HOSTS = [
  { name: `Node ${process.versions.node}`, threads: true, run: runtime(process.execPath) },
  { name: `Node ${versionOf('node')}`, threads: true, run: runtime(tool('node')) },
  {
    name: `Bun ${versionOf('bun')}`,
    threads: true,
    kernel: 'wide',
    run: runtime(tool('bun'), 'run', '--no-install'),
  },
  { name: `Deno ${versionOf('deno')}`, threads: true, run: runtime(tool('deno'), 'run', '--no-prompt') },
  { name: `Cloudflare Workers (workerd ${TODAY})`, threads: false, run: workerd(TODAY) },
  {
    name: 'workerd at its first compatibility date',
    variant: true,
    threads: false,
    run: workerd('2021-09-14'),
  },
  {
    name: 'workerd with nodejs_compat, by require',
    variant: true,
    threads: false,
    run: workerd('2025-10-01', ['nodejs_compat'], REQUIRED),
  },
  { name: CHROMIUM, threads: true, run: scriptTag('chromium') },
  {
    name: `${CHROMIUM} with the flag`,
    threads: true,
    kernel: 'wide',
    run: scriptTag('chromium', [WIDE_FLAG]),
  },
  { name: `Firefox ${browserVersion('firefox')}`, threads: true, run: scriptTag('firefox') },
  { name: `Vite ${versionOf('vite')} build, in Chromium`, variant: true, threads: true, run: bundler(vite) },
  {
    name: `webpack ${versionOf('webpack')} build, in Chromium`,
    variant: true,
    threads: true,
    run: bundler(webpack),
  },
]
