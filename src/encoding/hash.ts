// The library's classes are used without its one-shot wrappers, which add 1 kB to the gzipped script.
import { _SHA256 } from '@noble/hashes/sha2.js'
import { Keccak } from '@noble/hashes/sha3.js'
import { encodeUtf8 } from './text.js'

const SHAKE256_RATE = 136
const SHAKE_SUFFIX = 0x1f

interface Hasher {
  update(bytes: Uint8Array): Hasher
  digest(): Uint8Array
}

export function createSha256(): Hasher {
  return new _SHA256()
}

export function sha256(bytes: Uint8Array): Uint8Array {
  return createSha256().update(bytes).digest()
}

/** H(label, size, …fields): SHAKE256 over the label and fields, each behind its length in 4 bytes. */
export function hash(label: string, size: number, fields: readonly Uint8Array[]): Uint8Array {
  const sponge = new Keccak(SHAKE256_RATE, SHAKE_SUFFIX, size, true)
  for (const field of [encodeUtf8(`zerok-wasm/1/${label}`), ...fields]) {
    const { length } = field
    sponge.update(Uint8Array.of(length >>> 24, length >>> 16, length >>> 8, length)).update(field)
  }
  return sponge.digest()
}
