// The files that run with nothing beside them: the two scripts, the pool's worker, and the demo's JSON reader.
import { mkdirSync, writeFileSync } from 'node:fs'
import { build } from 'esbuild'
import { BUNDLE, minifyAgain } from './bundling.js'
import { bannerOf } from './licences.js'

async function bundle(input) {
  const options = { format: 'iife', minify: true, legalComments: 'none', metafile: true, write: false }
  const { outputFiles, metafile } = await build({ ...BUNDLE, ...options, ...input })
  return { banner: bannerOf(metafile), code: outputFiles[0].text }
}

/** src/entries/global.ts says why a script is one named function. */
export async function buildScript(file, entryPoint) {
  const { banner, code } = await bundle({ entryPoints: [entryPoint] })
  const minified = await minifyAgain(file, `(function zerokScript() { ${code} })()`)
  writeFileSync(`dist/${file}`, `${banner}\n${minified}\n`)
}

/** Also as a string in a source file, which no user's bundler has to find, and no minifier changes. */
export async function buildWorker(entryPoint) {
  const { banner, code } = await bundle({ entryPoints: [entryPoint] })
  const text = `${banner}\n${code}`
  mkdirSync('dist', { recursive: true })
  writeFileSync('dist/pool-worker.js', text)
  writeFileSync(
    'src/pool/worker-source.ts',
    `// Generated from ${entryPoint} by the build.
export const WORKER_SOURCE: string = ${JSON.stringify(text)}
`,
  )
  return text
}

/**
 * What examples/demo/ needs beside the script: the command line's JSON reader, as the global `parseJson`.
 * It refuses duplicate keys, lost digits, comments and endless nesting.
 */
export async function buildDemo() {
  const contents =
    "import { parseJson } from './src/message/strict-json.ts'; globalThis.parseJson = parseJson"
  const { banner, code } = await bundle({ stdin: { contents, resolveDir: '.' } })
  mkdirSync('dist/demo', { recursive: true })
  writeFileSync('dist/demo/json.js', `${banner}\n${code}`)
}
