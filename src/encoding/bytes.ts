import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'

export { bytesToHex, concatBytes, hexToBytes } from '@noble/hashes/utils.js'

/** True for a Uint8Array or Buffer of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'
}

/** The time depends on the lengths alone. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false
  let difference = 0
  for (let i = 0; i < a.length; i++) difference |= a[i] ^ b[i]
  return difference === 0
}

/** Big-endian; no bytes are 0. */
export function bytesToInteger(bytes: Uint8Array): bigint {
  return BigInt(`0x0${bytesToHex(bytes)}`)
}

/** Big-endian, in `length` bytes or else as few as hold it. Requires 0 ≤ value < 256^length. */
export function integerToBytes(value: bigint, length?: number): Uint8Array {
  const hex = value.toString(16)
  return hexToBytes(hex.padStart(2 * (length ?? Math.ceil(hex.length / 2)), '0'))
}
