import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { build, transform } from 'esbuild'
import { MODULES } from './bundling.js'

/** esbuild shares code between ES modules only, so it builds those, and then converts each. */
export async function buildCommonJs(options) {
  const { outputFiles, metafile } = await build({
    ...MODULES,
    external: ['node:*'],
    metafile: true,
    write: false,
    ...options,
  })
  async function convert({ path, text }) {
    const { code } = await transform(text, { format: 'cjs', supported: { 'dynamic-import': false } })
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 })
  }
  await Promise.all(outputFiles.map(convert))
  return metafile
}
