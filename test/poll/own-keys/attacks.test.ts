// One attack for each condition of a response and a part that docs/spec/soundness.md lists.
import { describe, expect, test, vi } from 'vitest'
import { challengesOf, encodeCertificate, identityOf, randomnessOf } from '../../../src/certificate/format.js'
import { plaintextOf } from '../../../src/certificate/plaintext.js'
import { verify } from '../../../src/entries/index.js'
import {
  checkResponse,
  checkTrusteeKey,
  countResponses,
  openPoll,
  respond,
} from '../../../src/entries/poll.js'
import { FixedBase } from '../../../src/math/fixed-base.js'
import { smallOddPrimes } from '../../../src/math/primes.js'
import { digestOf } from '../../../src/message/digest.js'
import { primesOf } from '../../../src/paillier/cloned-key.js'
import { groupOf } from '../../../src/paillier/group.js'
import { PublicKey } from '../../../src/paillier/public-key.js'
import { closePoll } from '../../../src/poll/closed-count.js'
import { loadPoll, newBallot } from '../../../src/poll/document.js'
import { proveSum, reviewParts, sumHolds } from '../../../src/poll/own-keys/parts.js'
import { ciphersOf, combineShares, firstRound } from '../../../src/poll/own-keys/rounds.js'
import { checkApproval } from '../../../src/poll/own-keys/trustees.js'
import { holdTogether } from '../../../src/proofs/equations.js'
import { contextOf } from '../../../src/proofs/options.js'
import { instanceOf } from '../../../src/proofs/statement.js'
import { finish } from '../../../src/turns.js'
import { text } from '../../proofs/circuit-forger.js'
import { documentedHash } from '../../proofs/documented-hash.js'
import { coded, SLOW } from '../../support.js'
import { codesOf } from '../support.js'
import { ALPHA, baseOf, etaOf, forge, LAMBDA } from './forger.js'
import {
  committeeOf,
  factorsAt,
  failureOf,
  integerOf,
  openedByKeys,
  orderTwoAt,
  pollOf,
  signedPlaintext,
  times,
  trustees,
  vectors,
} from './support.js'

const LONG = { ...SLOW, timeout: 300_000 }
const { poll, codes } = await pollOf({ invite: 'anyone' })
const { group } = factorsAt(0)
const [theirs] = vectors.polls
const refuses = (response, code, message) =>
  expect(() => checkResponse(poll, response)).toThrow(coded(code, message))
/** Too large for any statement, so no trustee could open a sum that has it. */
const spoils = (plaintext) => (plaintext < 0n ? -plaintext : plaintext) > group.n >> 250n
const firstShareOf = ({ ciphers }) => signedPlaintext(0, integerOf(ciphers[0]))

test('the forger passes when it does not cheat', () => {
  expect(checkResponse(poll, forge(poll, 1n, [1n])).group).toBe(null)
})

describe('the projection', () => {
  test('stops a coefficient of 1/257, which would spoil a sum', () => {
    const forged = forge(poll, 1n, [1n], { coefficient: 1n, denominator: 257n })
    expect(spoils(firstShareOf(forged))).toBe(true)
    refuses(forged, 'BAD_PROOF')
  })

  test('has a z of exact length, since a long one fits any fraction', () => {
    // Many options leave room for so long a response.
    const options = times(150, String)
    return pollOf({ invite: 'anyone', questions: [{ name: 'q', type: 'choice', options }] }).then(
      ({ poll }) => {
        const v = options.map((_, i) => BigInt(i === 0))
        const forged = forge(poll, 1n, v, { coefficient: 1n, denominator: 257n, zBytes: 384 })
        expect(() => checkResponse(poll, forged)).toThrow(coded('MALFORMED', /^z must be/))
      },
    )
  })
})

test('Λ clears a small denominator, which the projection can miss', () => {
  const [fraction] = theirs.responses.filter((response) => firstShareOf(response) % LAMBDA !== 0n)
  expect(checkResponse(theirs.poll, fraction).group).toBe('b')
  expect(spoils(firstShareOf(fraction))).toBe(false)
  // The same share, had it not been multiplied by Λ.
  const inverse = group.negate(LAMBDA) % group.n
  expect(spoils(signedPlaintext(0, group.modN2.powVarTime(integerOf(fraction.ciphers[0]), inverse)))).toBe(
    true,
  )
})

describe("an error of order two under a trustee's key, which a merged check could miss,", () => {
  const withError = (element, { n, modN2 }) =>
    n === group.n ? (element * orderTwoAt(0)) % modN2.value : element

  test('fails a response, alone and among others with the same error', async () => {
    const forged = times(4, (i) =>
      forge(poll, BigInt(i + 1), [1n], { announcement: (a, _, key) => withError(a, key) }),
    )
    refuses(forged[0], 'BAD_PROOF')
    const { rejected } = await countResponses(poll, [...forged, forge(poll, 9n, [0n])])
    expect(codesOf(rejected)).toEqual(times(4, (i) => [i, 'BAD_PROOF']))
  })

  test('fails an approval, though verify takes it', () => {
    const { fingerprint } = theirs.result
    const [digest, context] = [digestOf(fingerprint), contextOf({ context: 'poll-approval' })]
    const { anchor } = identityOf(group)
    const [m, y, u] = [
      plaintextOf(group, digest),
      factorsAt(0).plaintext(anchor),
      factorsAt(0).randomness(anchor),
    ]
    function certificateWith(salt) {
      const r = randomnessOf(group, salt, new Uint8Array(), digest)
      const fields = { salt, hidden: false, c: withError(factorsAt(0).encrypt(m, r), group), a: 1n }
      const [e1, e2] = challengesOf(group, fields, context)
      const z = group.lowerHalf(
        group.modN.productVarTime([
          [r, e1],
          [u, e2],
        ]),
      )
      return { e1, certificate: encodeCertificate(group, { ...fields, w: (e1 * m + e2 * y) % group.n, z }) }
    }
    // With an even e1 the first equation holds, and only the second shows the error.
    let made
    for (let i = 0; !made; i++) {
      const { e1, certificate } = certificateWith(new Uint8Array(32).fill(i))
      const isTaken =
        e1 % 2n === 0n && verify(fingerprint, certificate, { n: group.n }, { context: 'poll-approval' })
      if (isTaken) made = certificate
    }
    const approval = { v: 2, fingerprint, trustee: 1, certificate: made }
    expect(() => checkApproval(theirs.poll, approval)).toThrow(coded('BAD_PROOF'))
  })

  test('fails a key proof, in which two of them would cancel', () => {
    const { keyProof } = trustees[0]
    const z = keyProof.z.map((root, i) =>
      i < 2 ? text((integerOf(root) * orderTwoAt(0)) % group.n, 256) : root,
    )
    return expect(checkTrusteeKey({ ...trustees[0], keyProof: { ...keyProof, z } })).rejects.toThrow(
      coded('BAD_PROOF'),
    )
  })

  test('fails a part, in which two of them would cancel', SLOW, async () => {
    const closed = await closePoll(theirs.poll, theirs.responses, { checkedBefore: true })
    const [part] = theirs.parts
    const sums = part.rounds[0].map(({ sum, proof }) => {
      const z = group.lowerHalf((integerOf(proof.z[0]) * orderTwoAt(0)) % group.n)
      return { sum, proof: { ...proof, z: [text(z, 256)] } }
    })
    const context = contextOf({ context: `poll-part/${part.fingerprint}` })
    const equations = finish(ciphersOf(closed, firstRound(closed), 1)).flatMap((cipher, k) =>
      instanceOf(group, { type: 'value', cipher, value: sums[k].sum }, context)
        .read(sums[k].proof)
        .equations(),
    )
    expect([1n, 2n].map((weight) => holdTogether(group, equations, [1n, weight]))).toEqual([true, false])
    expect((await reviewParts(closed, [{ ...part, rounds: [sums] }])).rounds).toEqual([[]])
  })
})

test('a trustee who can take logarithms under their own key opens no other share', async () => {
  const questions = [{ name: 'pay', type: 'number', min: 0, max: 9, optional: true }]
  const made = await pollOf({ questions })
  const spy = vi.spyOn(FixedBase.prototype, 'pow')
  const { response } = respond(made.poll, { pay: 4 }, made.codes[0])
  const logarithms = spy.mock.calls.filter(([, bits]) => bits === 320).map(([alpha]) => alpha)
  spy.mockRestore()
  const { groups } = loadPoll(made.poll).ballot
  /** The ciphers that are only a plaintext, once H^α is taken off. */
  const openedBy = (alpha) =>
    [...groups.keys()].filter(
      (c) =>
        groups[c].modN.powVarTime(baseOf(groups[c]), alpha) === integerOf(response.ciphers[c]) % groups[c].n,
    )
  expect(logarithms.map(openedBy).filter(({ length }) => length > 0)).toEqual([[0], [1], [2], [3]])
})

describe('the spare bits of a plaintext', () => {
  /** One choice whose slots fill every bit that they may. */
  const filling = (count) => [{ name: 'q', type: 'choice', optional: false, options: times(count, String) }]

  test.each([2048, 3072, 4096])(
    'hold the sum of all the largest shares, at %i bits with 16 of 16',
    SLOW,
    (bits) => {
      const moduli = times(16, (i) => (1n << BigInt(bits - 1)) + BigInt(2 * i + 1))
      const { sizes, layout } = newBallot({
        v: 2,
        digest: '',
        moduli,
        threshold: 16,
        capacity: 1,
        questions: filling(4000),
      })
      expect(layout.widest).toBe(Math.min(bits, 3072) - 960)
      const largest = LAMBDA * 2n ** BigInt(8 * sizes.omega) * 16n ** 16n
      expect(largest * 8n * 2n ** 20n).toBeLessThan(moduli[0] >> 250n)
    },
  )

  test(
    'let a full plaintext be opened, under the largest coefficients that a cheat can prove',
    SLOW,
    async () => {
      const { poll: full } = await pollOf({ invite: 'anyone', questions: filling(102) })
      const { sigma } = loadPoll(full).ballot.sizes
      const v = times(102, (i) => BigInt(i === 50))
      const responses = [1n, 2n, 3n].map((x) =>
        forge(full, x, v, { coefficient: -(1n << BigInt(sigma + 29)) }),
      )
      expect((await openedByKeys(full, responses)).answers.q.counts[50]).toBe(3)

      const closed = await closePoll(full, responses)
      const opening = { cipher: closed.sections[0].sums[0], fingerprint: closed.count.fingerprint }
      const proved = finish(proveSum({ ...opening, primes: primesOf(factorsAt(0)) }))
      expect([proved.sum[0], finish(sumHolds({ ...opening, ...proved, n: group.n }))]).toEqual(['-', true])
    },
  )
})

test('a trustee whose key has many small primes, and who holds codes, cannot add votes', LONG, async () => {
  // Enough primes for 2048 bits, from the first start at which η is a unit.
  let [primes, crafted] = []
  for (let start = 0; !crafted?.isUnit(etaOf(crafted)); start++) {
    let n = 1n
    for (primes = []; n >> 2047n === 0n; n *= primes.at(-1))
      primes.push(BigInt(smallOddPrimes()[start + primes.length]))
    crafted = groupOf(n)
  }
  const { n } = crafted
  const cheat = { name: 'Cheat', publicKey: new PublicKey(n).toJSON() }
  const committee = { ...committeeOf(2, 2), trustees: [cheat, committeeOf(2, 2).trustees[1]] }
  const { poll: rigged } = await pollOf({ committee, invite: 'anyone' })

  // All say no. Each response is wrong mod one prime, which a challenge that it divides does not see.
  const responses = primes.map((prime, i) => {
    const unit = (n / prime) * groupOf(prime).modN.powVarTime(n / prime, prime - 2n)
    const cipher = (c, index) => (index === 0 ? crafted.shift(c, 5n * LAMBDA * unit) : c)
    return forge(rigged, BigInt(i + 1), [0n], { cipher, divisor: prime })
  })
  const closed = await closePoll(rigged, responses)
  const { fingerprint, counted } = closed.count
  const [cipher, honestCipher] = closed.sections[0].sums
  const value = LAMBDA * (7n * BigInt(counted) + 5n)
  const randomness = crafted.modN.powVarTime(etaOf(crafted), 2n * ALPHA * BigInt(counted))
  const context = contextOf({ context: `poll-part/${fingerprint}` })
  const { proof } = instanceOf(crafted, { type: 'value', cipher, value }, context).prove([
    { value, randomness },
  ])
  const honest = finish(proveSum({ cipher: honestCipher, fingerprint, primes: primesOf(factorsAt(1)) }))

  // But for the key proofs, five would have said yes.
  expect(finish(sumHolds({ n, cipher, fingerprint, sum: `${value}`, proof }))).toBe(true)
  const shares = new Map([
    [1, [value]],
    [2, [BigInt(honest.sum)]],
  ])
  expect([counted, combineShares(closed, firstRound(closed), shares)]).toEqual([primes.length, [[5n]]])

  const one = text(1n, crafted.length)
  const claimed = { keyProof: { v: 1, type: 'key', z: times(8, () => one) }, roots: times(128, () => one) }
  const { keyProof, roots } = trustees[1]
  const parts = [
    { v: 2, fingerprint, trustee: 1, ...claimed, rounds: [[{ sum: `${value}`, proof }]] },
    { v: 2, fingerprint, trustee: 2, keyProof, roots, rounds: [[honest]] },
  ]
  const error = await failureOf(openPoll(rigged, responses, parts))
  expect(error).toEqual(coded('TOO_FEW_PARTS', /"Cheat" fails: its key's proofs/))
})

describe('a response', () => {
  const { response: honest } = respond(poll, { happy: true }, codes[0])
  const withProof = (change) => ({ ...honest, proof: { ...honest.proof, ...change } })
  const longer = (field) =>
    Buffer.concat([Buffer.of(0), Buffer.from(field, 'base64url')]).toString('base64url')
  const { p, u } = honest.proof

  test.each([
    ['five votes', [5n], {}],
    ['answers for other values than it committed to', [1n], { committed: [0n] }],
    ['a key whose secret it lacks', [1n], { Y: integerOf(honest.key) }],
    [
      "another vote in one trustee's share",
      [1n],
      { cipher: (c, i, key) => (i === 1 ? key.shift(c, LAMBDA) : c) },
    ],
  ])('cannot have %s', (_, v, cheats) => refuses(forge(poll, 1n, v, cheats), 'BAD_PROOF'))

  test.each([
    ['the version of another proof', { v: 2 }, /v 3/],
    ['another type', { type: 'range' }, /type/],
    ['another property', { a: [] }, /no property but/],
    ['a sixth element', { p: [...p, p[0]] }, /p must be an array of 5/],
    ['an element that is 0', { p: p.with(1, text(0n, 384)) }, /p is out of range/],
    ['an element that is not reduced', { p: p.with(1, text(2n ** 3072n - 1n, 384)) }, /p is out of range/],
    ['one u too many', { u: [...u, u[0]] }, /u must be an array of 4/],
    ['a longer u', { u: u.with(2, longer(u[2])) }, /^u must be 72 bytes/],
    ...['z', 'e', 'f', 'y'].map((name) => [
      `a longer ${name}`,
      { [name]: longer(honest.proof[name]) },
      `^${name} must be`,
    ]),
  ])('is malformed with %s', (_, change, message) => refuses(withProof(change), 'MALFORMED', message))

  test('is malformed with a cipher too few, or one that is not reduced', () => {
    refuses({ ...honest, ciphers: honest.ciphers.slice(1) }, 'MALFORMED', /array of 2/)
    refuses(
      { ...honest, ciphers: honest.ciphers.with(0, text(group.modN2.value, 512)) },
      'MALFORMED',
      /out of range/,
    )
    refuses({ ...honest, v: 1 }, 'MALFORMED', /must be the number 2/)
  })

  test('with a cipher that is no unit is left out, and spoils no other', async () => {
    const bad = forge(poll, 1n, [1n], { cipher: (c, i) => (i === 1 ? factorsAt(1).p : c) })
    const opened = await openedByKeys(poll, [honest, bad, forge(poll, 2n, [1n]), forge(poll, 3n, [0n])])
    expect(opened.count.rejected).toEqual([
      { index: 1, code: 'MALFORMED', message: expect.stringMatching(/coprime/) },
    ])
    expect(opened.answers.happy).toEqual({ answered: 3, yes: 2, no: 1 })
  })

  test('has a receipt that covers all of it', () => {
    const forged = forge(poll, 1n, [1n])
    const { proof, key, ciphers } = forged
    const decode = (list) => list.map((field) => Buffer.from(field, 'base64url'))
    const statement = [Buffer.from(forged.poll, 'hex'), ...decode([key, ...ciphers, proof.p[0]])]
    const seed = text(documentedHash('shared-response', 32, statement), 32)
    const receipt = documentedHash(
      'receipt',
      32,
      decode([seed, ...proof.p, proof.z, proof.e, proof.f, ...proof.u, proof.y]),
    )
    expect(BigInt(`0x${checkResponse(poll, forged).receipt}`)).toBe(receipt)
  })
})
