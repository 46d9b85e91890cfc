// Calls to the poll's server, typed by the protocol.
import { type Api, pathOf, type RefusalCode, type Refused, ROUTES, type RouteName } from '../../protocol.js'

/** A refusal. The code is OFFLINE if the server itself did not answer, or its answer was cut short. */
export class ServerError extends Error {
  constructor(
    readonly code: RefusalCode | 'OFFLINE',
    message: string,
    /** `retryAfter` is in seconds. */
    readonly details: { receipt?: string; retryAfter?: number } = {},
  ) {
    super(message)
  }
}

export interface Address {
  /** The page's own, unless it was opened from disk. */
  origin?: string
  poll?: string
  seat?: number
  file?: string
  token?: string
  signal?: AbortSignal
}

export function noAnswer(signal?: AbortSignal, retryAfter?: number): unknown {
  if (signal?.aborted) return signal.reason
  return new ServerError('OFFLINE', 'the server could not be reached', { retryAfter })
}

/** The reply, unread, if it is a success. */
export async function request(route: RouteName, address: Address, body?: unknown): Promise<Response> {
  const { origin = '', token, signal } = address
  const headers = new Headers()
  if (token) headers.set('Authorization', `Bearer ${token}`)
  if (body !== undefined) headers.set('Content-Type', 'application/json')
  const options = { method: ROUTES[route][0], headers, body: JSON.stringify(body), signal }
  const reply = await fetch(origin + pathOf(route, address), options).catch(() => {
    throw noAnswer(signal)
  })
  if (reply.ok) return reply
  const retryAfter = Number(reply.headers.get('Retry-After')) || undefined
  const { code, message, receipt }: Partial<Refused> = Object(await reply.json().catch(() => {}))
  // Without a code, it is a proxy that speaks.
  if (!code) throw noAnswer(signal, retryAfter)
  throw new ServerError(code, String(message), { receipt, retryAfter })
}

/** As in `call('confirm', { poll, token }, { digest })`. */
export async function call<Route extends RouteName>(
  route: Route,
  address: Address,
  ...[body]: Api[Route]['body'] extends undefined ? [] : [Api[Route]['body']]
): Promise<Api[Route]['answer']> {
  const reply = await request(route, address, body)
  return reply.json().catch(() => {
    throw noAnswer(address.signal)
  })
}

/** One of the record's files, as it is stored. */
export async function fileText(address: Address, file: string): Promise<string> {
  const reply = await request('file', { ...address, file })
  return reply.text().catch(() => {
    throw noAnswer(address.signal)
  })
}
