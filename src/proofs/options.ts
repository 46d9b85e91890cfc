// The options that certificates and proofs share.
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { digestOf } from '../message/digest.js'
import { STRONG_BITS } from '../paillier/key-size.js'

export interface ContextOptions {
  /** Any value. What is made with a context verifies with that context alone. */
  context?: unknown
}

export interface VerifierOptions extends ContextOptions {
  /** Accepts a key under 2048 bits. */
  allowWeakKey?: boolean
}

export type Options = Record<string, unknown>

export function readOptions(options: unknown = {}): Options {
  if (!isRecord(options)) throw unexpected('the options', 'an object', options)
  return options
}

/** X: the context's digest, or no bytes if there is none. */
export function contextOf(options: Options, name = 'context'): Uint8Array {
  if (!(name in options)) return new Uint8Array()
  const context = options[name]
  if (context === undefined) {
    throw new ZerokError(
      'INVALID_ARGUMENT',
      `${name} is undefined, as after a failed look-up: for none, omit it`,
    )
  }
  return digestOf(context, name).bytes
}

export function leastBitsOf(options: Options, otherwise = STRONG_BITS): number {
  return options.allowWeakKey === true ? 0 : otherwise
}

/** A check's answer: false for whatever goes wrong. */
export function orFalse(check: () => boolean): boolean {
  try {
    return check()
  } catch {
    return false
  }
}

/** A batch's answers. What is not a list counts as one bad item, since `[].every(…)` would pass it. */
export function orAllFalse(items: unknown, check: (items: readonly unknown[]) => boolean[]): boolean[] {
  let count = 1
  try {
    if (!Array.isArray(items)) return [false]
    count = items.length
    return check(items)
  } catch {
    return new Array<boolean>(count).fill(false)
  }
}
