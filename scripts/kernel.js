import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { cached, versionOf } from './cache.js'
import { WideArithmetic } from './wide-arithmetic.js'

/**
 * A byte is written in base RADIX, with digits from the character ZERO up. The common bytes are small, and take one
 * character. Such text is printable, and gzips smaller than hex or base64.
 */
const [ZERO, RADIX] = [35, 90]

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

function literalOf(binary) {
  // A high digit of 1 or 2 is written as RADIX or RADIX + 1, which no low digit can be.
  const digitsOf = (byte) => (byte < RADIX ? [byte] : [RADIX - 1 + Math.floor(byte / RADIX), byte % RADIX])
  const codes = [...binary].flatMap(digitsOf).map((digit) => ZERO + digit)
  return JSON.stringify(Buffer.from(codes).toString())
}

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
export const ZERO = ${ZERO}
export const RADIX = ${RADIX}
export const SIMD_KERNEL: string = ${literalOf(simd)}
export const WIDE_KERNEL: string = ${literalOf(wide)}
`,
  )
  return simd
}
