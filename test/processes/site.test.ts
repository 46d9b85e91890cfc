// The poll site's routes: each step of a poll, who may take it, and what is refused.
import { mkdtempSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { approveCount, checkCode, createPoll, decryptPoll, respond } from '../../src/entries/poll.js'
import { LIMITS } from '../../src/site/protocol.js'
import dealt from '../poll/committee.json' with { type: 'json' }
import { output } from '../run.js'
import vectors from '../vectors/own-keys.json' with { type: 'json' }
import { CLI } from './cli-support.js'
import {
  committeeOf,
  filesIn,
  newLedger,
  OK,
  PAY_ANSWERS,
  PAY_SURVEY,
  PRIVATE_KEYS,
  PUBLIC_KEYS,
  pollAt,
  useSite,
} from './site-support.js'

const sites = useSite()
let site
beforeAll(async () => {
  site = await sites.start({ keep: true })
})

const folderOf = ({ id }) => join(site.data, 'polls', id)
/** The same base64 with another character in its middle. */
const flipped = (text) => `${text.slice(0, 20)}${text[20] === 'A' ? 'B' : 'A'}${text.slice(21)}`

describe('a draft', () => {
  test('is kept as it was sent, and is listed with the newest first', async () => {
    const first = await site.ok('newPoll', {}, { title: '', content: null })
    const { id } = await site.ok('newPoll', {}, { title: 'Second', content: [] })
    const draft = { title: '<b>Pay</b> 💶', content: { questions: [{ name: '"\n' }] } }
    expect(await site.ok('saveDraft', { poll: id }, draft)).toMatchObject({
      stage: 'draft',
      title: draft.title,
      terms: null,
    })
    expect(await site.ok('draft', { poll: id })).toEqual(draft)
    const { polls } = await site.ok('listPolls')
    expect(polls.slice(0, 2).map((each) => each.id)).toEqual([id, first.id])
    expect(id).toMatch(/^[0-9a-f]{32}$/)

    expect(await site.refusal('saveDraft', { poll: id }, { content: 1 })).toBe('400 MALFORMED')
    expect(await site.refusal('saveDraft', { poll: id }, { title: 'x'.repeat(4097) })).toBe(
      '413 LIMIT_EXCEEDED',
    )
    const deep = `{"title":"","content":${'['.repeat(50_000)}${']'.repeat(50_000)}}`
    expect(await site.refusal('saveDraft', { poll: id }, deep)).toBe('413 LIMIT_EXCEEDED')
    expect(await site.ok('draft', { poll: id })).toEqual(draft)
  })

  test('has a closing date that is a real day, or none', async () => {
    const { id: poll } = await site.ok('newPoll', {}, { title: '' })
    for (const closingDate of ['2032-02-29', null]) {
      expect(await site.ok('setClosingDate', { poll }, { closingDate })).toMatchObject({ closingDate })
    }
    for (const closingDate of ['2031-02-29', '2031-13-01', '2031-05', '17.5.2031', 20310517, undefined]) {
      expect(await site.refusal('setClosingDate', { poll }, { closingDate })).toBe('400 MALFORMED')
    }
  })

  test('has at most 16 trustees with different names, and never gives a seat twice', async () => {
    const { id: poll } = await site.ok('newPoll', {}, { title: '' })
    const add = (name) => site.refusal('addTrustee', { poll }, { name })
    const leaving = await site.ok('addTrustee', { poll }, { name: 'Ada' })
    expect([await add('Ada '), await add(' '), await add('a\nb'), await add(5)]).toEqual([
      '409 NAME_TAKEN',
      ...Array(3).fill('400 INVALID_POLL'),
    ])
    expect((await site.ok('removeTrustee', { poll, seat: leaving.seat })).trustees).toEqual([])
    const added = await Promise.all(Array.from({ length: 17 }, (_, i) => add(`Trustee ${i}`)))
    expect(added.filter((each) => each !== OK)).toEqual(['413 LIMIT_EXCEEDED'])
    expect(await site.refusal('trustee', { poll, token: leaving.token })).toBe('401 UNAUTHORISED')
    expect(await site.refusal('removeTrustee', { poll, seat: leaving.seat })).toBe('404 NOT_FOUND')
  })

  test('is deleted with all its files', async () => {
    const poll = await pollAt(site, 'draft')
    await site.ok('deletePoll', { poll: poll.id })
    expect(Object.keys(filesIn(site.data)).filter((name) => name.includes(poll.id))).toEqual([])
    expect(await site.refusal('trustee', poll.as(0))).toBe('404 NOT_FOUND')
  })

  test('is one of at most 200', async () => {
    const own = await sites.start()
    const made = await Promise.all(
      Array.from({ length: LIMITS.polls + 1 }, () => own.refusal('newPoll', {}, { title: '' })),
    )
    expect(made.filter((each) => each !== OK)).toEqual(['413 LIMIT_EXCEEDED'])
  })
})

// These follow one poll, in order.
describe('a poll', () => {
  let poll
  let where
  /** Whatever the server must never keep or print. */
  const secrets = PRIVATE_KEYS.flatMap(({ p, q }) => [p, q])
  const record = () => poll.sent.map(({ response }) => response)

  test("takes only a trustee's own public key, with proofs that hold", async () => {
    poll = await pollAt(site, 'draft')
    where = { poll: poll.id }
    const [key, other] = PUBLIC_KEYS
    const send = (body, i = 0) => site.refusal('sendKey', poll.as(i), body)
    for (const bad of [
      PRIVATE_KEYS[0],
      { ...key, roots: other.roots },
      { ...key, keyProof: other.keyProof },
      {},
    ]) {
      expect(await send(bad)).toMatch(/^400 /)
    }
    expect(await send({ ...vectors.threePrimes, name: key.name })).toMatch(/^400 /)
    expect(await send(other)).toBe('400 WRONG_NAME')
    expect(await site.ok('keys', where)).toEqual({ keys: [null, null, null, null] })

    // Until the poll exists, a trustee may send another.
    await site.ok('sendKey', poll.as(0), { ...other, name: key.name })
    expect(await send(other, 1)).toBe('409 KEY_TAKEN')
    const reordered = Object.fromEntries(Object.entries(key).reverse())
    await site.ok('sendKey', poll.as(0), JSON.stringify(reordered, null, 2))
    expect(filesIn(folderOf(poll))['key-1.json']).toBe(`${JSON.stringify(key)}\n`)
    await poll.advance('keys')
    expect(await site.ok('keys', where)).toEqual({ keys: PUBLIC_KEYS })
  })

  test("is refused if it is for anyone, of version 1, or not under its trustees' keys", async () => {
    const [a, b, c, d] = PUBLIC_KEYS
    const swapped = [{ ...b, name: a.name }, { ...a, name: b.name }, c, d]
    for (const [settings, refusal] of [
      [{ invite: 'anyone' }, '400 UNSUPPORTED'],
      [{ committee: dealt.committee, questions: PAY_SURVEY.questions.slice(0, 1) }, '400 UNSUPPORTED'],
      [{ committee: committeeOf(swapped) }, '400 WRONG_COMMITTEE'],
      [{ committee: committeeOf([{ ...a, name: 'Eve' }, b, c, d]) }, '400 WRONG_COMMITTEE'],
      [{ committee: committeeOf([a, b, c]), approvals: 3 }, '400 WRONG_COMMITTEE'],
    ]) {
      const made = await createPoll({ ...PAY_SURVEY, committee: committeeOf(PUBLIC_KEYS), ...settings })
      expect(await site.refusal('upload', where, made.poll)).toBe(refusal)
    }
    const whole = await createPoll({ ...PAY_SURVEY, committee: committeeOf(PUBLIC_KEYS) })
    secrets.push(...whole.codes)
    expect(await site.refusal('upload', where, whole)).toBe('400 INVALID_POLL')
    expect(await poll.status()).toMatchObject({ stage: 'draft', files: [] })
  })

  test('can be discarded and made again, with the same keys and no old confirmation', async () => {
    const first = await createPoll({ ...PAY_SURVEY, committee: committeeOf(PUBLIC_KEYS) })
    const { terms, trustees } = await site.ok('upload', where, first.poll)
    await site.ok('confirm', poll.as(0), terms)
    expect(await site.ok('discard', where)).toMatchObject({ stage: 'draft', terms: null, trustees })
    expect(await site.refusal('confirm', poll.as(0), terms)).toBe('409 WRONG_STAGE')
    expect(await site.refusal('file', { ...where, file: 'poll.json' })).toBe('404 NOT_FOUND')

    await poll.advance('confirming')
    secrets.push(...poll.codes)
    expect(await site.ok('upload', where, poll.document)).toMatchObject({ stage: 'confirming', trustees })
    expect(await site.refusal('confirm', poll.as(0), terms)).toBe('400 WRONG_POLL')
    expect([
      await site.refusal('upload', where, first.poll),
      await site.refusal('sendKey', poll.as(0), PUBLIC_KEYS[0]),
      await site.refusal('addTrustee', where, { name: 'Eve' }),
      await site.refusal('removeTrustee', { ...where, seat: 1 }),
      await site.refusal('saveDraft', where, { title: '' }),
      await site.refusal('close', where),
    ]).toEqual(Array(6).fill('409 WRONG_STAGE'))
  })

  test('opens only once every trustee has confirmed it', async () => {
    const { digest } = poll
    for (const i of [0, 1, 3]) await site.ok('confirm', poll.as(i), { digest })
    expect((await site.call('open', where, { digest })).body).toEqual({
      code: 'NOT_CONFIRMED',
      message: 'not yet confirmed by Trustee 3',
    })
    await poll.advance('confirmed')
    expect(await site.refusal('open', where, { digest: '0'.repeat(64) })).toBe('400 WRONG_POLL')
    const { response } = respond(poll.document, PAY_ANSWERS[0], poll.codes[0])
    expect(await site.refusal('respond', where, response)).toBe('409 NOT_OPEN')
    await poll.advance('open')
    expect(await site.ok('open', where, { digest })).toMatchObject({ stage: 'open', files: ['poll.json'] })
    expect(await site.refusal('discard', where)).toBe('409 WRONG_STAGE')
  })

  test('refuses bad responses, which use up no invitation', async () => {
    const [{ response }, other] = [0, 1].map((i) => respond(poll.document, PAY_ANSWERS[i], poll.codes[i]))
    const stranger = vectors.polls[0].responses[0]
    for (const [body, refusal] of [
      ['', '400 MALFORMED'],
      ['null', '400 MALFORMED'],
      [new Uint8Array([123, 255, 125]), '400 MALFORMED'],
      [JSON.stringify(JSON.stringify(response)), '400 MALFORMED'],
      [{ ...response, note: 'x' }, '400 MALFORMED'],
      [{ ...response, ciphers: other.response.ciphers }, '400 BAD_PROOF'],
      [stranger, '400 WRONG_POLL'],
      [{ ...response, key: stranger.key }, '400 NOT_INVITED'],
      [JSON.stringify(response).padEnd(2 ** 20 + 1), '413 LIMIT_EXCEEDED'],
    ]) {
      expect(await site.refusal('respond', where, body)).toBe(refusal)
    }
    expect(filesIn(folderOf(poll))['responses.jsonl']).toBe('')
    expect(await site.ok('invitation', where, checkCode(poll.document, poll.codes[0]))).toEqual({
      receipt: null,
    })
    expect(await site.refusal('invitation', where, { respondent: 'A'.repeat(22) })).toBe('400 NOT_INVITED')
  })

  test('stores the first response of an invitation, also of several at once, in its own spelling', async () => {
    const rivals = [1, 2, 3].map(() => respond(poll.document, { gender: 'man', pay: 60_000 }, poll.codes[6]))
    const spaced = ({ response }) =>
      JSON.stringify(Object.fromEntries(Object.entries(response).reverse()), null, 2)
    const replies = await Promise.all(
      [...rivals, ...rivals].map((rival) => site.call('respond', where, spaced(rival))),
    )
    const stored = filesIn(folderOf(poll))['responses.jsonl']
    const first = rivals.find(({ response }) => stored === `${JSON.stringify(response)}\n`)
    const { receipt } = first
    expect(replies).toMatchObject(
      [...rivals, ...rivals].map((rival) =>
        rival === first
          ? { status: 200, body: { receipt } }
          : { status: 409, body: { code: 'DUPLICATE_RESPONSE', receipt } },
      ),
    )
    for (const rival of rivals) {
      expect(await site.ok('receipt', where, { receipt: rival.receipt })).toEqual({ stored: rival === first })
    }
    expect(await site.ok('invitation', where, checkCode(poll.document, poll.codes[6]))).toEqual({ receipt })

    expect(await site.refusal('close', where)).toBe('409 TOO_FEW_RESPONSES')
    await poll.advance('answered')
    poll.sent.push(first)
    expect(await poll.status()).toMatchObject({ stage: 'open', counted: 7, fingerprint: null })
  })

  test('closes for good, and only then serves its record', async () => {
    const file = { ...where, file: 'responses.jsonl' }
    expect(await site.refusal('file', file)).toBe('404 NOT_FOUND')
    expect(await site.refusal('approve', poll.as(0), {})).toBe('409 WRONG_STAGE')
    await poll.advance('approving')
    const closed = await site.ok('close', where)
    expect(closed).toMatchObject({ stage: 'approving', counted: 7, files: ['poll.json', 'responses.jsonl'] })
    const late = respond(poll.document, PAY_ANSWERS[0], poll.codes[7])
    expect(await site.refusal('respond', where, late.response)).toBe('409 CLOSED')
    expect(await site.ok('respond', where, poll.sent[0].response)).toEqual({ receipt: poll.sent[0].receipt })
    expect(await site.refusal('open', where, { digest: poll.digest })).toBe('409 WRONG_STAGE')
    expect(await site.refusal('setClosingDate', where, { closingDate: null })).toBe('409 WRONG_STAGE')
    expect(await site.ok('file', file)).toBe(filesIn(folderOf(poll))['responses.jsonl'])
    expect(await poll.status()).toEqual(closed)
  })

  test("takes only a trustee's own valid approval, of its own count", async () => {
    const approve = (responses, i) =>
      approveCount(poll.document, responses, PRIVATE_KEYS[i], { ledger: newLedger() })
    const [own, ofFewer] = [await approve(record(), 0), await approve(record().slice(1), 0)]
    expect(await site.refusal('approve', poll.as(0), ofFewer)).toBe('400 WRONG_COUNT')
    expect(await site.refusal('approve', poll.as(1), own)).toBe('400 WRONG_TRUSTEE')
    expect(await site.refusal('approve', poll.as(1), { ...own, trustee: 2 })).toMatch(/^400 /)
    expect(await site.refusal('approve', poll.as(0), { ...own, certificate: ofFewer.certificate })).toMatch(
      /^400 /,
    )
    expect((await poll.status()).files).toHaveLength(2)
    expect(await site.ok('approve', poll.as(0), JSON.stringify(own, null, 2))).toMatchObject({
      stage: 'approving',
    })
    expect(await site.refusal('sendPart', poll.as(0), {})).toBe('409 WRONG_STAGE')
    await poll.advance('decrypting')
    expect(await site.ok('file', { ...where, file: 'approval-1.json' })).toBe(`${JSON.stringify(own)}\n`)
    expect(await poll.status()).toMatchObject({ stage: 'decrypting', round: 1 })
  })

  test("takes only a trustee's own true part, and keeps the one with more rounds", async () => {
    const decrypt = (i, parts = []) =>
      decryptPoll(poll.document, record(), PRIVATE_KEYS[i], poll.approvals, { parts })
    const falsified = (part, round) => {
      const copy = structuredClone(part)
      copy.rounds[round][0].sum = `${BigInt(copy.rounds[round][0].sum) + 1n}`
      return copy
    }
    const first = await decrypt(0)
    expect(await site.refusal('sendPart', poll.as(1), first)).toBe('400 WRONG_TRUSTEE')
    expect(await site.refusal('sendPart', poll.as(0), falsified(first, 0))).toMatch(/^400 /)
    expect(await site.refusal('sendPart', poll.as(0), { ...first, roots: first.roots.map(flipped) })).toMatch(
      /^400 /,
    )
    expect((await poll.status()).files).not.toContain('part-1.json')

    await poll.advance('second round')
    const waiting = await poll.status()
    expect([waiting.round, waiting.trustees.map(({ rounds }) => rounds)]).toEqual([2, [1, 2, 0, 0]])
    expect(await site.refusal('result', where)).toBe('409 WRONG_STAGE')
    const second = await decrypt(0, poll.parts)
    expect(await site.refusal('sendPart', poll.as(0), falsified(second, 1))).toMatch(/^400 /)
    expect(await site.ok('sendPart', poll.as(0), { ...second, note: 'x' })).toMatchObject({
      stage: 'done',
      round: null,
    })

    const done = await poll.status()
    expect(await site.ok('sendPart', poll.as(0), first)).toEqual(done)
    const { comeBack: _, ...spelt } = second
    expect(JSON.parse(await site.ok('file', { ...where, file: 'part-1.json' }))).toEqual(spelt)
    expect(await site.refusal('sendPart', poll.as(2), falsified(await decrypt(2), 0))).toMatch(/^400 /)
  })

  test("keeps a trustee's key, approval and part when their link is replaced", async () => {
    const [before, old] = [await poll.status(), poll.as(0)]
    const { token } = await site.ok('replaceToken', { ...where, seat: 1 })
    secrets.push(token)
    expect(await site.refusal('trustee', old)).toBe('401 UNAUTHORISED')
    expect(await site.ok('trustee', { ...where, token })).toEqual({ seat: 1, status: before })
  })

  test('has a record that passes `poll open`, with the result that the site shows', async () => {
    const result = await site.ok('result', where)
    expect(result.answers.pay).toMatchObject({ sum: 411_000, by: [{ sum: 159_000 }, { sum: 252_000 }] })
    const cwd = mkdtempSync(join(sites.folder, 'auditor-'))
    const files = (await poll.status()).files.filter((name) => !name.startsWith('approval'))
    for (const file of files) writeFileSync(join(cwd, file), await site.ok('file', { ...where, file }))
    expect(
      JSON.parse(output(process.execPath, [CLI, 'poll', 'open', ...files, '--json'], { cwd })),
    ).toMatchObject(result)
  })

  test('serves no file but those of its record', async () => {
    for (const file of [
      'state.json',
      'draft.json',
      'key-1.json',
      'part-4.json',
      '..%2F..%2Fsite.json',
      '%00',
      '%',
    ]) {
      expect(await site.refusal('file', { ...where, file })).toBe('404 NOT_FOUND')
    }
    for (const path of [
      'site.json',
      '..%2Fnode%2Fcli.js',
      'assets/..%2F..%2Fnode%2Fcli.js',
      'trustee.html',
    ]) {
      expect((await fetch(`${site.origin}/${path}`)).status).toBe(404)
    }
  })

  test('leaves no secret, address or time in its folder or the output, even from a link with %23', async () => {
    const started = site.output()
    const mangled = poll.invitation(7).replace('#', '%23')
    const [page, plain] = await Promise.all([mangled, poll.invitation(7)].map((link) => fetch(link)))
    expect([page.status, page.headers.get('Cache-Control'), await page.text()]).toEqual([
      200,
      'no-store',
      await plain.text(),
    ])
    expect(await (await fetch(`${mangled}/more`)).text()).not.toContain(poll.codes[7])

    const files = filesIn(site.data)
    const kept = JSON.stringify(files)
    for (const secret of [...secrets, site.token, ...poll.trustees.map(({ token }) => token), '127.0.0.1']) {
      expect(kept).not.toContain(secret)
    }
    expect(kept).not.toMatch(/\d\d:\d\d:\d\d|:1\d{9}(\d{3})?[,.}]/)
    expect(Object.keys(JSON.parse(files[join('polls', poll.id, 'state.json')]))).toEqual(
      'number closingDate lastSeat trustees digest opened closed'.split(' '),
    )
    // All these tests have not made it print a word.
    expect(site.output()).toBe(started)
    expect(started).toMatch(/^Organiser: .*\nListening on .*\n$/s)
    for (const path of [site.data, folderOf(poll)]) expect(statSync(path).mode & 0o777).toBe(0o700)
    for (const name of Object.keys(files)) expect(statSync(join(site.data, name)).mode & 0o777).toBe(0o600)
  })
})
