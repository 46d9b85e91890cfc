import { integerToBytes } from '../encoding/bytes.js'
import { ZerokError } from '../errors.js'

const wrongExponent = (bits: number): ZerokError =>
  new ZerokError('INVALID_ARGUMENT', `expected an exponent from 0 to under 2^${bits}`)

export function requireExponent(exponent: bigint, bits: number): void {
  if (exponent < 0n || exponent >= 1n << BigInt(bits)) throw wrongExponent(bits)
}

/** Reads an exponent's bits. Time and addresses depend on its stated length and on `low` alone. */
export class Digits {
  private readonly bytes: Uint8Array

  /** Throws unless 0 ≤ exponent < 2^bits. */
  constructor(exponent: bigint, bits: number) {
    // A leading 1 gives every exponent the same length on its way out of the bigint. It is added by way of
    // ~x = -x - 1, which is never 0, and before the range is checked: BigInt is measurably faster on 0, and a
    // committed bit is 0 or 1.
    const length = Math.ceil(bits / 8)
    const lead = 1n << BigInt(8 * length + 8)
    const marked = lead - 1n - ~exponent
    if (marked >> BigInt(bits) !== lead >> BigInt(bits)) throw wrongExponent(bits)
    this.bytes = integerToBytes(marked, length + 2).reverse()
  }

  /** The `width` bits from bit `low` up, for width ≤ 8 and low < bits. */
  at(low: number, width: number): number {
    const { bytes } = this
    const i = low >> 3
    return ((bytes[i] | (bytes[i + 1] << 8)) >> (low & 7)) & ((1 << width) - 1)
  }
}
