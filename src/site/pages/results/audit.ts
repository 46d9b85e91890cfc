// Checks a poll's record in this browser. Of the server's word, only the names of its files are used.
import { ZerokError } from '../../../errors.js'
import { closePoll } from '../../../poll/closed-count.js'
import { countResponses } from '../../../poll/count.js'
import { openClosed } from '../../../poll/open.js'
import type { Count } from '../../../poll/tally.js'
import type { Rejection } from '../../../trustees/check-part.js'
import type { PollStatus, Result } from '../../protocol.js'
import { type LoadedPoll, trusteesOf } from '../common/public-page.js'
import { countRecord, validApprovals } from '../common/record.js'
import { fileText } from '../common/server.js'

/** A way in which the site has been shown to be wrong. */
export type Fault =
  | { code: 'otherCount' | 'falseParts'; trustees: string[] }
  | { code: 'otherTurnout' | 'tooFewApprovals' | 'tooFewParts' | 'falseResult' }

export interface Findings {
  count: Count
  /** The trustees who have signed this very count. */
  approvedBy: string[]
  faults: Fault[]
  /** What the record comes to, if it was opened. */
  result?: Result
}

export interface Watcher {
  signal: AbortSignal
  onProgress: (done: number) => void
}

export const filesOf = ({ files }: PollStatus, kind: 'approval' | 'part'): string[] =>
  files.filter((file) => new RegExp(`^${kind}-\\d+\\.json$`).test(file))

function download(
  { id, status }: LoadedPoll,
  kind: 'approval' | 'part',
  signal: AbortSignal,
): Promise<string[]> {
  return Promise.all(filesOf(status, kind).map((file) => fileText({ poll: id, signal }, file)))
}

const differ = (one: unknown, other: unknown): boolean => JSON.stringify(one) !== JSON.stringify(other)

/** Holds a count against what the trustees have signed, and against what the site says. */
function judge({ poll, view, status }: LoadedPoll, count: Count, approvals: string[]): Findings {
  const valid = validApprovals(poll, approvals)
  const signers = (isOurs: boolean) =>
    trusteesOf(view).filter((_, i) =>
      valid.some(
        ({ trustee, fingerprint }) => trustee === i + 1 && (fingerprint === count.fingerprint) === isOurs,
      ),
    )
  const [approvedBy, others] = [signers(true), signers(false)]
  const turnoutOf = ({ fingerprint, counted, groups }: Count | PollStatus) => [
    fingerprint,
    counted,
    groups.map(({ name, invited, counted }) => [name, invited, counted]),
  ]
  const faults: Fault[] = []
  if (others.length > 0) faults.push({ code: 'otherCount', trustees: others })
  else if (differ(turnoutOf(count), turnoutOf(status))) faults.push({ code: 'otherTurnout' })
  else if (status.stage !== 'approving' && approvedBy.length < view.approvals)
    faults.push({ code: 'tooFewApprovals' })
  return { count, approvedBy, faults }
}

/** Counts the responses of a poll that has closed. */
export async function recount(loaded: LoadedPoll, { signal, onProgress }: Watcher): Promise<Findings> {
  const approvals = await download(loaded, 'approval', signal)
  const count = await countRecord({ poll: loaded.id, signal }, onProgress, (responses, long) =>
    countResponses(loaded.poll, responses, long),
  )
  return judge(loaded, count, approvals)
}

/** Counts the responses, checks the trustees' parts, and compares what they come to with the `published` result. */
export async function audit(
  loaded: LoadedPoll,
  published: Result,
  { signal, onProgress }: Watcher,
): Promise<Findings> {
  const [approvals, parts] = await Promise.all([
    download(loaded, 'approval', signal),
    download(loaded, 'part', signal),
  ])
  return countRecord({ poll: loaded.id, signal }, onProgress, async (responses, long) => {
    const closed = await closePoll(loaded.poll, responses, long).catch(
      only<{ count: Count }>('TOO_FEW_RESPONSES'),
    )
    const findings = judge(loaded, closed.count, approvals)
    const { faults } = findings
    if (closed instanceof ZerokError && faults.length === 0) faults.push({ code: 'tooFewParts' })
    if (closed instanceof ZerokError || faults.length > 0) return findings

    const opened = await openClosed(closed, parts, { signal, pool: long.pool }).catch(
      only<{ rejected: Rejection[] }>('TOO_FEW_PARTS'),
    )
    const rejected = 'rejectedParts' in opened ? opened.rejectedParts : opened.rejected
    const files = rejected.map(({ index }) => filesOf(loaded.status, 'part')[index])
    const trustees = trusteesOf(loaded.view).filter((_, i) => files.includes(`part-${i + 1}.json`))
    if (trustees.length > 0) faults.push({ code: 'falseParts', trustees })
    if (opened instanceof ZerokError) return { ...findings, faults: [...faults, { code: 'tooFewParts' }] }

    const figuresOf = ({ fingerprint, counted, answers, groups }: Result) => [
      fingerprint,
      counted,
      answers,
      groups,
    ]
    if (differ(figuresOf(opened), figuresOf(Object(published)))) faults.push({ code: 'falseResult' })
    return { ...findings, result: opened }
  })
}

/** For `catch`: gives the library's error with this code, and throws any other. */
function only<Details>(code: ZerokError['code']): (error: unknown) => ZerokError & Details {
  return (error) => {
    if (error instanceof ZerokError && error.code === code) return error as ZerokError & Details
    throw error
  }
}
