// Builds dist/ from assembly/ and src/. docs/development.md says what each output is for.
import { rmSync } from 'node:fs'
import { buildKernel } from './kernel.js'
import { buildModules } from './modules.js'
import { buildScriptTag } from './script-tag.js'
import { buildTypes } from './types.js'

const entryPoints = {
  index: 'src/index.ts',
  paillier: 'src/paillier.ts',
  srp: 'src/login/srp/index.ts',
  sasl: 'src/login/sasl/index.ts',
  nuid: 'src/login/nuid/index.ts',
  attest: 'src/login/attest/index.ts',
}

await buildKernel()
for (const folder of ['dist/esm', 'dist/node']) rmSync(folder, { recursive: true, force: true })
await buildModules(entryPoints, 'src/cli/main.ts')
buildTypes(entryPoints)
await buildScriptTag('src/global.ts')
