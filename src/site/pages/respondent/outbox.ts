// An encrypted response on its way. It is kept on the device, so that a reload sends that one and makes no other.
import { makeResponse, prepareResponse, type Responded } from '../../../poll/respond.js'
import type { Answers, Version } from '../../../poll/types.js'
import { runCall } from '../../../work/call.js'
import { call, ServerError } from '../common/server.js'

export type Encrypted = Responded<Version>

/** In slices on the page's own thread: a worker would be a second copy of the library to download. */
export function encrypt(poll: string, answers: Answers, code: string): Promise<Encrypted> {
  return runCall({}, (work) => work.here(makeResponse(prepareResponse(poll, answers, code))))
}

/** The response is dropped once it is confirmed, or a computer that many share would fill up. */
type Kept = Encrypted | { receipt: string; response?: undefined }

const keyOf = (respondent: string) => `zerok-response/${respondent}`

/** Where a browser refuses storage, a response is still sent, and lasts as long as the page. */
export function keep(respondent: string, entry: Kept | undefined): void {
  try {
    if (entry) localStorage.setItem(keyOf(respondent), JSON.stringify(entry))
    else localStorage.removeItem(keyOf(respondent))
  } catch {}
}

export function kept(respondent: string): Kept | undefined {
  try {
    return JSON.parse(localStorage.getItem(keyOf(respondent)) ?? '')
  } catch {
    return undefined
  }
}

const ATTEMPT_MS = 90_000
const LONGEST_PAUSE_SECONDS = 30
/** After these, the same response may yet be stored. */
const PASSING = ['OFFLINE', 'BUSY', 'NOT_STORED', 'TOO_SLOW', 'SERVER_ERROR']

/** A pause between two attempts. Unless the server asked for it, `skip` ends it. */
export interface Pause {
  skip?: () => void
}

/** Sends until the server gives a receipt, or throws its final refusal. */
export async function deliver(
  poll: string,
  { response, receipt }: Encrypted,
  onPause: (pause: Pause) => void,
): Promise<string> {
  // Up to half as long again, so that those who were turned away together do not come back together.
  const spread = 1 + Number.parseInt(receipt.slice(0, 2), 16) / 512
  for (let seconds = 1; ; seconds = Math.min(2 * seconds, LONGEST_PAUSE_SECONDS)) {
    const signal = AbortSignal.timeout(ATTEMPT_MS)
    try {
      return (await call('respond', { poll, signal }, response)).receipt
    } catch (error) {
      if (error instanceof ServerError && !PASSING.includes(error.code)) throw error
      const asked = error instanceof ServerError ? error.details.retryAfter : undefined
      await new Promise<void>((resume) => {
        setTimeout(resume, 1000 * spread * (asked ?? seconds))
        onPause(asked ? {} : { skip: resume })
      })
    }
  }
}
