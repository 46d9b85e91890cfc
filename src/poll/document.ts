// Reads a poll's document, version 1. docs/spec/format-polls.md is the specification.
import { asText, readJsonObject } from '../arguments/json.js'
import type { Fields } from '../arguments/values.js'
import { decodeBase64url } from '../encoding/base64.js'
import { bytesToHex } from '../encoding/bytes.js'
import { hash, sha256 } from '../encoding/hash.js'
import { unexpected, ZerokError } from '../errors.js'
import { canonicalForm } from '../message/canonical.js'
import { STRONG_BITS } from '../paillier/key-size.js'
import { type Board, readCommittee } from '../trustees/committee.js'
import { finish, type Steps } from '../turns.js'
import { type Ballot, ballotOf } from './ballot.js'
import { invalidPoll, readArray, readFields, readWhole, readWording } from './fields.js'
import { LEAST_MINIMUM, LONGEST_POLL, LONGEST_TEXT, MOST_GROUPS, MOST_RESPONSES } from './limits.js'
import { readQuestions } from './questions.js'
import { readApprovals } from './quorum.js'
import { type Invited, type Roster, readRoster, totalInvited } from './roster.js'
import type { FullQuestion, PollInput } from './types.js'

export const ID_BYTES = 16

const FIELDS = ['v', 'id', 'title', 'committee', 'minimum', 'approvals', 'questions', 'groups']

/** A poll that has passed every check. Calls share it, so none changes it or hands out a part of it. */
export interface CheckedPoll {
  id: Uint8Array
  title: string
  board: Board
  minimum: number
  approvals: number
  roster: Roster
  ballot: Ballot
}

/** What a poll says. */
export interface PollView {
  /** A hash of the whole poll, to publish apart from the codes. */
  digest: string
  title: string
  questions: FullQuestion[]
  minimum: number
  approvals: number
  threshold: number
  trustees: number
  /** The number of codes, or null in a poll for anyone. */
  invited: number | null
  /** In the order of their names, each with its number of codes. Empty unless people were invited by group. */
  groups: { name: string; invited: number }[]
}

/** Checks a poll's document, and gives what a page or a trustee needs to show of it. */
export function readPoll(poll: PollInput): PollView {
  const { title, board, minimum, approvals, roster, ballot } = loadPoll(poll)
  return {
    digest: ballot.terms.digest,
    title,
    questions: readQuestions(ballot.terms.questions),
    minimum,
    approvals,
    threshold: board.threshold,
    trustees: board.trustees,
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
  if (fields.v === 1 && 'questions' in fields) return readFields(fields, FIELDS, 'the poll')
  if ('poll' in fields && 'codes' in fields) {
    throw invalidPoll("that is createPoll's whole result: give its property poll, and keep the codes secret")
  }
  throw unexpected('the poll', 'an object with v 1 and questions', document, 'INVALID_POLL')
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
  const title = readTitle(fields.title)
  const board = readStrongCommittee(fields.committee)
  const minimum = readMinimum(fields.minimum)
  const approvals = readApprovals(fields.approvals, board)
  const questions = readQuestions(fields.questions)
  const roster = yield* readRoster(groups, minimum)
  yield
  const digest = bytesToHex(hash('poll', 32, [sha256(canonicalForm({ ...fields, groups }, 'poll').payload)]))
  yield
  const ballot = ballotOf({ n: board.group.n, digest, questions, capacity: capacityOf(roster.groups) })
  return { id, title, board, minimum, approvals, roster, ballot }
}

export function readTitle(title: unknown): string {
  return readWording(title, 'the title', LONGEST_TEXT)
}

export function readMinimum(minimum: unknown): number {
  return readWhole(minimum, 'minimum', LEAST_MINIMUM, MOST_RESPONSES)
}

export function readStrongCommittee(committee: unknown): Board {
  const board = readCommittee(committee)
  const { bits } = board.group
  if (bits >= STRONG_BITS) return board
  throw new ZerokError(
    'WEAK_KEY',
    `a poll needs a committee's key of ${STRONG_BITS} bits or more, got ${bits}`,
  )
}

/** The most responses that can count. */
export function capacityOf(groups: readonly Invited[]): number {
  return totalInvited(groups) || MOST_RESPONSES
}
