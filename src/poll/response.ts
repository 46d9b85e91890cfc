// A response, and its checks. docs/spec/format-polls.md is the specification.
import { readJsonObject } from '../arguments/json.js'
import { wrongDocument } from '../arguments/kinds.js'
import { readStrictOptions } from '../arguments/options.js'
import type { Fields } from '../arguments/values.js'
import { bytesToHex } from '../encoding/bytes.js'
import { hash } from '../encoding/hash.js'
import { isRecord, ZerokError } from '../errors.js'
import { rethrowIfOwn } from '../own-errors.js'
import type { CircuitProof } from '../proofs/circuit/format.js'
import { readSignerKey } from '../proofs/circuit/signer.js'
import { ELEMENT_BYTES } from '../proofs/commitment-group.js'
import { readBytes, readCipher } from '../proofs/fields.js'
import { finish, type Steps } from '../turns.js'
import { type Call, LONG_CALL_OPTIONS, type LongCallOptions, runCall } from '../work/call.js'
import type { Ballot, Claim, Refusal, Terms } from './ballot.js'
import { ballotOf, type CheckedPoll, loadPoll, loadPollInSteps } from './document.js'
import { LONGEST_RESPONSE } from './limits.js'
import type { SharedProof } from './own-keys/ballot.js'
import { entryOf } from './roster.js'
import type { AnyPoll, Version } from './types.js'

/** One person's encrypted answers, with the proof that they are allowed ones, as plain JSON. */
export interface PollResponse<V extends Version = 1> {
  v: V
  /** The poll's digest. */
  poll: string
  /** The public key that follows from the respondent's code. */
  key: string
  ciphers: string[]
  proof: { 1: CircuitProof<'response'>; 2: SharedProof }[V]
}

/** Whose response it is. */
export interface Sender {
  /** The same for all responses with one code. Only the first counts. */
  respondent: string
  /** Null unless people were invited by group. */
  group: string | null
}

/** What a collector learns of a valid response. */
export interface CheckedResponse extends Sender {
  /** The one that `respond` gave. */
  receipt: string
  /** The response in its one spelling, with no line break. Store this, and never the text as it came. */
  line: string
}

/** Checks one response as it arrives, or throws. It cannot know whether the respondent has answered before. */
export function checkResponse(poll: AnyPoll, response: unknown): CheckedResponse {
  return checkNow(poll, response, false)
}

/** The same for a line that has passed `checkResponse` before. It checks no proof. */
export function readStoredResponse(poll: AnyPoll, line: unknown): CheckedResponse {
  return checkNow(poll, line, true)
}

function checkNow(poll: unknown, response: unknown, checkedBefore: boolean): CheckedResponse {
  const checked = loadPoll(poll)
  const admitted = unlessRefused(admit(checked, response))
  const [verdict] = finish(
    checkProofs({ terms: checked.ballot.terms, responses: [admitted.sealed], checkedBefore }),
  )
  return forCollector(checked, { ...admitted, ...unlessRefused(verdict) })
}

/** The same for several, which share some of the work. A refusal takes the place of each that is not valid. */
export async function checkResponses(
  poll: unknown,
  responses: readonly unknown[],
  options?: LongCallOptions,
): Promise<(CheckedResponse | Refusal)[]> {
  return runCall(readStrictOptions(options, LONG_CALL_OPTIONS), (call) => checkInCall(call, poll, responses))
}

export async function checkInCall(
  call: Call,
  poll: unknown,
  responses: readonly unknown[],
): Promise<(CheckedResponse | Refusal)[]> {
  const checked = await call.here(loadPollInSteps(poll))
  const outcomes = await checkAdmitted(
    call,
    checked,
    responses.map((response) => admit(checked, response)),
  )
  return outcomes.map((outcome) => (isRefusal(outcome) ? outcome : forCollector(checked, outcome)))
}

/**
 * Whom a response says it is from, with no arithmetic. So a collector can turn away one who has answered already.
 * Anyone can write any name here: only `checkResponse` shows that it is true.
 */
export function respondentOf(poll: AnyPoll, response: unknown): Sender {
  const checked = loadPoll(poll)
  const { respondent, group } = unlessRefused(admit(checked, response))
  return { respondent, group: checked.roster.nameOf(group) }
}

/** Each field of a valid response has one spelling, so only their order is left to fix. */
function forCollector({ ballot, roster }: CheckedPoll, valid: Admitted & Valid): CheckedResponse {
  const { respondent, group, receipt, sealed } = valid
  const proof = Object.fromEntries(ballot.proofFields.map((name) => [name, sealed.proof[name]]))
  const line = JSON.stringify({ v: ballot.terms.v, poll: ballot.terms.digest, ...sealed, proof })
  return { respondent, group: roster.nameOf(group), receipt, line }
}

export function isRefusal(outcome: object): outcome is Refusal {
  return 'code' in outcome
}

export function unlessRefused<T extends object>(outcome: T | Refusal): T {
  if (isRefusal(outcome)) throw new ZerokError(outcome.code, outcome.message)
  return outcome
}

/** Whatever was thrown at the reading of a peer's value, which may have getters that throw anything. */
export function refusalOf(error: unknown, what: string): Refusal {
  rethrowIfOwn(error)
  try {
    if (error instanceof ZerokError) return { code: error.code, message: error.message }
  } catch {}
  return { code: 'MALFORMED', message: `reading ${what} threw an error` }
}

/** A copy of a response's fields, of bounded size, whose proof has yet to be checked. */
interface Sealed {
  key: unknown
  ciphers: unknown
  proof: Fields
}

export interface Admitted {
  respondent: string
  group: number
  sealed: Sealed
}

const FIELDS = ['v', 'poll', 'key', 'ciphers', 'proof']

const malformed = (rule: string): ZerokError => new ZerokError('MALFORMED', `a response must ${rule}`)

/** The checks that need the roster and no arithmetic. It never throws. */
export function admit({ ballot, roster }: CheckedPoll, response: unknown): Admitted | Refusal {
  try {
    const fields = readJsonObject(response, 'a response', LONGEST_RESPONSE)
    const { v, poll } = fields
    if ('response' in fields && 'receipt' in fields) {
      throw new ZerokError('MALFORMED', 'it is a response with its receipt: send the property response alone')
    }
    const isForOther = typeof poll === 'string' && poll !== ballot.terms.digest && (v === 1 || v === 2)
    if (isForOther) throw new ZerokError('WRONG_POLL', 'the response is to another poll')
    if (v !== ballot.terms.v || typeof poll !== 'string') {
      throw wrongDocument(fields, {
        name: 'a response',
        mark: 'poll',
        versions: [ballot.terms.v],
        code: 'MALFORMED',
      })
    }
    // A collector stores what passes.
    if (!Object.keys(fields).every((name) => FIELDS.includes(name))) {
      throw malformed(`have no property but ${FIELDS.join(', ')}`)
    }
    const sealed = copyOf(fields, ballot.longest)
    const respondent = entryOf(readBytes(sealed.key, ELEMENT_BYTES, "a response's key"))
    return { respondent, group: roster.groupOf(respondent, "the response's key"), sealed }
  } catch (error) {
    return refusalOf(error, 'the response')
  }
}

/** Each part is read once, so what is checked is what is added up, and a worker can be sent it. */
function copyOf({ key, ciphers, proof }: Fields, longest: number): Sealed {
  let room = longest
  function spend(characters: number): void {
    room -= characters
    if (!(room >= 0)) throw malformed('be no larger than the questions need')
  }
  function copy(value: unknown): unknown {
    spend(typeof value === 'string' ? value.length + 1 : 64)
    return typeof value === 'string' || typeof value === 'number' ? value : null
  }
  const copyField = (value: unknown): unknown =>
    Array.isArray(value) ? Array.from(value, copy) : copy(value)

  if (!isRecord(proof)) throw malformed('have a proof that is an object')
  const entries = Object.keys(proof).map((name) => [copy(name), copyField(proof[name])])
  return { key: copy(key), ciphers: copyField(ciphers), proof: Object.fromEntries(entries) }
}

export interface Valid {
  receipt: string
  ciphers: bigint[]
}

/** What the checks made of one response. */
export type Outcome = Refusal | (Admitted & Valid)

/** Checks the proofs of those that were admitted, in a worker if there is one. */
export async function checkAdmitted(
  call: Call,
  { ballot }: CheckedPoll,
  items: readonly (Admitted | Refusal)[],
  checkedBefore = false,
): Promise<Outcome[]> {
  const responses = items.flatMap((item) => (isRefusal(item) ? [] : [item.sealed]))
  const verdicts = await call.run(checkProofs, { terms: ballot.terms, responses, checkedBefore })
  let next = 0
  return items.map((item) => {
    if (isRefusal(item)) return item
    const verdict = verdicts[next++]
    return isRefusal(verdict) ? verdict : { ...item, ...verdict }
  })
}

/** A verdict for each response. With `checkedBefore`, only their form is checked. */
export function* checkProofs(input: {
  terms: Terms
  responses: Sealed[]
  checkedBefore: boolean
}): Steps<(Valid | Refusal)[]> {
  const ballot = ballotOf(input.terms)
  const verdicts: (Valid | Refusal)[] = []
  const pending: { index: number; claim: Claim }[] = []
  for (const [index, response] of input.responses.entries()) {
    yield
    try {
      const ciphers = readCiphers(ballot, response.ciphers)
      const signerKey = readSignerKey(response.key, "a response's key")
      const claim = ballot.read({ ciphers, signerKey, proof: response.proof })
      verdicts.push({ receipt: receiptOf(claim), ciphers })
      pending.push({ index, claim })
    } catch (error) {
      // A fault of our own must not pass for a respondent's.
      if (!(error instanceof ZerokError && error.code === 'MALFORMED')) throw error
      verdicts.push(refusalOf(error, 'the response'))
    }
  }
  if (input.checkedBefore) return verdicts
  const refusals = yield* ballot.check(pending.map(({ claim }) => claim))
  for (const [i, { index }] of pending.entries()) verdicts[index] = refusals[i] ?? verdicts[index]
  return verdicts
}

function readCiphers({ groups }: Ballot, ciphers: unknown): bigint[] {
  if (!Array.isArray(ciphers) || ciphers.length !== groups.length) {
    throw malformed(`have an array of ${groups.length} as its ciphers`)
  }
  return groups.map((group, c) => readCipher(group, ciphers[c], "a response's cipher"))
}

export function receiptOf(claim: Claim): string {
  return bytesToHex(hash('receipt', 32, claim.fields()))
}
