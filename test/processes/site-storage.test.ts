// The site's folder: nothing that was confirmed is lost, and nothing that was changed is served.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { countResponses, respond } from '../../src/entries/poll.js'
import { filesIn, PAY_ANSWERS, PAY_SURVEY, pollAt, useSite } from './site-support.js'

const sites = useSite()
const INVITED = 18

// One open poll and its responses. Each test has a copy of the folder.
let first
let poll
let where
let sent
let lines
beforeAll(async () => {
  first = await sites.start()
  poll = await pollAt(first, 'open', { settings: { ...PAY_SURVEY, invite: INVITED } })
  await first.kill()
  where = { poll: poll.id }
  sent = poll.codes.map((code, i) => respond(poll.document, PAY_ANSWERS[i % 6], code))
  lines = sent.map(({ response }) => `${JSON.stringify(response)}\n`)
})

/** A copy, with `count` responses. */
function prepare(count = 0, from = first.data) {
  const data = sites.copyOf(from)
  const at = (name) => join(data, 'polls', poll.id, name)
  const file = at('responses.jsonl')
  appendFileSync(file, lines.slice(0, count).join(''))
  async function start(options = {}) {
    const site = await sites.start({ data, token: first.token, ...options })
    const send = (i) => site.call('respond', where, sent[i].response)
    return { ...site, send, status: () => site.ok('status', where) }
  }
  return { data, at, file, start, stored: () => readFileSync(file, 'utf8') }
}

const RECORD = () => ({ ...where, file: 'responses.jsonl' })

describe('a confirmed response', () => {
  test('is kept when the server is killed in a rush', async () => {
    const { start, stored } = prepare()
    const confirmed = new Set()
    for (const killAt of [3, 9, undefined]) {
      const site = await start()
      for (const receipt of confirmed)
        expect(await site.ok('receipt', where, { receipt })).toEqual({ stored: true })
      const posts = sent.map(async (_, i) => {
        confirmed.add((await site.send(i)).body.receipt)
        if (confirmed.size >= killAt) await site.kill()
      })
      await Promise.allSettled(posts)
      if (killAt) await site.kill()
      else {
        const { response } = respond(poll.document, PAY_ANSWERS[1], poll.codes[0])
        expect(await site.refusal('respond', where, response)).toBe('409 DUPLICATE_RESPONSE')
      }
    }
    expect([...confirmed].sort()).toEqual(sent.map(({ receipt }) => receipt).sort())
    expect(
      stored()
        .split(/(?<=\n)/)
        .sort(),
    ).toEqual(lines.toSorted())
  })

  test('counts when the poll is closed in a rush, and no other does', async () => {
    const site = await prepare(3).start()
    const early = [3, 4, 5, 6, 7, 8, 9, 10].map(site.send)
    await Promise.race(early)
    const closing = site.ok('close', where)
    const replies = await Promise.all([...early, ...[11, 12, 13, 14, 15, 16, 17].map(site.send)])
    const { fingerprint } = await closing
    for (const { status, body } of replies)
      if (status !== 200) expect(['BUSY', 'CLOSED']).toContain(body.code)
    const receipts = [...sent.slice(0, 3), ...replies.map(({ body }) => body)].flatMap(
      ({ receipt }) => receipt ?? [],
    )
    const record = (await site.ok('file', RECORD())).trimEnd().split('\n')
    expect(await countResponses(poll.document, record)).toMatchObject({
      fingerprint,
      receipts: receipts.sort(),
      rejected: [],
    })
  })

  test('is kept on a full disk, where nothing else is confirmed, and a restart needs no help', async () => {
    const { start, stored } = prepare()
    // Room for one and a half lines, in blocks of 512 bytes.
    const full = await start({ before: `ulimit -f ${Math.round((1.5 * lines[0].length) / 512)}` })
    const statuses = []
    for (const i of [0, 1, 1, 2, 0]) statuses.push((await full.send(i)).status)
    expect([statuses, stored()]).toEqual([[200, 507, 507, 507, 200], lines[0]])
    expect(full.output().match(/disk full/g)).toHaveLength(1)
    await full.kill()

    const { data } = full
    const before = filesIn(sites.copyOf(data))
    const noRoom = await start({ before: 'ulimit -f 0' })
    expect(await noRoom.refusal('setClosingDate', where, { closingDate: '2031-05-17' })).toBe(
      '507 NOT_STORED',
    )
    expect(await noRoom.refusal('newPoll', {}, { title: '' })).toBe('507 NOT_STORED')
    expect((await noRoom.ok('listPolls')).polls).toMatchObject([{ counted: 1, closingDate: null }])
    await noRoom.kill('SIGTERM')
    expect(filesIn(data)).toEqual(before)

    expect([(await (await start()).send(1)).status, stored()]).toEqual([200, lines[0] + lines[1]])
  })
})

describe('a restart', () => {
  test('cuts off a torn last line, and keeps one that lacks only its newline', async () => {
    const { start, file, stored } = prepare()
    // The zeros are what a power cut can leave.
    const tails = [lines[0].slice(0, 999), lines[1].trimEnd(), '\0'.repeat(200_000)]
    for (const [i, tail] of tails.entries()) {
      appendFileSync(file, tail)
      const site = await start()
      const next = [0, 2, 3][i]
      expect(await site.status()).toMatchObject({ counted: next })
      expect((await site.send(next)).status).toBe(200)
      expect(stored()).toBe(lines.slice(0, next + 1).join(''))
      await site.kill()
    }
  })

  test('passes over a hole that a power cut left, and removes what was half made', async () => {
    const { start, data, at, file } = prepare(2)
    appendFileSync(file, `${'\0'.repeat(4096)}${lines[2].slice(4096)}${lines[3]}${lines[3]}`)
    const leftovers = [at('state.json.tmp'), join(data, 'polls', `${'a'.repeat(32)}.tmp`)]
    writeFileSync(leftovers[0], '{')
    mkdirSync(leftovers[1])
    const site = await start()
    expect(site.output()).toMatch(/that do not count: 2, from line 3/)
    expect(leftovers.filter(existsSync)).toEqual([])
    expect((await site.send(2)).status).toBe(200)
    expect(await site.ok('close', where)).toMatchObject({ counted: 4 })
  })

  test('checks no proof, but closing then does', async () => {
    const { start, file } = prepare(3)
    appendFileSync(file, `${JSON.stringify({ ...sent[3].response, ciphers: sent[4].response.ciphers })}\n`)
    const site = await start()
    expect(await site.status()).toMatchObject({ counted: 4, damaged: false })
    expect(await site.refusal('close', where)).toBe('500 RECORD_CHANGED')
    expect(await site.status()).toMatchObject({ stage: 'open', damaged: true })
    await expect.poll(site.output).toMatch(/responses\.jsonl: line 4 is damaged/)
  })

  test('finds every stage as it was, and makes a result that a crash cut off', async () => {
    const { start, at } = prepare()
    poll.site = await start()
    for (const stage of ['approving', 'second round', 'done']) {
      await poll.advance(stage)
      const { site: _, ...before } = await poll.status()
      await poll.site.kill()
      poll.site = await start()
      expect(await poll.status()).toMatchObject(before)
    }
    const result = await poll.site.ok('result', where)
    await poll.site.kill()
    rmSync(at('result.json'))
    const site = await start()
    await expect.poll(site.status, { timeout: 60_000 }).toMatchObject({ stage: 'done' })
    expect(await site.ok('result', where)).toEqual(result)
  })
})

describe('a record that was changed', () => {
  let closed
  beforeAll(async () => {
    const site = await prepare(10).start()
    await site.ok('close', where)
    await site.kill()
    closed = site.data
  })

  const record = (...order) => order.map((i) => lines[i]).join('')
  const CHANGES = {
    'a response is added': ({ file }) => appendFileSync(file, lines[10]),
    'the last response is swapped for another': ({ file }) =>
      writeFileSync(file, record(0, 1, 2, 3, 4, 5, 6, 7, 8, 10)),
    'it is emptied': ({ file }) => writeFileSync(file, ''),
    'it is deleted': ({ file }) => rmSync(file),
    'a line that is no response is added': ({ file }) => appendFileSync(file, '{}\n'),
  }

  test.each(Object.entries(CHANGES))(
    'is not served once %s, before or after a restart',
    async (_, change) => {
      const copy = prepare(0, closed)
      const running = await copy.start()
      expect(await running.ok('file', RECORD())).toBe(lines.slice(0, 10).join(''))
      change(copy)
      expect(await running.refusal('file', RECORD())).toBe('500 RECORD_CHANGED')
      await running.kill()

      const site = await copy.start()
      expect(site.output()).toMatch(/is not served \(responses\.jsonl: .*Restore it/)
      expect(await site.status()).toMatchObject({ damaged: true, files: [] })
      expect(await site.refusal('file', RECORD())).toBe('500 RECORD_CHANGED')
    },
  )

  test('is not served with another fingerprint, poll or state, and can be deleted', async () => {
    for (const [name, from, to] of [
      ['state.json', /(?<="fingerprint":")\w{8}/, '00000000'],
      ['poll.json', 'Pay survey', 'Pay surveY'],
      ['state.json', /.{9}$/s, ''],
    ]) {
      const { start, at } = prepare(0, closed)
      writeFileSync(at(name), readFileSync(at(name), 'utf8').replace(from, to))
      const site = await start()
      expect(await site.refusal('file', { ...where, file: 'poll.json' })).toBe('500 RECORD_CHANGED')
      expect((await site.ok('listPolls')).polls).toMatchObject([{ damaged: true }])
      await site.ok('deletePoll', where)
      expect((await site.ok('listPolls')).polls).toEqual([])
      await site.kill()
    }
  })

  test('while the poll is open takes no more responses, and is not closed', async () => {
    const [shortened, swapped] = [prepare(4), prepare(4)]
    const [one, other] = await Promise.all([shortened.start(), swapped.start()])
    writeFileSync(shortened.file, record(0, 1, 2))
    expect([(await one.send(5)).body.code, shortened.stored()]).toEqual(['RECORD_CHANGED', record(0, 1, 2)])
    writeFileSync(swapped.file, record(0, 1, 2, 4))
    expect(await other.refusal('close', where)).toBe('500 RECORD_CHANGED')
    expect(await other.status()).toMatchObject({ fingerprint: null })
  })
})

describe('a folder', () => {
  const markIn = (data) =>
    join(
      data,
      Object.keys(filesIn(data)).find((name) => name.startsWith('running-')),
    )

  test('has one server, also of two that start at once', async () => {
    const { start, data } = prepare()
    const site = await start()
    await expect(start({ args: ['--new-link'] })).rejects.toThrow(
      `another server, process ${site.child.pid}, uses`,
    )
    expect((await site.ok('listPolls')).polls).toHaveLength(1)
    await site.kill('SIGINT')
    expect(Object.keys(filesIn(data)).join()).not.toContain('running-')
    const starts = await Promise.allSettled([start(), start()])
    expect(starts.map(({ status }) => status)).toContain('rejected')
  })

  test("is taken over from a dead server whose process id is another's now", async () => {
    const { start, data } = prepare()
    await (await start()).kill()
    renameSync(markIn(data), markIn(data).replace(/-\d+(?=-\w+$)/, `-${process.pid}`))
    expect((await (await start()).send(0)).status).toBe(200)
  })

  test('that was taken from a server gets nothing more from it', async () => {
    const { start, data, stored } = prepare()
    const site = await start()
    rmSync(markIn(data))
    const reply = await site.send(0).catch(() => undefined)
    expect([reply?.status === 200, stored(), await site.closed]).toEqual([false, '', [2, null]])
    expect(site.output()).toMatch(/another server has taken over/)
  })
})
