// A committee of version 2: a threshold, and each trustee's own public key. No whole key ever exists.
import { type JsonText, readJson } from '../../arguments/json.js'
import { within } from '../../arguments/kinds.js'
import { type Fields, readList } from '../../arguments/values.js'
import { ZerokError } from '../../errors.js'
import { gcd } from '../../math/euclid.js'
import type { Group } from '../../paillier/group.js'
import { PublicKey, type PublicKeyJson } from '../../paillier/public-key.js'
import { S_BITS, type TabledPower, tabled } from '../../proofs/circuit/commit.js'
import type { Steps } from '../../turns.js'
import { type LongCallOptions, readWithLongCall, runCall } from '../../work/call.js'
import { collect } from '../../work/chunks.js'
import { readFields, readWhole, refuseRepeats, withCode } from '../fields.js'
import {
  LONGEST_KEY,
  type Member,
  readMember,
  readPublicKey,
  requireProofs,
  type TrusteePublicKey,
} from './keys.js'

/** The public keys of a poll's trustees, as plain JSON. */
export interface CommitteeV2 {
  v: 2
  /** How many trustees it takes to decrypt. */
  threshold: number
  trustees: { name: string; publicKey: PublicKeyJson }[]
}

/** The options of `createCommittee`. */
export interface CommitteeOptions extends LongCallOptions {
  /** How many trustees it takes to decrypt: at least 2. */
  threshold: number
  /** Their public keys, from `generateTrusteeKeys`: at most 16. */
  trustees: readonly (TrusteePublicKey | JsonText)[] | JsonText
}

/** With a threshold of 1, each trustee's share would be the answers themselves. */
const LEAST_THRESHOLD = 2
export const MOST_OWN_KEYS = 16

/** A committee that has passed every check but that of its keys' proofs, which each part carries. */
export class OwnKeys {
  readonly threshold: number

  constructor(
    threshold: unknown,
    readonly members: readonly Member[],
  ) {
    this.threshold = readWhole(threshold, 'threshold', LEAST_THRESHOLD, members.length)
    for (const [i, { name, group }] of members.entries()) {
      // Whoever held the key of one could open the other's shares too.
      const twin = members.slice(0, i).find((other) => gcd(other.group.n, group.n) !== 1n)
      if (twin) {
        const pair = `${JSON.stringify(twin.name)} and ${JSON.stringify(name)}`
        throw new ZerokError('INVALID_KEY', `${pair} have the same key, or keys with a prime in common`)
      }
      if (!group.isUnit(rootOfBase(group))) {
        throw new ZerokError('INVALID_KEY', `the key of ${JSON.stringify(name)} has a small factor`)
      }
    }
    refuseRepeats(
      members.map(({ name }) => name),
      "the trustees' names",
    )
  }

  get trustees(): number {
    return this.members.length
  }

  toJSON(): CommitteeV2 {
    const trustees = this.members.map(({ name, group }) => ({
      name,
      publicKey: new PublicKey(group.n).toJSON(),
    }))
    return { v: 2, threshold: this.threshold, trustees }
  }
}

/** For calls that serve version 2 alone. */
export function ownKeysOf({ committee }: { committee: unknown }): OwnKeys {
  if (committee instanceof OwnKeys) return committee
  throw new ZerokError('INVALID_POLL', 'expected a poll of version 2, whose trustees made their own keys')
}

const readTrustees = (list: unknown): unknown[] =>
  readList(list, 'trustees', { least: LEAST_THRESHOLD, most: MOST_OWN_KEYS })

/** Forms a committee of trustees who made their own keys, and checks each key's proofs. Progress counts keys. */
export async function createCommittee(
  options: CommitteeOptions,
  longCall?: LongCallOptions,
): Promise<CommitteeV2> {
  const given = readWithLongCall(options, ['threshold', 'trustees'], longCall)
  const list = readTrustees(
    readJson(given.trustees, 'trustees', MOST_OWN_KEYS * LONGEST_KEY, 'INVALID_ARGUMENT'),
  )
  const keys = list.map((key, i) => within(`trustees[${i}]`, () => readPublicKey(key)))
  const committee = withCode('INVALID_ARGUMENT', () => new OwnKeys(given.threshold, keys), 'INVALID_POLL')
  await runCall(given, (call) =>
    collect(call, keys.length, keys, async (key) => [await requireProofs(call, key)]),
  )
  return committee.toJSON()
}

/** Requires a document whose v is 2. */
export function readOwnKeys(document: Fields): OwnKeys {
  const { threshold, trustees } = readFields(document, ['v', 'threshold', 'trustees'], 'the committee')
  const members = within('the committee', () => readTrustees(trustees), 'INVALID_POLL').map((trustee, i) =>
    within(
      `the committee's trustee ${i + 1}`,
      () => readMember(readFields(trustee, ['name', 'publicKey'], 'it')),
      'INVALID_KEY',
    ),
  )
  return within('the committee', () => new OwnKeys(threshold, members))
}

/** η. Everyone hashes it from n: a base that a trustee supplied could hold a plaintext, and shift the total. */
function rootOfBase(group: Group): bigint {
  return group.hashToResidue('trustee-base', [group.nBytes])
}

const tables = new WeakMap<Group, TabledPower>()

/** Powers of H = η^(2n) mod n², each of which encrypts 0. */
export function* powersOfBaseUnder(group: Group): Steps<TabledPower> {
  yield
  const base = (): bigint => group.modN2.powVarTime(rootOfBase(group), 2n * group.n)
  const powers = tables.get(group) ?? tabled(group.modN2, base, S_BITS)
  tables.set(group, powers)
  return powers
}
