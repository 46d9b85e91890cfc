// Statements about ciphertexts, as they come from a caller.
import { readInteger } from '../arguments/integers.js'
import { readJsonObject } from '../arguments/json.js'
import { type Fields, readChoice, readList } from '../arguments/values.js'
import { ZerokError } from '../errors.js'
import { abs } from '../math/integers.js'
import type { Group } from '../paillier/group.js'
import { importGroup, importPublicKey, type KeyInput } from '../paillier/import.js'
import { STRONG_BITS } from '../paillier/key-size.js'
import { toCiphertext } from '../paillier/public-key.js'
import type { CircuitProof } from './circuit/format.js'
import { Instance, type Subject } from './fiat-shamir.js'
import { refuseInnerContext } from './options.js'
import { STATEMENT_TYPES, type Statement } from './statement-types.js'

export { MOST_VALUES, type Statement } from './statement-types.js'

/** The proof of a statement or a claim, as plain JSON. */
export interface Proof {
  v: 1
  type: Statement['type']
  a: string[]
  e: string[]
  w: string[]
  z: string[]
}

/** What `compact: true` gives for a range or a list, as plain JSON. */
export type CompactProof = Omit<CircuitProof<'range' | 'oneOf'>, 'y'>

/** A statement that has been read. It survives a structured clone. */
export type ReadStatement<Type = Statement['type']> = { type: Type; ciphers: bigint[]; values: bigint[] }

/** In characters of JSON. The longest list under the largest key takes more than half of this. */
export const LONGEST_STATEMENT = 1 << 22

/** Under a crafted g, anything can be proved. */
export function importProofGroup(key: unknown, leastBits: number): Group {
  const publicKey = importPublicKey(key as KeyInput)
  if (publicKey.g !== publicKey.n + 1n)
    throw new ZerokError('INVALID_KEY', 'this call needs a key with g = n + 1')
  return importGroup(publicKey, leastBits)
}

export function instanceOf(
  group: Group,
  statement: unknown,
  context: Uint8Array,
): Instance<Statement['type']> {
  const fields = readJsonObject(statement, 'a statement', LONGEST_STATEMENT, 'INVALID_ARGUMENT')
  refuseInnerContext(fields, context)
  return instanceFor(group, readStatement(group, fields), context)
}

export function instanceFor(
  group: Group,
  statement: ReadStatement,
  context: Uint8Array,
): Instance<Statement['type']> {
  return new Instance(group, subjectOf(group, statement), 'statement', [context])
}

export function compile(group: Group, statement: Fields): Subject<Statement['type']> {
  return subjectOf(group, readStatement(group, statement))
}

export function subjectOf<Type extends Statement['type']>(
  group: Group,
  { type, ciphers, values }: ReadStatement<Type>,
): Subject<Type> {
  return { type, ciphers, values, ...STATEMENT_TYPES[type].methods(group, ciphers, values) }
}

function readStatement(group: Group, statement: Fields): ReadStatement {
  const type = readChoice(statement.type, 'type', Object.keys(STATEMENT_TYPES) as Statement['type'][])
  const { ciphers: count, valuesOf } = STATEMENT_TYPES[type]
  const listed =
    count === 1 ? [statement.cipher] : readList(statement.ciphers, 'ciphers', { least: count, most: count })
  return {
    type,
    ciphers: listed.map((cipher) => toCiphertext(cipher, group.modN2.value)),
    values: valuesOf(statement).map((value) => readValue(group, value)),
  }
}

/** With a small factor f in n, its owner can pass m + n/f off as m. No two values here are that far apart. */
function readValue(group: Group, given: unknown): bigint {
  const value = readInteger(given, 'a value')
  if (group.bits < STRONG_BITS ? abs(value) >> BigInt(STRONG_BITS) > 0n : abs(value) > group.n >> 250n) {
    throw new ZerokError('LIMIT_EXCEEDED', 'a value in a statement must be under n / 2^250 in size')
  }
  return value
}
