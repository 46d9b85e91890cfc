// Runs `zerok-wasm poll serve` on loopback, and brings a poll to any stage over HTTP, with the vectors' keys.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, expect } from 'vitest'
import { approveCount, createPoll, decryptPoll, readPoll, respond } from '../../src/entries/poll.js'
import { links, pathOf, ROUTES } from '../../src/site/protocol.js'
import { inProject, scratchFolder } from '../run.js'
import vectors from '../vectors/own-keys.json' with { type: 'json' }

export const { trustees: PUBLIC_KEYS, privateKeys: PRIVATE_KEYS } = vectors

/** What `refusal` gives for an answer that is none. */
export const OK = '200 undefined'

/** `call` gives `{ status, headers, body }`. `ok` requires the status 200, and gives the body. */
export function clientOf(address, organiserToken) {
  async function call(route, { token, ...values } = {}, body = undefined) {
    const [method, , role] = ROUTES[route]
    const bearer = token === undefined && role === 'organiser' ? organiserToken : token
    const answer = await fetch(address + pathOf(route, values), {
      method,
      headers: bearer ? { Authorization: `Bearer ${bearer}` } : {},
      body: typeof body === 'object' && !ArrayBuffer.isView(body) ? JSON.stringify(body) : body,
    })
    const text = await answer.text()
    const { status, headers } = answer
    return { status, headers, body: route === 'file' && answer.ok ? text : JSON.parse(text) }
  }
  async function ok(route, where = {}, body = undefined) {
    const answer = await call(route, where, body)
    expect(answer.status, `${route}: ${JSON.stringify(answer.body)}`).toBe(200)
    return answer.body
  }
  /** The status and the code, as in `409 CLOSED`. */
  async function refusal(route, where = {}, body = undefined) {
    const answer = await call(route, where, body)
    return `${answer.status} ${answer.body.code}`
  }
  return { call, ok, refusal }
}

/** Servers are killed after each test, or with `keep` after the file's last. */
export function useSite() {
  const folder = scratchFolder()
  const [kills, keptKills] = [[], []]
  afterEach(() => Promise.all(kills.splice(0).map((kill) => kill())))
  afterAll(() => Promise.all(keptKills.map((kill) => kill())))

  const newFolder = () => join(mkdtempSync(join(folder, 'site-')), 'data')

  /**
   * `token` is the organiser's, for a folder that has one. `before` is a shell command to run first, in the server's
   * process. `cli` is the command's file, as in an installed package. It rejects with the output if the start fails.
   */
  async function start({
    data = newFolder(),
    token = undefined,
    port = 0,
    args = [],
    before = ':',
    cli = inProject('dist/node/cli.js'),
    keep = false,
  } = {}) {
    const flags = [...(data ? ['--data', data] : []), '--port', `${port}`, ...args]
    const child = spawn('sh', [
      '-c',
      `${before}; exec "$@"`,
      'sh',
      process.execPath,
      cli,
      'poll',
      'serve',
      ...flags,
    ])
    const closed = once(child, 'close')
    function kill(signal = 'SIGKILL') {
      child.kill(signal)
      return closed
    }
    ;(keep ? keptKills : kills).push(kill)

    let printed = ''
    const address = await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (text) => {
          printed += text
          const ready = /^Listening on (\S+) /m.exec(printed)
          if (ready) resolve(ready[1])
        })
      }
      closed.then(([status]) => reject(new Error(`status ${status}: ${printed}`)))
    })
    token = /^Organiser: \S+#(\S+)$/m.exec(printed)?.[1] ?? token
    return {
      ...clientOf(address, token),
      origin: address,
      port: Number(new URL(address).port),
      link: links.organiser(address, token),
      data,
      token,
      child,
      closed,
      kill,
      output: () => printed,
    }
  }

  /** A copy of a site's folder, as a backup would have it. */
  function copyOf(data) {
    const copy = newFolder()
    cpSync(data, copy, { recursive: true, filter: (path) => !/running-/.test(path) })
    return copy
  }

  return { folder, newFolder, start, copyOf }
}

/** Each file under a folder, with its text. */
export function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  )
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(folder, name), 'utf8')]))
}

/** It needs two rounds, and its breakdown is opened. */
export const PAY_SURVEY = {
  title: 'Pay survey',
  minimum: 3,
  invite: 8,
  questions: [
    { name: 'gender', type: 'choice', options: ['woman', 'man'] },
    { name: 'pay', type: 'number', min: 0, max: 200_000, step: 1000, by: 'gender' },
  ],
}
export const PAY_ANSWERS = [51, 62, 53, 64, 55, 66].map((pay, i) => ({
  gender: i % 2 ? 'man' : 'woman',
  pay: 1000 * pay,
}))

/**
 * A new poll, at a stage. The stages, in order: draft (four trustees are named), keys (all have sent theirs),
 * confirming, confirmed, open (with no response), answered, approving (just closed), decrypting (trustees 1 to 3 have
 * approved), second round (trustees 1 and 2 have each sent a part), done. `poll.advance(stage)` goes on from there.
 *
 * `settings` are createPoll's, without the committee. `answers[i]` are sent with `poll.codes[i]`, or are skipped if null.
 * After a restart, set `poll.site`.
 */
export async function pollAt(site, stage, { settings = PAY_SURVEY, answers = PAY_ANSWERS } = {}) {
  const { id } = await site.ok('newPoll', {}, { title: settings.title, content: null })
  const poll = {
    site,
    id,
    /** Each has `seat`, `name`, `token`, `link`, `publicKey` and `privateKey`. */
    trustees: [],
    document: undefined,
    digest: undefined,
    /** In one list, group after group. */
    codes: [],
    /** Each has `response` and `receipt`. */
    sent: [],
    approvals: [],
    parts: [],
    results: links.results(site.origin, id),
    invitation: (i) => `${links.form(poll.site.origin, id)}#${poll.codes[i]}`,
    status: () => poll.site.ok('status', { poll: id }),
    /** Where trustee `i`, from 0, sends to. */
    as: (i) => ({ poll: id, token: poll.trustees[i].token }),
    advance,
  }
  const organiser = (route, body = undefined) => poll.site.ok(route, { poll: id }, body)
  const everyTrustee = (route, bodyOf) =>
    Promise.all(poll.trustees.map((trustee, i) => poll.site.ok(route, poll.as(i), bodyOf(trustee))))
  const record = async () =>
    (await poll.site.ok('file', { poll: id, file: 'responses.jsonl' })).trimEnd().split('\n')

  async function decrypt(i) {
    const { document, approvals, parts } = poll
    const part = await decryptPoll(document, await record(), PRIVATE_KEYS[i], approvals, {
      parts: [...parts],
    })
    parts[i] = part
    return poll.site.ok('sendPart', poll.as(i), part)
  }

  const steps = Object.entries({
    async draft() {
      for (const [i, publicKey] of PUBLIC_KEYS.entries()) {
        const { name } = publicKey
        const { seat, token } = await organiser('addTrustee', { name })
        const link = links.trustee(site.origin, id, token)
        poll.trustees.push({ seat, name, token, link, publicKey, privateKey: PRIVATE_KEYS[i] })
      }
    },
    keys: () => everyTrustee('sendKey', ({ publicKey }) => publicKey),
    async confirming() {
      const made = await createPoll({ committee: committeeOf(PUBLIC_KEYS), ...settings })
      poll.document = made.poll
      poll.digest = readPoll(made.poll).digest
      poll.codes = Object.values(made.codes).flat()
      await organiser('upload', made.poll)
    },
    confirmed: () => everyTrustee('confirm', () => ({ digest: poll.digest })),
    open: () => organiser('open', { digest: poll.digest }),
    async answered() {
      poll.sent = answers.flatMap((each, i) => (each ? [respond(poll.document, each, poll.codes[i])] : []))
      for (const { response } of poll.sent) await poll.site.ok('respond', { poll: id }, response)
    },
    approving: () => organiser('close'),
    async decrypting() {
      for (const i of [0, 1, 2]) {
        poll.approvals[i] = await approveCount(poll.document, await record(), PRIVATE_KEYS[i], {
          ledger: newLedger(),
        })
        await poll.site.ok('approve', poll.as(i), poll.approvals[i])
      }
    },
    async 'second round'() {
      for (const i of [0, 1]) await decrypt(i)
    },
    done: async () => (await poll.status()).stage === 'done' || decrypt(0),
  })

  async function advance(to) {
    const count = steps.findIndex(([name]) => name === to) + 1
    if (count === 0) throw new Error(`the stage ${to} is past, or there is none`)
    for (const [, step] of steps.splice(0, count)) await step()
    return poll
  }
  return advance(stage)
}

/** As `createCommittee` gives it, without the time that its checks take. */
export const committeeOf = (keys) => ({
  v: 2,
  threshold: 2,
  trustees: keys.map(({ name, publicKey }) => ({ name, publicKey })),
})

export const newLedger = () => new Map()
