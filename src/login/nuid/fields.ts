// Readers for the fields of NuID's JSON, which a peer wrote. Each refuses what it does not expect.
import { isRecord, unexpected, ZerokError } from '../../errors.js'

export type Fields = Record<string, unknown>

export function readObject(name: string, value: unknown): Fields {
  if (!isRecord(value)) throw unexpected(name, 'an object', value, 'MALFORMED')
  return value
}

export function readChoice<T extends string | number>(fields: Fields, key: string, choices: readonly T[]): T {
  const value = fields[key] as T
  if (choices.includes(value)) return value
  const code = typeof value === typeof choices[0] ? 'UNSUPPORTED' : 'MALFORMED'
  throw unexpected(key, choices.join(' or '), value, code)
}

/** One of `choices`, which ascend. */
export function readCost(fields: Fields, key: string, choices: readonly number[]): number {
  const value = fields[key]
  const most = choices[choices.length - 1]
  if (typeof value === 'number' && value > most) {
    throw new ZerokError('LIMIT_EXCEEDED', `${key} must be at most ${most}, got ${value}`)
  }
  return readChoice(fields, key, choices)
}

/** NuID wants two digits or more, and 155 hold a SHA-512 digest. */
export function readDecimal(fields: Fields, key: string): bigint {
  const value = fields[key]
  if (typeof value === 'string' && /^[1-9]\d{1,154}$/.test(value)) return BigInt(value)
  throw unexpected(key, 'a string of 2 to 155 digits with no leading zero', value, 'MALFORMED')
}
