// The poll site on loopback, at 3072 bits: a burst of responses, a page's load meanwhile, a restart, and memory.
//
//   --responses N   how many a restart finds: 10,000 by default. Making them is slow, so they are kept
//   --burst N       how many are sent at once: 500 by default
//   --make-only     only makes the responses
import { spawn, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import {
  copyFileSync,
  createReadStream,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { Agent, request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { gunzipSync, gzipSync } from 'node:zlib'
import { folderOfResponses, machine, median, PRINT_PEAK, progress } from './support.js'

const CLI = fileURLToPath(new URL('../dist/node/cli.js', import.meta.url))
const [ID, TOKEN] = ['0'.repeat(32), 'benchmark']
const API = `/api/polls/${ID}`
/** So many responses, and loads of the form, come before the clock starts. Then the workers have their tables. */
const WARM_UP = 20

/** With no agent, it has a connection of its own, as from another person. It must succeed. */
async function ask(url, { method = 'GET', body, agent = false, keep = true } = {}) {
  const headers = { 'Accept-Encoding': 'gzip', Authorization: `Bearer ${TOKEN}` }
  const [answer] = await once(request(url, { method, headers, agent }).end(body), 'response')
  const chunks = []
  for await (const chunk of answer) if (keep) chunks.push(chunk)
  const bytes = Buffer.concat(chunks)
  if (answer.statusCode !== 200) throw new Error(`${url}: ${answer.statusCode} ${bytes}`)
  return bytes
}

async function timed(work) {
  const start = performance.now()
  const value = await work()
  return { ms: performance.now() - start, value }
}

/** As a new visitor's browser would: the page, then its assets, then the poll. Gives the gzipped sizes. */
async function loadForm(origin) {
  const agent = new Agent({ keepAlive: true })
  const all = (paths) => Promise.all(paths.map((path) => ask(origin + path, { agent })))
  const [page] = await all([`/p/${ID}`])
  const assets = await all(
    [...`${gunzipSync(page)}`.matchAll(/(?:src|href)="(\/[^"]+)"/g)].map(([, path]) => path),
  )
  const [, poll] = await all([API, `${API}/record/poll.json`])
  agent.destroy()
  return { page: Buffer.concat([page, ...assets]).length, poll }
}

/** In a thread of its own, since sending the burst holds up the main one. */
async function keepLoading(origin) {
  for (let i = 0; i < WARM_UP; i++) await loadForm(origin)
  for (;;) {
    parentPort.postMessage((await timed(() => loadForm(origin))).ms)
    await sleep(100)
  }
}

/** A site's folder with one open poll, as docs/spec/format-site.md has it. */
async function siteFolder(scratch, made, isFilled) {
  const { readPoll } = await import('zerok-wasm/poll')
  const data = mkdtempSync(join(scratch, 'data-'))
  const at = (name) => join(data, 'polls', ID, name)
  mkdirSync(at(''), { recursive: true })
  const organiserHash = createHash('sha256').update(TOKEN).digest('hex')
  writeFileSync(join(data, 'site.json'), JSON.stringify({ v: 1, organiserHash, demo: false }))
  copyFileSync(join(made, 'poll.json'), at('poll.json'))
  const { digest, keys } = readPoll(readFileSync(at('poll.json')))
  const trustees = keys.map(({ name }, i) => ({
    seat: i + 1,
    name,
    tokenHash: '0'.repeat(64),
    confirmed: true,
  }))
  const state = {
    number: 1,
    closingDate: null,
    lastSeat: keys.length,
    trustees,
    digest,
    opened: true,
    closed: null,
  }
  writeFileSync(at('state.json'), JSON.stringify(state))
  if (isFilled) copyFileSync(join(made, 'responses.jsonl'), at('responses.jsonl'))
  else writeFileSync(at('responses.jsonl'), '')
  return data
}

/** Gives what `use` gives, the time until the server was ready, and its peak memory. */
async function withServer(data, use) {
  const start = performance.now()
  const command = ['--import', PRINT_PEAK, CLI, 'poll', 'serve', '--data', data, '--port', '0']
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] })
  const closed = once(child, 'close')
  let printed = ''
  const origin = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      printed += text
      const ready = /^Listening on (\S+) /m.exec(printed)
      if (ready) resolve(ready[1])
    })
    closed.then(() => reject(new Error('the server did not start')))
  })
  const startMs = performance.now() - start
  const value = await use(origin).finally(() => child.kill('SIGINT'))
  await closed
  return { ...value, startMs, megabytes: (1024 * /^Peak (\d+)/m.exec(printed)[1]) / 1e6 }
}

async function requireCounted(origin, expected) {
  const { counted } = JSON.parse(await ask(origin + API))
  if (counted !== expected) throw new Error(`${counted} responses are stored, and not ${expected}`)
}

async function burst(origin, lines) {
  const send = (some) =>
    Promise.all(some.map((body) => ask(`${origin}${API}/responses`, { method: 'POST', body })))
  await send(lines.slice(0, WARM_UP))
  const visitor = new Worker(new URL(import.meta.url), { workerData: origin })
  await once(visitor, 'message')
  const loads = []
  visitor.on('message', (ms) => loads.push(ms))
  const { ms } = await timed(() => send(lines.slice(WARM_UP)))
  // The load that is under way counts too.
  await once(visitor, 'message')
  await visitor.terminate()
  await requireCounted(origin, lines.length)
  return { ms, loads, form: await loadForm(origin) }
}

/** The pool with no server: each response by itself, and then all as one list, which shares more work. */
async function poolAlone(poll, lines) {
  const [{ countResponses }, { createPool }] = await Promise.all([
    import('zerok-wasm/poll'),
    import('zerok-wasm/pool'),
  ])
  const pool = await createPool()
  const check = (some) => Promise.all(some.map((line) => pool.checkResponse(poll, line)))
  await check(lines.slice(0, WARM_UP))
  const singly = await timed(() => check(lines.slice(WARM_UP)))
  const together = await timed(() => countResponses(poll, lines.slice(WARM_UP), { pool }))
  await pool.close()
  return { singly: singly.ms, together: together.ms }
}

async function measure(made, scratch, total, size) {
  progress(`restarting with ${total} responses, closing, and downloading the record`)
  const restart = await withServer(await siteFolder(scratch, made, true), async (origin) => {
    await requireCounted(origin, total)
    const closing = await timed(() => ask(`${origin}${API}/close`, { method: 'POST' }))
    await ask(`${origin}${API}/record/responses.jsonl`, { keep: false })
    return { closeMs: closing.ms }
  })

  progress('counting them')
  const files = ['poll.json', 'responses.jsonl'].map((name) => join(made, name))
  const count = await timed(() => spawnSync(process.execPath, [CLI, 'poll', 'count', ...files]))
  if (count.value.status !== 0) throw new Error(`${count.value.stderr}`)

  progress(`sending ${size} at once`)
  const lines = []
  const input = createReadStream(files[1])
  for await (const line of createInterface({ input })) if (lines.push(line) === WARM_UP + size) break
  input.destroy()
  const sent = await withServer(await siteFolder(scratch, made, false), (origin) => burst(origin, lines))
  const alone = await poolAlone(readFileSync(files[0], 'utf8'), lines)

  const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`
  const kB = (bytes) => `${(bytes / 1000).toFixed(1)} kB`
  const against = (ms) => `${seconds(ms)}: the site takes ${(sent.ms / ms).toFixed(2)} times that`
  const rows = [
    ['What', 'Measured', 'Target'],
    ['---', '---', '---'],
    [`${size} responses, sent at once and all stored`, seconds(sent.ms), ''],
    ['The pool alone, with `checkResponse` for each', against(alone.singly), 'At most 1.5'],
    ['The pool alone, with one `countResponses`', against(alone.together), ''],
    [
      `Loading the form meanwhile, ${sent.loads.length} times`,
      `Median ${Math.round(median(sent.loads))} ms, slowest ${Math.round(Math.max(...sent.loads))} ms`,
      'Under 200 ms',
    ],
    [`\`poll count\` of ${total} responses`, seconds(count.ms), ''],
    [
      'A restart with them',
      `${seconds(restart.startMs)}: ${(restart.startMs / count.ms).toFixed(3)} of the count`,
      'Under 0.1',
    ],
    ['Closing after that restart', seconds(restart.closeMs), ''],
    ['Peak memory in the burst', `${Math.round(sent.megabytes)} MB`, 'Under 300 MB'],
    [
      'Peak memory in the restart, the closing and a download',
      `${Math.round(restart.megabytes)} MB`,
      'Under 300 MB',
    ],
    ['The form and its assets, gzipped', kB(sent.form.page), 'At most 70 kB'],
    [`The poll with its ${total} invitations, gzipped`, kB(gzipSync(sent.form.poll).length), ''],
  ]
  console.log(`${machine}. Four trustees with keys of 3072 bits. The senders share the server's cores.\n`)
  console.log(rows.map((row) => `| ${row.join(' | ')} |`).join('\n'))
}

async function main() {
  const { values: flags } = parseArgs({
    options: {
      responses: { type: 'string', default: '10000' },
      burst: { type: 'string', default: '500' },
      'make-only': { type: 'boolean' },
    },
  })
  const [total, size] = [Number(flags.responses), Number(flags.burst)]
  if (![total, size].every(Number.isInteger) || size < 1 || total < size + WARM_UP) {
    throw new Error(`--burst must be a whole number from 1, and --responses at least ${WARM_UP} more`)
  }
  const made = folderOfResponses(2, total)
  if (flags['make-only']) return
  const scratch = mkdtempSync(join(tmpdir(), 'zerok-wasm-bench-site-'))
  await measure(made, scratch, total, size).finally(() => rmSync(scratch, { recursive: true }))
}

await (isMainThread ? main() : keepLoading(workerData))
