// `zerok-wasm poll serve` as its host meets it: flags, warnings, the demo, and folders that earlier releases made.
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { approveCount, decryptPoll, openPoll, respond } from '../../src/entries/poll.js'
import { readLink } from '../../src/site/protocol.js'
import { inProject, output } from '../run.js'
import { CLI } from './cli-support.js'
import { filesIn, newLedger, PAY_ANSWERS, useSite } from './site-support.js'

const sites = useSite()

test("the organiser's link is shown once, and a flag replaces it", async () => {
  const data = sites.newFolder()
  mkdirSync(data)
  chmodSync(data, 0o755)
  output('git', ['init', '-q'], { cwd: dirname(data) })
  const first = await sites.start({ data })
  const { id } = await first.ok('newPoll', {}, { title: 'Kept' })
  expect(output('git', ['status', '--porcelain'], { cwd: dirname(data) })).toBe('')
  expect(statSync(data).mode & 0o777).toBe(0o700)
  expect(await first.kill('SIGINT')).toEqual([0, null])

  const second = await sites.start({ data, token: first.token })
  expect(second.output()).toMatch(/^The organiser's link is the one that was shown before.*--new-link/)
  expect((await second.ok('listPolls')).polls).toMatchObject([{ id }])
  await second.kill()

  const third = await sites.start({ data, args: ['--new-link'] })
  expect(await third.refusal('listPolls', { token: first.token })).toBe('401 UNAUTHORISED')
  expect((await third.ok('listPolls')).polls).toMatchObject([{ id }])
})

test.each([
  [[], { localOnly: true, plainHttp: false }],
  [
    ['--url', 'http://localhost:9000'],
    { origin: 'http://localhost:9000', localOnly: true, plainHttp: false },
  ],
  [
    ['--url', 'https://Poll.example/'],
    { origin: 'https://poll.example', localOnly: false, plainHttp: false },
  ],
  [['--url', 'http://poll.example'], { origin: 'http://poll.example', localOnly: false, plainHttp: true }],
])('with the flags %j, the command and the pages know where links work', async (args, expected) => {
  const site = await sites.start({ args: [...args, '--cores', '1'] })
  const { origin = site.origin, localOnly, plainHttp } = expected
  expect(await site.ok('site')).toEqual({ origin, localOnly, plainHttp, demo: false })
  expect(site.origin).toMatch(/^http:\/\/127\.0\.0\.1:/)
  const said = [`Organiser: ${origin}/#`, 'on this computer alone', 'Warning: this is plain http']
  expect(said.map((text) => site.output().includes(text))).toEqual([true, localOnly, plainHttp])
})

test('a bad start says why, and leaves nothing behind', async () => {
  const { port, data: real, kill } = await sites.start()
  const data = sites.newFolder()
  for (const [options, reason] of [
    [{ args: ['--dmeo'] }, /unknown option --dmeo/],
    [{ port: '80x' }, /--port must be a whole number/],
    [{ port }, /port \d+ is in use/],
    [{ args: ['--host', ''] }, /--host must not be empty/],
    [{ args: ['--url', 'poll.example'] }, /--url must be an address with no path/],
    [{ args: ['--url', 'https://poll.example/polls'] }, /--url must be an address with no path/],
    [{ data: join(real, 'site.json', 'data') }, /cannot use .*not a directory/],
  ]) {
    await expect(sites.start({ data, ...options })).rejects.toThrow(
      new RegExp(`^status 2: zerok-wasm: .*${reason.source}`),
    )
    expect(existsSync(data)).toBe(false)
  }

  await kill('SIGTERM')
  const settings = readFileSync(join(real, 'site.json'), 'utf8')
  for (const [text, args, reason] of [
    [settings, ['--demo'], /is for real polls/],
    [settings.replace('"v":1', '"v":2'), [], /from a later release/],
    [settings.slice(0, 30), [], /site\.json is damaged/],
  ]) {
    writeFileSync(join(real, 'site.json'), text)
    const before = filesIn(real)
    await expect(sites.start({ data: real, args })).rejects.toThrow(reason)
    expect(filesIn(real)).toEqual(before)
  }
})

test('the demo prints links with which one person plays every role, and then leaves nothing', async () => {
  const site = await sites.start({ data: '', args: ['--demo', '--url', 'https://poll.example'] })
  const printed = (label) =>
    [...site.output().matchAll(new RegExp(`^ *${label}: (.*)$`, 'gm'))].map(([, text]) => text)
  expect(site.output()).toMatch(/rehearsal.*keeps no secret/)
  const invitation = readLink(printed('Respondent')[0])
  const where = { poll: invitation.poll }
  expect(printed('Results')).toEqual([`https://poll.example/p/${where.poll}/results`])
  expect(await site.ok('status', where)).toMatchObject({ stage: 'open', counted: 20, site: { demo: true } })

  const poll = await site.ok('file', { ...where, file: 'poll.json' })
  await site.ok(
    'respond',
    where,
    respond(poll, { gender: 'man', pay: 50_000, fair: true }, invitation.secret).response,
  )
  await site.ok('close', where)
  const record = (await site.ok('file', { ...where, file: 'responses.jsonl' })).trimEnd().split('\n')
  const keys = printed('Key file').map((path) => readFileSync(path, 'utf8'))
  const trustees = printed('Trustee \\w').map((link) => ({ ...where, token: readLink(link).secret }))
  const [approvals, parts] = [[], []]
  for (const i of [0, 1, 3]) {
    approvals.push(await approveCount(poll, record, keys[i], { ledger: newLedger() }))
    await site.ok('approve', trustees[i], approvals.at(-1))
  }
  for (const i of [0, 1, 0]) {
    parts.push(await decryptPoll(poll, record, keys[i], approvals, { parts: [...parts] }))
    await site.ok('sendPart', trustees[i], parts.at(-1))
  }
  expect((await site.ok('result', where)).answers.pay.by).toMatchObject([{ answered: 10 }, { answered: 11 }])

  await site.kill('SIGINT')
  expect(existsSync(/kept in (.*)/.exec(site.output())[1])).toBe(false)
})

test('the commands read a folder of the survey example that the site replaced, and the site leaves it alone', async () => {
  const cwd = sites.newFolder()
  cpSync(inProject('test/fixtures/survey-example-v1'), cwd, { recursive: true })
  const before = filesIn(cwd)
  await expect(sites.start({ data: cwd })).rejects.toThrow(
    /not a poll site's folder\. The other poll commands read/,
  )
  expect(filesIn(cwd)).toEqual(before)

  const run = (command, ...args) =>
    output(process.execPath, [CLI, 'poll', command, 'poll.json', 'responses.jsonl', ...args], { cwd })
  const approvals = [1, 2, 3].map((trustee) => `approval-${trustee}.json`)
  run('decrypt', ...approvals, '--share', 'trustees/share-3.json', '--out', 'part-3.json')
  for (const second of ['part-2.json', 'part-3.json']) {
    expect(JSON.parse(run('open', 'part-1.json', second, '--json'))).toMatchObject({
      fingerprint: before.closed.trim(),
      answers: { score: { answered: 6, sum: 6 } },
    })
  }
})

test('a folder of version 1 opens, with every poll and link as it was', async () => {
  const fixture = inProject('test/fixtures/site-v1')
  const kept = JSON.parse(readFileSync(join(fixture, 'kept-apart.json'), 'utf8'))
  const site = await sites.start({ data: sites.copyOf(join(fixture, 'data')), token: kept.organiser })
  expect((await site.ok('listPolls')).polls).toMatchObject(kept.polls)
  const [draft, open, done] = kept.polls.map(({ id }) => ({ poll: id }))
  expect(await site.ok('draft', draft)).toEqual(kept.draft)
  expect(await site.ok('trustee', { ...draft, token: kept.trustee })).toMatchObject({ seat: 2 })

  const poll = await site.ok('file', { ...open, file: 'poll.json' })
  const [used, unused] = kept.codes.map((code) => respond(poll, PAY_ANSWERS[0], code).response)
  expect(await site.refusal('respond', open, used)).toBe('409 DUPLICATE_RESPONSE')
  await site.ok('respond', open, unused)
  expect(await site.ok('close', open)).toMatchObject({ stage: 'approving', counted: 3 })

  const [document, responses, ...parts] = await Promise.all(
    ['poll.json', 'responses.jsonl', 'part-1.json', 'part-2.json'].map((file) =>
      site.ok('file', { ...done, file }),
    ),
  )
  const result = await site.ok('result', done)
  expect(result.answers.pay.sum).toBe(351_000)
  expect(await openPoll(document, responses.trimEnd().split('\n'), parts)).toMatchObject(result)
})
