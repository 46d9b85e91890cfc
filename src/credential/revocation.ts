// Revocation lists: the issuer makes one, and a verifier reads it and holds credentials against it.

import { type JsonText, readJson } from '../arguments/json.js'
import { readStrictOptions } from '../arguments/options.js'
import { readList } from '../arguments/values.js'
import { issuerOf } from '../certificate/issuer.js'
import { isBase64urlOf16Bytes } from '../encoding/base64.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import type { Group } from '../paillier/group.js'
import { importPrivateKey, type KeyInput } from '../paillier/import.js'
import { factorsOf } from '../paillier/private-key.js'
import { type DateLike, readTime } from './dates.js'
import {
  type Attached,
  checkOf,
  type DecodedHeader,
  malformed,
  notCertified,
  readAttached,
  readDocument,
  readMilliseconds,
  readName,
  requireNoExtras,
} from './decode.js'
import { type ListTerms, listRootOf, type RevocationList } from './format.js'
import { type IssuerKeys, issuerGroupOf, readTrusted, type Trusted, trustedGroup } from './issuer-keys.js'
import { LONGEST_TEXT, MOST_IDS, MOST_LISTS, readLabel } from './limits.js'

export interface RevocationOptions {
  /** The type of the credentials that the list covers. */
  type: string
  /** The first moment at which verifiers refuse the list. Until then, it can hide a later revocation. */
  expires: DateLike | string
}

/** A list whose certificate holds. `accept` knows this very object, and no copy of it. */
export interface CheckedRevocationList {
  /** The `keyId` of the key that it was made under. */
  readonly issuer: string
  readonly type: string
  readonly made: Date
  readonly expires: Date
  /** The number of its ids. */
  readonly size: number
}

/** A revocation list, read or not. */
export type RevocationInput = RevocationList | CheckedRevocationList | JsonText

/** All that `accept` uses of a list, out of its caller's reach. */
interface Genuine {
  issuer: string
  type: string
  expires: number
  ids: ReadonlySet<string>
}

const checked = new WeakMap<object, Genuine>()

/**
 * Certifies that these credentials are revoked, and no other of this type and key. So give every id each
 * time, and make a new list before this one expires, even if it is empty.
 *
 * @param ids Each is `inspect(credential).id`.
 */
export async function createRevocationList(
  ids: readonly string[] | ReadonlySet<string>,
  privateKey: KeyInput,
  options: RevocationOptions,
): Promise<RevocationList> {
  const given = readStrictOptions(options, ['type', 'expires'])
  const terms: ListTerms = {
    type: readLabel(given.type, 'type'),
    made: Date.now(),
    expires: readTime(given.expires, 'expires'),
    ids: sortedIds(ids),
  }
  issuerGroupOf(privateKey)
  const issuer = issuerOf(factorsOf(importPrivateKey(privateKey)))
  return { v: 1, ...terms, certificate: issuer.certify(listRootOf(terms), new Uint8Array(), false) }
}

function sortedIds(given: unknown): string[] {
  const ids = readList(given instanceof Set ? [...given] : given, 'ids', { most: MOST_IDS })
  const wrong = ids.findIndex((id) => !isBase64urlOf16Bytes(id))
  if (wrong >= 0) throw unexpected(`ids[${wrong}]`, 'an id, as inspect(credential).id gives it', ids[wrong])
  return (ids as string[]).sort().filter((id, i) => id !== ids[i - 1])
}

/** Checks a list once, for many calls of `accept`. It does not look at the clock: `accept` does, each time. */
export async function readRevocationList(
  list: RevocationList | JsonText,
  issuerPublicKey: IssuerKeys,
): Promise<CheckedRevocationList> {
  const trusted = readTrusted(issuerPublicKey)
  const decoded = decodeList(list)
  const genuine = check(trustedGroup(trusted, decoded.issuer, 'the revocation list'), decoded)
  const { issuer, type, made, expires, ids } = decoded
  const result = Object.freeze({
    issuer,
    type,
    made: new Date(made),
    expires: new Date(expires),
    size: ids.length,
  })
  checked.set(result, genuine)
  return result
}

function decodeList(list: unknown): ListTerms & Attached {
  if (isRecord(list) && 'size' in list && 'issuer' in list) {
    throw malformed(
      'expected a revocation list as it was published: a result of readRevocationList cannot be copied, stored or read again',
    )
  }
  if (Array.isArray(list)) throw malformed('expected one revocation list, got an array: read each on its own')
  if (isBase64urlOf16Bytes(list))
    throw malformed('expected a revocation list, got an id: createRevocationList makes a list of ids')
  const document = readDocument(list, 'a revocation list', ['type', 'made', 'expires', 'ids', 'certificate'])
  const attached = readAttached(document.certificate)
  requireNoExtras(attached)
  return {
    ...attached,
    type: readName(document.type, 'type'),
    made: readMilliseconds(document.made, 'made'),
    expires: readMilliseconds(document.expires, 'expires'),
    ids: decodeIds(document.ids),
  }
}

/** The root has the ids joined. Without the check of each one's form, two could be cut apart elsewhere. */
function decodeIds(given: unknown): string[] {
  const ids = readList(given, 'ids', { most: MOST_IDS }, 'MALFORMED') as string[]
  if (ids.every((id, i) => isBase64urlOf16Bytes(id) && (i === 0 || ids[i - 1] < id))) return ids
  throw malformed('the ids of a revocation list must each be 16 bytes in base64url, and in ascending order')
}

function check(group: Group, list: ListTerms & Attached): Genuine {
  if (!checkOf(group, list, listRootOf(list)).holdsAlone()) throw notCertified('revocation list')
  return { issuer: list.issuer, type: list.type, expires: list.expires, ids: new Set(list.ids) }
}

/** The option `revoked`. A list under a key that is not trusted cannot be checked, and counts for nothing. */
export function readRevoked(given: unknown, trusted: Trusted): Genuine[] {
  const revoked = readJson(given, 'revoked', LONGEST_TEXT, 'MALFORMED')
  if (isRecord(revoked) && Symbol.iterator in revoked) {
    throw unexpected(
      'revoked',
      'a revocation list or an array of them, not a Map, Set or iterator',
      revoked,
      'MALFORMED',
    )
  }
  const lists = Array.isArray(revoked) ? readList(revoked, 'revoked', { most: MOST_LISTS }) : [revoked]
  if (lists.length === 0 || lists.some((list) => list == null)) {
    throw new ZerokError('NO_REVOCATION_LIST', 'a list is missing from revoked: did fetching it fail?')
  }
  return lists.flatMap((list) => {
    const known = checked.get(list as object)
    if (known) return [known]
    const decoded = decodeList(list)
    const group = trusted.get(decoded.issuer)
    return group ? [check(group, decoded)] : []
  })
}

/** Only a current list of the credential's own key and type can clear it, but any list can revoke it. */
export function requireNotRevoked({ id, issuer, type }: DecodedHeader, lists: Genuine[], now: number): void {
  if (lists.some(({ ids }) => ids.has(id))) throw new ZerokError('REVOKED', 'the credential is revoked')
  const own = lists.filter((list) => list.issuer === issuer && list.type === type)
  if (own.length === 0) {
    throw new ZerokError(
      'NO_REVOCATION_LIST',
      `revoked has no list for this credential's type under its key, ${issuer}`,
    )
  }
  if (own.every(({ expires }) => now >= expires)) {
    throw new ZerokError('STALE_REVOCATION_LIST', 'the revocation list has expired: fetch a new one')
  }
}
