// dist/node/: CommonJS, with ES modules that only re-export it, so that `import` and `require` share one copy of
// the keys and the backend.
import { renameSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { replacing, requireWrapper } from './bundling.js'
import { buildCommonJs } from './commonjs.js'
import { buildImportMap, modulesToAwait, throughImportMap } from './dependencies.js'

const WORKER = 'zerok-wasm-worker'

/**
 * Node's workers load a file of this build, and so run the installed dependencies too. The standalone worker
 * serves where that file is out of reach: in a bundle, in an Electron page, in Deno, which would need a
 * permission, and under Yarn's Plug'n'Play, whose loader our workers do not inherit.
 */
const workerSource = (standalone) => `
  const { process, document, Deno } = globalThis
  const isApart = document || Deno || process?.versions?.pnp
  const path = !isApart && typeof __dirname === 'string' && __dirname + '/${WORKER}.js'
  export const WORKER_SOURCE = path && process?.getBuiltinModule?.('node:fs').existsSync(path)
    ? \`require(\${JSON.stringify(path)})\`
    : ${JSON.stringify(standalone)}`

/** Gives what each entry point has `exported`, and what was `inlined`. */
export async function buildForNode(entryPoints, { cli, worker, standaloneWorker }) {
  const plugins = [throughImportMap, replacing({ 'worker-source.ts': workerSource(standaloneWorker) })]
  const build = (entryPoints) => buildCommonJs({ entryPoints, outdir: 'dist/node', plugins })
  // A worker shares no state, and built with the rest it would split them into more files to load.
  const [main, apart] = await Promise.all([build({ ...entryPoints, cli }), build({ [WORKER]: worker })])

  const { imports, inlined } = await buildImportMap({ inputs: { ...main.inputs, ...apart.inputs } })
  const manifest = { type: 'commonjs', sideEffects: false, imports, browser: buildDetours(entryPoints) }
  writeFileSync('dist/node/package.json', `${JSON.stringify(manifest, null, 2)}\n`)

  const exported = Object.fromEntries(
    Object.entries(entryPoints).map(([name, source]) => [
      name,
      finishEntryPoint(name, modulesToAwait(source, main)),
    ]),
  )
  return { exported, inlined }
}

/**
 * Where a `require` under the condition `browser` lands, and the `browser` field that sends it on. A bundler obeys
 * the field, and reaches the copy that `import` gives it. Jest with jsdom sets the condition too, but ignores the
 * field, and so stays in CommonJS.
 */
function buildDetours(entryPoints) {
  const names = Object.keys(entryPoints)
  for (const name of names)
    writeFileSync(`dist/node/${name}-browser.js`, `module.exports = require('./${name}.js')\n`)
  return Object.fromEntries(names.map((name) => [`./${name}.js`, `../esm/${name}.cjs`]))
}

const isClass = (value) => typeof value === 'function' && /^class\b/.test(String(value))

/** Writes an entry point's ES module. If its default is a class, `require` gives that, with the rest attached. */
function finishEntryPoint(name, awaited) {
  const path = resolve(`dist/node/${name}.js`)
  const api = createRequire(import.meta.url)(path)
  const named = Object.keys(api).filter((each) => each !== 'default')
  const hasDefault = 'default' in api
  const defaultIsClass = isClass(api.default)
  if (defaultIsClass) {
    renameSync(path, `dist/node/${name}-exports.js`)
    writeFileSync(path, requireWrapper(`./${name}-exports.js`, true))
  }
  // Bun takes a CommonJS file's own `default` for the whole of it, so such exports cross without that mark.
  const bridge = hasDefault && !defaultIsClass ? `${name}-exports.js` : undefined
  if (bridge) writeFileSync(`dist/node/${bridge}`, `module.exports = { ...require('./${name}.js') }\n`)
  const lines = [
    ...awaited.map((each) => `import '#${each}'`),
    `import api from './${bridge ?? `${name}.js`}'`,
    `export const { ${named.join(', ')} } = api`,
  ]
  if (hasDefault) lines.push('export default api.default')
  writeFileSync(`dist/node/${name}.mjs`, `${lines.join('\n')}\n`)

  const classes = named.filter((each) => isClass(api[each]))
  const defaultClass = classes.find((each) => api[each] === api.default)
  if (defaultIsClass && !defaultClass) throw new Error(`${name}: export the default class by its name too`)
  return { named, hasDefault, defaultClass, classes }
}
