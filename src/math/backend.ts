import { unexpected, ZerokError } from '../errors.js'
import { bigintBackend } from './bigint.js'
import type { Backend, KernelName, Ring } from './registers.js'
import { kernelCovers, loadWasmBackend, type WasmBackend } from './wasm.js'

export type { KernelName }
export type BackendName = 'wasm' | 'bigint'

let forceBigint = false
let loaded: { wasm: WasmBackend | undefined } | undefined

/** Compiled on first use, and tried once. */
function wasmBackend(): WasmBackend | undefined {
  loaded ??= { wasm: loadWasmBackend() }
  return loaded.wasm
}

/** The backend in use. */
export function backend(): BackendName {
  return kernel() ? 'wasm' : 'bigint'
}

/** Which kernel the WASM backend runs on this engine. Undefined on the bigint backend. */
export function kernel(): KernelName | undefined {
  return forceBigint ? undefined : wasmBackend()?.kernel
}

/** Chooses the backend for every entry point. `'auto'` is WASM where it runs. */
export function setBackend(name: BackendName | 'auto'): void {
  if (name !== 'wasm' && name !== 'bigint' && name !== 'auto') {
    throw unexpected('the backend', "'wasm', 'bigint' or 'auto'", name)
  }
  if (name === 'wasm' && !wasmBackend()) {
    throw new ZerokError('BACKEND_UNAVAILABLE', 'WebAssembly with SIMD is missing or forbidden here')
  }
  forceBigint = name === 'bigint'
}

export function backendFor(ring: Ring): Backend {
  return (!forceBigint && kernelCovers(ring) && wasmBackend()) || bigintBackend
}
