// Reading a credential: in full by its holder, and its header by anyone.
import type { JsonText } from '../arguments/json.js'
import type { Fields } from '../arguments/values.js'
import { equalBytes } from '../encoding/bytes.js'
import { isRecord, ZerokError } from '../errors.js'
import { ascendingSet } from '../math/integers.js'
import { canonicalForm } from '../message/canonical.js'
import type { Group } from '../paillier/group.js'
import type { Equation } from '../proofs/equations.js'
import { readCipher, readResidue } from '../proofs/fields.js'
import {
  checkOf,
  type DecodedHeader,
  type DecodedValue,
  malformed,
  type RootCheck,
  readDocument,
  readHeader,
  readItems,
  readName,
  readPart,
  readValue,
  requireEquations,
  requireListed,
  reviveValue,
} from './decode.js'
import {
  type Credential,
  cipherHashOf,
  leafOf,
  memberLeafOf,
  type Presentation,
  versionFor,
} from './format.js'
import { type IssuerKeys, issuerGroupOf, readTrusted, type Trusted, trustedGroup } from './issuer-keys.js'
import { aboutField, inField, labelOf } from './limits.js'
import { plaintextOf } from './plaintext.js'

/** What a credential certifies. */
export interface CredentialContent {
  type: string
  /** Absent if it never expires. */
  expires?: Date
  /** The record as its schema made it. A Date comes back as its text. */
  record: Record<string, unknown>
}

export interface DecodedField extends DecodedValue {
  name: string
  cipher: bigint
  randomness: bigint
  /** C */
  cipherHash: Uint8Array
  isPart: boolean
  /** Undefined unless it was issued as a list. */
  members: DecodedValue[] | undefined
}

export interface DecodedCredential {
  group: Group
  header: DecodedHeader
  /** What is left to check: that the issuer certified the header. */
  check: RootCheck
  names: string[]
  /** Undefined if there is none of this name. Throws unless the header lists it. */
  field(name: string): DecodedField | undefined
}

const PROPERTIES = ['name', 'kind', 'payload', 'salt', 'cipher', 'randomness', 'part', 'members']

/** Under the key that it carries, which must be one of `trusted` if those are given. */
export function decodeCredential(credential: unknown, trusted?: Trusted): DecodedCredential {
  const document = readDocument(credential, 'a credential', ['issuer', 'header', 'fields'], [1, 2])
  const group = issuerGroupOf(document.issuer)
  const header = readHeader(document.header)
  if (trusted && trustedGroup(trusted, header.issuer, 'the credential').n !== group.n) {
    throw new ZerokError('WRONG_KEY', 'the credential carries another key than its certificate names')
  }
  const check = checkOf(group, header, header.root)
  const fields = new Map<string, Fields>()
  for (const item of readItems(document.fields, 'fields')) {
    const field = readPart(item, 'a field', PROPERTIES)
    const name = readName(field.name, "a field's name")
    if (fields.has(name)) throw malformed(`the credential has ${labelOf(name)} twice`)
    fields.set(name, field)
  }
  if (document.v !== versionFor([...fields.values()])) {
    throw malformed('v in a credential must be 2 if a field has part or members, and else 1')
  }
  return {
    group,
    header,
    check,
    names: [...fields.keys()],
    field(name) {
      const field = fields.get(name)
      return field && inField(name, () => decodeField(group, header, name, field))
    },
  }
}

function decodeField(group: Group, header: DecodedHeader, name: string, field: Fields): DecodedField {
  const value = readValue(field)
  const cipher = readCipher(group, field.cipher, 'cipher')
  const cipherHash = cipherHashOf(group, cipher)
  requireListed(header, leafOf(name, value.valueHash, cipherHash))
  const randomness = readResidue(group, field.randomness, 'randomness')
  if (field.part !== undefined && field.part !== true) throw malformed('part must be true or absent')
  const members = field.members === undefined ? undefined : decodeMembers(header, name, field.members)
  return { ...value, name, cipher, cipherHash, randomness, isPart: field.part === true, members }
}

function decodeMembers(header: DecodedHeader, name: string, members: unknown): DecodedValue[] {
  if (Array.isArray(members) && members.length === 0) return []
  return readItems(members, 'members').map((item) => {
    const member = readValue(readPart(item, 'a member', ['kind', 'payload', 'salt']))
    requireListed(header, memberLeafOf(name, member.valueHash))
    return member
  })
}

export function wrongCipher(name: string): ZerokError {
  return aboutField(name, 'WRONG_FIELD', 'its cipher is not made from its value and randomness')
}

/**
 * What a credential certifies, once its certificate and every field are checked under the issuer's public key.
 * A holder calls it on a new credential. It does not look at the clock, and it does not show who holds it:
 * a verifier asks for a presentation.
 */
export async function readCredential(
  credential: Credential | JsonText,
  issuerPublicKey: IssuerKeys,
): Promise<CredentialContent> {
  const trusted = readTrusted(issuerPublicKey)
  const { group, header, check, names, field } = decodeCredential(credential, trusted)
  const fields = names.map((name) => field(name) as DecodedField)

  const equations = fields.map((each): Equation[] => [
    { plaintext: plaintextOf(each), root: each.randomness, powers: [[each.cipher, 1n]] },
  ])
  requireEquations(group, check, equations, (i) => wrongCipher(names[i]))
  const values = new Map(fields.map((each) => [each.name, inField(each.name, () => reviveValue(each))]))
  for (const each of fields) inField(each.name, () => requireAgreement(each, values))
  return {
    ...shownTermsOf(header),
    record: Object.fromEntries(
      fields.filter(({ isPart }) => !isPart).map(({ name }) => [name, values.get(name)]),
    ),
  }
}

/** The record leaves out parts and members, so they must say nothing but what it says. */
function requireAgreement(field: DecodedField, values: ReadonlyMap<string, unknown>): void {
  if (field.isPart && !isPropertyOfWhole(field, values)) {
    throw new ZerokError('WRONG_FIELD', 'it is marked as a part, and the record has no such property')
  }
  const list = values.get(field.name)
  if (field.members && !(Array.isArray(list) && areMembersOf(list, field.members))) {
    throw new ZerokError('WRONG_FIELD', 'its members are not those of its value')
  }
}

function isPropertyOfWhole(
  { name, kind, payload }: DecodedField,
  values: ReadonlyMap<string, unknown>,
): boolean {
  const dot = name.lastIndexOf('.')
  const [whole, key] = [dot < 0 ? undefined : values.get(name.slice(0, dot)), name.slice(dot + 1)]
  if (!isRecord(whole) || !Object.hasOwn(whole, key)) return false
  const form = canonicalForm(whole[key], 'it')
  return form.kind === kind && equalBytes(form.payload, payload)
}

function areMembersOf(list: unknown[], members: DecodedValue[]): boolean {
  const forms = list.map((item) => canonicalForm(item, 'a member'))
  return `${ascendingSet(forms.map(plaintextOf))}` === `${ascendingSet(members.map(plaintextOf))}`
}

/** What a credential, and each of its presentations, says of itself. */
export interface Inspection {
  /** What a revocation list names it by. */
  id: string
  /** The `keyId` of the issuer's key. */
  issuer: string
  type: string
  /** Absent if it never expires. */
  expires?: Date
}

/** Needs no key, and checks nothing. What it says is true once `accept` or `readCredential` has resolved. */
export function inspect(document: Credential | Presentation | JsonText): Inspection {
  const properties = ['issuer', 'header', 'fields', 'signature']
  const { header } = readDocument(document, 'a credential or a presentation', properties, [1, 2])
  const decoded = readHeader(header)
  return { id: decoded.id, issuer: decoded.issuer, ...shownTermsOf(decoded) }
}

function shownTermsOf({ type, expires }: DecodedHeader): { type: string; expires?: Date } {
  return expires === undefined ? { type } : { type, expires: new Date(expires) }
}
