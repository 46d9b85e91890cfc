// Starts the poll site on a folder. Only `zerok-wasm poll serve` loads this.
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import type { Pool } from '../../pool/api.js'
import { LIMITS, type Site } from '../protocol.js'
import { createApp } from './app.js'
import { type Rehearsal, rehearse } from './demo.js'
import { createBoundedServer, type Seconds, watchForLulls } from './http.js'
import { type Lock, lockFolder } from './lock.js'
import { Allowance } from './queues.js'
import { busy } from './refusal.js'
import type { Services } from './services.js'
import { prepareFolder, Store } from './store.js'

export interface SiteOptions {
  data: string
  /** The folder of the built pages. */
  pages: string
  host: string
  /** 0 for any that is free. */
  port: number
  /** The public address, if there is one. */
  origin?: string
  demo: boolean
  /** Whether to replace the organiser's token. */
  newLink: boolean
  pool: Pool
  warn(message: string): void
  /** Another server has the folder now, and this one stores nothing more. */
  onLockLost(error: Error): void
  limits?: { queue: number; bytesHeld: number; seconds: Seconds }
}

export interface RunningSite {
  site: Site
  /** Where it listens, which a proxy passes requests to. */
  address: string
  /** Whether other machines can reach that. */
  isExposed: boolean
  /** The organiser's, if it is new. */
  token?: string
  rehearsal?: Rehearsal
  routes: { method: string; path: string }[]
  /** At once. All that was confirmed is on disk. */
  stop(): void
}

const isLoopback = (host: string): boolean =>
  /^((.+\.)?localhost|(::ffff:)?127(\.\d+){3}|\[?::1\]?)$/.test(host)
const addressOf = (host: string, port: number): string =>
  `http://${host.includes(':') ? `[${host}]` : host}:${port}`

/** Where the links of a server work, from the address that it listens at and any public one. */
export function reachOf(host: string, port: number, given?: string): Omit<Site, 'demo'> {
  const origin = given ?? addressOf(/^(0\.0\.0\.0|::)$/.test(host) ? 'localhost' : host, port)
  const isPublic = !isLoopback(new URL(origin).hostname)
  return {
    origin,
    localOnly: !given || !isPublic,
    plainHttp: origin.startsWith('http:') && (isPublic || !isLoopback(host)),
  }
}

/** So many connections may wait to be accepted. Past that, a client waits a second or more before it tries again. */
const BACKLOG = 4096

export async function startSite(options: SiteOptions): Promise<RunningSite> {
  const { data, pool, limits = LIMITS } = options
  const server = createBoundedServer(limits.seconds)
  let lock: Lock | undefined
  function stop(): void {
    server.close().closeAllConnections()
    lock?.release()
  }

  // The port comes first, so that one that is taken leaves no folder behind.
  let listener: ReturnType<typeof getRequestListener> = async (_, response) => {
    response
      .writeHead(503, { 'Content-Type': 'application/json', 'Retry-After': 3 })
      .end(JSON.stringify(busy()))
  }
  const lull = watchForLulls(server)
  server.on('request', async (request, response) => {
    if (request.method === 'POST' && request.url?.endsWith('/responses')) await lull()
    await listener(request, response)
  })
  await once(server.listen({ port: options.port, host: options.host, backlog: BACKLOG }), 'listening')
  try {
    const warn = onceEach(options.warn)
    server.on('error', (error) => warn(error.message))
    await prepareFolder(data, warn)
    lock = await lockFolder(data, options.onLockLost)
    const services: Services = { pool, lock, warn, queue: new Allowance(limits.queue) }
    const { store, token } = await Store.open(data, options, services)

    const { address: host, port } = server.address() as AddressInfo
    const site = { ...reachOf(host, port, options.origin), demo: store.isDemo }
    const app = createApp({ store, site, pages: options.pages, bytesHeld: limits.bytesHeld, warn })
    const rehearsal = options.demo ? await rehearse(store, data, pool) : undefined
    listener = getRequestListener(app.fetch)
    return {
      site,
      address: addressOf(host, port),
      isExposed: !isLoopback(host),
      token,
      rehearsal,
      routes: app.routes,
      stop,
    }
  } catch (error) {
    stop()
    throw error
  }
}

/** A warning for each failed request would fill a log, and give it the times at which people answered. */
function onceEach(warn: Services['warn']): Services['warn'] {
  const said = new Set<string>()
  return (message) => {
    if (!said.has(message)) warn(message)
    said.add(message)
  }
}
