// What trustees hand in after closing: approvals, then parts, and the result that these give.
import { join } from 'node:path'
import { openClosed } from '../../poll/open.js'
import { type PartsReview, type PollPartV2, reviewParts } from '../../poll/own-keys/parts.js'
import { checkApproval } from '../../poll/own-keys/trustees.js'
import type { Result, Stage, TrusteeStatus } from '../protocol.js'
import type { Collector } from './collector.js'
import { readIfThere, writeJson } from './disk.js'
import { Refusal } from './refusal.js'
import type { Services } from './services.js'

const approvalFile = (trustee: number): string => `approval-${trustee}.json`
const partFile = (trustee: number): string => `part-${trustee}.json`
const RESULT_FILE = 'result.json'

type Rounds = TrusteeStatus['rounds']

/** Trustees count from 1, as in the committee. Calls that change anything must take turns. */
export class Opening {
  result?: Result
  private readonly approved = new Set<number>()
  private readonly rounds = new Map<number, Rounds>()

  constructor(
    private readonly folder: string,
    private readonly collector: Collector,
    private readonly fingerprint: string,
    private readonly services: Services,
  ) {}

  /** The files alone say how far it has come, so no crash can leave two accounts of that. */
  async load(): Promise<void> {
    for (let trustee = 1; trustee <= this.collector.view.trustees; trustee++) {
      if (await readIfThere(this.at(approvalFile(trustee)))) this.approved.add(trustee)
      const part = await readIfThere<PollPartV2>(this.at(partFile(trustee)))
      if (part) this.rounds.set(trustee, part.rounds.length as Rounds)
    }
    this.result = await readIfThere(this.at(RESULT_FILE))
  }

  get stage(): Stage {
    if (this.result) return 'done'
    return this.approved.size < this.collector.view.approvals ? 'approving' : 'decrypting'
  }

  get round(): 1 | 2 | null {
    if (this.stage !== 'decrypting') return null
    return this.rounds.size < this.collector.view.threshold ? 1 : 2
  }

  get files(): string[] {
    const inOrder = (trustees: Iterable<number>): number[] => [...trustees].sort((a, b) => a - b)
    return [...inOrder(this.approved).map(approvalFile), ...inOrder(this.rounds.keys()).map(partFile)]
  }

  progressOf(trustee: number): Pick<TrusteeStatus, 'approved' | 'rounds'> {
    return { approved: this.approved.has(trustee), rounds: this.rounds.get(trustee) ?? 0 }
  }

  async approve(trustee: number, given: object): Promise<void> {
    const approval = checkApproval(this.collector.poll, given)
    requireOwn(approval, trustee, 'approval')
    if (approval.fingerprint !== this.fingerprint) {
      throw new Refusal(
        'WRONG_COUNT',
        'the approval is of other responses than those that the poll closed with',
      )
    }
    if (this.approved.has(trustee)) return
    await writeJson(this.at(approvalFile(trustee)), approval)
    this.approved.add(trustee)
  }

  async addPart(trustee: number, given: object): Promise<void> {
    const { pool } = this.services
    const others = await this.storedParts(trustee)
    const review = await reviewParts(await this.collector.closedCount(), [given, ...others], { pool })
    const fault = review.rejected.find(({ index }) => index === 0)
    if (fault) throw new Refusal(fault.code, fault.message)
    const part = review.good[0] as PollPartV2
    requireOwn(part, trustee, 'part')
    if (part.rounds.length <= this.progressOf(trustee).rounds) return this.finish()

    await writeJson(this.at(partFile(trustee)), part)
    try {
      if (this.isEnough(review)) await this.open([part, ...others])
    } finally {
      // Not before the result, or pages would ask for a round that nobody needs.
      this.rounds.set(trustee, part.rounds.length as Rounds)
    }
  }

  /** Gives the result its file, if a crash or a full disk came between the last part and that. */
  async finish(): Promise<void> {
    if (this.round !== 2) return
    const { pool } = this.services
    const parts = await this.storedParts()
    if (this.isEnough(await reviewParts(await this.collector.closedCount(), parts, { pool })))
      await this.open(parts)
  }

  private isEnough({ rounds, roundsNeeded }: PartsReview): boolean {
    return roundsNeeded !== undefined && rounds[roundsNeeded - 1]?.length >= this.collector.view.threshold
  }

  private async open(parts: PollPartV2[]): Promise<void> {
    if (this.result) return
    const result = await openClosed(await this.collector.closedCount(), parts, { pool: this.services.pool })
    await writeJson(this.at(RESULT_FILE), result)
    this.result = result
  }

  private async storedParts(except?: number): Promise<PollPartV2[]> {
    const trustees = [...this.rounds.keys()].filter((trustee) => trustee !== except)
    const parts = await Promise.all(trustees.map((each) => readIfThere<PollPartV2>(this.at(partFile(each)))))
    return parts.filter((part) => part !== undefined)
  }

  private at(name: string): string {
    return join(this.folder, name)
  }
}

function requireOwn(document: { trustee: number }, trustee: number, what: string): void {
  if (document.trustee === trustee) return
  throw new Refusal(
    'WRONG_TRUSTEE',
    `the ${what} is trustee ${document.trustee}'s, and this link is trustee ${trustee}'s`,
  )
}
