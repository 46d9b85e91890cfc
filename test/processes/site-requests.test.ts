// What stands before the site's routes: tokens, sizes, time, the queue and the headers. The server runs in this
// process, so that the tests can read its routes and hold up its pool and its disk.
import { createHash } from 'node:crypto'
import { EventEmitter, once } from 'node:events'
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { connect } from 'node:net'
import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { respond } from '../../src/entries/poll.js'
import { createPool } from '../../src/entries/pool.js'
import { pathOf, ROUTES } from '../../src/site/protocol.js'
import { Collector } from '../../src/site/server/collector.js'
import { BODY_LIMITS } from '../../src/site/server/handlers.js'
import { watchForLulls } from '../../src/site/server/http.js'
import { reachOf, startSite } from '../../src/site/server/start.js'
import { RUN_IN_POOL } from '../../src/work/call.js'
import { scratchFolder } from '../run.js'
import { clientOf, filesIn, OK, PAY_ANSWERS, PAY_SURVEY, pollAt } from './site-support.js'

const folder = scratchFolder()
const [data, pages] = [join(folder, 'data'), join(folder, 'pages')]
const PAGES = {
  'organiser.html': '<script src="/assets/page.js"></script>',
  'form.html': 'form',
  'results.html': 'results',
  'trustee.html': '<style>p {}</style><script type="module">\nstart()\n</script>',
  'assets/page.js': 'start();'.repeat(1000),
}
const QUEUE = 2
const SECONDS = { headers: 2, body: 2 }

let pool
let running
let site
let poll
let other
const warnings = []

beforeAll(async () => {
  mkdirSync(join(pages, 'assets'), { recursive: true })
  for (const [name, text] of Object.entries(PAGES)) writeFileSync(join(pages, name), text)
  pool = await createPool({ workers: 2 })
  const options = { data, pages, host: '127.0.0.1', port: 0, demo: false, newLink: false, pool }
  const warn = (message) => warnings.push(message)
  running = await startSite({
    ...options,
    warn,
    onLockLost: warn,
    limits: { queue: QUEUE, bytesHeld: 500_000, seconds: SECONDS },
  })
  site = { ...clientOf(running.address, running.token), origin: running.address }
  poll = await pollAt(site, 'open', { settings: { ...PAY_SURVEY, invite: 12 } })
  other = await pollAt(site, 'draft')
})
afterEach(() => {
  vi.restoreAllMocks()
  expect(warnings.splice(0)).toEqual([])
})
afterAll(() => {
  running?.stop()
  return pool?.close()
})

const PATIENCE = 60_000
const values = () => ({ poll: poll.id, seat: 1, file: 'poll.json' })
const tokenFor = (role) => ({ organiser: running.token, trustee: poll.trustees[0].token })[role]

/** All that the server says on a connection, until it ends it or its answer is whole. */
async function exchange(text) {
  const socket = connect(Number(new URL(site.origin).port), '127.0.0.1')
  socket.write(text)
  let said = ''
  for await (const chunk of socket) {
    said += chunk
    if (said.endsWith('}')) break
  }
  return `${said.split(' ')[1]} ${/"code":"(\w+)"/.exec(said)?.[1]}`
}

function headOf(route, header) {
  const [method, , role] = ROUTES[route]
  return `${method} ${pathOf(route, values())} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${tokenFor(role)}\r\n${header}\r\n\r\n`
}

describe('tokens', () => {
  // Written out, so that no change of the protocol's table can open a route unnoticed.
  const PUBLIC = [
    'GET /',
    'GET /assets/page.js',
    'GET /p/:link',
    'GET /p/:poll/results',
    'GET /p/:poll/trustee',
    'GET /api/site',
    'GET /api/polls/:poll',
    'GET /api/polls/:poll/record/:file',
    'GET /api/polls/:poll/result',
    'POST /api/polls/:poll/invitation',
    'POST /api/polls/:poll/receipt',
    'POST /api/polls/:poll/responses',
  ]

  test("every other route of the app refuses none, a wrong one, another role's and another poll's", async () => {
    const guarded = running.routes.filter(
      ({ method, path }) => method !== 'OPTIONS' && ![...PUBLIC, 'ALL /*'].includes(`${method} ${path}`),
    )
    expect(guarded).toHaveLength(Object.values(ROUTES).filter(([, , role]) => role !== 'anyone').length)
    const before = filesIn(data)
    const hash = JSON.parse(before['site.json']).organiserHash
    for (const { method, path } of guarded) {
      const roles = /\/trustee(\/|$)/.test(path) ? ['trustee', 'organiser'] : ['organiser', 'trustee']
      const [own, others] = roles.map(tokenFor)
      const url = site.origin + path.replace(/:(\w+)/g, (_, name) => values()[name])
      const wrong = ['', others, other.trustees[0].token, own.slice(0, -1), `${own}A`, hash, poll.codes[0]]
      for (const headers of [
        {},
        { Authorization: own },
        ...wrong.map((each) => ({ Authorization: `Bearer ${each}` })),
      ]) {
        const answer = await fetch(url, {
          method,
          headers,
          body: method === 'GET' ? undefined : '{"title":""}',
        })
        expect([answer.status, (await answer.json()).code], `${method} ${path}`).toEqual([
          401,
          'UNAUTHORISED',
        ])
      }
    }
    expect(filesIn(data)).toEqual(before)
  })

  test('the public routes need none, and list no poll', async () => {
    for (const route of PUBLIC) {
      const [method, path] = route.split(' ')
      const answer = await fetch(site.origin + path.replace(/:(\w+)/g, (_, name) => values()[name]), {
        method,
      })
      expect([200, 400, 409], route).toContain(answer.status)
      expect(await answer.text()).not.toContain(other.id)
    }
    expect(await site.refusal('status', { poll: '0'.repeat(32) })).toBe('404 NOT_FOUND')
  })

  test('a link that is replaced while its request arrives no longer counts', async () => {
    const [{ seat, token }, body] = [poll.trustees[3], JSON.stringify({ digest: poll.digest })]
    const socket = connect(Number(new URL(site.origin).port), '127.0.0.1')
    const head = headOf('confirm', `Expect: 100-continue\r\nContent-Length: ${body.length}`)
    socket.write(head.replace(tokenFor('trustee'), token))
    await once(socket, 'data')
    await site.ok('replaceToken', { poll: poll.id, seat })
    socket.write(body)
    expect(`${await once(socket, 'data')}`).toMatch(/^HTTP\/1.1 401/)
    socket.destroy()
  })
})

describe('a request', () => {
  const withBodies = Object.entries(BODY_LIMITS)

  test('that announces too large a body is refused before the body comes', async () => {
    for (const [route, most] of withBodies) {
      expect(await exchange(headOf(route, `Content-Length: ${most + 1}`)), route).toBe('413 LIMIT_EXCEEDED')
    }
  })

  test('that announces no length is refused once it is too large', async () => {
    const chunk = `1001\r\n${' '.repeat(4097)}\r\n`
    expect(await exchange(headOf('receipt', 'Transfer-Encoding: chunked') + chunk)).toBe('413 LIMIT_EXCEEDED')
  })

  test('whose body is not what its route takes is refused, and changes nothing', async () => {
    const before = filesIn(data)
    for (const [route] of withBodies) {
      const where = { ...values(), token: tokenFor(ROUTES[route][2]) }
      for (const body of ['', '{', '[]', 'null', '"text"']) {
        expect(await site.refusal(route, where, body), route).toBe('400 MALFORMED')
      }
      expect(await site.refusal(route, where, '{"__proto__":{"title":""}}'), route).toMatch(/^40[09] /)
    }
    expect(filesIn(data)).toEqual(before)
  })

  test('is told to wait if its body would pass the bound on memory, which is then free again', async () => {
    const save = (size) => site.refusal('saveDraft', { poll: other.id }, '{"title":""}'.padEnd(size))
    expect([await save(500_001), await save(500_000), await save(500_000)]).toEqual(['503 BUSY', OK, OK])
  })

  test('that is slow, or no HTTP, is told so', async () => {
    const answers = await Promise.all([
      exchange('GET / HTTP/1.1\r\nHost: x\r\n'),
      exchange(`${headOf('respond', 'Content-Length: 100')}{`),
      exchange('hello\r\n\r\n'),
      exchange(headOf('status', `Padding: ${'x'.repeat(20_000)}`)),
    ])
    expect(answers).toEqual(['408 TOO_SLOW', '408 TOO_SLOW', '400 MALFORMED', '413 LIMIT_EXCEEDED'])
  })
})

test.each([
  ['::1', undefined, { origin: 'http://[::1]:80', localOnly: true, plainHttp: false }],
  ['0.0.0.0', undefined, { origin: 'http://localhost:80', localOnly: true, plainHttp: true }],
  ['192.0.2.1', undefined, { origin: 'http://192.0.2.1:80', localOnly: true, plainHttp: true }],
  ['::', 'https://poll.example', { origin: 'https://poll.example', localOnly: false, plainHttp: false }],
])('a server at %s with the public address %s knows where its links work', (host, url, expected) => {
  expect(reachOf(host, 80, url)).toEqual(expected)
})

test('a response waits while others connect, but not for ever', async () => {
  const server = new EventEmitter()
  const lull = watchForLulls(server)
  let turns = 0
  vi.spyOn(performance, 'now').mockImplementation(() => turns)
  async function turnsWaited(connections) {
    let waited
    turns = 0
    lull().then(() => (waited = turns))
    for (; turns < 1000 && waited === undefined; turns++) {
      if (turns < connections) server.emit('connection')
      await nextTurn()
    }
    return waited
  }
  expect([await turnsWaited(0), await turnsWaited(20), await turnsWaited(Infinity)]).toEqual([0, 20, 100])
})

describe('the headers', () => {
  const get = (path, headers = {}) => fetch(site.origin + path, { headers })

  test('allow a page its own inline code, and nothing of another origin', async () => {
    const hash = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`
    const policyOf = async (path) => (await get(path)).headers.get('Content-Security-Policy').split('; ')
    expect(await policyOf('/')).toEqual([
      "default-src 'none'",
      "script-src 'self' 'wasm-unsafe-eval'",
      "style-src 'self'",
      "worker-src 'self' blob:",
      "img-src 'self' data:",
      "connect-src 'self'",
      "form-action 'none'",
      "base-uri 'none'",
      "frame-ancestors 'none'",
    ])
    expect((await policyOf(`/p/${poll.id}/trustee`)).slice(1, 3)).toEqual([
      `script-src 'self' 'wasm-unsafe-eval' ${hash('\nstart()\n')}`,
      `style-src 'self' ${hash('p {}')}`,
    ])
  })

  test('give no referrer and no cookie, on any answer', async () => {
    for (const path of ['/', '/assets/page.js', '/api/polls', '/nothing', pathOf('file', values())]) {
      const headers = Object.fromEntries((await get(path)).headers)
      expect(headers).toMatchObject({ 'referrer-policy': 'no-referrer', 'x-content-type-options': 'nosniff' })
      expect(headers['content-security-policy']).toMatch(/^default-src 'none'/)
      expect(headers).not.toHaveProperty('set-cookie')
    }
  })

  test('have pages sent gzipped, and assets only once', async () => {
    const [zipped, plain] = [
      await get('/assets/page.js'),
      await get('/assets/page.js', { 'Accept-Encoding': 'gzip;q=0' }),
    ]
    expect([zipped, plain].map(({ headers }) => headers.get('Content-Encoding'))).toEqual(['gzip', null])
    expect([await zipped.text(), await plain.text()]).toEqual(Array(2).fill(PAGES['assets/page.js']))
    expect((await get('/assets/page.js', { 'If-None-Match': plain.headers.get('ETag') })).status).toBe(304)
    for (const [path, text] of [
      ['', 'form'],
      ['/', 'form'],
      ['%23ABC', 'form'],
      ['/results', 'results'],
    ]) {
      expect(await (await get(`/p/${poll.id}${path}`)).text()).toBe(text)
    }
  })

  test("open the trustee's routes and the record to a page from disk, and not the organiser's", async () => {
    const allowed = (answer) => answer.headers.get('Access-Control-Allow-Origin')
    for (const [route, [method, , role]] of Object.entries(ROUTES)) {
      const url = site.origin + pathOf(route, values())
      const isShared = role === 'trustee' || ['site', 'status', 'file', 'result'].includes(route)
      expect(allowed(await fetch(url, { method })), route).toBe(isShared ? '*' : null)
      const { headers } = await fetch(url, { method: 'OPTIONS' })
      expect(headers.get('Access-Control-Allow-Methods') === method, route).toBe(isShared)
    }
  })
})

describe('a response', () => {
  let used = 0
  const fresh = () => respond(poll.document, PAY_ANSWERS[0], poll.codes[used++])
  const send = ({ response }) => site.call('respond', values(), response)
  const path = () => join(data, 'polls', poll.id, 'responses.jsonl')
  const stored = () => readFileSync(path(), 'utf8')
  const lineOf = ({ response }) => `${JSON.stringify(response)}\n`

  async function spyOnFiles(method) {
    const handle = await open(path())
    await handle.close()
    return vi.spyOn(Object.getPrototypeOf(handle), method)
  }

  /** The pool's checks wait until `release` is called. */
  function holdChecks() {
    const run = pool[RUN_IN_POOL]
    let release
    const released = new Promise((resolve) => (release = resolve))
    const spy = vi.spyOn(pool, RUN_IN_POOL).mockImplementation((...args) => released.then(() => run(...args)))
    return { release, reach: (count) => vi.waitUntil(() => spy.mock.calls.length === count, PATIENCE) }
  }

  test('is confirmed, and so is a copy of it, only once the file is synced', async () => {
    const sent = fresh()
    let finishSync
    ;(await spyOnFiles('datasync')).mockImplementationOnce(
      () => new Promise((resolve) => (finishSync = resolve)),
    )
    const confirmed = []
    const sending = [sent, sent].map(async (each) => confirmed.push((await send(each)).body.receipt))
    await vi.waitUntil(() => finishSync, PATIENCE)
    expect(await site.ok('receipt', values(), { receipt: sent.receipt })).toEqual({ stored: false })
    expect([stored(), confirmed, (await poll.status()).counted]).toEqual([lineOf(sent), [], 0])
    finishSync()
    await Promise.all(sending)
    expect(confirmed).toEqual([sent.receipt, sent.receipt])
  })

  test('that is used or not invited is turned away before any arithmetic', async () => {
    const check = vi.spyOn(pool, RUN_IN_POOL)
    const second = respond(poll.document, PAY_ANSWERS[1], poll.codes[0])
    expect((await send(second)).body.code).toBe('DUPLICATE_RESPONSE')
    const key = second.response.key.replace(/(?<=^.{20})./, (each) => (each === 'A' ? 'B' : 'A'))
    expect((await send({ response: { ...second.response, key } })).body.code).toBe('NOT_INVITED')
    expect(check).not.toHaveBeenCalled()
  })

  test('is never added to half a line, and is taken once the disk has room again', async () => {
    const [sent, before] = [fresh(), stored()]
    const noRoom = Object.assign(new Error('no room'), { code: 'ENOSPC', syscall: 'write' })
    ;(await spyOnFiles('appendFile')).mockImplementationOnce(async () => {
      appendFileSync(path(), '{"v"')
      throw noRoom
    })
    const truncate = (await spyOnFiles('truncate'))
      .mockRejectedValueOnce(noRoom)
      .mockRejectedValueOnce(noRoom)
    for (let i = 0; i < 2; i++) {
      expect(await send(sent)).toMatchObject({ status: 507, body: { code: 'NOT_STORED' } })
      expect(stored()).toBe(`${before}{"v"`)
    }
    truncate.mockRestore()
    ;(await spyOnFiles('datasync')).mockRejectedValueOnce(noRoom)
    expect([(await send(sent)).status, stored()]).toEqual([507, before])
    expect([(await send(sent)).status, stored()]).toEqual([200, before + lineOf(sent)])
    expect(warnings.splice(0)).toEqual([expect.stringMatching(/disk full\? no room$/)])
  })

  test('gets 503 and Retry-After while the queue is full, and pages are still served', async () => {
    const { release, reach } = holdChecks()
    const [first, second, third] = [fresh(), fresh(), fresh()]
    // Copies share one place.
    const sending = [first, first, first, second].map(send)
    await reach(QUEUE)
    const refused = await send(third)
    expect([refused.status, refused.body.code, refused.headers.get('Retry-After')]).toEqual([
      503,
      'BUSY',
      '3',
    ])
    expect(await (await fetch(poll.invitation(0))).text()).toBe('form')
    release()
    expect((await Promise.all(sending)).map(({ status }) => status)).toEqual([200, 200, 200, 200])
    expect((await send(third)).status).toBe(200)
  })

  test('that is in the queue at closing is in the record, and a later one is not', async () => {
    const { release, reach } = holdChecks()
    const [queued, late] = [fresh(), fresh()]
    const sending = send(queued)
    await reach(1)
    const stopping = vi.spyOn(Collector.prototype, 'stopFor')
    const closing = site.ok('close', values())
    await vi.waitUntil(() => stopping.mock.calls.length > 0, PATIENCE)
    expect((await send(late)).body.code).toBe('BUSY')
    release()
    expect((await sending).status).toBe(200)
    expect(await closing).toMatchObject({ stage: 'approving', counted: used - 1 })
    expect((await send(late)).body.code).toBe('CLOSED')
    expect(await site.ok('file', { ...values(), file: 'responses.jsonl' })).toContain(lineOf(queued))
  })
})

test('a download is cut off if the record changes under it, and closes the file if its reader leaves', async () => {
  const [where, path] = [
    { poll: poll.id, file: 'responses.jsonl' },
    join(data, 'polls', poll.id, 'responses.jsonl'),
  ]
  const whole = await site.ok('file', where)
  const { record } = Collector.prototype
  const spy = vi.spyOn(Collector.prototype, 'record').mockImplementationOnce(async function () {
    const checked = await record.call(this)
    writeFileSync(path, whole.replace('"v":2', '"v":3'))
    return checked
  })
  await expect(site.call('file', where)).rejects.toThrow(/fetch failed|terminated/)

  let isClosed = false
  async function* more() {
    try {
      for (let i = 0; i < 4096; i++) yield new Uint8Array(2 ** 16)
      throw new Error('it was read to its end')
    } catch (error) {
      warnings.push(error.message)
    } finally {
      isClosed = true
    }
  }
  spy.mockResolvedValueOnce({ size: 2 ** 28, bytes: more() })
  await (await fetch(site.origin + pathOf('file', where))).body.cancel()
  await vi.waitUntil(() => isClosed, PATIENCE)
})
