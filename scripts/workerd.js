// Cloudflare's runtime compiles nothing at run time, and takes a .wasm file as a module. It has a build of its
// own, behind the export condition `workerd`, so that no other bundler meets that file or a `#` import. The kernel
// is the SIMD one: a file that the runtime could not compile would stop the whole Worker.
import { writeFileSync } from 'node:fs'
import { build } from 'esbuild'
import { MODULES, replacing, writeRequireWrappers } from './bundling.js'

const REPLACED = {
  'kernel-module.ts':
    "import kernel from './kernel.wasm'\nexport const compileKernel = () => ['simd', kernel]",
  // It has no threads.
  'worker-source.ts': "export const WORKER_SOURCE = ''",
}

export async function buildForWorkerd(entryPoints, exported, kernel) {
  const options = { packages: 'external', external: ['*.wasm'], plugins: [replacing(REPLACED)] }
  await build({ ...MODULES, entryPoints, outdir: 'dist/workerd', ...options })
  writeFileSync('dist/workerd/kernel.wasm', kernel)
  writeRequireWrappers('dist/workerd', exported)
}
