// Builds dist/ from assembly/ and src/. docs/development.md says what each output is for.
import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { build } from 'esbuild'
import { BUNDLE, writeRequireWrappers } from './bundling.js'
import { buildKernel } from './kernel.js'
import { writeLicences } from './licences.js'
import { buildForNode } from './node.js'
import { buildSite } from './site.js'
import { buildDemo, buildScript, buildWorker } from './standalone.js'
import { buildTypes, emitDeclarations } from './types.js'
import { buildForWorkerd } from './workerd.js'

const SCRIPTS = {
  'zerok.core.min.js': 'src/entries/global-core.ts',
  'zerok.min.js': 'src/entries/global.ts',
}
const WORKER = 'src/entries/pool-worker.ts'

/** The source files of the library: all but the commands, the site, and the entry points that stand alone. */
const library = () =>
  readdirSync('src', { recursive: true })
    .map((path) => `src/${path.replaceAll('\\', '/')}`)
    .filter((path) => path.endsWith('.ts') && !/^src\/(cli|site)\//.test(path))
    .filter((path) => path !== WORKER && !Object.values(SCRIPTS).includes(path))

/** dist/esm/ has one module for each source file, so that a bundler drops whole files. */
async function buildForBundlers(exported) {
  const options = { bundle: false, format: 'esm', outbase: 'src', outdir: 'dist/esm' }
  await build({ ...BUNDLE, ...options, entryPoints: library() })
  for (const [name, { hasDefault }] of Object.entries(exported)) {
    const lists = hasDefault ? ['*', '{ default }'] : ['*']
    const lines = lists.map((list) => `export ${list} from './entries/${name}.js'\n`)
    writeFileSync(`dist/esm/${name}.js`, lines.join(''))
  }
  writeRequireWrappers('dist/esm', exported)
}

/** Gives esbuild's account of the inlined dependencies. */
async function buildPackage(kernel, standaloneWorker) {
  const sources = library().filter((path) => path.startsWith('src/entries/'))
  const entryPoints = Object.fromEntries(sources.map((path) => [basename(path, '.ts'), path]))
  const [{ exported, inlined }] = await Promise.all([
    buildForNode(entryPoints, { cli: 'src/cli/main.ts', worker: WORKER, standaloneWorker }),
    emitDeclarations(),
  ])
  buildTypes(entryPoints, exported)
  await Promise.all([buildForBundlers(exported), buildForWorkerd(entryPoints, exported, kernel)])
  return inlined
}

for (const folder of ['esm', 'node', 'workerd']) rmSync(`dist/${folder}`, { recursive: true, force: true })

// These two write source files, which all the rest read.
const kernel = await buildKernel()
const standaloneWorker = await buildWorker(WORKER)

const [inlined, pages] = await Promise.all([
  buildPackage(kernel, standaloneWorker),
  buildSite(),
  ...Object.entries(SCRIPTS).map(([file, entryPoint]) => buildScript(file, entryPoint)),
  buildDemo(),
])
writeLicences([inlined, ...pages])
