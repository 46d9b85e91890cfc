// The verifier's side.
import type { JsonText } from '../arguments/json.js'
import { readStrictOptions } from '../arguments/options.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import type { Canonical } from '../message/canonical.js'
import type { AnyEquation } from '../proofs/equations.js'
import { readBytes, readCipher } from '../proofs/fields.js'
import { type DateLike, readTime } from './dates.js'
import {
  checkOf,
  expiryOf,
  malformed,
  readDocument,
  readHeader,
  readPart,
  readValue,
  requireEquations,
  requireListed,
  requireNoExtras,
  requireType,
  reviveValue,
} from './decode.js'
import {
  cipherHashOf,
  HASH_BYTES,
  leafOf,
  memberLeafOf,
  type Presentation,
  type Showing,
  type Signed,
  signedPartOf,
} from './format.js'
import { isSignedBy, requireWebCrypto, SIGNATURE_BYTES } from './holder.js'
import { type IssuerKeys, readTrusted, trustedGroup } from './issuer-keys.js'
import { aboutField, inField } from './limits.js'
import { plaintextOf } from './plaintext.js'
import { readProof } from './proofs.js'
import { contextOf, type Occasion, type Request, readRequest, type Wanted } from './request.js'
import { type RevocationInput, readRevoked, requireNotRevoked } from './revocation.js'

export interface AcceptOptions extends Occasion {
  /** The time to hold each expiry against: a Date, or a date as text. By default, the clock's. */
  now?: DateLike | string
  /** Revocation lists. One of them must be current, and for the credential's key and type. */
  revoked?: RevocationInput | readonly RevocationInput[]
}

/** One field of a presentation, decoded. */
interface Shown extends Signed {
  leaf: Uint8Array
  /** Of a revealed field. */
  form?: Canonical
  /** Of a field with a proof. */
  equations?(): readonly AnyEquation[]
}

/**
 * The revealed fields of a presentation that answers this request, for this audience and nonce, from the
 * holder of a credential under one of these keys. Otherwise it rejects, with a code that names the cause. Always
 * await it: a promise is truthy whatever it comes to. The request must be your own, and the nonce good for one use.
 */
export async function accept(
  presentation: Presentation | JsonText,
  request: Request | JsonText,
  issuerPublicKey: IssuerKeys,
  options: AcceptOptions,
): Promise<Record<string, unknown>> {
  const given = readStrictOptions(options, ['audience', 'nonce', 'now', 'revoked'])
  const context = contextOf(given)
  const now = given.now === undefined ? Date.now() : readTime(given.now, 'now')
  const { type, wanted } = readRequest(request)
  const trusted = readTrusted(issuerPublicKey)
  const lists = 'revoked' in given ? readRevoked(given.revoked, trusted) : undefined
  requireWebCrypto()

  const document = readDocument(presentation, 'a presentation', ['header', 'fields', 'signature'])
  const header = readHeader(document.header)
  requireNoExtras(header)
  const group = trustedGroup(trusted, header.issuer, 'the credential')
  const check = checkOf(group, header, header.root)
  const signature = readBytes(document.signature, SIGNATURE_BYTES, 'signature')
  const showing = { group, context, root: header.root.bytes }
  const shown = readFields(showing, wanted, document.fields)

  requireType(header, type)
  const expired = expiryOf(header, now)
  if (expired) throw expired
  for (const { name, leaf } of shown) inField(name, () => requireListed(header, leaf))
  if (!(await isSignedBy(header.holder, signature, signedPartOf(showing, shown)))) {
    throw new ZerokError(
      'BAD_SIGNATURE',
      "the holder's signature does not hold: it is for another audience, nonce, request, credential or holder",
    )
  }
  // After the signature, so that REVOKED means that the revoked credential's own key was used.
  if (lists) requireNotRevoked(header, lists, now)

  const equations = shown.map(({ name, equations }) => (equations ? inField(name, equations) : []))
  requireEquations(group, check, equations, (i) =>
    aboutField(shown[i].name, 'BAD_PROOF', 'its proof does not hold'),
  )
  return Object.fromEntries(
    shown.flatMap(({ name, form }) => (form ? [[name, inField(name, () => reviveValue(form))]] : [])),
  )
}

/** The request's fields in their order, of which only an optional one may be left out. */
function readFields(showing: Showing, wanted: Wanted[], fields: unknown): Shown[] {
  if (Array.isArray(fields) && fields.length <= wanted.length) {
    const isThere = (name: string): boolean => fields.some((field) => isRecord(field) && field.name === name)
    const due = wanted.filter(({ name, optional }) => !optional || isThere(name))
    if (fields.length === due.length)
      return due.map((each, i) => inField(each.name, () => readShown(showing, each, fields[i])))
  }
  throw unexpected('fields', 'an array of those that the request names', fields, 'MALFORMED')
}

/** The request, never the presentation, says which name comes here and how it is shown. */
function readShown(showing: Showing, { name, condition }: Wanted, given: unknown): Shown {
  function readAs(what: string, properties: string[]) {
    const field = readPart(given, what, ['name', ...properties])
    if (field.name !== name) throw malformed('the presentation has another field in its place')
    return field
  }

  if (!condition) {
    const field = readAs('a revealed field', ['kind', 'payload', 'salt', 'cipherHash'])
    const form = readValue(field)
    return {
      name,
      form,
      leaf: leafOf(name, form.valueHash, readBytes(field.cipherHash, HASH_BYTES, 'cipherHash')),
    }
  }
  const { type, values } = condition
  if (type === 'contains') {
    const member = readValue(readAs('a member', ['kind', 'payload', 'salt']))
    if (plaintextOf(member) !== values[0])
      throw new ZerokError('WRONG_FIELD', 'it shows another member than the one that is asked for')
    const leaf = memberLeafOf(name, member.valueHash)
    return { name, leaf, memberLeaf: leaf }
  }
  const field = readAs('a claimed field', ['valueHash', 'cipher', 'proof'])
  const cipher = readCipher(showing.group, field.cipher, 'cipher')
  const leaf = leafOf(
    name,
    readBytes(field.valueHash, HASH_BYTES, 'valueHash'),
    cipherHashOf(showing.group, cipher),
  )
  return { name, leaf, ...readProof(showing, { name, type, values, cipher }, field.proof) }
}
