// Approvals, and parts in two rounds, on the stored poll of version 2.
import { describe, expect, test } from 'vitest'
import { Zerok } from '../../../src/entries/index.js'
import {
  approveCount,
  checkCode,
  checkTrusteeKey,
  decryptPoll,
  openPoll,
  readPoll,
} from '../../../src/entries/poll.js'
import { keyPairOf } from '../../../src/paillier/private-key.js'
import { closePoll } from '../../../src/poll/closed-count.js'
import { openClosed } from '../../../src/poll/open.js'
import { identifyPrivateKey, readPrivateKey } from '../../../src/poll/own-keys/keys.js'
import { reviewParts, sumHolds } from '../../../src/poll/own-keys/parts.js'
import { combineShares, firstRound } from '../../../src/poll/own-keys/rounds.js'
import { checkApproval } from '../../../src/poll/own-keys/trustees.js'
import { fingerprintOf } from '../../../src/poll/tally.js'
import { approveClosed, decryptClosed } from '../../../src/poll/trustee.js'
import { contextOf } from '../../../src/proofs/options.js'
import { instanceFor } from '../../../src/proofs/statement.js'
import { finish } from '../../../src/turns.js'
import versionOne from '../../fixtures/polls-v1.json' with { type: 'json' }
import fixture from '../../fixtures/polls-v2.json' with { type: 'json' }
import { coded, onBothBackends, SLOW } from '../../support.js'
import { codesOf, shares } from '../support.js'
import { LAMBDA } from './forger.js'
import { failureOf, pollOf, privateKeys, responsesOf, times, vectors } from './support.js'

const { poll, responses, approvals, parts, result, view } = fixture
const { fingerprint } = result
const keys = fixture.keys.map(({ privateKey }) => privateKey)
/** Trustee 1 alone, trustee 3 after them, and trustee 1 again. */
const [alone, after, again] = parts
const closed = await closePoll(poll, responses, { checkedBefore: true })
const sumsOf = ({ rounds }) => rounds.map((round) => round.map(({ sum }) => sum))

onBothBackends(() => {
  test('the stored poll, keys, codes and approvals are read, and its parts open it', async () => {
    expect(readPoll(poll)).toEqual(view)
    expect(await openPoll(poll, responses, parts)).toEqual(result)
    expect(fingerprintOf(view.digest, fixture.receipts)).toBe(fingerprint)
    expect(checkCode(poll, fixture.codes.works[0]).group).toBe('works')
    expect(approvals.map((approval) => checkApproval(poll, approval))).toEqual(approvals)
    expect([await checkTrusteeKey(fixture.keys[1].publicKey), identifyPrivateKey(keys[2])]).toEqual(
      view.keys.slice(1),
    )
  })
})

describe('an approval', () => {
  const issuer = new Zerok(keyPairOf(readPrivateKey(keys[1]).factors))
  const certified = (message, options) => ({
    v: 2,
    fingerprint,
    trustee: 2,
    certificate: issuer.proof(message, options),
  })
  const context = 'poll-approval'

  test('is given for one count alone', SLOW, async () => {
    const ledger = new Map()
    const approval = await approveCount(poll, responses, JSON.stringify(keys[1]), { ledger, fingerprint })
    expect(checkApproval(poll, JSON.stringify({ ...approval, note: 1 }))).toEqual({ ...approval, trustee: 2 })
    await expect(approveCount(poll, responses.slice(1), keys[1], { ledger })).rejects.toThrow(
      coded('ALREADY_APPROVED'),
    )
  })

  test.each([
    [
      'of another committee',
      privateKeys[0],
      'WRONG_KEY',
      /"Trustee 1", with the id l_uMKlRTH4Iak9Fq, is not that of any/,
    ],
    ['that is a share', shares[0], 'INVALID_KEY', /expected a trustee's private key, got a share/],
    ['that is the committee', poll.committee, 'INVALID_KEY', /got a committee/],
  ])('is not given with a key %s', async (_, key, code, message) => {
    const ledger = new Map()
    await expect(approveClosed(closed, key, { ledger })).rejects.toThrow(coded(code, message))
    expect(ledger.size).toBe(0)
  })

  test('is a certificate of the fingerprint', () => {
    expect(checkApproval(poll, certified(fingerprint, { context })).trustee).toBe(2)
  })

  test.each([
    [
      'of another count',
      () => ({ ...approvals[0], fingerprint: '0'.repeat(64) }),
      'WRONG_COUNT',
      /other responses/,
    ],
    [
      'that only names this count',
      () => certified('0'.repeat(64), { context }),
      'BAD_PROOF',
      /"Second" fails/,
    ],
    ['made for another purpose', () => certified(fingerprint), 'BAD_PROOF', /"Second" fails/],
    [
      'that is hidden',
      () => certified(fingerprint, { context, hidden: true }),
      'MISSING_OPENING',
      /"Second"/,
    ],
    ["in another's name", () => ({ ...approvals[0], trustee: 2 }), 'WRONG_KEY', /in the name of "Second"/],
    ['from no trustee', () => ({ ...approvals[1], trustee: 4 }), 'MALFORMED', /approval is damaged: trustee/],
    ['that is a copy', () => approvals[0], 'DUPLICATE_RESPONSE', /trustee 1 already/],
    ['that is a part', () => after, 'MALFORMED', /a part, not an approval/],
    ['that is a part as text', () => JSON.stringify(after), 'MALFORMED', /a part, not an approval/],
    [
      'of version 1',
      () => versionOne.polls[0].approvals[0],
      'MALFORMED',
      /v in an approval must be the number 2/,
    ],
    ['that is a response', () => responses[0], 'MALFORMED', /expected an approval, got a response/],
  ])('%s does not make up the number', async (_, make, code, message) => {
    const error = await failureOf(decryptClosed(closed, keys[0], [approvals[0], make()]))
    expect([error.code, error.rejected]).toEqual([
      'TOO_FEW_APPROVALS',
      [{ index: 1, code, message: expect.stringMatching(message) }],
    ])
  })
})

describe('a trustee', () => {
  test(
    'gives round one alone, also beside their own part and a false one, and must come back',
    SLOW,
    async () => {
      const forged = { ...after, rounds: [after.rounds[0].toReversed()] }
      const part = await decryptPoll(poll, responses, keys[0], approvals, { parts: [alone, forged] })
      expect([sumsOf(part), part.comeBack, codesOf(part.rejectedParts)]).toEqual([
        sumsOf(alone),
        true,
        [[1, 'BAD_PROOF']],
      ])
    },
  )

  test("gives both rounds after another's part, so two can finish without the first", SLOW, async () => {
    const part = await decryptClosed(closed, keys[1], approvals, { parts: JSON.stringify([alone]) })
    expect([part.rounds.length, part.comeBack, 'rejectedParts' in part]).toEqual([2, false, false])
    expect(await openClosed(closed, [alone, after, part])).toEqual(result)
  })

  test('gives no second round for one optional answer, so no part holds it', SLOW, async () => {
    const made = await pollOf({
      questions: [{ name: 'pay', type: 'number', min: 0, max: 99, optional: true }],
    })
    const count = await closePoll(made.poll, responsesOf(made.poll, made.codes, [{ pay: 61 }, {}, {}]))
    const words = await Promise.all(
      times(2, (i) => approveClosed(count, privateKeys[i], { ledger: new Map() })),
    )
    const first = await decryptClosed(count, privateKeys[0], words)
    const second = await decryptClosed(count, privateKeys[1], words, { parts: [first] })
    expect([first, second].map((part) => [sumsOf(part).flat().length, part.comeBack])).toEqual([
      [1, true],
      [1, false],
    ])
    expect((await reviewParts(count, [first, second])).roundsNeeded).toBe(1)
    expect((await openClosed(count, [first, second])).answers.pay).toEqual({
      answered: 1,
      sum: null,
      mean: null,
    })
  })

  test('need not come back in a poll with no guard', SLOW, async () => {
    const made = await pollOf()
    const count = await closePoll(
      made.poll,
      responsesOf(
        made.poll,
        made.codes,
        times(3, () => ({ happy: true })),
      ),
    )
    const words = await Promise.all(
      times(2, (i) => approveClosed(count, privateKeys[i], { ledger: new Map() })),
    )
    expect((await decryptClosed(count, privateKeys[0], words)).comeBack).toBe(false)
    expect((await reviewParts(count, [])).roundsNeeded).toBe(1)
  })

  test('refuses a misspelt parts', () =>
    expect(decryptClosed(closed, keys[0], approvals, { part: parts })).rejects.toThrow(
      coded('INVALID_ARGUMENT', /parts/),
    ))
})

describe('parts', () => {
  const changed = (part, r, change) => ({
    ...part,
    rounds: part.rounds.with(r, part.rounds[r].with(0, { ...part.rounds[r][0], ...change })),
  })
  const raised = (part, r) => changed(part, r, { sum: `${BigInt(part.rounds[r][0].sum) + LAMBDA}` })

  test('that are too few say for which round, and from whom', async () => {
    expect(await failureOf(openClosed(closed, [after]))).toMatchObject({
      code: 'TOO_FEW_PARTS',
      round: 1,
      waitingFor: ['First', 'Second'],
      message: expect.stringMatching(/1 of "First", "Second" must still decrypt/),
    })
    expect(await failureOf(openClosed(closed, [alone, after]))).toMatchObject({
      round: 2,
      waitingFor: ['First', 'Second'],
      message: expect.stringMatching(/second round: 1 of "First", "Second" must decrypt again/),
    })
  })

  test('displace no other, and a further one is no error', async () => {
    const list = [raised(alone, 0), raised(again, 1), after, after, raised(again, 0), alone]
    const opened = await openClosed(closed, list)
    expect([opened.answers, codesOf(opened.rejectedParts)]).toEqual([
      result.answers,
      [0, 1, 4].map((i) => [i, 'BAD_PROOF']),
    ])
  })

  test('are given back in our spelling, as far as they were checked', async () => {
    const { comeBack, ...spelt } = again
    const padded = { ...changed(again, 0, { note: 1 }), note: 2 }
    const firstRoundOf = { ...spelt, rounds: [spelt.rounds[0]] }
    expect(await reviewParts(closed, [padded])).toEqual({
      rounds: [[1]],
      roundsNeeded: undefined,
      good: [firstRoundOf],
      rejected: [],
    })
    const { good, rounds, roundsNeeded } = await reviewParts(closed, [
      padded,
      raised(again, 1),
      raised(again, 0),
      after,
    ])
    expect([good.slice(0, 3), rounds, roundsNeeded]).toEqual([
      [spelt, firstRoundOf, undefined],
      [
        [1, 3],
        [1, 3],
      ],
      2,
    ])
  })

  const { sum } = alone.rounds[0][0]
  test.each([
    ['of another poll', vectors.polls[0].parts[0], 'WRONG_COUNT', /another poll/],
    ['that is an approval', approvals[0], 'MALFORMED', /an approval, not a part/],
    ['from no trustee', { ...alone, trustee: 4 }, 'MALFORMED', /part is damaged: trustee/],
    ['with no round', { ...alone, rounds: [] }, 'MALFORMED', /rounds/],
    [
      'with three rounds',
      { ...again, rounds: [...again.rounds, []] },
      'LIMIT_EXCEEDED',
      /rounds must be an array of 1 to 2/,
    ],
    [
      'with a sum too many',
      { ...alone, rounds: [[...alone.rounds[0], alone.rounds[0][0]]] },
      'BAD_PROOF',
      /round 1/,
    ],
    ['with a sum too few', { ...alone, rounds: [alone.rounds[0].slice(0, 1)] }, 'BAD_PROOF', /round 1/],
    ['with a false sum', raised(alone, 0), 'BAD_PROOF', /"First" fails: its sums in round 1/],
    ['with a zero before a sum', changed(alone, 0, { sum: `0${sum}` }), 'MALFORMED', /shortest spelling/],
    ['with a sum of -0', changed(alone, 0, { sum: '-0' }), 'MALFORMED', /shortest spelling/],
    ['with no key proofs', { ...alone, roots: undefined }, 'MALFORMED', /roots/],
    ['with a wrong root', { ...alone, roots: alone.roots.toReversed() }, 'BAD_PROOF', /key's proofs/],
    [
      'with a wrong key proof',
      { ...alone, keyProof: { ...alone.keyProof, z: alone.keyProof.z.toReversed() } },
      'BAD_PROOF',
      /key's proofs/,
    ],
  ])('leave out one %s', async (_, part, code, message) => {
    const { rounds, rejected } = await reviewParts(closed, [part])
    expect([rounds, rejected]).toEqual([[[]], [{ index: 0, code, message: expect.stringMatching(message) }]])
  })

  test.each([
    ['key proofs', { ...alone, trustee: 3 }, /key's proofs/],
    ['sums', { ...after, rounds: alone.rounds }, /round 1/],
  ])("do not pass on %s that have held in another trustee's name", async (_, copy, message) => {
    const { rounds, rejected } = await reviewParts(closed, [alone, copy])
    expect([rounds, rejected]).toMatchObject([[[1]], [{ index: 1, message: expect.stringMatching(message) }]])
  })

  test('do not pass in round 2 on sums that have held in round 1', SLOW, async () => {
    const { poll, responses, parts } = vectors.polls[1]
    const [first] = parts[0].rounds
    const copy = { ...parts[0], rounds: [first, first] }
    const { rejected } = await reviewParts(await closePoll(poll, responses), [copy, ...parts.slice(1)])
    expect(rejected).toMatchObject([{ index: 0, message: expect.stringMatching(/round 2/) }])
  })

  test('prove a sum only for their own count, and only a short one', () => {
    const { factors } = readPrivateKey(keys[0])
    const { group } = factors
    const [cipher] = closed.sections[0].sums
    const witness = { value: factors.plaintext(cipher), randomness: factors.randomness(cipher) }
    function holds(value, context) {
      const instance = instanceFor(
        group,
        { type: 'value', ciphers: [cipher], values: [value] },
        contextOf({ context }),
      )
      const { proof } = instance.prove([witness], { factors })
      return finish(sumHolds({ n: group.n, cipher, fingerprint, sum: `${value}`, proof }))
    }
    const context = `poll-part/${fingerprint}`
    const [value, n] = [BigInt(sum), group.n]
    expect([holds(value, context), holds(value, 'poll-part/'), holds(value - n, context)]).toEqual([
      true,
      false,
      false,
    ])
  })

  test.each([
    ['is not whole', 1n],
    ['is negative', -(LAMBDA << 200n)],
    ['has more answers than there are responses', 12n * LAMBDA],
  ])('give no total that %s', (_, error) => {
    const [one, three] = [alone, after].map((part) => sumsOf(part)[0].map(BigInt))
    const shares = new Map([
      [1, one.with(0, one[0] + error)],
      [3, three],
    ])
    expect(() => combineShares(closed, firstRound(closed), shares)).toThrow(coded('OVERFLOW'))
  })
})
