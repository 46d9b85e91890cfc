// The little of Node's Buffer and node:crypto that the vectors' and fixtures' tests use, for a page.
import { sha256 } from '@noble/hashes/sha2.js'
import { shake256 } from '@noble/hashes/sha3.js'
import { concatBytes } from '@noble/hashes/utils.js'
import { SAFE_PRIME_3072 } from '../../../src/math/safe-prime.js'

const URL_SAFE = { alphabet: 'base64url', omitPadding: true }

export class Buffer extends Uint8Array {
  static from(value, encoding) {
    if (typeof value !== 'string') return new Buffer(value)
    if (!encoding) return new Buffer(new TextEncoder().encode(value))
    return new Buffer(encoding === 'hex' ? Uint8Array.fromHex(value) : Uint8Array.fromBase64(value, URL_SAFE))
  }

  static alloc = (length) => new Buffer(length)
  static concat = (parts) => new Buffer(concatBytes(...parts))

  writeUInt32BE(value) {
    new DataView(this.buffer).setUint32(this.byteOffset, value)
  }

  toString(encoding) {
    return encoding === 'hex' ? this.toHex() : this.toBase64(URL_SAFE)
  }
}

export function createHash(algorithm, options) {
  const hash = { sha256, shake256 }[algorithm].create(options && { dkLen: options.outputLength })
  return {
    update(data) {
      hash.update(Buffer.from(data))
      return this
    },
    digest: (encoding) =>
      encoding ? new Buffer(hash.digest()).toString(encoding) : new Buffer(hash.digest()),
  }
}

export const getDiffieHellman = () => ({ getPrime: () => SAFE_PRIME_3072.replace(/\s/g, '') })
