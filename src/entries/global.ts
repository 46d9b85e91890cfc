// The full script's entry point: the global `Zerok`, shaped like the result of require('zerok-wasm').
// biome-ignore-all assist/source/organizeImports: in the order of the layers, related code lies together and gzips 1 kB smaller
import * as main from './index.js'
import * as credential from './credential.js'
import * as paillier from './paillier.js'
import * as poll from './poll.js'
import { openPool } from '../pool/pool.js'
import { servePool } from '../pool/worker.js'

/**
 * The build wraps the whole finished script in this function. It uses nothing from outside itself, so its text
 * runs as a worker however it was minified. That spares a second copy of the library, and a second download,
 * which the tag's `integrity` would not cover.
 */
declare const zerokScript: () => void

const createPool = (options?: unknown) => openPool(options, `(${zerokScript})()`)

Object.assign(globalThis, {
  Zerok: Object.assign(main.Zerok, main, { paillier, credential, poll, createPool }),
})
servePool()
