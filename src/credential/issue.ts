// The issuer's side.
import { readStrictOptions } from '../arguments/options.js'
import { issuerOf } from '../certificate/issuer.js'
import { encodeBase64url } from '../encoding/base64.js'
import { encodeUtf8 } from '../encoding/text.js'
import { unexpected, ZerokError } from '../errors.js'
import type { Canonical } from '../message/canonical.js'
import { digestOfForm } from '../message/digest.js'
import { importPrivateKey, type KeyInput } from '../paillier/import.js'
import { factorsOf } from '../paillier/private-key.js'
import { PublicKey } from '../paillier/public-key.js'
import { createProver } from '../proofs/prover.js'
import { type DateLike, readTime } from './dates.js'
import {
  type Credential,
  cipherHashOf,
  fieldsOfTerms,
  HASH_BYTES,
  headerOf,
  inByteOrder,
  LEAF_STEP,
  leafOf,
  memberLeafOf,
  rootOf,
  type Terms,
  type Value,
  valueHashOf,
  versionFor,
} from './format.js'
import { type HolderKeyInput, readHolder, requireWebCrypto } from './holder.js'
import { issuerGroupOf } from './issuer-keys.js'
import { MOST_FIELDS, readLabel } from './limits.js'
import { plaintextOf } from './plaintext.js'
import { type Field, fieldsOf } from './record.js'
import { readSchema, type Schema } from './schema.js'

export interface IssueOptions {
  /** What kind of record this is. A verifier asks for one type, and no other passes. */
  type: string
  /** The holder's public key, from `exportHolderKey`. Only its private key can present the credential. */
  holder: HolderKeyInput
  /** The first moment at which it is refused: a Date, or a date as text. Without it, it never expires. */
  expires?: DateLike | string
  /** What some of the fields are, so that a database row can be passed as it comes. */
  schema?: Schema
  /** How many fields and list members every presentation seems to have: a multiple of 8, up to 256. */
  leaves?: number
}

/**
 * Certifies a record for one holder. Its fields are its top-level properties, and those that the schema adds.
 * The result is plain JSON with every value in it: send it to the holder alone.
 */
export async function issue(
  record: object,
  privateKey: KeyInput,
  options: IssueOptions,
): Promise<Credential> {
  const given = readStrictOptions(options, ['type', 'holder', 'expires', 'schema', 'leaves'])
  const type = readLabel(given.type, 'type')
  // Present but undefined is a failed look-up, which must not give a credential that lasts for ever.
  const expires = 'expires' in given ? readTime(given.expires, 'expires') : undefined
  const values = fieldsOf(record, readSchema('schema' in given ? given.schema : {}))
  const leafCount = leafCountFor(values, 'leaves' in given ? readLeaves(given.leaves) : undefined)
  const group = issuerGroupOf(privateKey)
  requireWebCrypto()
  const terms: Terms = { type, holder: await readHolder(given.holder), expires, leaves: [] }
  const factors = factorsOf(importPrivateKey(privateKey))

  // One salt in two credentials would open a hidden field to guesses, so the seed covers all that is in one.
  const { nonces, mask } = createProver(factors, values.length, [
    encodeUtf8(`credential/${leafCount}`),
    ...factors.toBytes(),
    ...fieldsOfTerms(terms),
    ...values.flatMap(({ name, form, members }) => [
      encodeUtf8(name),
      encodeUtf8(members ? 'list' : ''),
      digestOfForm(form).bytes,
    ]),
  ])

  /** Salts a value, and lists the leaf that `leafFor` makes of its hash. */
  function commit(form: Canonical, leafFor: (valueHash: Uint8Array) => Uint8Array): Value {
    const salt = nonces.bytes(HASH_BYTES)
    terms.leaves.push(leafFor(valueHashOf(salt, form)))
    return { kind: form.kind, payload: encodeBase64url(form.payload), salt: encodeBase64url(salt) }
  }

  const fields = values.map(({ name, form, part, members }) => {
    const { root, power } = mask()
    factors.requireUnits([root])
    const cipher = group.shift(power, plaintextOf(form))
    return {
      name,
      ...commit(form, (valueHash) => leafOf(name, valueHash, cipherHashOf(group, cipher))),
      cipher: encodeBase64url(group.wide(cipher)),
      randomness: encodeBase64url(group.narrow(root)),
      ...(part && { part }),
      ...(members && {
        members: members.map((each) => commit(each, (valueHash) => memberLeafOf(name, valueHash))),
      }),
    }
  })
  while (terms.leaves.length < leafCount) terms.leaves.push(nonces.bytes(HASH_BYTES))
  terms.leaves.sort(inByteOrder)

  const header = headerOf(terms, issuerOf(factors).certify(rootOf(terms), new Uint8Array(), false))
  return { v: versionFor(fields), issuer: new PublicKey(group.n).toJSON(), header, fields }
}

function readLeaves(leaves: unknown): number {
  if (typeof leaves === 'number' && leaves % LEAF_STEP === 0 && leaves > 0 && leaves <= MOST_FIELDS)
    return leaves
  throw unexpected('leaves', `a multiple of ${LEAF_STEP}, from ${LEAF_STEP} to ${MOST_FIELDS}`, leaves)
}

function leafCountFor(fields: readonly Field[], fixed: number | undefined): number {
  const needed = fields.reduce((sum, { members = [] }) => sum + 1 + members.length, 0)
  if (needed <= (fixed ?? MOST_FIELDS)) return fixed ?? LEAF_STEP * Math.ceil(needed / LEAF_STEP)
  const limit = fixed ? `the option leaves is ${fixed}` : `the limit is ${MOST_FIELDS}`
  throw new ZerokError(
    'LIMIT_EXCEEDED',
    `the record needs ${needed} leaves, one for each field, nested field and member of a list, and ${limit}`,
  )
}
