// dist/esm/, for bundlers. They resolve the dependencies themselves.
import { readdirSync, writeFileSync } from 'node:fs'
import { build } from 'esbuild'
import { BUNDLE, writeRequireWrappers } from './bundling.js'

/** One module for each source file, so that a bundler drops whole files. */
export async function buildForBundlers(exported) {
  const entryPoints = readdirSync('src', { recursive: true })
    .filter((path) => path.endsWith('.ts') && !/^(cli|site)|(global|pool-worker)\.ts$/.test(path))
    .map((path) => `src/${path}`)
  await build({ ...BUNDLE, bundle: false, format: 'esm', entryPoints, outbase: 'src', outdir: 'dist/esm' })
  for (const [name, { hasDefault }] of Object.entries(exported)) {
    const lists = hasDefault ? ['*', '{ default }'] : ['*']
    writeFileSync(
      `dist/esm/${name}.js`,
      lists.map((list) => `export ${list} from './entries/${name}.js'\n`).join(''),
    )
  }
  writeRequireWrappers('dist/esm', exported)
}
