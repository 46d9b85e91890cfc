// The trustees of a poll of version 1, who hold shares of a dealer's key. Their parts are those of private sums.
import type { Fields } from '../../arguments/values.js'
import { equalBytes } from '../../encoding/bytes.js'
import { hexToBytes } from '../../encoding/hex.js'
import { ZerokError } from '../../errors.js'
import { type CheckedParts, checkParts, type Rejection } from '../../trustees/check-part.js'
import { combine } from '../../trustees/combine.js'
import { type Board, readShare } from '../../trustees/committee.js'
import { makeApproval, makePart } from '../../trustees/make-part.js'
import { approvalOf, type Part, type Target } from '../../trustees/part-format.js'
import type { Job } from '../../work/jobs.js'
import type { Refusal } from '../ballot.js'
import type { ClosedCount } from '../closed-count.js'
import {
  type Holder,
  type Kind,
  readItem,
  requireFingerprint,
  type Trustees,
  tooFew,
} from '../from-trustees.js'
import { readSlots } from '../layout.js'
import { isRefusal, refusalOf } from '../response.js'
import type { Opened } from '../totals.js'

/** A trustee's word that this count is the one to open, as plain JSON. It decrypts nothing. */
export interface Approval extends Omit<Part, 'powers'> {
  fingerprint: string
}

/** A trustee's step towards decrypting a count, with its proof, as plain JSON. */
export interface PollPart extends Part {
  fingerprint: string
  /** Only a part of version 2 has this. */
  comeBack?: boolean
}

export class DealtTrustees implements Trustees {
  constructor(private readonly board: Board) {}

  holderOf(share: unknown): Holder {
    const holding = readShare(share)
    if (!equalBytes(holding.board.digest, this.board.digest)) {
      throw new ZerokError('WRONG_KEY', "the share is of another committee than the poll's")
    }
    return {
      *approve(fingerprint): Job<Approval> {
        const { trustee, proof } = yield* makeApproval(holding, hexToBytes(fingerprint))
        return { v: 1, fingerprint, trustee, proof }
      },
      *decrypt(closed): Job<PollPart> {
        const { trustee, powers, proof } = yield* makePart(holding, targetOf(closed))
        return { v: 1, fingerprint: closed.count.fingerprint, trustee, powers, proof }
      },
    }
  }

  *checkApprovals(fingerprint: string, list: unknown[]): Job<{ approvers: number; rejected: Rejection[] }> {
    const { accepted, rejected } = yield* this.check(
      'approval',
      fingerprint,
      approvalOf(hexToBytes(fingerprint)),
      list,
    )
    return { approvers: accepted.size, rejected }
  }

  *open(closed: ClosedCount, parts: unknown[]): Job<{ opened: Opened; rejected: Rejection[] }> {
    const { threshold } = this.board
    const { accepted, rejected } = yield* this.check(
      'part',
      closed.count.fingerprint,
      targetOf(closed),
      parts,
    )
    if (accepted.size < threshold) throw tooFew('part', threshold, accepted.size, rejected)
    const plaintexts = yield* combine(this.board, [...accepted].slice(0, threshold))
    const { slots, length } = closed.poll.ballot.layout.open
    const sections = closed.sections.map(({ counted }) =>
      readSlots(slots, plaintexts.splice(0, length), counted),
    )
    return { opened: { sections, guards: [] }, rejected }
  }

  private *check(kind: Kind, fingerprint: string, target: Target, list: unknown[]): Job<CheckedParts> {
    // An element takes under 3L characters, which leaves room for any indentation.
    const longest = (target.ciphers.length + 8) * (3 * this.board.group.length + 256)
    const items = list.map((item): { part: Fields } | Refusal => {
      try {
        const fields = readItem(item, kind, 1, longest)
        requireFingerprint(fields, kind, fingerprint)
        return { part: { v: 1, trustee: fields.trustee, powers: fields.powers ?? [], proof: fields.proof } }
      } catch (error) {
        return refusalOf(error, `the ${kind}`)
      }
    })
    const parts = items.map((item) => (isRefusal(item) ? null : item.part))
    const { accepted, rejected } = yield* checkParts(this.board, target, parts)
    const withReason = (rejection: Rejection): Rejection => {
      const item = items[rejection.index]
      return isRefusal(item) ? { ...rejection, ...item } : rejection
    }
    return { accepted, rejected: rejected.map(withReason) }
  }
}

/** The ciphers of each section's sum, one section after another. */
function targetOf({ count, sections }: ClosedCount): Target {
  return {
    label: 'poll-part',
    bytes: hexToBytes(count.fingerprint),
    ciphers: sections.flatMap(({ sums }) => sums),
  }
}
