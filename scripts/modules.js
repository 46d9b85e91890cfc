import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { build, transform } from 'esbuild'

const shared = { bundle: true, splitting: true, format: 'esm', target: 'es2022', chunkNames: 'shared-[hash]' }

export async function buildModules(entryPoints, cli) {
  // For bundlers, which resolve the dependencies themselves.
  await build({ ...shared, entryPoints, outdir: 'dist/esm', packages: 'external' })
  await buildForNode(entryPoints, cli)
}

/**
 * CommonJS, with ES modules that only re-export it, so that `import` and `require` share one copy of the
 * keys and the backend. Dependencies are inlined, since Jest cannot require those that are ES modules.
 */
async function buildForNode(entryPoints, cli) {
  const { outputFiles, metafile } = await build({
    ...shared,
    entryPoints: { ...entryPoints, cli },
    outdir: 'dist/node',
    external: ['node:*'],
    define: { VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version) },
    metafile: true,
    write: false,
  })
  mkdirSync('dist/node', { recursive: true })
  writeFileSync('dist/node/package.json', '{ "type": "commonjs", "sideEffects": false }\n')

  // esbuild shares code between ES modules only, so each is converted afterwards.
  for (const { path, text } of outputFiles) {
    const { code } = await transform(text, { format: 'cjs', supported: { 'dynamic-import': false } })
    const footer = path.endsWith('index.js')
      ? 'module.exports = Object.assign(module.exports.Zerok, module.exports);\n'
      : ''
    writeFileSync(path, code + footer, { mode: path.endsWith('cli.js') ? 0o755 : 0o644 })
  }

  for (const name of Object.keys(entryPoints)) {
    const { exports } = metafile.outputs[`dist/node/${name}.js`]
    const named = exports.filter((each) => each !== 'default')
    const lines = [`import api from './${name}.js'`, `export const { ${named.join(', ')} } = api`]
    if (exports.includes('default')) lines.push('export default api')
    writeFileSync(`dist/node/${name}.mjs`, `${lines.join('\n')}\n`)
  }
  writeLicences(Object.keys(metafile.inputs))
}

function writeLicences(inputs) {
  const folders = new Set(
    inputs.map((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]).filter(Boolean),
  )
  const notices = [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name))
    return `# ${folder.split('node_modules/').pop()}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`
  })
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n'))
}
