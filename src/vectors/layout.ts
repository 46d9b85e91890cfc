// How a vector's values lie in plaintexts. docs/spec/format-sums.md is the specification.
//
// A plaintext is Σ count_j·2^(width·j) mod n, with counts of either sign, so sums and multiples of ciphertexts
// need no correction. Only decryption uses the header, to lift each slot to 0 or more.

import { canonicalize } from 'json-canonicalize'
import { type Fields, pastLimit, readCount } from '../arguments/values.js'
import { encodeUtf8 } from '../encoding/text.js'
import { unexpected, ZerokError } from '../errors.js'
import { bitLength, mod } from '../math/integers.js'
import { ownWork } from '../own-errors.js'
import type { Group } from '../paillier/group.js'
import { MOST_ITEMS } from './lists.js'

/** What anyone can read of a vector. */
export interface VectorHeader {
  /** The number of values. */
  length: number
  /** The least that one sender's value may be. */
  min: number
  /** The most that one sender's value may be. */
  max: number
  /** Values are multiples of this. */
  step: number
  /** The headroom: the most that `added + subtracted` may come to. */
  summands: number
  /** The total of the positive weights in this sum: 1 for a new vector. */
  added: number
  /** The total size of the negative weights in it. */
  subtracted: number
}

export const LAYOUT_OPTIONS = ['min', 'max', 'step', 'summands'] as const
/** What vectors must share to be added. */
export const SHAPE = ['length', ...LAYOUT_OPTIONS] as const
const FIELDS = [...SHAPE, 'added', 'subtracted'] as const

/** The top of a plaintext stays zero, which a wrong one does once in 2^128 times. */
const CHECK_BITS = 128

const DEFAULT_SUMMANDS = 65536

/** The layout of one sender's vector, from the options of `encryptVector`. */
export function newLayout(group: Group, length: unknown, options: Fields): Layout {
  const { min, max, step = 1, summands = DEFAULT_SUMMANDS } = options
  return new Layout(group, { length, min, max, step, summands, added: 1, subtracted: 0 })
}

export class Layout {
  readonly header: VectorHeader
  /** Values in one plaintext. */
  readonly slots: number
  readonly cipherCount: number
  private readonly width: bigint
  /** The least count that a slot can hold, and how far above it the most lies. */
  private readonly floor: bigint
  private readonly span: bigint

  /** Checks every field: they may come from a peer. */
  constructor(
    readonly group: Group,
    fields: Fields | VectorHeader,
  ) {
    this.header = readHeader(fields as Fields)
    const { length, min, max, step, summands, added, subtracted } = this.header
    const [low, high] = [min, max].map((bound) => BigInt(Math.round(bound / step)))
    const width = bitLength((BigInt(summands) * (high - low)) | 1n)
    this.width = BigInt(width)
    this.slots = Math.floor((group.bits - 1 - CHECK_BITS) / width)
    if (this.slots < 1) {
      throw new ZerokError('WEAK_KEY', `a ${group.bits}-bit key is too small for slots of ${width} bits`)
    }
    this.cipherCount = Math.ceil(length / this.slots)
    this.floor = BigInt(added) * low - BigInt(subtracted) * high
    this.span = BigInt(added + subtracted) * (high - low)
  }

  /** The header's values as RFC 8785 text, for a hash. */
  toBytes(): Uint8Array {
    return encodeUtf8(ownWork(() => canonicalize(FIELDS.map((name) => this.header[name]))))
  }

  /** The plaintext of up to `slots` counts. */
  pack(counts: ArrayLike<number | bigint>): bigint {
    let packed = 0n
    for (let j = counts.length - 1; j >= 0; j--) packed = (packed << this.width) + BigInt(counts[j])
    return mod(packed, this.group.n)
  }

  /** The counts in the plaintext at `index`. Undefined unless the header allows each, and all else is zero. */
  unpack(plaintext: bigint, index: number): bigint[] | undefined {
    const { width, floor, span } = this
    const used = Math.min(this.slots, this.header.length - index * this.slots)
    const mask = (1n << width) - 1n
    // 1 in every slot that is used.
    const ones = ((1n << (width * BigInt(used))) - 1n) / mask
    let rest = mod(plaintext - floor * ones, this.group.n)
    let isAllowed = true
    const counts: bigint[] = []
    for (let j = 0; j < used; j++, rest >>= width) {
      const slot = rest & mask
      if (slot > span) isAllowed = false
      counts.push(slot + floor)
    }
    return isAllowed && rest === 0n ? counts : undefined
  }
}

function readHeader(fields: Fields): VectorHeader {
  const header = {} as VectorHeader
  for (const name of FIELDS) {
    const value = fields[name]
    if (typeof value !== 'number' || !Number.isFinite(value)) throw unexpected(name, 'a finite number', value)
    // JSON has no -0.
    header[name] = value + 0
  }
  const { length, min, max, step, summands, added, subtracted } = header
  const invalid = (rule: string) => new ZerokError('INVALID_ARGUMENT', rule)
  readCount(summands, 'summands', Number.MAX_SAFE_INTEGER)
  if (![length, added, subtracted].every((count) => Number.isInteger(count) && count >= 0)) {
    throw invalid('length, added and subtracted must be whole numbers from 0')
  }
  if (step <= 0) throw invalid('step must be above 0')
  if (min > max) throw invalid('min must be at most max')
  if (length > MOST_ITEMS) throw pastLimit('the vector', `${MOST_ITEMS} values`)
  if (Math.max(-min, max) / step >= 2 ** 53)
    throw new ZerokError('LIMIT_EXCEEDED', 'min and max must be under 2^53 steps from 0')
  if (added + subtracted > summands) {
    throw new ZerokError('OVERFLOW', `that is past the headroom of ${summands} summands: encrypt with more`)
  }
  return header
}
