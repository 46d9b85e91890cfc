// How a kernel is obtained. The build for workerd, which forbids compiling, imports a .wasm file in its place.
import { RADIX, SIMD_KERNEL, WIDE_KERNEL, ZERO } from './kernel-binary.js'
import type { KernelName } from './registers.js'

/** Reads the text that scripts/kernel.js writes. */
function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length)
  let length = 0
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO
    bytes[length++] = digit < RADIX ? digit : (digit - RADIX + 1) * RADIX + text.charCodeAt(++i) - ZERO
  }
  return bytes.subarray(0, length)
}

/** (module (func i64.const 0 i64.const 0 i64.mul_wide_s drop drop)). Reading the wide kernel would take longer. */
// biome-ignore format: one line for each section
const WIDE_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0,
  1, 4, 1, 96, 0, 0,
  3, 2, 1, 0,
  10, 12, 1, 10, 0, 66, 0, 66, 0, 252, 21, 26, 26, 11,
]

/** The fastest kernel that this engine understands. Throws wherever none can be compiled. */
export function compileKernel(): [KernelName, WebAssembly.Module] {
  // Unlike a failed compilation, `validate` logs nothing, and no Content Security Policy applies to it.
  const isWide = WebAssembly.validate(new Uint8Array(WIDE_PROBE))
  return [isWide ? 'wide' : 'simd', new WebAssembly.Module(bytesOf(isWide ? WIDE_KERNEL : SIMD_KERNEL))]
}
