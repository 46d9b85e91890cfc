import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { cached, versionOf } from './cache.js'
import { WideArithmetic } from './wide-arithmetic.js'

/** It makes the small bytes, which are the common ones, printable. Such text gzips smaller than hex or base64. */
const OFFSET = 35

/** `name` is the folder of assembly/ that its imports from ./kernel/ stand for. */
async function compile(name) {
  const { default: asc } = await import('assemblyscript/asc')
  let binary
  const { error } = await asc.main(['--outFile', 'kernel.wasm'], {
    stderr: process.stderr,
    transforms: name === 'wide' ? [WideArithmetic] : [],
    readFile(file) {
      const path = file.replace('assembly/kernel/', `assembly/${name}/`)
      return existsSync(path) ? readFileSync(path, 'utf8') : null
    },
    writeFile: (_name, contents) => {
      binary = contents
    },
  })
  if (error) throw error
  return binary
}

const literalOf = (binary) =>
  JSON.stringify(Buffer.from(binary.map((byte) => byte + OFFSET)).toString('latin1'))

/** Compiles both kernels into a source file, so that every bundle inlines them. Gives the SIMD one. */
export async function buildKernel() {
  const sources = readdirSync('assembly', { recursive: true }).filter((path) => path.endsWith('.ts'))
  const tools = ['scripts/kernel.js', 'scripts/wide-arithmetic.js', 'asconfig.json']
  const files = [...tools, ...sources.map((path) => `assembly/${path}`)]
  const inputs = [versionOf('assemblyscript'), files, files.map((path) => readFileSync(path, 'utf8'))]
  const simd = await cached('simd-kernel', inputs, () => compile('simd'))
  const wide = await cached('wide-kernel', inputs, () => compile('wide'))
  writeFileSync(
    'src/math/kernel-binary.ts',
    `// Generated from assembly/ by the build.
/** A kernel has one character for each byte, whose code is the byte plus this, mod 256. */
export const KERNEL_OFFSET = ${OFFSET}
export const SIMD_KERNEL: string = ${literalOf(simd)}
export const WIDE_KERNEL: string = ${literalOf(wide)}
`,
  )
  return simd
}
