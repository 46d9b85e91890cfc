// The limits on a request, before any route sees it: its size, and its time.
import { createServer, type IncomingMessage, type Server, STATUS_CODES } from 'node:http'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { readJsonObject } from '../../arguments/json.js'
import type { Fields } from '../../arguments/values.js'
import type { LIMITS } from '../protocol.js'
import { codeOf } from './disk.js'
import { Batches } from './queues.js'
import { Refusal } from './refusal.js'

const MOST_CONNECTIONS = 4096
/** Longer than a proxy's own, or it could reuse a connection just as we close it. */
const KEEP_ALIVE_MS = 130_000

export type Seconds = Record<keyof typeof LIMITS.seconds, number>

export function createBoundedServer(seconds: Seconds): Server {
  const server = createServer({
    headersTimeout: 1000 * seconds.headers,
    requestTimeout: 1000 * (seconds.headers + seconds.body),
    connectionsCheckingInterval: 500,
    keepAliveTimeout: KEEP_ALIVE_MS,
  })
  server.maxConnections = MOST_CONNECTIONS
  // Node's own answers have no body.
  return server.on('clientError', (error, socket) => {
    const refusal = refusalOfBadHttp(codeOf(error))
    const body = JSON.stringify(refusal)
    const head = [
      `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`,
      'Connection: close',
      'Content-Type: application/json',
      `Content-Length: ${body.length}`,
    ]
    if (socket.writable) socket.write(`${head.join('\r\n')}\r\n\r\n${body}`)
    socket.destroy()
  })
}

/** So many requests go on after each lull, or after this long without one. */
const AFTER_A_LULL = 8
const LONGEST_WAIT_MS = 100

/**
 * Gives a function that waits for a moment in which nobody connects. Node accepts one connection in each turn of its
 * loop. If each turn of a burst also read a response, a page would wait behind all that reading.
 */
export function watchForLulls(server: Server): () => Promise<void> {
  let isQuiet = true
  server.on('connection', () => {
    isQuiet = false
  })
  const waiting = new Batches<void, void>(1, AFTER_A_LULL, async () => {
    const end = performance.now() + LONGEST_WAIT_MS
    do {
      isQuiet = true
      await nextTurn()
    } while (!isQuiet && performance.now() < end)
    return []
  })
  return () => waiting.add()
}

function refusalOfBadHttp(code: string | undefined): Refusal {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return new Refusal('TOO_SLOW', 'the request took too long to arrive')
  if (code === 'HPE_HEADER_OVERFLOW')
    return new Refusal('LIMIT_EXCEEDED', "the request's headers are too long")
  return new Refusal('MALFORMED', 'the request is not valid HTTP')
}

/** A body that is a JSON object. `onBytes` hears of each piece before it is kept, and may throw. */
export async function readBody(
  request: IncomingMessage,
  most: number,
  onBytes: (count: number) => void,
): Promise<Fields> {
  const tooLarge = (): Refusal => new Refusal('LIMIT_EXCEEDED', `this request has at most ${most} bytes`)
  if (Number(request.headers['content-length']) > most) throw tooLarge()
  const chunks: Buffer[] = []
  let size = 0
  try {
    // The connection must stay up, to carry a refusal.
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length
      if (size > most) throw tooLarge()
      onBytes(chunk.length)
      chunks.push(chunk)
    }
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal('MALFORMED', 'the request was cut short')
  }
  const body = readJsonObject(Buffer.concat(chunks), 'the request', most)
  if (isDeeperThan(MOST_DEPTH, body)) {
    throw new Refusal('LIMIT_EXCEEDED', `a request is nested at most ${MOST_DEPTH} deep`)
  }
  return body
}

/** JSON.parse reads any depth, and JSON.stringify would overflow the stack on it. */
const MOST_DEPTH = 32

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return depth === 0 || Object.values(value).some((each) => isDeeperThan(depth - 1, each))
}
