// attest-auth's results are Buffers, and its users print them with toString('hex'). Ours are plain Uint8Arrays on
// every host, which compare, clone and serialise as such, so each is lent that one method.
import { readChoice } from '../../arguments/values.js'
import { encodeBase64, encodeBase64url } from '../../encoding/base64.js'
import { bytesToHex } from '../../encoding/bytes.js'
import { decodeUtf8 } from '../../encoding/text.js'

/** A Uint8Array. Those that a login gives, and their slices, can be printed as a Buffer can. */
export type Bytes = Uint8Array & {
  /** The bytes from `start` to `end`, in this encoding. */
  toString(encoding?: 'hex' | 'base64' | 'base64url' | 'utf8' | 'utf-8', start?: number, end?: number): string
}

const toUtf8Text = (bytes: Uint8Array): string => decodeUtf8(bytes) ?? new TextDecoder().decode(bytes)

const ENCODERS: Record<string, (bytes: Uint8Array) => string> = {
  hex: bytesToHex,
  base64: encodeBase64,
  base64url: encodeBase64url,
  utf8: toUtf8Text,
  'utf-8': toUtf8Text,
}

/**
 * A copy. With no encoding it prints in `usual`, or else as any Uint8Array does: UTF-8 would give many keys one
 * text.
 */
export function printable(bytes: Uint8Array, usual?: 'utf8'): Bytes {
  return lend(new Uint8Array(bytes), usual)
}

function lend(bytes: Uint8Array, usual: string | undefined): Bytes {
  const { slice, subarray } = Uint8Array.prototype
  const methods = {
    toString(encoding = usual, start?: number, end?: number): string {
      if (encoding === undefined) return bytes.join()
      return ENCODERS[readChoice(encoding, 'encoding', Object.keys(ENCODERS))](
        subarray.call(bytes, start, end),
      )
    },
    slice: (start?: number, end?: number) => lend(slice.call(bytes, start, end), usual),
    subarray: (start?: number, end?: number) => lend(subarray.call(bytes, start, end), usual),
  }
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(bytes, name, { value, writable: true, configurable: true })
  }
  return bytes
}
