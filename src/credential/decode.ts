// The parts that credentials, presentations and revocation lists share, as they come from outside.
import { readJsonObject } from '../arguments/json.js'
import { type Fields, pastLimit, readList, readRecord } from '../arguments/values.js'
import { MessageCheck, SecretCheck } from '../certificate/check.js'
import type { Decoded } from '../certificate/format.js'
import { decodeBase64url, encodeBase64url } from '../encoding/base64.js'
import { equalBytes } from '../encoding/bytes.js'
import { decodeUtf8, hasLoneSurrogate } from '../encoding/text.js'
import { unexpected, ZerokError } from '../errors.js'
import type { Canonical } from '../message/canonical.js'
import { type Digest, digested } from '../message/digest.js'
import { revive } from '../message/revive.js'
import type { Group } from '../paillier/group.js'
import { type AnyEquation, allHold, type Pending } from '../proofs/equations.js'
import { readBytes } from '../proofs/fields.js'
import {
  HASH_BYTES,
  idOf,
  inByteOrder,
  KEY_ID_BYTES,
  LEAF_STEP,
  rootOf,
  type Terms,
  type Value,
  valueHashOf,
} from './format.js'
import { POINT_BYTES } from './holder.js'
import { LONGEST_NAME, LONGEST_PAYLOAD, LONGEST_TEXT, MOST_FIELDS } from './limits.js'

export function malformed(message: string): ZerokError {
  return new ZerokError('MALFORMED', message)
}

/** An object with no property but these: nothing would vouch for another. */
export function readPart(value: unknown, name: string, properties: readonly string[]): Fields {
  const part = readRecord(value, name, 'MALFORMED')
  if (Object.keys(part).every((key) => properties.includes(key))) return part
  throw malformed(`${name} must have no property but ${properties.join(', ')}`)
}

/** A document of one of these versions, parsed or as JSON. */
export function readDocument(
  value: unknown,
  name: string,
  properties: readonly string[],
  versions: readonly unknown[] = [1],
): Fields {
  const document = readJsonObject(value, name, LONGEST_TEXT)
  if (versions.includes(document.v)) return readPart(document, name, ['v', ...properties])
  throw unexpected(`v in ${name}`, `the number ${versions.join(' or ')}`, document.v, 'MALFORMED')
}

/** One to MOST_FIELDS items. */
export function readItems(list: unknown, name: string): unknown[] {
  return readList(list, name, { least: 1, most: MOST_FIELDS }, 'MALFORMED')
}

export function readName(value: unknown, name: string): string {
  if (typeof value === 'string' && value.length <= LONGEST_NAME && !hasLoneSurrogate(value)) return value
  throw unexpected(name, `text of at most ${LONGEST_NAME} characters`, value, 'MALFORMED')
}

export function readMilliseconds(value: unknown, name: string): number {
  if (Number.isSafeInteger(value)) return value as number
  throw unexpected(name, 'an integer', value, 'MALFORMED')
}

/** A certificate that is yet to be decoded, and the id of the key that it names. */
export interface Attached {
  certificate: Fields
  issuer: string
}

export function readAttached(value: unknown): Attached {
  const certificate = readRecord(value, 'the certificate', 'MALFORMED')
  return { certificate, issuer: encodeBase64url(readBytes(certificate.key, KEY_ID_BYTES, 'key')) }
}

/** On its own, a certificate may have further properties. One that comes from a stranger may not. */
export function requireNoExtras({ certificate }: Attached): void {
  readPart(certificate, 'the certificate', ['v', 'key', 'salt', 'hidden', 'cipher', 'proof'])
  readPart(certificate.proof, "the certificate's proof", ['a', 'w', 'z'])
}

/** A certificate, decoded, and what is left to check: that the issuer made it for a root. */
export interface RootCheck extends Pending {
  certificate: Decoded
}

export function checkOf(group: Group, { certificate }: Attached, root: Digest): RootCheck {
  const secret = new SecretCheck(group, certificate, new Uint8Array())
  if (secret.certificate.hidden) throw malformed('the certificate must not be hidden')
  const check = new MessageCheck(secret, digested(root), undefined)
  return { certificate: secret.certificate, equations: check.equations, holdsAlone: () => check.holdsAlone() }
}

export interface DecodedHeader extends Terms, Attached {
  /** R */
  root: Digest
  id: string
}

export function readHeader(value: unknown): DecodedHeader {
  const header = readPart(value, 'the header', ['type', 'holder', 'expires', 'leaves', 'certificate'])
  const leaves = readItems(header.leaves, 'leaves').map((leaf) => readBytes(leaf, HASH_BYTES, 'a leaf'))
  if (
    leaves.length % LEAF_STEP !== 0 ||
    leaves.some((leaf, i) => i > 0 && inByteOrder(leaves[i - 1], leaf) >= 0)
  ) {
    throw malformed(`leaves must be a multiple of ${LEAF_STEP} in number, and in byte order`)
  }
  const terms: Terms = {
    type: readName(header.type, 'type'),
    holder: readBytes(header.holder, POINT_BYTES, 'holder'),
    expires: header.expires === undefined ? undefined : readMilliseconds(header.expires, 'expires'),
    leaves,
  }
  const attached = readAttached(header.certificate)
  const root = rootOf(terms)
  return { ...terms, ...attached, root, id: idOf(decodeBase64url(attached.issuer) as Uint8Array, root.bytes) }
}

export function notCertified(what: string): ZerokError {
  return new ZerokError(
    'BAD_PROOF',
    `the issuer's certificate does not hold for this ${what}: one of them was altered`,
  )
}

/** Checks the header's certificate and each field's equations as one. `blame` gives the error for a field that fails. */
export function requireEquations(
  group: Group,
  check: RootCheck,
  fields: (readonly AnyEquation[])[],
  blame: (index: number) => ZerokError,
): void {
  if (allHold(group, [...check.equations, ...fields.flat()])) return
  const culprit = check.holdsAlone() ? fields.findIndex((equations) => !allHold(group, equations)) : -1
  throw culprit < 0 ? notCertified('header') : blame(culprit)
}

export function wrongType(): ZerokError {
  return new ZerokError('WRONG_TYPE', 'the credential is not of the type that the request names')
}

export function requireType(terms: Terms, type: string): void {
  if (terms.type !== type) throw wrongType()
}

/** Undefined while the credential is in date. */
export function expiryOf({ expires }: Terms, now: number): ZerokError | undefined {
  return expires !== undefined && now >= expires
    ? new ZerokError('EXPIRED', 'the credential has expired')
    : undefined
}

export function requireListed({ leaves }: Terms, leaf: Uint8Array): void {
  if (leaves.some((listed) => equalBytes(listed, leaf))) return
  throw new ZerokError(
    'WRONG_FIELD',
    'the header does not list it: it was altered, or is of another credential',
  )
}

export interface DecodedValue extends Canonical {
  /** V */
  valueHash: Uint8Array
  /** As it came, for a presentation to pass on. */
  json: Value
}

/** The kind, payload and salt of a field or a member. Its errors leave out even the payload's length. */
export function readValue({ kind, payload: text, salt }: Fields): DecodedValue {
  if (kind !== 'b' && kind !== 's' && kind !== 'j' && kind !== 'x')
    throw malformed('kind must be b, s, j or x')
  if (typeof text === 'string' && text.length > Math.ceil((4 * LONGEST_PAYLOAD) / 3))
    throw pastLimit('it', '16 MiB')
  const payload = decodeBase64url(text)
  if (!payload) throw malformed('payload must be base64url without padding')
  const valueHash = valueHashOf(readBytes(salt, HASH_BYTES, 'salt'), { kind, payload })
  return { kind, payload, valueHash, json: { kind, payload: text as string, salt: salt as string } }
}

/** Only for a form that the issuer is known to have certified, or for the holder's own. */
export function reviveValue(form: Canonical): unknown {
  try {
    if (form.kind === 'b' || decodeUtf8(form.payload) !== undefined) return revive(form)
  } catch {
    // The parser's own message quotes the text.
  }
  throw malformed('its payload is not a canonical form')
}
