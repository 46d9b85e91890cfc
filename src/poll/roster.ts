// Who may answer: for each group, a hash of the key of each of its codes.
import { encodeBase64url, isBase64urlOf16Bytes } from '../encoding/base64.js'
import { hash } from '../encoding/hash.js'
import { unexpected, ZerokError } from '../errors.js'
import { signerKeyOf } from '../proofs/circuit/signer.js'
import { elementBytes } from '../proofs/commitment-group.js'
import type { Steps } from '../turns.js'
import { invalidPoll, readName, refuseRepeats, tooManyInPoll } from './fields.js'
import { MOST_CODES } from './limits.js'

/** An entry is 16 bytes in base64url. */
const ENTRY_LENGTH = 22
const ENTRIES_IN_A_STEP = 1024

/** The entry for a key's bytes. It is also the name by which a collector knows the respondent. */
export function entryOf(key: Uint8Array): string {
  return encodeBase64url(hash('roster', 16, [key]))
}

export function entryOfSigner(x: bigint): string {
  return entryOf(elementBytes(signerKeyOf(x)))
}

/** A group, and its number of codes. Only the one group of a poll without groups has no name. */
export interface Invited {
  name: string | null
  invited: number
}

/** The rules for groups, whether they are being invited or read. */
export function checkGroups(
  groups: readonly { name: unknown; invited: number }[],
  minimum: number,
): Invited[] {
  const checked = groups.map(({ name: given, invited }) => {
    const name = given === null && groups.length === 1 ? null : readName(given, "a group's name")
    if (invited >= minimum) return { name, invited }
    const who = name === null ? 'the poll' : `group ${JSON.stringify(name)}`
    throw invalidPoll(`${who} has ${invited} codes, and needs at least the poll's minimum of ${minimum}`)
  })
  refuseRepeats(
    checked.flatMap(({ name }) => name ?? []),
    "the groups' names",
  )
  const codes = totalInvited(checked)
  if (codes > MOST_CODES) throw tooManyInPoll('codes', MOST_CODES, codes)
  return checked
}

export function totalInvited(groups: readonly Invited[]): number {
  return groups.reduce((total, { invited }) => total + invited, 0)
}

export class Roster {
  constructor(
    /** In the order of their names. A poll for anyone has none. */
    readonly groups: readonly Invited[],
    private readonly groupByEntry: ReadonlyMap<string, number>,
  ) {}

  get isForAnyone(): boolean {
    return this.groups.length === 0
  }

  /** The groups that results are given for. */
  get namedGroups(): { name: string; invited: number }[] {
    return this.groups.flatMap(({ name, invited }) => (name === null ? [] : [{ name, invited }]))
  }

  /** The position of a respondent's group: 0 in a poll for anyone. `what` starts the error. */
  groupOf(entry: string, what: string): number {
    const group = this.isForAnyone ? 0 : this.groupByEntry.get(entry)
    if (group === undefined)
      throw new ZerokError('NOT_INVITED', `${what} is not among the poll's invitations`)
    return group
  }

  nameOf(group: number): string | null {
    return this.groups[group]?.name ?? null
  }
}

export function* readRoster(
  given: readonly { name: unknown; roster: unknown }[],
  minimum: number,
): Steps<Roster> {
  const texts = given.map(({ roster }) => {
    if (typeof roster === 'string' && roster.length % ENTRY_LENGTH === 0) return roster
    throw unexpected("a group's roster", `entries of ${ENTRY_LENGTH} characters`, roster, 'INVALID_POLL')
  })
  const sizes = given.map(({ name }, i) => ({ name, invited: texts[i].length / ENTRY_LENGTH }))
  const groups = checkGroups(sizes, minimum)
  if (groups.some(({ name }, i) => i > 0 && `${name}` < `${groups[i - 1].name}`)) {
    throw invalidPoll('the groups must be in the order of their names')
  }

  const groupByEntry = new Map<string, number>()
  for (const [group, text] of texts.entries()) {
    for (let at = 0, previous = ''; at < text.length; at += ENTRY_LENGTH) {
      const entry = text.slice(at, at + ENTRY_LENGTH)
      if (!isBase64urlOf16Bytes(entry)) throw invalidPoll('a roster entry must be 16 bytes in base64url')
      if (groupByEntry.has(entry)) throw invalidPoll('a roster entry occurs twice')
      // In any other order, a position could tell who was sent the code.
      if (entry < previous) throw invalidPoll("a group's roster must be sorted")
      previous = entry
      if (groupByEntry.set(entry, group).size % ENTRIES_IN_A_STEP === 0) yield
    }
  }
  return new Roster(groups, groupByEntry)
}
