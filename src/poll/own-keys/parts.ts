// A trustee's part in a poll of version 2: the sums of their own shares, each with a proof, in one round or two.
// docs/spec/format-polls.md is the specification.
import { within } from '../../arguments/kinds.js'
import { readStrictOptions } from '../../arguments/options.js'
import { readCount, readList, readRecord } from '../../arguments/values.js'
import { bytesToHex } from '../../encoding/bytes.js'
import { sha256 } from '../../encoding/hash.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { unexpected, type ZerokError } from '../../errors.js'
import { rethrowIfOwn } from '../../own-errors.js'
import { factorsFrom, type Primes, primesOf } from '../../paillier/cloned-key.js'
import type { Factors } from '../../paillier/factors.js'
import { type Group, groupOf } from '../../paillier/group.js'
import { eachHolds } from '../../proofs/equations.js'
import type { Instance } from '../../proofs/fiat-shamir.js'
import { decodeProof, encodeProof, readEnvelope } from '../../proofs/format.js'
import { contextOf } from '../../proofs/options.js'
import { instanceOf, type Proof } from '../../proofs/statement.js'
import type { Rejection } from '../../trustees/check-part.js'
import type { Steps } from '../../turns.js'
import { LONG_CALL_OPTIONS, type LongCallOptions, runCall } from '../../work/call.js'
import { type Job, mapInSteps, round } from '../../work/jobs.js'
import type { Refusal } from '../ballot.js'
import { type ClosedCount, runUncounted } from '../closed-count.js'
import {
  type FromTrustees,
  readFromTrustees,
  readItem,
  requireFingerprint,
  tooFew,
} from '../from-trustees.js'
import { refusalOf } from '../response.js'
import type { Opened } from '../totals.js'
import { ownKeysOf } from './committee.js'
import { type KeyProofs, keyProofsHold, LONGEST_KEY, proveOwnKey, readKeyProofs } from './keys.js'
import { ciphersOf, combineShares, firstRound, type Shares, secondRound, type Total } from './rounds.js'

/** The plaintext of one cipher, as decimal text, and the proof of that. */
export interface ProvedSum {
  sum: string
  proof: Proof
}

/** A trustee's step towards decrypting a count, with its proofs, as plain JSON. */
export interface PollPartV2 extends KeyProofs {
  v: 2
  fingerprint: string
  /** The trustee's number, from 1. */
  trustee: number
  rounds: ProvedSum[][]
  /** From `decryptPoll`: whether this trustee should call it again once others have published their parts. */
  comeBack?: boolean
  /** From `decryptPoll`, if it left out any of the parts that it was given. */
  rejectedParts?: Rejection[]
}

/** An error with the code TOO_FEW_PARTS, in a poll of version 2. */
export interface PartsError extends ZerokError {
  round: 1 | 2
  /** The names of the trustees who have no part that counts in that round. */
  waitingFor: string[]
  rejected: Rejection[]
}

/** The largest key's takes under half of this. */
const LONGEST_SUM = 8192

/** A cipher under a trustee's key, in the count with this fingerprint. */
interface Opening {
  cipher: bigint
  fingerprint: string
}

/** Throws for a sum that is not under n / 2^250 in size: only such a one is the same mod every large prime of n. */
function statementOf(group: Group, { cipher, fingerprint }: Opening, sum: bigint | string): Instance {
  return instanceOf(
    group,
    { type: 'value', cipher, value: sum },
    contextOf({ context: `poll-part/${fingerprint}` }),
  )
}

export function* proveSum({ primes, ...opening }: Opening & { primes: Primes }): Steps<ProvedSum> {
  yield
  const factors = factorsFrom(primes)
  const { n } = factors.group
  const witness = { value: factors.plaintext(opening.cipher), randomness: factors.randomness(opening.cipher) }
  // A cheat's coefficients may be negative.
  const sum = 2n * witness.value > n ? witness.value - n : witness.value
  const { proof } = statementOf(factors.group, opening, sum).prove([witness], { factors })
  return { sum: `${sum}`, proof: proof as Proof }
}

export function* sumHolds({
  n,
  sum,
  proof,
  ...opening
}: Opening & ProvedSum & { n: bigint }): Steps<boolean> {
  yield
  const group = groupOf(n)
  try {
    return eachHolds(group, statementOf(group, opening, sum).read(proof).equations())
  } catch (error) {
    rethrowIfOwn(error)
    return false
  }
}

/** Round one, and round two as well if this trustee's own sums and those in `parts` complete round one. */
export function* makePart(
  closed: ClosedCount,
  { trustee, factors }: { trustee: number; factors: Factors },
  parts: unknown[],
): Job<PollPartV2> {
  const { fingerprint } = closed.count
  const primes = primesOf(factors)
  function* prove(totals: readonly Total[]): Job<ProvedSum[]> {
    const ciphers = yield* ciphersOf(closed, totals, trustee)
    return yield* round(
      proveSum,
      ciphers.map((cipher) => ({ primes, cipher, fingerprint })),
    )
  }

  const first = firstRound(closed)
  const rounds = [yield* prove(first)]
  const review = yield* Review.of(closed, parts)
  const shares: Shares = new Map([...(yield* review.sharesIn(0, first)), [trustee, valuesOf(rounds[0])]])
  const open = combineShares(closed, first, shares)
  const second = open ? secondRound(closed, open).totals : []
  if (second.length > 0) rounds.push(yield* prove(second))

  const [proofs] = yield* round(proveOwnKey, [primes])
  const comeBack = !open && closed.poll.ballot.layout.guards.length > 0
  const rejectedParts = review.rejected
  return {
    v: 2,
    fingerprint,
    trustee,
    ...proofs,
    rounds,
    comeBack,
    ...(rejectedParts.length > 0 && { rejectedParts }),
  }
}

const valuesOf = (sums: readonly ProvedSum[]): bigint[] => sums.map(({ sum }) => BigInt(sum))

/** How far a list of parts gets. */
export interface PartsReview {
  /** For each round that can be checked so far, the trustees who have a part that counts in it. */
  rounds: number[][]
  /** Undefined until round one shows it. */
  roundsNeeded: 1 | 2 | undefined
  /** Each part in our own spelling, up to its first round that was not checked or fails. */
  good: (PollPartV2 | undefined)[]
  rejected: Rejection[]
}

/** For a program that shows whom a poll is waiting for. Too few parts are no error here. */
export async function reviewParts(
  closed: ClosedCount,
  parts: FromTrustees<unknown>,
  options?: LongCallOptions,
): Promise<PartsReview> {
  const list = readFromTrustees(parts, 'parts')
  const given = readStrictOptions(options, LONG_CALL_OPTIONS)
  const { opened: _, ...review } = await runCall(given, (call) =>
    runUncounted(call, checkRounds(closed, list)),
  )
  return review
}

export function* openParts(
  closed: ClosedCount,
  parts: unknown[],
): Job<{ opened: Opened; rejected: Rejection[] }> {
  const { opened, rounds, rejected } = yield* checkRounds(closed, parts)
  if (opened) return { opened, rejected }
  const { threshold, members } = ownKeysOf(closed.poll)
  const done = rounds[rounds.length - 1]
  const waitingFor = members.filter((_, i) => !done.includes(i + 1)).map(({ name }) => name)
  const who = `${threshold - done.length} of ${waitingFor.map((name) => JSON.stringify(name)).join(', ')}`
  const cure =
    rounds.length === 1
      ? `: ${who} must still decrypt`
      : ` in the second round: ${who} must decrypt again, and be given the parts so far`
  throw Object.assign(tooFew('part', threshold, done.length, rejected, cure), {
    round: rounds.length,
    waitingFor,
  })
}

function* checkRounds(closed: ClosedCount, parts: unknown[]): Job<PartsReview & { opened?: Opened }> {
  const review = yield* Review.of(closed, parts)
  const first = firstRound(closed)
  const shares = [yield* review.sharesIn(0, first)]
  const open = combineShares(closed, first, shares[0])
  const second = open && secondRound(closed, open)
  if (second?.totals.length) shares.push(yield* review.sharesIn(1, second.totals))
  const sums = second && combineShares(closed, second.totals, shares[1])
  const isKnown = open || closed.poll.ballot.layout.guards.length === 0
  return {
    rounds: shares.map((each) => [...each.keys()]),
    roundsNeeded: isKnown ? (shares.length as 1 | 2) : undefined,
    good: review.good,
    rejected: review.rejected,
    opened: sums && second.opened(sums),
  }
}

/** What has been checked for each count, since a trustee's key proofs come again in each of their parts. */
const verdicts = new WeakMap<ClosedCount, Map<string, boolean>>()

/** A list of parts, as it is checked round by round. */
class Review {
  /** Those whose key proofs hold, by position. */
  private readonly parts = new Map<number, PollPartV2>()
  /** For each position, how many rounds hold from the first on. */
  private readonly roundsHeld: number[]
  private readonly refusals = new Map<number, Refusal>()

  private constructor(
    private readonly closed: ClosedCount,
    count: number,
  ) {
    this.roundsHeld = new Array<number>(count).fill(0)
  }

  static *of(closed: ClosedCount, list: readonly unknown[]): Job<Review> {
    const review = new Review(closed, list.length)
    for (const [index, item] of list.entries()) {
      yield
      let part: PollPartV2
      try {
        part = yield* readPart(closed, item)
      } catch (error) {
        review.refusals.set(index, refusalOf(error, 'the part'))
        continue
      }
      // With many small primes, a trustee who also held some codes could prove a false sum.
      const { trustee, keyProof, roots } = part
      const inputs = [{ n: review.groupOf(part).n, keyProof, roots }]
      if (yield* review.allHold([trustee, keyProof, roots], keyProofsHold, inputs))
        review.parts.set(index, part)
      else review.refuse(index, part, "its key's proofs do not hold")
    }
    return review
  }

  /** The sums of each trustee's first part that counts in round r + 1. A further one is no error. */
  *sharesIn(r: number, totals: readonly Total[]): Job<Shares> {
    const { fingerprint } = this.closed.count
    const shares: Shares = new Map()
    for (const [index, part] of this.parts) {
      const { trustee, rounds } = part
      if (r >= rounds.length) continue
      const { n } = this.groupOf(part)
      const ciphers = yield* ciphersOf(this.closed, totals, trustee)
      const inputs = ciphers.map((cipher, k) => ({ n, cipher, fingerprint, ...rounds[r][k] }))
      if (
        rounds[r].length === ciphers.length &&
        (yield* this.allHold([trustee, r, rounds[r]], sumHolds, inputs))
      ) {
        if (this.roundsHeld[index] === r) this.roundsHeld[index]++
        if (!shares.has(trustee)) shares.set(trustee, valuesOf(rounds[r]))
      } else this.refuse(index, part, `its sums in round ${r + 1} are not those of these responses`)
    }
    return shares
  }

  get good(): (PollPartV2 | undefined)[] {
    return this.roundsHeld.map((held, index) => {
      const part = this.parts.get(index)
      return part && held > 0 ? { ...part, rounds: part.rounds.slice(0, held) } : undefined
    })
  }

  get rejected(): Rejection[] {
    return [...this.refusals]
      .map(([index, refusal]) => ({ index, ...refusal }))
      .sort((a, b) => a.index - b.index)
  }

  private groupOf({ trustee }: PollPartV2): Group {
    return ownKeysOf(this.closed.poll).members[trustee - 1].group
  }

  private refuse(index: number, { trustee }: PollPartV2, cause: string): void {
    const { name } = ownKeysOf(this.closed.poll).members[trustee - 1]
    const message = `the part in the name of ${JSON.stringify(name)} fails: ${cause}`
    if (!this.refusals.has(index)) this.refusals.set(index, { code: 'BAD_PROOF', message })
  }

  /** `subject` is plain JSON that fixes the inputs, within this count. */
  private *allHold<Input>(
    subject: unknown,
    check: (input: Input) => Steps<boolean>,
    inputs: Input[],
  ): Job<boolean> {
    const known = verdicts.get(this.closed) ?? new Map<string, boolean>()
    verdicts.set(this.closed, known)
    const name = bytesToHex(sha256(encodeUtf8(JSON.stringify(subject))))
    if (!known.has(name))
      known.set(
        name,
        (yield* round(check, inputs)).every((holds) => holds),
      )
    return known.get(name) as boolean
  }
}

/** A copy with no other property, after every check that needs no arithmetic. */
function* readPart({ poll, count, sections }: ClosedCount, item: unknown): Steps<PollPartV2> {
  const { members } = ownKeysOf(poll)
  // No round has more ciphers than one for each section and plaintext, and then one for each plaintext.
  const most = (sections.length + 1) * poll.ballot.layout.circuit.outputs.length
  const fields = readItem(item, 'part', 2, LONGEST_KEY + 2 * most * LONGEST_SUM)
  requireFingerprint(fields, 'part', count.fingerprint)
  const malformed = <T>(read: () => T): T => within('the part is damaged', read, 'MALFORMED')

  const trustee = malformed(() => readCount(fields.trustee, 'trustee', members.length))
  const { group } = members[trustee - 1]
  const proofs = malformed(() => readKeyProofs(group, fields))
  const rounds: ProvedSum[][] = []
  for (const given of malformed(() => readList(fields.rounds, 'rounds', { least: 1, most: 2 }))) {
    const sums = malformed(() => readList(given, 'a round', { most }))
    rounds.push(yield* mapInSteps(sums, (sum) => malformed(() => readSum(group, sum))))
  }
  return { v: 2, fingerprint: count.fingerprint, trustee, ...proofs, rounds }
}

function readSum(group: Group, given: unknown): ProvedSum {
  const { sum, proof } = readRecord(given, 'an item of a round')
  if (typeof sum !== 'string' || sum.length > group.bits / 3 || !/^(0|-?[1-9]\d*)$/.test(sum)) {
    throw unexpected('a sum', 'decimal text in its shortest spelling', sum)
  }
  const { a, e, w, z } = decodeProof(group, { a: 1, e: 1, w: 0, z: 1 }, readEnvelope(proof, 'value'))
  return { sum, proof: encodeProof(group, 'value', { a, e, w, z }) as Proof }
}
