// What a page downloads, in bytes.
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { install } from '../scripts/install.js'

/** `contents` imports from `resolveDir`. Node's own modules are left out, as a page's bundler would. */
function gzippedBundle(contents, resolveDir) {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir },
    bundle: true,
    format: 'esm',
    minify: true,
    write: false,
    external: ['crypto', 'fs', 'path', 'util'],
  })
  return gzipSync(outputFiles[0].contents).length
}

function dockBundle() {
  const folder = `${import.meta.dirname}/dock`
  install(folder)
  return gzippedBundle("export * from '@docknetwork/crypto-wasm-ts'", folder)
}

export function downloads(withDock) {
  const gzipped = (file) => gzipSync(readFileSync(new URL(`../dist/${file}`, import.meta.url))).length
  return {
    'zerok.core.min.js, gzipped': gzipped('zerok.core.min.js'),
    'zerok.min.js, gzipped': gzipped('zerok.min.js'),
    'a bundle of verify, gzipped': gzippedBundle("export { verify } from 'zerok-wasm'", import.meta.dirname),
    ...(withDock && { 'a bundle of Dock, gzipped': dockBundle() }),
  }
}
