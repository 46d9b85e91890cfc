import { copyFileSync, existsSync, linkSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import sums from '../fixtures/sums-v1.json' with { type: 'json' }
import { pollPlace } from './cli-poll-support.js'
import { interfering, refusal } from './cli-support.js'

const { at, read, save, cli, start, atTerminal, lines, fingerprints, newTrustee } = await pollPlace()
const asking = (count, share) => `poll approve poll.json ${count} --share ${share} --cores 1`
const approving = (count, share) => `${asking(count, share)} --fingerprint ${fingerprints[count]}`
const approved = (count) => ({ status: 0, stdout: expect.stringContaining(fingerprints[count]) })
const denied = (cause) => ({ status: 1, stdout: '', stderr: expect.stringMatching(cause) })

test('it shows the count, and prints the approval only once the ledger is on disk', () => {
  const { share } = newTrustee()
  const result = cli(approving('all', share), interfering('trace'))
  expect(result).toMatchObject(approved('all'))
  expect(result.stderr).toMatch(
    /^Title: +Lunch.*3 of 3 +north.*3 of 4 +south\nFingerprint: \w{64}\n<sync file><name><sync folder>(<sync \w+>)*<print>/s,
  )
})

test('the same count may be approved again, and no other, by any name of the share', () => {
  const { home, share } = newTrustee()
  expect(cli(approving('all', share))).toMatchObject(approved('all'))
  expect(cli(approving('all', share))).toMatchObject(approved('all'))
  copyFileSync(at(share), at(`${home}/copy.json`))
  expect(cli(approving('fewer', `${home}/copy.json`))).toEqual(
    denied(`you approved another count.*${fingerprints.all}.*ALREADY_APPROVED`),
  )
  linkSync(at(share), at('hard.json'))
  expect(cli(approving('fewer', 'hard.json'))).toEqual(refusal(/hard link/))
})

test.each([
  ['no ledger', () => {}],
  [
    'a ledger of other polls',
    (ledger) => copyFileSync(new URL('../fixtures/poll-ledger-v1.txt', import.meta.url), at(ledger)),
  ],
])('with %s, of two runs at once only one approves, even through a link', async (_, prepare) => {
  const { home, share, ledger } = newTrustee()
  prepare(ledger)
  symlinkSync(at(share), at(`${home}.link`))
  save('arrivals', '')
  const results = await Promise.all([
    start(approving('all', share), interfering('meet')),
    start(approving('fewer', `${home}.link`), interfering('meet')),
  ])
  // Both had found the ledger free.
  expect(read('arrivals')).toBe('..')
  expect(results.sort((a, b) => a.status - b.status)).toMatchObject([
    { status: 0 },
    denied(/ALREADY_APPROVED/),
  ])
})

test('a run that is killed before its entry is made blocks nothing', () => {
  const { share } = newTrustee()
  expect(cli(approving('all', share), interfering('kill before naming'))).toMatchObject({
    status: null,
    stdout: '',
  })
  expect(cli(approving('fewer', share))).toMatchObject(approved('fewer'))
})

test('a run that is killed afterwards can be repeated, for that count alone', () => {
  const { share } = newTrustee()
  expect(cli(approving('all', share), interfering('kill before printing'))).toMatchObject({
    status: null,
    stdout: '',
  })
  expect(cli(approving('fewer', share))).toEqual(denied(/ALREADY_APPROVED/))
  expect(cli(approving('all', share))).toMatchObject(approved('all'))
})

test('a signal while the ledger is written stops the run before it approves, and the entry holds', () => {
  const { share } = newTrustee()
  expect(cli(approving('all', share), interfering('SIGTERM'))).toMatchObject({ status: null, stdout: '' })
  expect(cli(approving('fewer', share))).toEqual(denied(/ALREADY_APPROVED/))
})

test('a damaged or empty ledger is an error, and is left as it is', () => {
  const { share, ledger } = newTrustee()
  for (const content of ['', '{"v":1']) {
    save(ledger, content)
    expect(cli(approving('all', share))).toEqual(
      refusal(/^zerok-wasm: the ledger .* is (empty|damaged).*LEDGER_FAILED/),
    )
    expect(read(ledger)).toBe(content)
  }
})

test('at a terminal it asks, and only yes approves', async () => {
  const { share, ledger } = newTrustee()
  const answering = (reply) =>
    atTerminal(`npx --no zerok-wasm ${asking('all', share)} > printed`, [
      [/Fingerprint: \w{64}.*Type yes/s, reply],
    ])
  // Enter, Ctrl-D and Ctrl-C.
  for (const [reply, status] of [
    ['', 1],
    ['\x04', 2],
    ['\x03', 130],
  ]) {
    expect([(await answering(reply)).status, read('printed'), existsSync(at(ledger))]).toEqual([
      status,
      '',
      false,
    ])
  }
  expect((await answering('YES')).status).toBe(0)
  expect(JSON.parse(read('printed')).fingerprint).toBe(fingerprints.all)
})

test('whatever else is refused leaves no ledger', () => {
  const { share, ledger } = newTrustee()
  save('two', lines.slice(0, 2).join('\n'))
  save('foreign.json', sums.committees[0].shares[0])
  save('quoted.json', JSON.stringify(read(share)))
  const agreed = `--fingerprint ${fingerprints.all}`
  for (const [line, expected, input] of [
    [asking('all', share), refusal(/no terminal.*--fingerprint/), 'yes\n'],
    [`${asking('all', share)} --fingerprint=`, refusal(/--fingerprint must be the whole/)],
    [`${asking('fewer', share)} ${agreed}`, denied(/Turnout: +5.*fewer is not that of --fingerprint/s)],
    [`${asking('two', share)} ${agreed}`, denied(/Turnout: +2.*TOO_FEW_RESPONSES/s)],
    [`${approving('all', share)} --out poll.json`, refusal(/poll.json exists/)],
    [approving('all', 'foreign.json'), refusal(/foreign.json: the share is of another committee/)],
    [approving('all', 'quoted.json'), refusal(/quoted.json is not a share/)],
    [approving('all', '-'), refusal(/--share must be a file/), read(share)],
  ]) {
    expect(cli(line, { input }), line).toEqual(expected)
  }
  expect(existsSync(at(ledger))).toBe(false)
})
