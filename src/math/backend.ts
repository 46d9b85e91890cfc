import { unexpected, ZerokError } from '../errors.js'
import { bigintBackend } from './bigint.js'
import type { Backend, Ring } from './registers.js'
import { kernelCovers, loadWasmBackend } from './wasm.js'

export type BackendName = 'wasm' | 'bigint'

let forceBigint = false
let loaded: { wasm: Backend | undefined } | undefined

/** Compiled on first use, and tried once. */
function wasmBackend(): Backend | undefined {
  loaded ??= { wasm: loadWasmBackend() }
  return loaded.wasm
}

/** The backend in use. */
export function backend(): BackendName {
  return !forceBigint && wasmBackend() ? 'wasm' : 'bigint'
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
