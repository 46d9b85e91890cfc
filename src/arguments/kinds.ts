// Errors that say which document is at fault. People pass many JSON files around, and mix them up.
import { describe, type ErrorCode, isRecord, ZerokError } from '../errors.js'
import type { Fields } from './values.js'

/** Each kind, after the properties that give it away. The first that fits holds. */
const KINDS = [
  ['poll codes', "createPoll's whole result"],
  ['response receipt', 'a response with its receipt'],
  ['committee shares', "a dealer's whole result"],
  ['publicKey privateKey', 'both halves of a key'],
  ['questions id', 'a poll'],
  ['questions', 'a questions file'],
  ['poll ciphers', 'a response'],
  ['committee secret', 'a share'],
  ['threshold trustees', 'a committee'],
  ['trustee powers', 'a part'],
  ['trustee rounds', 'a part'],
  ['trustee fingerprint', 'an approval'],
  ['name keyProof', "a trustee's public key"],
  ['name p q', "a trustee's private key"],
  ['fingerprint answers', "a poll's result"],
  ['fingerprint receipts', 'a count'],
  ['kty p', 'a private key'],
  ['kty n', 'a public key'],
  ['cipher salt', 'a certificate'],
] as const

export type DocumentKind = (typeof KINDS)[number][1]

/** What a parsed document looks like. It checks nothing. */
export function kindOfDocument(value: unknown): DocumentKind | undefined {
  if (!isRecord(value)) return undefined
  return KINDS.find(([marks]) => marks.split(' ').every((mark) => mark in value))?.[1]
}

interface Wanted {
  /** With its article, as in "a share". */
  name: string
  /** A property that tells it from other kinds. */
  mark: string
  versions: readonly number[]
  code: ErrorCode
}

/** The error for a document that lacks the mark, or has another version. */
export function wrongDocument(fields: Fields, { name, mark, versions, code }: Wanted): ZerokError {
  const kind = kindOfDocument(fields)
  if (kind && kind !== name) return new ZerokError(code, `expected ${name}, got ${kind}`)
  const { v } = fields
  if (!(kind || mark in fields) || versions.includes(v as number)) {
    return new ZerokError(code, `expected ${name}, got an object whose ${mark} is missing or wrong`)
  }
  const got = typeof v === 'number' ? v : /^\d$/.test(typeof v === 'string' ? v : '') ? `"${v}"` : describe(v)
  return new ZerokError(code, `v in ${name} must be the number ${versions.join(' or ')}, got ${got}`)
}

/** The codes that say no more than that something is wrong. */
const GENERAL: readonly ErrorCode[] = ['INVALID_ARGUMENT', 'INVALID_POLL', 'INVALID_KEY', 'MALFORMED']

/** Runs the reader of a piece of a document. Its errors then begin with `place`, and a general one gets `code`. */
export function within<T>(place: string, read: () => T, code?: ErrorCode): T {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof ZerokError)) throw error
    const chosen = code && GENERAL.includes(error.code) ? code : error.code
    throw new ZerokError(chosen, `${place}: ${error.message}`)
  }
}
