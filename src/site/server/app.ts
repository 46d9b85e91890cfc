// The routes. Each comes from the protocol's table, and passes one gate: its role, its poll, then its body.
import { once } from 'node:events'
import type { HttpBindings } from '@hono/node-server'
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response'
import { type Context, Hono } from 'hono'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { ROUTES, type Role, type RouteName, type Site } from '../protocol.js'
import { type Asked, bodyLimitOf, createHandlers } from './handlers.js'
import type { HostedPoll } from './hosted-poll.js'
import { readBody } from './http.js'
import { readPages } from './pages.js'
import { Allowance } from './queues.js'
import { asRefusal, Refusal } from './refusal.js'
import type { Services } from './services.js'
import type { Store } from './store.js'

type Call = Context<{ Bindings: HttpBindings }>

/** On every answer. A page has a policy of its own. */
const HEADERS = {
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Robots-Tag': 'noindex',
  'Cache-Control': 'no-store',
}

/** For trustee.html, opened from disk. There is no cookie, so another origin can do only what its token allows. */
const FROM_ANY_ORIGIN = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Expose-Headers': 'Retry-After' }
const PREFLIGHT = {
  ...FROM_ANY_ORIGIN,
  'Access-Control-Allow-Headers': 'Authorization, Content-Type',
  'Access-Control-Allow-Private-Network': 'true',
  'Access-Control-Max-Age': '600',
}

const RETRY_SECONDS = 3
/** A download that takes nothing for this long is ended. */
const STALLED_MS = 60_000
/** These tell of a damaged poll, or get rid of it. */
const DESPITE_DAMAGE: RouteName[] = ['status', 'trustee', 'deletePoll']

interface AppOptions {
  store: Store
  site: Site
  pages: string
  bytesHeld: number
  warn: Services['warn']
}

export function createApp({
  store,
  site,
  pages,
  bytesHeld,
  warn,
}: AppOptions): Hono<{ Bindings: HttpBindings }> {
  const app = new Hono<{ Bindings: HttpBindings }>({ strict: false })
  const handlers = createHandlers(store, site)
  const held: Record<Role, Allowance> = {
    anyone: new Allowance(bytesHeld),
    organiser: new Allowance(bytesHeld),
    trustee: new Allowance(bytesHeld),
  }

  function admit(c: Call, role: Role): Omit<Asked, 'body'> {
    const token = /^Bearer +(\S+)$/i.exec(c.req.header('Authorization') ?? '')?.[1] ?? ''
    if (role === 'organiser' && !store.isOrganiser(token)) throw unauthorised("the organiser's")
    const id = c.req.param('poll')
    const poll = (id && store.find(id)) as HostedPoll
    const seat = role === 'trustee' ? poll.seatOf(token) : Number(c.req.param('seat'))
    if (seat === undefined) throw unauthorised("a trustee's")
    return { poll, seat }
  }

  async function answer(c: Call, name: RouteName, role: Role): Promise<Response> {
    const { poll } = admit(c, role)
    if (!DESPITE_DAMAGE.includes(name)) poll?.requireSound()
    if (name === 'file') return download(c, poll)
    const limit = bodyLimitOf(name, poll)
    let size = 0
    function hold(count: number): void {
      held[role].take(count)
      size += count
    }
    try {
      const body = limit ? await readBody(c.env.incoming, limit, hold) : {}
      // Again, since a link may have been replaced while its body came.
      return c.json(await handlers[name]({ ...admit(c, role), body }))
    } finally {
      held[role].giveBack(size)
    }
  }

  app.use((c, next) => {
    setHeaders(c, HEADERS)
    return next()
  })
  for (const [address, handler] of readPages(pages)) app.get(address, handler)
  for (const name of Object.keys(ROUTES) as RouteName[]) {
    const [method, path, role] = ROUTES[name]
    const isShared = role === 'trustee' || (role === 'anyone' && method === 'GET')
    app.on(method, path, (c) => {
      if (isShared) setHeaders(c, FROM_ANY_ORIGIN)
      return answer(c, name, role)
    })
    if (isShared)
      app.options(path, (c) => c.body(null, 204, { ...PREFLIGHT, 'Access-Control-Allow-Methods': method }))
  }

  app.notFound((c) => refuse(c, new Refusal('NOT_FOUND', 'there is nothing at this address')))
  app.onError((error, c) => refuse(c, asRefusal(error) ?? ownFault(error, c.req.method, warn)))
  return app
}

function setHeaders(c: Call, headers: Record<string, string>): void {
  for (const [name, value] of Object.entries(headers)) c.env.outgoing.setHeader(name, value)
}

function unauthorised(whose: string): Refusal {
  return new Refusal(
    'UNAUTHORISED',
    `this needs ${whose} link, whole. A link that was replaced no longer works`,
  )
}

function refuse(c: Call, refusal: Refusal): Response {
  if (refusal.code === 'BUSY') c.header('Retry-After', `${RETRY_SECONDS}`)
  if (refusal.code === 'UNAUTHORISED') c.header('WWW-Authenticate', 'Bearer')
  return c.json(refusal.toJSON(), refusal.status as ContentfulStatusCode)
}

/** The host hears the cause, and nothing of the request. */
function ownFault(error: NodeJS.ErrnoException, method: string, warn: Services['warn']): Refusal {
  if (error.syscall && method !== 'GET') {
    warn(`A write failed, so what was sent is not confirmed. Is the disk full? ${error.message}`)
    return new Refusal(
      'NOT_STORED',
      'the server could not store this, and its disk may be full: try again later',
    )
  }
  warn(`A request failed. ${error.stack}`)
  return new Refusal('SERVER_ERROR', 'the server failed')
}

async function download(c: Call, poll: HostedPoll): Promise<Response> {
  const name = c.req.param('file') as string
  const file = await poll.file(name)
  const headers = {
    'Content-Type': name.endsWith('.json') ? 'application/json' : 'application/jsonl',
    'Content-Disposition': `attachment; filename="${name}"`,
  }
  if (typeof file === 'string') return c.body(file, 200, headers)
  const sized = { ...headers, 'Content-Length': `${file.size}` }
  if (c.req.method === 'HEAD') return c.body(null, 200, sized)
  const { outgoing } = c.env
  outgoing.setTimeout(STALLED_MS).writeHead(200, sized)
  const left = once(outgoing, 'close').catch(() => {})
  try {
    for await (const block of file.bytes) {
      await Promise.race([new Promise((resolve) => outgoing.write(block, resolve)), left])
      if (outgoing.destroyed) break
    }
    outgoing.end()
  } catch {
    // The file has changed just now. The length shows the reader that this is not all of it.
    outgoing.destroy()
  }
  return RESPONSE_ALREADY_SENT
}
