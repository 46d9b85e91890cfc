// The trustees of a poll of version 2, who each hold their own key. An approval is a certificate under that key.
import { within } from '../../arguments/kinds.js'
import { readCount } from '../../arguments/values.js'
import { MessageCheck, SecretCheck } from '../../certificate/check.js'
import { type Certificate, encodeCertificate } from '../../certificate/format.js'
import { issuerOf } from '../../certificate/issuer.js'
import { ZerokError } from '../../errors.js'
import { digestOf } from '../../message/digest.js'
import { eachHolds } from '../../proofs/equations.js'
import { contextOf } from '../../proofs/options.js'
import type { Rejection } from '../../trustees/check-part.js'
import type { Job } from '../../work/jobs.js'
import type { ClosedCount } from '../closed-count.js'
import { loadPoll } from '../document.js'
import { type Holder, readItem, requireFingerprint, type Trustees } from '../from-trustees.js'
import { refusalOf } from '../response.js'
import { readFingerprint } from '../tally.js'
import type { Opened } from '../totals.js'
import type { AnyPoll } from '../types.js'
import { type OwnKeys, ownKeysOf } from './committee.js'
import { identify, readPrivateKey } from './keys.js'
import { makePart, openParts } from './parts.js'

/** A trustee's word that this count is the one to open, as plain JSON. It decrypts nothing. */
export interface ApprovalV2 {
  v: 2
  fingerprint: string
  /** The trustee's number, from 1. */
  trustee: number
  certificate: Certificate
}

/** Far more than an approval takes, so that a part in its place is named as one. */
const LONGEST_APPROVAL = 1 << 20

const context = (): Uint8Array => contextOf({ context: 'poll-approval' })

export class OwnTrustees implements Trustees {
  constructor(private readonly committee: OwnKeys) {}

  holderOf(privateKey: unknown): Holder {
    const { name, factors } = readPrivateKey(privateKey)
    const trustee = 1 + this.committee.members.findIndex(({ group }) => group.n === factors.group.n)
    if (trustee === 0) {
      const { keyId } = identify({ name, group: factors.group })
      const key = `the private key of ${JSON.stringify(name)}, with the id ${keyId}`
      throw new ZerokError('WRONG_KEY', `${key}, is not that of any trustee of this poll`)
    }
    return {
      *approve(fingerprint): Job<ApprovalV2> {
        yield
        const certificate = issuerOf(factors).certify(digestOf(fingerprint), context(), false)
        return { v: 2, fingerprint, trustee, certificate }
      },
      decrypt: (closed, parts) => makePart(closed, { trustee, factors }, parts),
    }
  }

  *checkApprovals(fingerprint: string, list: unknown[]): Job<{ approvers: number; rejected: Rejection[] }> {
    const approvers = new Set<unknown>()
    const rejected: Rejection[] = []
    for (const [index, item] of list.entries()) {
      yield
      try {
        const fields = readItem(item, 'approval', 2, LONGEST_APPROVAL)
        requireFingerprint(fields, 'approval', fingerprint)
        if (approvers.has(fields.trustee)) {
          throw new ZerokError(
            'DUPLICATE_RESPONSE',
            `trustee ${fields.trustee} already has an approval that passed`,
          )
        }
        approvers.add(requireValid(this.committee, fields).trustee)
      } catch (error) {
        rejected.push({ index, ...refusalOf(error, 'the approval') })
      }
    }
    return { approvers: approvers.size, rejected }
  }

  open(closed: ClosedCount, parts: unknown[]): Job<{ opened: Opened; rejected: Rejection[] }> {
    return openParts(closed, parts)
  }
}

/** An approval of whichever count it names, in our own spelling. It throws unless a trustee of the poll made it. */
export function checkApproval(poll: AnyPoll, approval: unknown): ApprovalV2 {
  return requireValid(ownKeysOf(loadPoll(poll)), readItem(approval, 'approval', 2, LONGEST_APPROVAL))
}

function requireValid({ members }: OwnKeys, fields: ReturnType<typeof readItem>): ApprovalV2 {
  const malformed = <T>(read: () => T): T => within('the approval is damaged', read, 'MALFORMED')
  const fingerprint = malformed(() => readFingerprint(fields.fingerprint))
  const trustee = malformed(() => readCount(fields.trustee, 'trustee', members.length))
  const { name, group } = members[trustee - 1]
  const approval = `the approval in the name of ${JSON.stringify(name)}`
  const secret = within(approval, () => new SecretCheck(group, fields.certificate, context()))
  const { equations } = within(approval, () => new MessageCheck(secret, fingerprint, undefined))
  if (!eachHolds(group, equations)) {
    throw new ZerokError('BAD_PROOF', `${approval} fails: it was made for something else, or was changed`)
  }
  return { v: 2, fingerprint, trustee, certificate: encodeCertificate(group, secret.certificate) }
}
