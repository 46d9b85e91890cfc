// Two whole polls from a second implementation.
import { describe, expect, test } from 'vitest'
import {
  checkResponse,
  checkTrusteeKey,
  countResponses,
  decryptPoll,
  openPoll,
  respond,
  trusteePublicKey,
} from '../../../src/entries/poll.js'
import { loadPoll } from '../../../src/poll/document.js'
import { checkApproval } from '../../../src/poll/own-keys/trustees.js'
import { planOf } from '../../../src/poll/sections.js'
import { coded, onBothBackends, SLOW } from '../../support.js'
import { asInVectors, factorsAt, integerOf, privateKeys, trustees, vectors } from './support.js'

const [first] = vectors.polls

test.each(vectors.plans)('the plan for $counts', ({ counts, minimum, blocks, classes }) => {
  expect(planOf(counts, minimum)).toEqual({ blocks, classes })
})

test.each(vectors.polls)('poll %# has its sizes', ({ poll, sizes }) => {
  const { ballot } = loadPoll(poll)
  expect({ K: ballot.layout.circuit.outputs.length, ...ballot.sizes }).toEqual(sizes)
})

onBothBackends(() => {
  test('a key passes, and one of three primes does not', async () => {
    expect((await checkTrusteeKey(trustees[0])).keyId).toBe(first.approvals[0].certificate.key)
    await expect(checkTrusteeKey(vectors.threePrimes)).rejects.toThrow(coded('BAD_PROOF', /Three primes/))
  })

  test.each([0, 1, 2, 3])('the private key %i gives the very same roots', SLOW, async (i) => {
    expect(await trusteePublicKey(privateKeys[i])).toEqual(trustees[i])
  })

  test('the first response has its seed and its plaintexts', () => {
    const { ballot } = loadPoll(first.poll)
    const [{ key, proof, ciphers: texts }] = first.responses
    const ciphers = texts.map(integerOf)
    const [seed] = ballot.read({ ciphers, signerKey: integerOf(key), proof }).fields()
    expect({
      seed: Buffer.from(seed).toString('base64url'),
      plaintexts: ciphers.map((cipher, c) => `${factorsAt(Math.floor(c / first.sizes.K)).plaintext(cipher)}`),
    }).toEqual(first.firstResponse)
  })

  test.each(first.invalid)('a response is refused if $name', ({ response, fails }) => {
    expect(() => checkResponse(first.poll, response)).toThrow(
      coded(fails === 'form' ? 'MALFORMED' : 'BAD_PROOF'),
    )
  })

  test('the approvals pass', () => {
    expect(first.approvals.map((approval) => checkApproval(first.poll, approval))).toEqual(first.approvals)
  })

  describe.each(vectors.polls)('poll %#', ({ poll, responses, parts, result, invalid = [] }) => {
    test('opens to its result', poll === first.poll ? {} : SLOW, async () => {
      const opened = await openPoll(poll, responses, parts)
      expect([opened.fingerprint, opened.rejected, opened.rejectedParts]).toEqual([
        result.fingerprint,
        [],
        [],
      ])
      expect(asInVectors(poll, opened.answers)).toEqual(result.answers)
      // The vectors list the one section of a poll without groups, under the name null.
      expect(
        opened.groups.map(({ names, answers }) => ({ names, answers: asInVectors(poll, answers) })),
      ).toEqual(result.groups.filter(({ names }) => names[0] !== null))
    })

    test('has its receipts, among the responses that are not valid', SLOW, async () => {
      const count = await countResponses(poll, [...invalid.map(({ response }) => response), ...responses])
      expect(count.receipts).toEqual(result.receipts)
      expect(count.rejected.map(({ index }) => index)).toEqual([...invalid.keys()])
    })
  })

  test('our own response and part serve with theirs', SLOW, async () => {
    const { poll, responses, approvals, parts, answers, codes, result } = first
    const { response, receipt } = respond(poll, answers[0], codes[0])
    expect(checkResponse(poll, response)).toMatchObject({ receipt, line: JSON.stringify(response) })

    const sumsOf = ({ rounds }) => rounds.map((round) => round.map(({ sum }) => sum))
    const part = await decryptPoll(poll, responses, privateKeys[0], approvals, { parts: [parts[1]] })
    expect([sumsOf(part), part.comeBack]).toEqual([sumsOf(parts[0]), false])
    expect(asInVectors(poll, (await openPoll(poll, responses, [part, parts[1]])).answers)).toEqual(
      result.answers,
    )
  })
})
