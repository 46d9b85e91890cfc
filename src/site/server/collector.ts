// One poll's responses: the first of each invitation, checked and on disk. It needs no secret, and can read no answer.
import { ZerokError } from '../../errors.js'
import { type ClosedCount, closePoll } from '../../poll/closed-count.js'
import { type PollView, readPoll } from '../../poll/document.js'
import {
  type CheckedResponse,
  checkResponses,
  readStoredResponse,
  respondentOf,
  unlessRefused,
} from '../../poll/response.js'
import { linesOf, readResponses } from '../../poll/responses-file.js'
import { fingerprintOf } from '../../poll/tally.js'
import type { PollStatus } from '../protocol.js'
import { Changed, Journal } from './journal.js'
import { Batches } from './queues.js'
import { busy, Refusal } from './refusal.js'
import type { Services } from './services.js'

/** What closing fixes: the count's fingerprint, and the SHA-256 of the file. */
export interface Closed {
  fingerprint: string
  sha256: string
}

/** Each then costs under half as much as alone. */
const CHECKED_TOGETHER = 48

export class Collector {
  readonly view: PollView
  /** Why a new response is turned away. Undefined while the poll is open. */
  barrier?: () => Refusal = () => new Refusal('NOT_OPEN', 'the poll has not opened yet')

  private readonly journal: Journal
  private readonly checks: Batches<object, Awaited<ReturnType<typeof checkResponses>>[number]>
  /** These three know only what is safely on disk. */
  private readonly receiptByRespondent = new Map<string, string>()
  private readonly receipts = new Set<string>()
  private readonly countByGroup = new Map<string | null, number>()
  /** By respondent, the response that is being checked or written. */
  private readonly underWay = new Map<string, Promise<unknown>>()
  /** Whether some count whose proofs an earlier process checked. */
  private hasUncheckedLines = false
  /** The lines that were found at the start, and are no response or a second one. */
  private readonly skipped = new Set<number>()
  private count?: ClosedCount

  /** `poll` is the document's text. */
  constructor(
    readonly poll: string,
    private readonly path: string,
    private readonly services: Services,
  ) {
    this.view = readPoll(poll)
    this.journal = new Journal(path, services.lock)
    const { pool } = services
    // One more than there are workers, so that none waits for this thread.
    this.checks = new Batches(pool.workers + 1, CHECKED_TOGETHER, (all) =>
      checkResponses(poll, all, { pool }),
    )
  }

  /** Learns who has answered, from hashes alone: every proof was checked before it was stored. */
  async load(closed: Closed | null): Promise<void> {
    if (!closed) await this.journal.mend()
    for await (const { number, text } of linesOf(this.journal.readAndSeal())) {
      const stored = this.readLine(text)
      if (!stored || this.receiptByRespondent.has(stored.respondent)) this.skipped.add(number)
      else this.note(stored)
    }
    this.hasUncheckedLines = this.counted > 0
    if (closed && (closed.sha256 !== this.journal.sha256 || closed.fingerprint !== this.fingerprint())) {
      throw new Changed('it has changed since the poll closed')
    }
    if (this.skipped.size > 0) {
      const [first] = this.skipped
      this.services.warn(`Lines of ${this.path} that do not count: ${this.skipped.size}, from line ${first}.`)
    }
    this.barrier = closed ? hasClosed : undefined
  }

  get counted(): number {
    return this.receipts.size
  }

  get turnout(): PollStatus['groups'] {
    return this.view.groups.map((group) => ({ ...group, counted: this.countByGroup.get(group.name) ?? 0 }))
  }

  has(receipt: string): boolean {
    return this.receipts.has(receipt)
  }

  receiptOf(respondent: string): string | undefined {
    return this.receiptByRespondent.get(respondent)
  }

  /** Gives the response's receipt, once it is on disk. The same response, sent again, gets it again. */
  async add(response: object): Promise<string> {
    const { respondent } = respondentOf(this.poll, response)
    // One invitation has one place in the queue, however often it is sent.
    while (this.underWay.has(respondent)) await this.underWay.get(respondent)
    const first = this.receiptOf(respondent)
    if (first) {
      if (readStoredResponse(this.poll, response).receipt === first) return first
      throw new Refusal('DUPLICATE_RESPONSE', 'this invitation has been used for another response', first)
    }
    if (this.barrier) throw this.barrier()
    const stored = this.services.queue.run(() => this.store(response))
    const settled = stored.catch(() => {}).then(() => this.underWay.delete(respondent))
    this.underWay.set(respondent, settled)
    return stored
  }

  private async store(response: object): Promise<string> {
    const checked = unlessRefused(await this.checks.add(response))
    await this.journal.append(checked.line)
    this.note(checked)
    return checked.receipt
  }

  /** Runs `end` once the queue is drained. If it fails, the poll goes on as it was: so meanwhile, senders only wait. */
  async stopFor(end: () => Promise<void>): Promise<void> {
    const { barrier } = this
    this.barrier = busy
    try {
      await Promise.all(this.underWay.values())
      await end()
      this.barrier = hasClosed
    } catch (error) {
      this.barrier = barrier
      throw error
    }
  }

  /**
   * Counts the file, which must hold just what was confirmed. Lines from before this process started have their proofs
   * checked again: a fingerprint that covered a damaged one would match no trustee's, and closing is final.
   */
  async countForClosing(): Promise<Closed> {
    const { minimum } = this.view
    if (this.counted < minimum) {
      throw new Refusal(
        'TOO_FEW_RESPONSES',
        `a result needs ${minimum} responses, and there are ${this.counted}`,
      )
    }
    await this.journal.takeBack()
    this.count = await this.countFile(this.journal.readAndSeal(), this.hasUncheckedLines)
    return { fingerprint: this.fingerprint(), sha256: this.journal.sha256 as string }
  }

  /** After closing. Calls must take turns. */
  async closedCount(): Promise<ClosedCount> {
    this.count ??= await this.countFile(this.journal.readSealed(), false)
    return this.count
  }

  /** After closing. It reads the file twice, so that a change is refused outright and not in mid-download. */
  async record(): Promise<{ size: number; bytes: AsyncIterable<Uint8Array> }> {
    let size = 0
    for await (const block of this.journal.readSealed()) size += block.length
    return { size, bytes: this.journal.readSealed() }
  }

  private async countFile(bytes: AsyncIterable<Uint8Array>, checkProofs: boolean): Promise<ClosedCount> {
    const { pool } = this.services
    const file = readResponses(bytes)
    const closed = await closePoll(
      this.poll,
      file,
      checkProofs ? { pool } : { pool, checkedBefore: true },
    ).catch((error) => {
      // There were enough.
      throw error.code === 'TOO_FEW_RESPONSES' ? new Changed('responses are missing or damaged') : error
    })
    if (closed.count.fingerprint === this.fingerprint()) return closed
    const damaged = file.withLines(closed.count.rejected).find(({ line }) => !this.skipped.has(line))
    throw new Changed(damaged ? `line ${damaged.line} is damaged` : 'it does not hold what was confirmed')
  }

  private fingerprint(): string {
    return fingerprintOf(this.view.digest, this.receipts)
  }

  private readLine(text: string): CheckedResponse | undefined {
    try {
      return readStoredResponse(this.poll, text)
    } catch (error) {
      if (error instanceof ZerokError) return undefined
      throw error
    }
  }

  private note({ respondent, group, receipt }: CheckedResponse): void {
    this.receiptByRespondent.set(respondent, receipt)
    this.receipts.add(receipt)
    this.countByGroup.set(group, (this.countByGroup.get(group) ?? 0) + 1)
  }
}

const hasClosed = (): Refusal => new Refusal('CLOSED', 'the poll has closed')
