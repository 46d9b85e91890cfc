// The organiser's call: a poll's document, and its invitation codes.
import type { JsonText } from '../arguments/json.js'
import { readFunction } from '../arguments/values.js'
import { encodeBase64url } from '../encoding/base64.js'
import { hexToBytes } from '../encoding/hex.js'
import { randomBytes } from '../math/random.js'
import { repeatingSource } from '../paillier/generate.js'
import type { Committee } from '../trustees/committee.js'
import type { Steps } from '../turns.js'
import { type Call, type LongCallOptions, readWithLongCall, runCall } from '../work/call.js'
import { collect, shrinkingRanges } from '../work/chunks.js'
import { mapInSteps } from '../work/jobs.js'
import { hasOnlyProperties } from './answers.js'
import { encodeCode, SECRET_BYTES, signerOf } from './codes.js'
import {
  ID_BYTES,
  loadPollInSteps,
  newBallot,
  readEitherCommittee,
  readSettings,
  type Settings,
  termsOf,
  USE_VERSION_2,
} from './document.js'
import { invalidPoll, readWhole, tooManyInPoll, wrongSetting } from './fields.js'
import { DEFAULT_MINIMUM, MOST_GROUPS } from './limits.js'
import type { CommitteeV2 } from './own-keys/committee.js'
import { labelOf } from './questions.js'
import { defaultApprovals, readApprovals } from './quorum.js'
import { checkGroups, entryOfSigner, type Invited, totalInvited } from './roster.js'
import { SortedTexts } from './sorted-texts.js'
import type { Poll, Questions, Version } from './types.js'

/** A number of codes, a number for each group, or one code that anyone may use any number of times. */
export type Invite = number | Readonly<Record<string, number>> | 'anyone'

/** The invitation codes, by group if the invitation was. */
export type Codes<I extends Invite = Invite> = I extends number | string
  ? string[]
  : { -readonly [Name in keyof I]: string[] }

/** What a poll asks, of whom, and who opens it. */
export interface PollOptions<
  Qs extends Questions = Questions,
  I extends Invite = Invite,
  V extends Version = 1,
> extends LongCallOptions {
  title: string
  /** An introduction. Version 2 only. */
  text?: string
  /** The language of the questions, such as `de-CH`. Version 2 only. */
  language?: string
  /** From `createCommittee`. One from `generateThresholdKeys` makes a poll of version 1, and should serve no other. */
  committee: ({ v: V } & (Committee | CommitteeV2)) | JsonText
  questions: Qs
  invite: I
  /** The fewest responses that are decrypted together: 5 by default, and at least 3. */
  minimum?: number
  /** How many trustees must approve a count. `approvalsFor` gives the default. */
  approvals?: number
  /** Is told of a setting that could give an answer away, in place of `console.warn`. */
  onWarning?: (message: string) => void
}

/** The public document, and the secret codes. */
export interface NewPoll<Qs extends Questions = Questions, I extends Invite = Invite, V extends Version = 1> {
  poll: Poll<Qs, V>
  codes: Codes<I>
}

const OPTIONS = 'title text language committee questions invite minimum approvals onWarning'.split(' ')
const MOST_CODES_IN_A_CHUNK = 512

/** Makes a poll. Publish `poll`, send each person one of `codes`, and keep no copy. Progress counts codes. */
export function createPoll<const Qs extends Questions, const I extends Invite, V extends Version = 1>(
  options: PollOptions<Qs, I, V>,
  longCall?: LongCallOptions,
): Promise<NewPoll<Qs, I, V>>
export async function createPoll(
  options: unknown,
  longCall?: unknown,
): Promise<NewPoll<Questions, Invite, Version>> {
  const given = readWithLongCall(options, OPTIONS, longCall)
  const { minimum: least = DEFAULT_MINIMUM, onWarning = warn }: Partial<PollOptions> = given
  const settings = readSettings({ ...given, minimum: least }, readEitherCommittee(given.committee))
  const { v, heading, committee, minimum, questions } = settings
  const approvals =
    given.approvals === undefined ? defaultApprovals(committee) : readApprovals(given.approvals, committee)
  const invited = checkGroups(readInvite(given.invite), minimum)
  // It throws if a response would be too large, before any code is made.
  newBallot(termsOf(settings, invited, ''))
  warnOfLoneAnswers(settings, readFunction(onWarning, 'onWarning'))

  return runCall(given, async (call) => {
    const id = randomBytes(ID_BYTES)
    const secrets = randomBytes(SECRET_BYTES * totalInvited(invited))
    const entries = await entriesFor(call, id, secrets)
    if (entries.length > 0 && entries[0] === entries[1]) throw repeatingSource()
    const groups = await call.here(rostersOf(invited, entries))
    const poll: Poll<Questions, Version> = {
      v,
      id: encodeBase64url(id),
      ...heading,
      committee: committee.toJSON(),
      minimum,
      approvals,
      questions,
      groups,
    }

    const digest = hexToBytes((await call.here(loadPollInSteps(poll))).ballot.terms.digest)
    if (invited.length === 0) return { poll, codes: [encodeCode(secrets, digest)] }
    const codes = await call.here(mapInSteps(entries, (_, i) => encodeCode(secretAt(secrets, i), digest)))
    if (invited[0].name === null) return { poll, codes }
    return {
      poll,
      codes: Object.fromEntries(invited.map(({ name, invited }) => [name, codes.splice(0, invited)])),
    }
  })
}

const warn = (message: string): void => console.warn(`zerok-wasm: ${message}`)

function warnOfLoneAnswers({ v, questions }: Settings, onWarning: (message: string) => void): void {
  const exposed = questions.filter(({ type, optional }) => type === 'number' && optional)
  if (v === 2 || exposed.length === 0) return
  onWarning(
    `under a dealer's committee, minimum does not protect an optional number: ${exposed.map(({ name }) => labelOf(name)).join(', ')}. ` +
      'If one person in a group answers it, their exact answer is published, and with spread those of two are. ' +
      `Make it required, or ${USE_VERSION_2}.`,
  )
}

/** In the caller's order. */
function readInvite(invite: unknown): Invited[] {
  const readSize = (size: unknown, name: string) => readWhole(size, name, 0, Number.MAX_SAFE_INTEGER)
  if (invite === 'anyone') return []
  if (typeof invite === 'number') return [{ name: null, invited: readSize(invite, 'invite') }]
  if (!hasOnlyProperties(invite)) {
    const expected = "a number of codes, a plain object with a number for each group, or 'anyone'"
    throw wrongSetting('invite', expected, invite)
  }
  const groups = Object.entries(invite)
  // With no group, the document would be that of a poll for anyone.
  if (groups.length === 0) throw invalidPoll('invite must name at least one group')
  if (groups.length > MOST_GROUPS) throw tooManyInPoll('groups', MOST_GROUPS, groups.length)
  return groups.map(([name, size]) => ({
    name,
    invited: readSize(size, `the size of group ${JSON.stringify(name)}`),
  }))
}

const secretAt = (secrets: Uint8Array, i: number): Uint8Array =>
  secrets.subarray(SECRET_BYTES * i, SECRET_BYTES * (i + 1))

function entriesFor(call: Call, id: Uint8Array, secrets: Uint8Array): Promise<string[]> {
  const count = secrets.length / SECRET_BYTES
  return collect(call, count, shrinkingRanges(call, count, MOST_CODES_IN_A_CHUNK), ([start, end]) =>
    call.run(makeEntries, { id, secrets: secrets.slice(SECRET_BYTES * start, SECRET_BYTES * end) }),
  )
}

/** The roster entry of each secret. */
export function* makeEntries({ id, secrets }: { id: Uint8Array; secrets: Uint8Array }): Steps<string[]> {
  const entries: string[] = []
  while (entries.length < secrets.length / SECRET_BYTES) {
    yield
    entries.push(entryOfSigner(signerOf(id, secretAt(secrets, entries.length))))
  }
  return entries
}

/** Groups are sorted by name, and each one's entries too, so that a position tells nothing. */
function* rostersOf(invited: readonly Invited[], entries: readonly string[]): Steps<Poll['groups']> {
  const groups: Poll['groups'] = []
  const rest = [...entries]
  for (const { name, invited: count } of invited) {
    const sorted = new SortedTexts()
    for (const entry of rest.splice(0, count)) sorted.add(entry)
    groups.push({ name, roster: (yield* sorted.all()).join('') })
  }
  return groups.sort((a, b) => (`${a.name}` < `${b.name}` ? -1 : 1))
}
