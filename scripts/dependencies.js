// How dist/node/ reaches a dependency. It requires `#name`, which its package.json maps to the package that npm
// installed, or to an inlined copy for a loader that cannot require an ES module. The choice is made for each
// dependency, and not between two builds, so that no mix of loaders ever gets two copies of our own code.
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { buildCommonJs } from './commonjs.js'
import { writeLicences } from './licences.js'

/** The export conditions of the loaders that can require an ES module: Node, bundlers, Bun and Deno. */
const CAN_REQUIRE_MODULES = ['module-sync', 'module', 'bun', 'deno']

export const throughImportMap = {
  name: 'dependencies',
  setup({ onResolve }) {
    onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
      if (kind === 'entry-point' || path.startsWith('node:')) return undefined
      // Only `poll serve` loads the router, and only in Node itself.
      if (/^@?hono\b/.test(path)) return { path, external: true }
      return { path: `#${path}`, external: true, sideEffects: false }
    })
  },
}

/**
 * Each package costs a new process some milliseconds, and most calls need none. So its variable starts as a
 * stand-in, which loads the package at the first read and then gives way to it.
 */
export function loadOnFirstUse(code) {
  const edited = code.replace(
    /^var (\w+) = (require\("#[^"]+"\));$/gm,
    'var $1 = new Proxy({}, { get: (_, name) => ($1 = $2)[name] });',
  )
  const eager = edited.match(/^(var \w+ = [\w(]*)?require\("#.*/m)
  if (eager)
    throw new Error(`import only names from a dependency, or it loads with every process: ${eager[0]}`)
  return edited
}

const isDependency = ({ path }) => path.startsWith('#')

/** Builds the inlined copies, and gives the `imports` of dist/node/package.json. */
export async function buildImportMap({ inputs }) {
  const imported = Object.values(inputs).flatMap(({ imports }) => imports.filter(isDependency))
  const names = [...new Set(imported.map(({ path }) => path.slice(1)))].sort()
  const fileOf = (name) => name.replace(/^@|\.js$/g, '').replaceAll('/', '-')
  const entryPoints = Object.fromEntries(names.map((name) => [fileOf(name), name]))
  writeLicences(await buildCommonJs({ entryPoints, outdir: 'dist/node/inlined' }))

  const targetsOf = (name) => ({
    ...Object.fromEntries(CAN_REQUIRE_MODULES.map((condition) => [condition, name])),
    default: `./inlined/${fileOf(name)}.js`,
  })
  return Object.fromEntries(names.map((name) => [`#${name}`, targetsOf(name)]))
}

const isOnlyModule = (name) =>
  createRequire(import.meta.url).resolve(name) === fileURLToPath(import.meta.resolve(name))

/**
 * What an entry point's ES module imports ahead of its CommonJS. Node refuses to require an ES module that the
 * program is importing at that moment, and this waits for it instead. The core's hashes are left out,
 * since they only stand in for Node's own.
 */
export function modulesToAwait(source, { inputs }) {
  const reached = new Set([source])
  for (const file of reached) {
    if (file === 'src/encoding/hash.ts') continue
    for (const { path, kind } of inputs[file]?.imports ?? [])
      if (kind === 'import-statement') reached.add(path)
  }
  return [...reached].filter((path) => isDependency({ path }) && isOnlyModule(path.slice(1))).sort()
}
