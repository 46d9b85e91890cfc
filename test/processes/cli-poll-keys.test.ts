// The commands on a poll whose trustees made their own keys. cli-poll-manual.test.ts takes the straight way through.
import { copyFileSync, readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { approveCount, createCommittee, createPoll, decryptPoll, respond } from '../../src/entries/poll.js'
import vectors from '../vectors/own-keys.json' with { type: 'json' }
import { shares } from './cli-poll-support.js'
import { interfering, refusal, workplace } from './cli-support.js'

const { at, read, save, cli } = workplace()
const { trustees, privateKeys, threePrimes } = vectors

const { poll, codes } = await createPoll({
  title: 'Savings',
  text: 'Two\nlines',
  committee: await createCommittee({ threshold: 2, trustees: trustees.slice(0, 3) }),
  approvals: 2,
  minimum: 3,
  invite: 4,
  questions: [{ name: 'saved', type: 'number', min: -5000, max: 5000, optional: true }],
})
const lines = codes.map((code) => JSON.stringify(respond(poll, { saved: -3 }, code).response))
const approvalOf = (i, responses) => approveCount(poll, responses, privateKeys[i], { ledger: new Map() })
const approvals = [await approvalOf(0, lines), await approvalOf(1, lines)]
const first = await decryptPoll(poll, lines, privateKeys[0], approvals)
const second = await decryptPoll(poll, lines, privateKeys[1], approvals, { parts: [first] })

for (const [name, list] of Object.entries({ public: trustees, private: privateKeys, approval: approvals }))
  for (const [i, item] of list.entries()) save(`${name}-${i + 1}`, item)
for (const [name, content] of Object.entries({
  poll,
  first,
  second,
  all: lines.join('\n'),
  fewer: lines.slice(1).join('\n'),
  code: codes[0],
  thousands: '{ "saved": 2.000 }',
  share: shares[0],
  crafted: threePrimes,
  damaged: { ...privateKeys[0], p: privateKeys[0].p.slice(4) },
  'bad-committee': {
    ...poll.committee,
    trustees: [{ name: 'A', publicKey: {} }, poll.committee.trustees[1]],
  },
  questions: { title: 'T', invite: 5, questions: poll.questions },
  foreign: await approvalOf(2, lines.slice(1)),
  cut: JSON.stringify(first).slice(0, 999),
  false: { ...first, trustee: 3 },
}))
  save(name, content)

test('a key is written under a name that is safe for a file, and never over another', () => {
  const keygen = () => cli(['poll', 'keygen', '--name', '../Zoë O’Neil', '--bits', '2048', '--out', 'keys'])
  expect(keygen().status).toBe(0)
  const key = read('keys/Zoë-O-Neil.private.json')
  expect(keygen()).toEqual(refusal(/private.json exists, and is never overwritten/))
  expect([read('keys/Zoë-O-Neil.private.json'), JSON.parse(key).name]).toEqual([key, '../Zoë O’Neil'])
})

test('a key that does not read back is not handed out', () => {
  expect(cli('poll keygen --name Eve --bits 2048', interfering('spoil'))).toEqual(
    refusal(/did not read back/),
  )
})

test('show gives the introduction', () => {
  expect(cli('poll show poll').stdout).toMatch(/^ {2}\| Two\n {2}\| lines\n/)
})

test('a key approves one count, under any name', () => {
  const approving = (count, key, { fingerprint }) =>
    cli(`poll approve poll ${count} --key ${key} --fingerprint ${fingerprint} --cores 1`)
  expect(approving('all', 'private-3', approvals[0]).status).toBe(0)
  copyFileSync(at('private-3'), at('renamed'))
  expect(approving('fewer', 'renamed', JSON.parse(read('foreign')))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ALREADY_APPROVED'),
  })
})

test('decrypt names each file that it leaves out, even when enough remain', () => {
  const files = 'approval-1 foreign false first cut approval-2 public-1'
  const { status, stdout, stderr } = cli(`poll decrypt poll all ${files} --key private-3 --cores 1`)
  expect(status).toBe(0)
  expect(stderr.match(/.* is left out.*/g)).toEqual(
    [
      /^foreign .*WRONG_COUNT/,
      /^cut .*not JSON/,
      /^public-1 .*a trustee's public key, not an approval/,
      /^false .*(damaged|fails)/,
    ].map((line) => expect.stringMatching(line)),
  )
  expect(Object.keys(JSON.parse(stdout))).toEqual([
    'v',
    'fingerprint',
    'trustee',
    'keyProof',
    'roots',
    'rounds',
  ])
})

test('open says whom each round waits for, and writes its table only with a result', () => {
  const opening = (parts) => cli(`poll open poll all ${parts} --csv table --cores 1`)
  const waiting = (text) => ({ status: 1, stdout: '', stderr: expect.stringMatching(text) })
  expect(opening('first approval-1')).toEqual(
    waiting(/an approval, not a part.*any 1 of Trustee 2, Trustee 3\./s),
  )
  expect(opening('first second')).toEqual(waiting(/second round.*any 1 of Trustee 1, Trustee 3\./))
  expect(readdirSync(at('.'))).not.toContain('table')
  cli('poll decrypt poll all approval-1 approval-2 second --key private-3 --out third --cores 1')
  expect(opening('first second third').stdout).toMatch('mean -3, sum -12')
  expect(read('table')).toMatch('"saved",,,4,,-12,-3,,')
})

test.each([
  ['keygen', /--name is required/],
  ['keygen --name A --bits 8192', /--bits must be a whole number from 2048 to 4096/],
  ['committee public-1 --threshold 2', /takes 2 to 16 public keys/],
  ['committee public-1 public-2 --threshold 1', /--threshold must be a whole number from 2/],
  ['committee public-1 public-1 --threshold 2', /have the same key/],
  [
    'committee public-1 private-2 --threshold 2',
    /private-2 is not a trustee's public key, but a trustee's private/,
  ],
  ['committee public-1 crafted --threshold 2', /crafted: the public key of "Three primes" fails its proofs/],
  ['create questions --committee bad-committee', /bad-committee: the committee's trustee 1/],
  ['respond poll --code-file code --answers thousands', /line 1: the point in "saved" could mark thousands/],
  ['show poll --key private-4', /private-4: .*is not that of any trustee of this poll/],
  ['show poll --key damaged', /damaged: the trustee's private key is damaged/],
  ['show poll --key public-1', /public-1 is not a trustee's private key, but a trustee's public key/],
  ['show poll --share share', /share is not a trustee's private key, but a share/],
  ['show poll --key private-1 --share share', /not both/],
  ['decrypt poll all approval-1', /--key is required/],
  ['open poll all first --csv poll', /poll exists/],
])('exits 2: poll %s', (line, cause) => {
  expect(cli(`poll ${line}`)).toEqual(refusal(cause))
})
