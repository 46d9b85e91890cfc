// All that passes between the poll site's pages and its server. Both sides are built from this file.
//
// The pages are static files in dist/site/, served gzipped: organiser.html, form.html, results.html and trustee.html,
// at the addresses in `links`. Every other file there is served at its own path (dist/site/form.js at /form.js), so
// pages name their assets from the root. The site always has a whole origin to itself.
//
// Their policy allows scripts, styles, images (also data:) and requests of this origin, WebAssembly, and workers from
// a blob. An inline <script> or <style> element is allowed by its hash. Attributes that hold a style or a handler are
// not, and no form can be submitted.
import type { ErrorCode } from '../errors.js'
import type { PollResult } from '../poll/open.js'
import type { Questions } from '../poll/types.js'

// Links

/** `origin` is `Site.origin`. What follows a `#` never reaches the server. */
export const links = {
  organiser: (origin: string, token: string): string => `${origin}/#${token}`,
  trustee: (origin: string, poll: string, token: string): string => `${origin}/p/${poll}/trustee#${token}`,
  /** An invitation is this, `#` and a code. The form is also served where a mail program has made the `#` a `%23`. */
  form: (origin: string, poll: string): string => `${origin}/p/${poll}`,
  results: (origin: string, poll: string): string => `${origin}/p/${poll}/results`,
}

/** The parts of a link to one of a poll's pages. `secret` is a trustee's token, a code as it was written, or empty. */
export function readLink(link: string): { origin: string; poll: string; secret: string } | undefined {
  const match = /^(https?:\/\/[^/?#]+)\/p\/([0-9a-f]{32})\b.*?(?:(?:#|%(?:25)*23)(.*))?$/.exec(link.trim())
  return match ? { origin: match[1], poll: match[2], secret: match[3] ?? '' } : undefined
}

// What the server says of itself and of a poll

export interface Site {
  /** What links start with, such as `https://poll.example.org`. */
  origin: string
  /** It was given no public address, or a loopback one: its links work on this computer alone. */
  localOnly: boolean
  /** It is reached by plain http beyond loopback. A page also warns wherever `isSecureContext` is false. */
  plainHttp: boolean
  /** It is a rehearsal, and keeps no secret. */
  demo: boolean
}

/**
 * - `draft`: the organiser writes questions and names trustees, who send their keys.
 * - `confirming`: the poll exists and its keys are fixed. Trustees confirm it. Discarding it leads back to `draft`.
 * - `open`: it takes responses.
 * - `approving`: it has closed for good, and its record is served.
 * - `decrypting`: enough trustees have approved.
 * - `done`: the result is out.
 */
export type Stage = 'draft' | 'confirming' | 'open' | 'approving' | 'decrypting' | 'done'

export interface TrusteeStatus {
  /** Names this trustee in routes. It never changes, while the position in the list may during `draft`. */
  seat: number
  name: string
  /** Null until the key has come. */
  keyId: string | null
  confirmed: boolean
  approved: boolean
  /** How many rounds this trustee's stored part has. */
  rounds: 0 | 1 | 2
}

/** The server's word. Whatever matters to a trustee or an auditor, they work out from the record. */
export interface PollStatus {
  site: Site
  /** The poll's address on this site: 32 random hex digits. */
  id: string
  stage: Stage
  /** The poll's, or else the draft's. */
  title: string
  /** A day, as `2031-05-17`. It is only shown: the organiser closes. */
  closingDate: string | null
  /** In the committee's order: `trustees[i - 1]` is trustee i. */
  trustees: TrusteeStatus[]
  /** Null in `draft`. */
  terms: { digest: string; threshold: number; approvals: number; minimum: number; invited: number } | null
  counted: number
  /** Empty unless people were invited by group. */
  groups: { name: string; invited: number; counted: number }[]
  /** Null until it has closed. */
  fingerprint: string | null
  /** The round that needs parts: 2 once round one is complete, if there is a second. Null unless `decrypting`. */
  round: 1 | 2 | null
  /** What `file` serves now: poll.json, and after closing responses.jsonl, approval-N.json and part-N.json. */
  files: string[]
  /** Its files were changed or cannot be read, so only `deletePoll` works until the host restores them. */
  damaged: boolean
}

export type Result = PollResult<Questions, 2>

/** The editor's work. The server reads only the title, which may be empty. */
export interface Draft {
  title: string
  content: unknown
}

// Routes

/** The organiser and trustees send the token of their link, as `Authorization: Bearer TOKEN`. */
export type Role = 'anyone' | 'organiser' | 'trustee'

/** Method, path and role. The trustee's routes, and every GET for anyone, allow requests from any origin. */
export const ROUTES = {
  site: ['GET', '/api/site', 'anyone'],
  status: ['GET', '/api/polls/:poll', 'anyone'],
  file: ['GET', '/api/polls/:poll/record/:file', 'anyone'],
  result: ['GET', '/api/polls/:poll/result', 'anyone'],
  // These two are POSTs so that no proxy logs what is looked up.
  invitation: ['POST', '/api/polls/:poll/invitation', 'anyone'],
  receipt: ['POST', '/api/polls/:poll/receipt', 'anyone'],
  respond: ['POST', '/api/polls/:poll/responses', 'anyone'],

  listPolls: ['GET', '/api/polls', 'organiser'],
  newPoll: ['POST', '/api/polls', 'organiser'],
  deletePoll: ['DELETE', '/api/polls/:poll', 'organiser'],
  draft: ['GET', '/api/polls/:poll/draft', 'organiser'],
  saveDraft: ['PUT', '/api/polls/:poll/draft', 'organiser'],
  setClosingDate: ['PUT', '/api/polls/:poll/closing-date', 'organiser'],
  addTrustee: ['POST', '/api/polls/:poll/trustees', 'organiser'],
  removeTrustee: ['DELETE', '/api/polls/:poll/trustees/:seat', 'organiser'],
  replaceToken: ['POST', '/api/polls/:poll/trustees/:seat/token', 'organiser'],
  keys: ['GET', '/api/polls/:poll/keys', 'organiser'],
  upload: ['PUT', '/api/polls/:poll/document', 'organiser'],
  discard: ['DELETE', '/api/polls/:poll/document', 'organiser'],
  open: ['POST', '/api/polls/:poll/open', 'organiser'],
  close: ['POST', '/api/polls/:poll/close', 'organiser'],

  trustee: ['GET', '/api/polls/:poll/trustee', 'trustee'],
  sendKey: ['PUT', '/api/polls/:poll/trustee/key', 'trustee'],
  confirm: ['PUT', '/api/polls/:poll/trustee/confirmation', 'trustee'],
  approve: ['PUT', '/api/polls/:poll/trustee/approval', 'trustee'],
  sendPart: ['PUT', '/api/polls/:poll/trustee/part', 'trustee'],
} as const satisfies Record<string, readonly [string, string, Role]>

export type RouteName = keyof typeof ROUTES

export function pathOf(
  route: RouteName,
  values: { poll?: string; seat?: number; file?: string } = {},
): string {
  return ROUTES[route][1].replace(/:(poll|seat|file)/g, (_, name: keyof typeof values) => `${values[name]}`)
}

interface Exchange<Body, Answer> {
  body: Body
  answer: Answer
}

/** One of the library's documents, as it made it. */
type Document = object

/**
 * Each route's JSON body and its answer, which comes with the status 200. A comment gives the stages in which the
 * route works (in any other: WRONG_STAGE) and its own refusals. All but `newPoll`, `addTrustee` and `replaceToken` are
 * safe to repeat after a lost connection. To delete or remove a second time gives NOT_FOUND.
 */
export interface Api {
  site: Exchange<undefined, Site>
  status: Exchange<undefined, PollStatus>
  /** The bytes of one of `PollStatus.files`, as a download that `poll open` takes. NOT_FOUND, RECORD_CHANGED. */
  file: Exchange<undefined, unknown>
  /** `done`. */
  result: Exchange<undefined, Result>
  /** Not `draft`. `respondent` is from `checkCode`. The receipt is null while the invitation is unused. NOT_INVITED. */
  invitation: Exchange<{ respondent: string }, { receipt: string | null }>
  /** Not `draft`. */
  receipt: Exchange<{ receipt: string }, { stored: boolean }>
  /**
   * It answers once the response is on disk. The same response gets its receipt again, even after closing. NOT_OPEN,
   * CLOSED, DUPLICATE_RESPONSE (with the first one's `receipt`), WRONG_POLL, NOT_INVITED, MALFORMED, BAD_PROOF.
   */
  respond: Exchange<Document, { receipt: string }>

  /** The newest first. */
  listPolls: Exchange<undefined, { site: Site; polls: PollStatus[] }>
  newPoll: Exchange<Draft, PollStatus>
  /** With all its files. */
  deletePoll: Exchange<undefined, { deleted: true }>
  /** It outlives `upload`, for the sake of `discard`. */
  draft: Exchange<undefined, Draft>
  /** `draft`. */
  saveDraft: Exchange<Draft, PollStatus>
  /** Until it has closed. */
  setClosingDate: Exchange<{ closingDate: string | null }, PollStatus>
  /** `draft`. The server keeps only the token's hash, so it cannot give the token again. NAME_TAKEN, INVALID_POLL. */
  addTrustee: Exchange<{ name: string }, { seat: number; token: string; status: PollStatus }>
  /** `draft`. With their key. */
  removeTrustee: Exchange<undefined, PollStatus>
  /** The old link stops working, and nothing else changes. */
  replaceToken: Exchange<undefined, { token: string }>
  /** The public keys with their proofs, in the trustees' order, for `createCommittee`. Null where none has come. */
  keys: Exchange<undefined, { keys: (Document | null)[] }>
  /**
   * `draft`. The poll, whose committee must be exactly `keys`, in order (else WRONG_COMMITTEE). UNSUPPORTED for a poll
   * of version 1 or for anyone, INVALID_POLL.
   */
  upload: Exchange<Document, PollStatus>
  /** `confirming`. Confirmations go with the poll. Keys, links and the draft stay. */
  discard: Exchange<undefined, PollStatus>
  /**
   * `confirming`. The page first runs `checkCode` on a saved invitation that the organiser enters, and sends the digest
   * of the poll that it fits: never the code. WRONG_POLL, NOT_CONFIRMED.
   */
  open: Exchange<{ digest: string }, PollStatus>
  /** `open`. It answers once the queue is drained. After TOO_FEW_RESPONSES, the poll is still open. */
  close: Exchange<undefined, PollStatus>

  /** `seat` is that of the token. */
  trustee: Exchange<undefined, { seat: number; status: PollStatus }>
  /**
   * `draft`. A public key with this trustee's name (else WRONG_NAME), which replaces any that they sent before.
   * KEY_TAKEN if another trustee has it, and whatever `checkTrusteeKey` throws.
   */
  sendKey: Exchange<Document, PollStatus>
  /** `confirming`. The digest that the trustee's page computed. WRONG_POLL. */
  confirm: Exchange<{ digest: string }, PollStatus>
  /** After closing. WRONG_TRUSTEE, WRONG_COUNT, and whatever makes an approval invalid. */
  approve: Exchange<Document, PollStatus>
  /**
   * `decrypting` or `done`. It is kept if it has more rounds that hold than this trustee's stored part. The answer is
   * `done` if it was the last one needed. WRONG_TRUSTEE, and whatever makes a part invalid.
   */
  sendPart: Exchange<Document, PollStatus>
}

// Refusals

/** The status of each refusal. Any other code is the library's, with the status 400. */
export const STATUS_OF = {
  /** No token, or not one for this route and poll. */
  UNAUTHORISED: 401,
  NOT_FOUND: 404,
  TOO_SLOW: 408,
  WRONG_STAGE: 409,
  NOT_OPEN: 409,
  CLOSED: 409,
  DUPLICATE_RESPONSE: 409,
  NOT_CONFIRMED: 409,
  TOO_FEW_RESPONSES: 409,
  NAME_TAKEN: 409,
  KEY_TAKEN: 409,
  WRONG_NAME: 400,
  WRONG_COMMITTEE: 400,
  WRONG_TRUSTEE: 400,
  LIMIT_EXCEEDED: 413,
  /** See `PollStatus.damaged`. */
  RECORD_CHANGED: 500,
  SERVER_ERROR: 500,
  /** The queue is full. Send the same again after the seconds in `Retry-After`. */
  BUSY: 503,
  /** The disk is full, or failed. Nothing was stored, and the same may be sent again later. */
  NOT_STORED: 507,
} as const

export type RefusalCode = keyof typeof STATUS_OF | ErrorCode

/** The body of every answer whose status is not 200. The message is English, and may quote a user's text. */
export interface Refused {
  code: RefusalCode
  message: string
  receipt?: string
}

export const LIMITS = {
  polls: 200,
  trustees: 16,
  /** Bytes in a body. A response may be as long as its poll allows. */
  bytes: { draft: 2 ** 20, poll: 2 ** 23, key: 2 ** 18, approval: 2 ** 16, part: 2 ** 24, other: 2 ** 12 },
  /** To send a request's headers, and how many more for its body. */
  seconds: { headers: 10, body: 20 },
  /** Responses that wait to be checked and stored. */
  queue: 512,
  /** Of bodies in memory at one time. Each role has its own, so that strangers cannot use up the organiser's. */
  bytesHeld: 2 ** 26,
} as const
