// What every bundle of src/ has in common.
import { readFileSync, writeFileSync } from 'node:fs'
import { cached, versionOf } from './cache.js'

const { version } = JSON.parse(readFileSync('package.json', 'utf8'))

export const BUNDLE = { bundle: true, target: 'es2022', define: { VERSION: JSON.stringify(version) } }

/** One ES module for each entry point, and chunks for what they share. */
export const MODULES = { ...BUNDLE, splitting: true, format: 'esm', chunkNames: 'shared-[hash]' }

const TERSER = { ecma: 2020, compress: { passes: 3 }, format: { ascii_only: true } }

/** Terser takes a further 3% off esbuild's output. It is slow, so only what has a size limit goes through it. */
export function minifyAgain(name, source) {
  return cached(name, [versionOf('terser'), TERSER, source], async () => {
    const { minify } = await import('terser')
    return (await minify(source, TERSER)).code
  })
}

/** A plugin that gives source files, by name, other contents. */
export const replacing = (files) => ({
  name: 'replacing',
  setup({ onLoad }) {
    for (const [file, contents] of Object.entries(files)) {
      onLoad({ filter: new RegExp(`[/\\\\]${file}$`) }, () => ({ contents }))
    }
  },
})

/** CommonJS that gives a module's exports. If its default is a class, it gives that, with the rest attached. */
export function requireWrapper(path, defaultIsClass) {
  const value = defaultIsClass ? 'Object.assign(api.default, api)' : 'api'
  return `const api = require('${path}')\nmodule.exports = ${value}\n`
}

/** What `require` gives in a bundle: the folder's ES module itself, so that `import` finds the same copy. */
export function writeRequireWrappers(folder, exported) {
  for (const [name, { defaultClass }] of Object.entries(exported))
    writeFileSync(`${folder}/${name}.cjs`, requireWrapper(`./${name}.js`, defaultClass))
}
