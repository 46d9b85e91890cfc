// How dist/node/ reaches a dependency. It requires `#name`, which its package.json maps to the package that npm
// installed, or to an inlined copy for a loader that cannot require an ES module. The choice is made for each
// dependency, and not between two builds, so that no mix of loaders ever gets two copies of our own code.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { buildCommonJs } from './commonjs.js'

/** The export conditions of the loaders that can require an ES module: Node, bundlers, Bun and Deno. */
const CAN_REQUIRE_MODULES = ['module-sync', 'module', 'bun', 'deno']

/**
 * noble's packages have no CommonJS, and Node refuses to require an ES module that the program is importing at
 * that moment. So they are reached through the files of this folder, which require them on first use.
 */
const DEFERRED = './deferred/'
const isDeferred = (name) => name.startsWith('@noble/')

export const throughImportMap = {
  name: 'dependencies',
  setup({ onResolve }) {
    onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
      if (kind === 'entry-point' || path.startsWith('node:')) return undefined
      return { path: `${isDeferred(path) ? DEFERRED : '#'}${path}`, external: true, sideEffects: false }
    })
  },
}

/** The dependencies among the paths that `throughImportMap` gave, if they start with `prefix`. */
const namesAfter = (prefix, paths) =>
  [...new Set(paths)].filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length))

async function writeDeferred(name) {
  const getters = Object.keys(await import(name)).map((each) => `  get ${each}() { return load().${each} },`)
  const path = `dist/node/${DEFERRED}${name}`
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(
    path,
    `let loaded
const load = () => (loaded ??= require('#${name}'))
module.exports = {
${getters.join('\n')}
}
`,
  )
}

/** Gives the `imports` of dist/node/package.json, and esbuild's account of the copies that it `inlined`. */
export async function buildImportMap({ inputs }) {
  const paths = Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  const deferred = namesAfter(DEFERRED, paths)
  await Promise.all(deferred.map(writeDeferred))

  const names = [...namesAfter('#', paths), ...deferred].sort()
  const fileOf = (name) => name.replace(/^@|\.js$/g, '').replaceAll('/', '-')
  const entryPoints = Object.fromEntries(names.map((name) => [fileOf(name), name]))
  const inlined = await buildCommonJs({ entryPoints, outdir: 'dist/node/inlined' })

  const targetsOf = (name) => ({
    ...Object.fromEntries(CAN_REQUIRE_MODULES.map((condition) => [condition, name])),
    default: `./inlined/${fileOf(name)}.js`,
  })
  return { imports: Object.fromEntries(names.map((name) => [`#${name}`, targetsOf(name)])), inlined }
}

/**
 * The deferred modules that an entry point's ES module imports ahead of its CommonJS, so that not even a call
 * made at once finds one half loaded. The core's hashes are left out, since they only stand in for Node's own.
 */
export function modulesToAwait(source, { inputs }) {
  const reached = new Set([source])
  for (const file of reached) {
    if (file === 'src/encoding/hash.ts') continue
    for (const { path, kind } of inputs[file]?.imports ?? [])
      if (kind === 'import-statement') reached.add(path)
  }
  return namesAfter(DEFERRED, reached).sort()
}
