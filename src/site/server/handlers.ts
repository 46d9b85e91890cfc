// What each route of the protocol does, once its caller is known and its body is read.
import type { Fields } from '../../arguments/values.js'
import { unexpected } from '../../errors.js'
import { loadPoll } from '../../poll/document.js'
import { LONGEST_RESPONSE, LONGEST_TEXT } from '../../poll/limits.js'
import { type Api, type Draft, LIMITS, type PollStatus, type RouteName, type Site } from '../protocol.js'
import type { HostedPoll } from './hosted-poll.js'
import { Refusal } from './refusal.js'
import type { Store } from './store.js'

/** A request that its role may make. A route uses only the parts that it has. */
export interface Asked {
  poll: HostedPoll
  /** The trustee who asks, or the one that the organiser's path names. */
  seat: number
  body: Fields
}

/** `file` is no JSON, and is served apart. */
export type Handlers = {
  [Name in Exclude<RouteName, 'file'>]: (asked: Asked) => Api[Name]['answer'] | Promise<Api[Name]['answer']>
}

const { bytes } = LIMITS

/** The most bytes in the body of each route that has one. */
export const BODY_LIMITS: {
  [Name in RouteName as Api[Name]['body'] extends undefined ? never : Name]: number
} = {
  invitation: bytes.other,
  receipt: bytes.other,
  respond: LONGEST_RESPONSE,
  newPoll: bytes.draft,
  saveDraft: bytes.draft,
  setClosingDate: bytes.other,
  addTrustee: bytes.other,
  upload: bytes.poll,
  open: bytes.other,
  sendKey: bytes.key,
  confirm: bytes.other,
  approve: bytes.approval,
  sendPart: bytes.part,
}

/** Undefined for a route with no body. Anyone may send a response, so it gets only the room that its poll needs. */
export function bodyLimitOf(route: RouteName, poll: HostedPoll): number | undefined {
  const limit = (BODY_LIMITS as Partial<Record<RouteName, number>>)[route]
  if (route !== 'respond' || poll.stage === 'draft') return limit
  return Math.min(BODY_LIMITS.respond, 2 * loadPoll(poll.responses().poll).ballot.longest)
}

export function createHandlers(store: Store, site: Site): Handlers {
  const statusOf = (poll: HostedPoll): PollStatus => ({ site, ...poll.status() })

  /** A step whose answer is the poll's new status. */
  const step = (act: (asked: Asked) => Promise<void>) => async (asked: Asked) => {
    await act(asked)
    return statusOf(asked.poll)
  }

  return {
    site: () => site,
    status: ({ poll }) => statusOf(poll),
    result: ({ poll }) => poll.result(),
    invitation({ poll, body }) {
      const [collector, respondent] = [poll.responses(), textIn(body, 'respondent')]
      loadPoll(collector.poll).roster.groupOf(respondent, 'that respondent')
      return { receipt: collector.receiptOf(respondent) ?? null }
    },
    receipt: ({ poll, body }) => ({ stored: poll.responses().has(textIn(body, 'receipt')) }),
    respond: async ({ poll, body }) => ({ receipt: await poll.respond(body) }),

    listPolls: () => ({ site, polls: store.list().map(statusOf) }),
    newPoll: async ({ body }) => statusOf(await store.create(readDraft(body))),
    deletePoll: ({ poll }) => store.delete(poll).then(() => ({ deleted: true })),
    draft: ({ poll }) => poll.readDraft(),
    saveDraft: step(({ poll, body }) => poll.saveDraft(readDraft(body))),
    setClosingDate: step(({ poll, body }) => poll.setClosingDate(readDay(body.closingDate))),
    addTrustee: async ({ poll, body }) => ({ ...(await poll.addTrustee(body.name)), status: statusOf(poll) }),
    removeTrustee: step(({ poll, seat }) => poll.removeTrustee(seat)),
    replaceToken: async ({ poll, seat }) => ({ token: await poll.replaceToken(seat) }),
    keys: async ({ poll }) => ({ keys: await poll.readKeys() }),
    upload: step(({ poll, body }) => poll.upload(body)),
    discard: step(({ poll }) => poll.discard()),
    open: step(({ poll, body }) => poll.open(textIn(body, 'digest'))),
    close: step(({ poll }) => poll.close()),

    trustee: ({ poll, seat }) => ({ seat, status: statusOf(poll) }),
    sendKey: step(({ poll, seat, body }) => poll.setKey(seat, body)),
    confirm: step(({ poll, seat, body }) => poll.confirm(seat, textIn(body, 'digest'))),
    approve: step(({ poll, seat, body }) => poll.approve(seat, body)),
    sendPart: step(({ poll, seat, body }) => poll.addPart(seat, body)),
  }
}

function textIn(body: Fields, name: string): string {
  const value = body[name]
  if (typeof value !== 'string') throw unexpected(`the request's ${name}`, 'text', value, 'MALFORMED')
  return value
}

function readDraft(body: Fields): Draft {
  const title = textIn(body, 'title')
  if (title.length > LONGEST_TEXT)
    throw new Refusal('LIMIT_EXCEEDED', `a title has at most ${LONGEST_TEXT} characters`)
  return { title, content: body.content ?? null }
}

function readDay(day: unknown): string | null {
  if (day === null) return null
  // A day that its month lacks would come back as one of the next month.
  if (typeof day === 'string' && /^\d{4}-\d\d-\d\d$/.test(day) && new Date(day).toJSON()?.startsWith(day))
    return day
  throw new Refusal('MALFORMED', 'the closing date must be a day, such as 2031-05-17, or null')
}
