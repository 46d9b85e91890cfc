import { buildSync } from 'esbuild'
import { inject } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { inProject } from '../run.js'

export const { app, tarball, files } = inject('installed')

export const tool = (name) => inProject(`test/package/node_modules/.bin/${name}`)

export const entryPoints = Object.keys(manifest.exports)
  .filter((path) => !/\.\w+$/.test(path))
  .map((path) => `zerok-wasm${path.slice(1)}`)

/** One ES2020 script, from code that imports the installed package. */
export const bundle = (contents, options = {}) =>
  buildSync({
    stdin: { contents, resolveDir: app },
    bundle: true,
    format: 'iife',
    target: 'es2020',
    write: false,
    ...options,
  })
