// A count under way. Of a response it keeps only the receipt and whose it was.
import { bytesToHex } from '../encoding/bytes.js'
import { createSha256, hash } from '../encoding/hash.js'
import { hexToBytes } from '../encoding/hex.js'
import { unexpected } from '../errors.js'
import type { Rejection } from '../trustees/check-part.js'
import { finish, type Steps } from '../turns.js'
import type { Refusal } from './ballot.js'
import type { CheckedPoll } from './document.js'
import { isRefusal, type Outcome, type Sender } from './response.js'
import { SortedTexts } from './sorted-texts.js'

/** Which responses count. */
export interface Count {
  /** A hash of the poll and of the responses that count. Trustees compare it before they approve. */
  fingerprint: string
  /** How many count. */
  counted: number
  /** Theirs, sorted. */
  receipts: string[]
  /** The turnout, in the order of the names. Empty unless people were invited by group. */
  groups: { name: string; invited: number; counted: number }[]
  rejected: Rejection[]
}

/** A response that counts, and its position. */
export interface CountedResponse extends Sender {
  receipt: string
  index: number
}

const DUPLICATE: Refusal = {
  code: 'DUPLICATE_RESPONSE',
  message: 'an earlier response with the same code counts',
}

/** A million reasons that differ in a position or a length would fill the memory, so only the first are kept. */
const MOST_MESSAGES = 1024
const ANY_OTHER_MESSAGE = 'it is not a valid response: checkResponse says why'
const RECEIPTS_IN_A_STEP = 1024

export class Tally {
  seen = 0
  /** For each group, how many responses count, and the product of each of their ciphers. */
  readonly turnout: number[]
  readonly sums: bigint[][]
  private readonly respondents = new Set<string>()
  private readonly receipts = new SortedTexts()
  private readonly rejected: Rejection[] = []
  private readonly messages = new Map<string, string>()

  constructor(
    private readonly poll: CheckedPoll,
    private readonly onCounted?: (response: CountedResponse) => void,
  ) {
    this.turnout = new Array<number>(poll.roster.groups.length || 1).fill(0)
    this.sums = this.turnout.map(() => poll.ballot.groups.map(() => 1n))
  }

  /** The next responses, in order. Only a valid one uses up its key, or a forgery could shut a respondent out. */
  *add(outcomes: readonly Outcome[]): Steps<void> {
    const { roster, ballot } = this.poll
    const added: bigint[][][] = this.turnout.map(() => [])
    for (const outcome of outcomes) {
      const index = this.seen++
      if (isRefusal(outcome)) this.reject(index, outcome)
      else if (this.respondents.has(outcome.respondent)) this.reject(index, DUPLICATE)
      else {
        const { respondent, group, receipt, ciphers } = outcome
        this.respondents.add(respondent)
        this.receipts.add(receipt)
        this.turnout[group]++
        added[group].push(ciphers)
        this.onCounted?.({ index, respondent, group: roster.nameOf(group), receipt })
      }
    }
    for (const [group, rows] of added.entries()) {
      const sums = this.sums[group]
      for (let k = 0; k < sums.length && rows.length > 0; k++) {
        yield
        sums[k] = ballot.groups[k].modN2.product([sums[k], ...rows.map((ciphers) => ciphers[k])])
      }
    }
  }

  *close(): Steps<Count> {
    const { roster, ballot } = this.poll
    const receipts = yield* this.receipts.all()
    return {
      fingerprint: yield* hashReceipts(ballot.terms.digest, receipts),
      counted: receipts.length,
      receipts,
      groups: roster.namedGroups.map((group, i) => ({ ...group, counted: this.turnout[i] })),
      rejected: this.rejected,
    }
  }

  private reject(index: number, { code, message }: Refusal): void {
    const { messages } = this
    if (!messages.has(message) && messages.size < MOST_MESSAGES) messages.set(message, message)
    this.rejected.push({ index, code, message: messages.get(message) ?? ANY_OTHER_MESSAGE })
  }
}

/** The fingerprint of a count with these receipts, in any order. */
export function fingerprintOf(digest: string, receipts: Iterable<string>): string {
  return finish(hashReceipts(digest, [...receipts].sort()))
}

function* hashReceipts(digest: string, sorted: readonly string[]): Steps<string> {
  const hasher = createSha256()
  for (let start = 0; start < sorted.length; start += RECEIPTS_IN_A_STEP) {
    yield
    hasher.update(hexToBytes(sorted.slice(start, start + RECEIPTS_IN_A_STEP).join('')))
  }
  return bytesToHex(hash('count', 32, [hexToBytes(digest), hasher.digest()]))
}

/** A fingerprint as a person copies it, in any case and with any spaces. */
export function readFingerprint(given: unknown): string {
  const digits = typeof given === 'string' ? given.replace(/\s/g, '').toLowerCase() : ''
  if (/^[0-9a-f]{64}$/.test(digits)) return digits
  throw unexpected('fingerprint', "a count's 64 hexadecimal digits", given)
}
