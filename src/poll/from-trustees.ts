// What passes between trustees: approvals and parts. A bad one is left out with its reason, and enough must remain.
import { type JsonText, readJson, readJsonObject } from '../arguments/json.js'
import { wrongDocument } from '../arguments/kinds.js'
import { type Fields, readList } from '../arguments/values.js'
import { ZerokError } from '../errors.js'
import { MOST_PARTS, type Rejection } from '../trustees/check-part.js'
import type { Job } from '../work/jobs.js'
import type { ClosedCount } from './closed-count.js'
import { LONGEST_LIST } from './limits.js'
import type { Opened } from './totals.js'
import type { Version } from './types.js'

/** What differs between the kinds of committee after a count. dealer/ and own-keys/ each have a trustees.ts. */
export interface Trustees {
  /** Throws unless this is the share or the private key of one of them. */
  holderOf(key: unknown): Holder
  /** The trustees who approved, and the items that are left out. */
  checkApprovals(fingerprint: string, list: unknown[]): Job<{ approvers: number; rejected: Rejection[] }>
  /** Throws if too few good parts remain. */
  open(closed: ClosedCount, parts: unknown[]): Job<{ opened: Opened; rejected: Rejection[] }>
}

/** One trustee, with their secret. */
export interface Holder {
  approve(fingerprint: string): Job<object>
  /** `parts` are those that others have published so far. */
  decrypt(closed: ClosedCount, parts: unknown[]): Job<object>
}

/** Each an object or its JSON text. The array may be JSON text too. */
export type FromTrustees<Item> = readonly (Item | JsonText)[] | JsonText

export function readFromTrustees(list: unknown, name: string): unknown[] {
  return readList(readJson(list, name, LONGEST_LIST, 'INVALID_ARGUMENT'), name, { most: MOST_PARTS })
}

export type Kind = 'approval' | 'part'

const NAMES = { approval: 'an approval', part: 'a part' } as const

/** An item's fields, once it is of this kind and version. */
export function readItem(
  item: unknown,
  kind: Kind,
  v: Version,
  longest: number,
): Fields & { fingerprint: string } {
  const name = NAMES[kind]
  const fields = readJsonObject(item, `the ${kind}`, longest)
  const { fingerprint, trustee, powers, proof, certificate, keyProof, roots, rounds } = fields
  const isPart = powers !== undefined || rounds !== undefined
  if (typeof fingerprint === 'string' && isPart !== (kind === 'part')) {
    throw new ZerokError('MALFORMED', `it is ${NAMES[isPart ? 'part' : 'approval']}, not ${name}`)
  }
  if (typeof fingerprint === 'string' && fields.v === v) {
    return { v, fingerprint, trustee, powers, proof, certificate, keyProof, roots, rounds }
  }
  throw wrongDocument(fields, { name, mark: 'fingerprint', versions: [v], code: 'MALFORMED' })
}

/** The fingerprint that an item names only makes for a clear reason. Its proof is what binds it. */
export function requireFingerprint(item: { fingerprint: string }, kind: Kind, expected: string): void {
  if (item.fingerprint === expected) return
  throw new ZerokError('WRONG_COUNT', `the ${kind} is for another poll, or for other responses than these`)
}

/** `cure` goes between the numbers and the reasons. */
export function tooFew(
  kind: Kind,
  needed: number,
  got: number,
  rejected: Rejection[],
  cure = '',
): ZerokError {
  const reasons = rejected
    .slice(0, 4)
    .map(({ index, message }) => `; ${kind}s[${index}] is left out: ${message}`)
  const message = `expected ${kind}s of this count from ${needed} trustees, got ${got}${cure}${reasons.join('')}`
  const error = new ZerokError(kind === 'approval' ? 'TOO_FEW_APPROVALS' : 'TOO_FEW_PARTS', message)
  return Object.assign(error, { rejected })
}
