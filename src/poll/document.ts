// Reads a poll's document. docs/spec/format-polls.md is the specification.
import { asText, readJsonObject } from '../arguments/json.js'
import { within, wrongDocument } from '../arguments/kinds.js'
import type { Fields } from '../arguments/values.js'
import { decodeBase64url } from '../encoding/base64.js'
import { bytesToHex } from '../encoding/bytes.js'
import { hash, sha256 } from '../encoding/hash.js'
import { unexpected, ZerokError } from '../errors.js'
import { canonicalForm } from '../message/canonical.js'
import { STRONG_BITS } from '../paillier/key-size.js'
import { type Board, readCommittee } from '../trustees/committee.js'
import { finish, type Steps } from '../turns.js'
import type { Ballot, Terms } from './ballot.js'
import { DealtBallot } from './dealer/ballot.js'
import { invalidPoll, readArray, readFields, readWhole, readWording, wrongSetting } from './fields.js'
import { LEAST_MINIMUM, LONGEST_POLL, LONGEST_TEXT, MOST_GROUPS, MOST_RESPONSES } from './limits.js'
import { SharedBallot } from './own-keys/ballot.js'
import { OwnKeys, readOwnKeys } from './own-keys/committee.js'
import { identify, type TrusteeIdentity } from './own-keys/keys.js'
import { labelOf, readQuestions } from './questions.js'
import { readApprovals } from './quorum.js'
import { type Invited, type Roster, readRoster, totalInvited } from './roster.js'
import type { AnyPoll, FullQuestion, Version } from './types.js'

export const ID_BYTES = 16

const FIELDS = 'v id title text language committee minimum approvals questions groups'.split(' ')

/** What people read before the questions. */
export interface Heading {
  title: string
  /** An introduction, if the poll has one. */
  text?: string
  /** A language tag, such as `de-CH`, if the poll has one. */
  language?: string
}

/** All that an organiser chooses, but for who is invited and how many must approve. */
export interface Settings {
  v: Version
  heading: Heading
  committee: Board | OwnKeys
  minimum: number
  questions: FullQuestion[]
}

/** A poll that has passed every check. Calls share it, so none changes it or hands out a part of it. */
export interface CheckedPoll extends Settings {
  id: Uint8Array
  approvals: number
  roster: Roster
  ballot: Ballot
}

/** What a poll says. */
export interface PollView extends Heading {
  /** A hash of the whole poll, to publish apart from the codes. */
  digest: string
  questions: FullQuestion[]
  minimum: number
  approvals: number
  threshold: number
  trustees: number
  /** Only in version 2: the trustees in their order. Each should look for their own key's id here. */
  keys?: TrusteeIdentity[]
  /** The number of codes, or null in a poll for anyone. */
  invited: number | null
  /** In the order of their names, each with its number of codes. Empty unless people were invited by group. */
  groups: { name: string; invited: number }[]
}

/** Checks a poll's document, and gives what a page or a trustee needs to show of it. */
export function readPoll(poll: AnyPoll): PollView {
  const { heading, committee, minimum, approvals, roster, ballot } = loadPoll(poll)
  return {
    digest: ballot.terms.digest,
    ...heading,
    questions: readQuestions(ballot.terms.questions),
    minimum,
    approvals,
    threshold: committee.threshold,
    trustees: committee.trustees,
    ...(committee instanceof OwnKeys && { keys: committee.members.map(identify) }),
    invited: roster.isForAnyone ? null : totalInvited(roster.groups),
    groups: roster.namedGroups,
  }
}

export function loadPoll(poll: unknown): CheckedPoll {
  return finish(loadPollInSteps(poll))
}

/**
 * A document as strings, which nobody can change afterwards: its whole text, or else the JSON of all but its
 * rosters, and then each roster. So a large poll is known again without being read again.
 */
type Snapshot = string[]

const MOST_RECENT = 8
const recent = new Map<Snapshot, CheckedPoll>()

export function* loadPollInSteps(given: unknown): Steps<CheckedPoll> {
  const document = asText(given, 'the poll', LONGEST_POLL, 'INVALID_POLL')
  const snapshot = typeof document === 'string' ? [document] : snapshotOf(document)
  const isSame = (other: Snapshot) =>
    other.length === snapshot.length && other.every((text, i) => text === snapshot[i])
  const known = [...recent.keys()].find(isSame) ?? snapshot
  const poll = recent.get(known) ?? (yield* check(snapshot))
  recent.delete(known)
  recent.set(snapshot, poll)
  if (recent.size > MOST_RECENT) recent.delete(recent.keys().next().value as Snapshot)
  return poll
}

function snapshotOf(document: unknown): Snapshot {
  const fields = readDocument(document)
  const groups = readGroups(fields)
  const rosters = groups.map(({ roster }) => roster)
  if (!rosters.every((roster) => typeof roster === 'string'))
    throw invalidPoll("a group's roster must be text")
  try {
    return [JSON.stringify({ ...fields, groups: groups.map(({ name }) => ({ name })) }), ...rosters]
  } catch {
    throw invalidPoll('the poll must be plain JSON')
  }
}

function readDocument(document: unknown): Fields {
  const fields = readJsonObject(document, 'the poll', LONGEST_POLL, 'INVALID_POLL')
  if ((fields.v === 1 || fields.v === 2) && 'questions' in fields)
    return readFields(fields, FIELDS, 'the poll')
  if ('poll' in fields && 'codes' in fields) {
    throw invalidPoll("that is createPoll's whole result: give its property poll, and keep the codes secret")
  }
  throw wrongDocument(fields, { name: 'a poll', mark: 'questions', versions: [1, 2], code: 'INVALID_POLL' })
}

function readGroups(fields: Fields): { name: unknown; roster: unknown }[] {
  return readArray(fields.groups, "the poll's groups", 'groups', MOST_GROUPS).map((group) => {
    const { name, roster } = readFields(group, ['name', 'roster'], 'a group')
    return { name, roster }
  })
}

function* check([text, ...rosters]: Snapshot): Steps<CheckedPoll> {
  const fields = readDocument(text)
  const groups = readGroups(fields).map(({ name, roster }, i) => ({ name, roster: rosters[i] ?? roster }))
  const id = decodeBase64url(fields.id, ID_BYTES)
  if (!id) throw unexpected("the poll's id", `${ID_BYTES} bytes in base64url`, fields.id, 'INVALID_POLL')
  const settings = readSettings(
    fields,
    within('in the poll', () => readEitherCommittee(fields.committee)),
  )
  const { v, committee, minimum } = settings
  if (fields.v !== v) throw invalidPoll(`v in a poll must be ${v}, as in its committee, got ${fields.v}`)
  // A committee as text would have many spellings, and version 1 allowed that.
  if (v === 2 && typeof fields.committee === 'string')
    throw invalidPoll("the poll's committee must be an object")
  const approvals = readApprovals(fields.approvals, committee)
  const roster = yield* readRoster(groups, minimum)
  yield
  const digest = bytesToHex(hash('poll', 32, [sha256(canonicalForm({ ...fields, groups }, 'poll').payload)]))
  yield
  return { ...settings, id, approvals, roster, ballot: ballotOf(termsOf(settings, roster.groups, digest)) }
}

export function readEitherCommittee(given: unknown): Board | OwnKeys {
  const fields = readJsonObject(given, 'a committee', LONGEST_POLL)
  if (fields.v === 2 && 'trustees' in fields) return readOwnKeys(fields)
  if (fields.v !== 1 || !('verifiers' in fields)) {
    const mark = 'verifiers' in fields || fields.v === 1 ? 'verifiers' : 'trustees'
    throw wrongDocument(fields, { name: 'a committee', mark, versions: [1, 2], code: 'MALFORMED' })
  }
  const board = readCommittee(fields)
  const { bits } = board.group
  if (bits >= STRONG_BITS) return board
  throw new ZerokError(
    'WEAK_KEY',
    `a poll needs a committee's key of ${STRONG_BITS} bits or more, got ${bits}`,
  )
}

/** What to do about all that version 1 lacks. */
export const USE_VERSION_2 =
  'make a poll of version 2, whose trustees make their own keys with generateTrusteeKeys, for createCommittee'

/** `fields` are a document's, or the options of `createPoll`. */
export function readSettings(fields: Fields, committee: Board | OwnKeys): Settings {
  const v = committee instanceof OwnKeys ? 2 : 1
  const heading = {
    title: readWording(fields.title, 'the title', LONGEST_TEXT),
    ...(fields.text !== undefined && { text: readWording(fields.text, "the poll's text", LONGEST_TEXT) }),
    ...(fields.language !== undefined && { language: readLanguage(fields.language) }),
  }
  const minimum = readWhole(fields.minimum, 'minimum', LEAST_MINIMUM, MOST_RESPONSES)
  const questions = readQuestions(fields.questions)
  const [newer] = [
    ...questions.flatMap((question) => ('by' in question ? `by in ${labelOf(question.name)}` : [])),
    ...['text', 'language'].filter((name) => name in heading),
  ]
  if (v === 1 && newer) throw invalidPoll(`a dealer's committee does not allow ${newer}: ${USE_VERSION_2}`)
  return { v, heading, committee, minimum, questions }
}

/** The shape of every BCP 47 tag. Engines differ in which tags they know, and all readers must agree. */
function readLanguage(tag: unknown): string {
  if (typeof tag === 'string' && tag.length <= 35 && /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i.test(tag)) return tag
  throw wrongSetting('language', 'a tag of at most 35 characters, such as "de" or "fr-CH"', tag)
}

export function termsOf(
  { v, committee, questions }: Settings,
  groups: readonly Invited[],
  digest: string,
): Terms {
  const keys = committee instanceof OwnKeys ? committee.members : [committee]
  const moduli = keys.map(({ group }) => group.n)
  const capacity = totalInvited(groups) || MOST_RESPONSES
  return { v, digest, moduli, threshold: committee.threshold, questions, capacity }
}

/** Throws if a response would be past a limit. */
export function newBallot(terms: Terms): Ballot {
  return terms.v === 1 ? new DealtBallot(terms) : new SharedBallot(terms)
}

let last: Ballot | undefined

/** A thread that is given one poll's terms again and again builds its circuit once. */
export function ballotOf(terms: Terms): Ballot {
  if (last?.terms.digest !== terms.digest) last = newBallot(terms)
  return last
}
