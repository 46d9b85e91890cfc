// A response, version 1, and its checks. docs/spec/format-polls.md is the specification.
import { readJsonObject } from '../arguments/json.js'
import type { Fields } from '../arguments/values.js'
import { bytesToHex } from '../encoding/bytes.js'
import { hash } from '../encoding/hash.js'
import { type ErrorCode, isRecord, ZerokError } from '../errors.js'
import type { CircuitProof } from '../proofs/circuit/format.js'
import { readSignerKey } from '../proofs/circuit/signer.js'
import { type CircuitCheck, readCircuitProof } from '../proofs/circuit/verify.js'
import { ELEMENT_BYTES } from '../proofs/commitment-group.js'
import { verifyEachInSteps } from '../proofs/equations.js'
import { readBytes, readCipher } from '../proofs/fields.js'
import { finish, type Steps } from '../turns.js'
import { type Ballot, ballotOf, type Terms } from './ballot.js'
import { type CheckedPoll, loadPoll } from './document.js'
import { LONGEST_RESPONSE } from './limits.js'
import { entryOf } from './roster.js'
import type { PollInput } from './types.js'

/** One person's encrypted answers, with the proof that they are allowed ones, as plain JSON. */
export interface PollResponse {
  v: 1
  /** The poll's digest. */
  poll: string
  /** The public key that follows from the respondent's code. */
  key: string
  ciphers: string[]
  proof: CircuitProof<'response'>
}

/** What a collector learns of a valid response. */
export interface CheckedResponse {
  /** The same for all responses with one code. Only the first counts. */
  respondent: string
  /** Null unless people were invited by group. */
  group: string | null
  /** The one that `respond` gave. */
  receipt: string
}

/** Why something is left out. */
export interface Refusal {
  code: ErrorCode
  message: string
}

/** Checks one response as it arrives, or throws. It cannot know whether the respondent has answered before. */
export function checkResponse(poll: PollInput, response: unknown): CheckedResponse {
  const checked = loadPoll(poll)
  const { respondent, group, sealed } = unlessRefused(admit(checked, response))
  const [verdict] = finish(checkProofs({ terms: checked.ballot.terms, responses: [sealed] }))
  return { respondent, group: checked.roster.nameOf(group), receipt: unlessRefused(verdict).receipt }
}

export function isRefusal(outcome: object): outcome is Refusal {
  return 'code' in outcome
}

function unlessRefused<T extends object>(outcome: T | Refusal): T {
  if (isRefusal(outcome)) throw new ZerokError(outcome.code, outcome.message)
  return outcome
}

/** Whatever was thrown at the reading of a peer's value, which may have getters that throw anything. */
export function refusalOf(error: unknown, what: string): Refusal {
  try {
    if (error instanceof ZerokError) return { code: error.code, message: error.message }
  } catch {}
  return { code: 'MALFORMED', message: `reading ${what} threw an error` }
}

/** A copy of a response's fields, of bounded size, whose proof has yet to be checked. */
type Sealed = Record<'key' | 'ciphers' | 'proof', unknown>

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
    if (v !== 1 || typeof poll !== 'string') {
      const isPair = 'response' in fields && 'receipt' in fields
      const cause = isPair
        ? 'it is a response with its receipt: send the property response alone'
        : 'it is not a response of version 1'
      throw new ZerokError('MALFORMED', cause)
    }
    if (poll !== ballot.terms.digest) throw new ZerokError('WRONG_POLL', 'the response is to another poll')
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

/** A verdict for each response. Their equations are checked together. */
export function* checkProofs(input: { terms: Terms; responses: Sealed[] }): Steps<(Valid | Refusal)[]> {
  const ballot = ballotOf(input.terms)
  const verdicts: (Valid | Refusal)[] = []
  const pending: { index: number; check: CircuitCheck }[] = []
  for (const [index, response] of input.responses.entries()) {
    yield
    try {
      const { ciphers, check } = readProof(ballot, response)
      verdicts.push({ receipt: receiptOf(check), ciphers })
      pending.push({ index, check })
    } catch (error) {
      // A fault of our own must not pass for a respondent's.
      if (!(error instanceof ZerokError && error.code === 'MALFORMED')) throw error
      verdicts.push(refusalOf(error, 'the response'))
    }
  }
  const { group } = ballot.statement
  const holds = yield* verifyEachInSteps(pending, { group, prepare: ({ check }) => check })
  for (const [i, { index }] of pending.entries()) if (!holds[i]) verdicts[index] = BAD_PROOF
  return verdicts
}

const BAD_PROOF: Refusal = {
  code: 'BAD_PROOF',
  message:
    "the response's proof fails: it was changed, made without its code, or holds answers that are not allowed",
}

export function readProof(ballot: Ballot, response: Sealed): { ciphers: bigint[]; check: CircuitCheck } {
  const { statement, cipherCount } = ballot
  if (!Array.isArray(response.ciphers) || response.ciphers.length !== cipherCount) {
    throw malformed(`have an array of ${cipherCount} as its ciphers`)
  }
  const ciphers = response.ciphers.map((text) => readCipher(statement.group, text, "a response's cipher"))
  const key = readSignerKey(response.key, "a response's key")
  return { ciphers, check: readCircuitProof(statement, ciphers, response.proof, key) }
}

export function receiptOf(check: CircuitCheck): string {
  return bytesToHex(hash('receipt', 32, check.fields()))
}
