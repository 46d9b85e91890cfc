import { createHash } from 'node:crypto'
import { canonicalize } from 'json-canonicalize'
import { describe, expect, test } from 'vitest'
import { checkCode, openPoll, readPoll } from '../../src/entries/poll.js'
import { loadPoll } from '../../src/poll/document.js'
import { trusteesOf } from '../../src/poll/trustee.js'
import { finishJob } from '../../src/work/jobs.js'
import fixture from '../fixtures/polls-v1.json' with { type: 'json' }
import { bytes, keyOf } from '../proofs/circuit-forger.js'
import { documentedHash } from '../proofs/documented-hash.js'
import { onBothBackends } from '../support.js'
import { bytesOfCode } from './forge.js'
import { openedByKey, privateKey } from './support.js'

const [byGroup, forAnyone] = fixture.polls

/** A later release may word a reason otherwise. */
const withoutWords = (value) =>
  JSON.parse(JSON.stringify(value, (name, x) => (name === 'message' ? undefined : x)))

onBothBackends(() => {
  test('a stored poll opens to its result, and its codes and approvals still pass', async () => {
    const { poll, respondents, responses, approvals, parts, result } = byGroup
    expect(withoutWords(await openPoll(poll, responses, parts))).toEqual(withoutWords(result))
    expect(checkCode(poll, respondents[3].code).group).toBe('legal')
    const checking = trusteesOf(loadPoll(poll)).checkApprovals(result.fingerprint, approvals.slice(0, 1))
    expect(finishJob(checking)).toEqual({ approvers: 1, rejected: [] })
  })
})

test('a stored poll for anyone, of two ciphers, has its count and its result', async () => {
  const { poll, codes, responses, count, result } = forAnyone
  expect(await openedByKey(poll, responses)).toEqual({ count, answers: result.answers, groups: [] })
  expect([checkCode(poll, codes[0]).respondent, responses[0].ciphers.length]).toEqual([null, 2])
})

describe('the format page gives', () => {
  const { poll, digest, respondents, responses, count } = byGroup
  const H = (label, size, ...fields) => bytes(documentedHash(label, size, fields), size)
  const sha256 = (data) => createHash('sha256').update(data).digest()
  const decode = (field) => Buffer.from(field, 'base64url')
  const G = H('poll', 32, sha256(canonicalize(poll)))
  const [{ code, receipt }, { key, ciphers, proof }] = [respondents[0], responses[0]]

  test('the digest', () => expect([G.toString('hex'), readPoll(poll).digest]).toEqual([digest, digest]))

  test("a code's key and its entry", () => {
    const [secret, start] = [bytesOfCode(code).subarray(0, 16), bytesOfCode(code).subarray(16)]
    const Y = bytes(keyOf(documentedHash('respondent', 32, [decode(poll.id), secret])), 384)
    expect([start, Y]).toEqual([G.subarray(0, 16), decode(key)])
    expect(poll.groups[1].roster.match(/.{22}/g)).toContain(H('roster', 16, Y).toString('base64url'))
  })

  test('a receipt and the fingerprint', () => {
    const n = bytes(privateKey.publicKey.n, 256)
    const seed = H('circuit', 32, 'response', n, G, ...[key, ...ciphers, proof.p[0]].map(decode))
    const fields = [proof.p, proof.a, proof.f, proof.u, proof.z, proof.y].flat().map(decode)
    expect(H('receipt', 32, seed, ...fields).toString('hex')).toBe(receipt)
    const receipts = respondents
      .slice(0, 6)
      .map((each) => each.receipt)
      .sort()
    expect(H('count', 32, G, sha256(Buffer.from(receipts.join(''), 'hex'))).toString('hex')).toBe(
      count.fingerprint,
    )
  })

  test('the slots', () => {
    // 13 codes. The salary is 610 steps of 5000, and the change 18 steps of 25.
    const slots = [
      [610, 16],
      [610 ** 2, 29],
      ...[0, 1, 0, 0, 1, 0, 1, 1, 1].map((bit) => [bit, 4]),
      [18, 9],
      [0, 16],
    ]
    const plaintext = slots.reduceRight((rest, [value, width]) => (rest << BigInt(width)) + BigInt(value), 0n)
    expect(privateKey.decrypt(BigInt(`0x${decode(ciphers[0]).toString('hex')}`))).toBe(plaintext)
  })
})
