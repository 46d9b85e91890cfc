// `compact: true`, as a user meets it.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { explain, proveClaim, verifyBatch, verifyClaim, Zerok } from '../../src/entries/index.js'
import { prove, verifyProof, verifyProofs } from '../../src/entries/paillier.js'
import { coded, onBothBackends, SLOW, seeded } from '../support.js'
import { privateKey, publicKey } from './circuit-support.js'

const compact = true
const weak = { allowWeakKey: true }
const zerok = new Zerok({ privateKey })

function proved(fact, value, options = { compact }) {
  const { cipher, witness } = publicKey.encryptWithWitness(value)
  const statement = { ...fact, cipher }
  return { statement, proof: prove(statement, witness, publicKey, options) }
}
const holds = ({ statement, proof }, options) =>
  verifyProof(statement, proof, publicKey, { ...weak, ...options })
const allHold = (items) =>
  items.every(({ proof }) => proof.v === 2) && verifyProofs(items, publicKey, weak).every(Boolean)
const value = fc.bigInt(-(2n ** 200n), 2n ** 200n)

onBothBackends((backend) => {
  const runs = seeded(backend === 'wasm' ? 5 : 2)

  test('every member of a range is proved, and no neighbour is', SLOW, () => {
    fc.assert(
      fc.property(value, fc.integer({ min: 1, max: 5 }), (min, width) => {
        const fact = { type: 'range', min, max: min + BigInt(width) }
        expect(allHold(Array.from({ length: width + 1 }, (_, i) => proved(fact, min + BigInt(i))))).toBe(true)
        for (const outside of [min - 1n, fact.max + 1n])
          expect(() => proved(fact, outside)).toThrow(coded('FALSE_STATEMENT'))
      }),
      runs,
    )
  })

  test('every member of a list is proved, also one that is listed twice, and no other value is', () => {
    fc.assert(
      fc.property(fc.array(value, { minLength: 1, maxLength: 4 }), (members) => {
        const fact = { type: 'oneOf', values: [...members, members[0]] }
        expect(allHold(members.map((member) => proved(fact, member)))).toBe(true)
        expect(() => proved(fact, 2n ** 201n)).toThrow(coded('FALSE_STATEMENT'))
      }),
      runs,
    )
  })
})

test('the ends and the middle of wide ranges are proved', () => {
  fc.assert(
    fc.property(value, fc.bigInt(2n, 2n ** 40n), (min, width) => {
      const fact = { type: 'range', min, max: min + width }
      return allHold([0n, width / 2n, width].map((offset) => proved(fact, min + offset)))
    }),
    seeded(3),
  )
})

test('the widest range and the longest list take 20 bytes for each bit or member', SLOW, () => {
  const widest = proved({ type: 'range', min: -1n, max: 2n ** 256n - 2n }, 2n ** 256n - 2n)
  const longest = proved({ type: 'oneOf', values: Array.from({ length: 1024 }, (_, i) => i) }, 1023n)
  expect([widest, longest].map(({ proof }) => Buffer.from(proof.f, 'base64url').length / 20)).toEqual([
    256, 1024,
  ])
  expect(allHold([widest, longest])).toBe(true)
})

const range = { type: 'range', min: 0, max: 100 }

test('it is made only when it is asked for, and only for a statement that has it', () => {
  expect([{}, { compact: false }, { compact }].map((options) => proved(range, 1n, options).proof.v)).toEqual([
    1, 1, 2,
  ])
  const others = [
    { type: 'knowledge' },
    { type: 'value', value: 1 },
    { type: 'oneOf', values: [1] },
    { ...range, min: 1, max: 1 },
  ]
  for (const made of others.map((fact) => proved(fact, 1n))) {
    expect([made.proof.v, holds(made)]).toEqual([1, true])
    const { proof } = proved({ type: 'oneOf', values: [1, 2] }, 1n)
    const item = { ...made, proof: { ...proof, type: made.statement.type }, publicKey, ...weak }
    expect(explain(item)).toMatchObject({ code: 'MALFORMED', reason: expect.stringMatching(/have v 1 here/) })
  }
  expect(() => proved(range, 1n, { compact: 'true' })).toThrow(
    coded('INVALID_ARGUMENT', /compact must be a boolean/),
  )
})

test('it is made from the private key too, and verifies as text', () => {
  const statement = { ...range, cipher: publicKey.encrypt(100n) }
  const proof = prove(statement, privateKey, publicKey, { compact })
  expect([proof.v, holds({ statement, proof: JSON.stringify(proof) })]).toEqual([2, true])
})

test('it holds for its own statement and context alone', () => {
  const made = proved(range, 50n, { compact, context: 'a' })
  expect([{ context: 'a' }, { context: 'b' }, {}].map((options) => holds(made, options))).toEqual([
    true,
    false,
    false,
  ])
  for (const change of [
    { min: 1, max: 101 },
    { max: 99 },
    { cipher: publicKey.rerandomize(made.statement.cipher) },
  ]) {
    expect(holds({ ...made, statement: { ...made.statement, ...change } }, { context: 'a' })).toBe(false)
  }
})

test('a claim is compact on request, is no proof of a statement, and mixes into a batch with version 1', () => {
  const certificate = zerok.proof(34, { hidden: true })
  const opening = zerok.opening(certificate)
  const claims = [{ min: 18, max: 120 }, { oneOf: ['x', 34, { a: 1 }] }].flatMap((claim) =>
    [false, true].map((compact) => ({
      claim,
      certificate,
      proof: proveClaim(claim, 34, certificate, publicKey, { opening, compact }),
    })),
  )
  expect(claims.map(({ proof }) => proof.v)).toEqual([1, 2, 1, 2])
  for (const { claim, proof } of claims)
    expect(verifyClaim(claim, proof, certificate, publicKey, weak)).toBe(true)

  const { proof } = claims[1]
  const cipher = BigInt(`0x${Buffer.from(certificate.cipher, 'base64url').toString('hex')}`)
  const bad = [
    { statement: { type: 'range', min: 18, max: 120, cipher }, proof },
    { ...claims[1], claim: { min: 19, max: 121 } },
    { ...claims[1], certificate: zerok.proof(34, { hidden: true }) },
  ]
  expect(verifyClaim(bad[1].claim, proof, certificate, publicKey, weak)).toBe(false)
  const good = [...claims, proved(range, 1n), proved(range, 1n, {}), { certificate, message: 34, opening }]
  const items = [...good, ...bad, ...good]
  expect(verifyBatch(items, publicKey, weak)).toEqual(items.map((item) => good.includes(item)))
})
