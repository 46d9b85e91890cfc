// How a kernel is obtained. The build for workerd, which forbids compiling, imports a .wasm file in its place.
import { KERNEL_OFFSET, SIMD_KERNEL, WIDE_KERNEL } from './kernel-binary.js'

/** `'wide'` multiplies 64-bit integers, which only new engines can. `'simd'` runs on all the others. */
export type KernelName = 'simd' | 'wide'

function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  // Uint8Array.from would take milliseconds here, since this runs once and is never optimised.
  const bytes = new Uint8Array(text.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i) - KERNEL_OFFSET
  return bytes
}

/** The fastest kernel that this engine understands. Throws wherever none can be compiled. */
export function compileKernel(): [KernelName, WebAssembly.Module] {
  const wide = bytesOf(WIDE_KERNEL)
  // Unlike a failed compilation, `validate` logs nothing, and no Content Security Policy applies to it.
  const isWide = WebAssembly.validate(wide)
  return [isWide ? 'wide' : 'simd', new WebAssembly.Module(isWide ? wide : bytesOf(SIMD_KERNEL))]
}
