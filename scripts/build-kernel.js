// Compiles assembly/ and writes the module into the source tree as base64, so that every bundle inlines it.
import { writeFileSync } from 'node:fs'
import asc from 'assemblyscript/asc'

let binary
const { error } = await asc.main(['--outFile', 'kernel.wasm'], {
  stderr: process.stderr,
  writeFile: (_name, contents) => {
    binary = contents
  },
})
if (error) throw error

writeFileSync(
  'src/math/kernel-binary.ts',
  `// Generated from assembly/ by scripts/build-kernel.js.
export const KERNEL_BINARY: string = '${Buffer.from(binary).toString('base64')}'
`,
)
