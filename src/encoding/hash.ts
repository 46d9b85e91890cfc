import { sha256 as portableSha256 } from '@noble/hashes/sha2.js'
import { shake256 as portableShake256 } from '@noble/hashes/sha3.js'
import { ownWork } from '../own-errors.js'
import { encodeUtf8 } from './text.js'

export interface Hasher {
  update(bytes: Uint8Array): Hasher
  digest(): Uint8Array
}

type Factory = (size: number) => Hasher

// Chosen on first use, so that importing loads nothing.
let sha256Factory: Factory | undefined
let shake256Factory: Factory | undefined

export function createSha256(): Hasher {
  sha256Factory ??= hostHash('sha256', 32, 0x55) ?? (() => ownWork(() => portableSha256.create()))
  return sha256Factory(32)
}

export function sha256(bytes: Uint8Array): Uint8Array {
  return createSha256().update(bytes).digest()
}

/** H(label, size, …fields): SHAKE256 over the label and fields, each behind its length in 4 bytes. */
export function hash(label: string, size: number, fields: readonly Uint8Array[]): Uint8Array {
  shake256Factory ??=
    hostHash('shake256', 48, 0xf6) ?? ((dkLen) => ownWork(() => portableShake256.create({ dkLen })))
  const framed = frame([encodeUtf8(`zerok-wasm/1/${label}`), ...fields])
  const digest = shake256Factory(size).update(framed).digest()
  // The fields may be secret.
  framed.fill(0)
  return digest
}

/** Most inputs fit here, which saves allocating for each. */
let scratch: Uint8Array | undefined

/** In one piece, since each call into the host costs as much as hashing some hundred bytes. */
function frame(fields: readonly Uint8Array[]): Uint8Array {
  const length = fields.reduce((total, field) => total + 4 + field.length, 0)
  scratch ??= new Uint8Array(8192)
  const framed = length <= scratch.length ? scratch.subarray(0, length) : new Uint8Array(length)
  let at = 0
  for (const field of fields) {
    for (let shift = 24; shift >= 0; shift -= 8) framed[at++] = field.length >>> shift
    framed.set(field, at)
    at += field.length
  }
  return framed
}

// The host's own synchronous hashes: those of Node, Bun and Deno. They are asked for at run time, so that no
// bundler has a module to resolve.

interface HostCrypto {
  createHash(algorithm: string, options?: { outputLength: number }): Hasher
}

interface Host {
  process?: { getBuiltinModule?(name: string): HostCrypto }
}

/** Node takes under 2 GiB in one update. */
const LONGEST_UPDATE = 1 << 30

function wrap(hash: Hasher): Hasher {
  return {
    update(bytes) {
      for (let start = 0; start < bytes.length; start += LONGEST_UPDATE) {
        hash.update(bytes.length > LONGEST_UPDATE ? bytes.subarray(start, start + LONGEST_UPDATE) : bytes)
      }
      return this
    },
    // A Buffer's `slice` and JSON are not those of a Uint8Array.
    digest: () => new Uint8Array(hash.digest()),
  }
}

/**
 * Makes hashers of `size` bytes, or is undefined unless the host's hash of no bytes, at `testSize`, ends in
 * `testEnd`. Some hosts lack SHAKE, or ignore the size.
 */
function hostHash(
  algorithm: string,
  testSize: number,
  testEnd: number,
): ((size: number) => Hasher) | undefined {
  try {
    const crypto = (globalThis as Host).process?.getBuiltinModule?.('node:crypto') as HostCrypto
    const create = (size: number): Hasher => wrap(crypto.createHash(algorithm, { outputLength: size }))
    const answer = create(testSize).digest()
    return answer.length === testSize && answer[testSize - 1] === testEnd ? create : undefined
  } catch {
    return undefined
  }
}
