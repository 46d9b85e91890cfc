// Builds dist/ from assembly/ and src/. docs/development.md says what each output is for.
import { readdirSync, rmSync } from 'node:fs'
import { buildDemo } from './demo.js'
import { buildKernel } from './kernel.js'
import { buildForBundlers } from './modules.js'
import { buildForNode } from './node.js'
import { buildSite } from './site.js'
import { buildScriptTag, buildWorker } from './standalone.js'
import { buildTypes, emitDeclarations } from './types.js'
import { buildForWorkerd } from './workerd.js'

/** Each file of src/entries/ is an entry point of the package, but for the two that stand alone. */
const entryPoints = Object.fromEntries(
  readdirSync('src/entries')
    .filter((file) => file !== 'global.ts' && file !== 'pool-worker.ts')
    .map((file) => [file.replace(/\.ts$/, ''), `src/entries/${file}`]),
)
const worker = 'src/entries/pool-worker.ts'

for (const folder of ['dist/esm', 'dist/node', 'dist/workerd'])
  rmSync(folder, { recursive: true, force: true })
const kernel = await buildKernel()
const standaloneWorker = await buildWorker(worker)

async function buildPackage() {
  const [exported] = await Promise.all([
    buildForNode(entryPoints, { cli: 'src/cli/main.ts', worker, standaloneWorker }),
    emitDeclarations(),
  ])
  buildTypes(entryPoints, exported)
  await Promise.all([buildForBundlers(exported), buildForWorkerd(entryPoints, exported, kernel)])
}

await Promise.all([buildPackage(), buildScriptTag('src/entries/global.ts').then(buildDemo), buildSite()])
