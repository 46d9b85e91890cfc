import { getDiffieHellman } from 'node:crypto'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { importPrivateKey } from '../../../src/entries/paillier.js'
import {
  approvalsFor,
  checkTrusteeKey,
  createCommittee,
  generateTrusteeKeys,
  readPoll,
  trusteePublicKey,
} from '../../../src/entries/poll.js'
import { Factors } from '../../../src/paillier/factors.js'
import { groupOf } from '../../../src/paillier/group.js'
import { keyPairOf } from '../../../src/paillier/private-key.js'
import { PublicKey } from '../../../src/paillier/public-key.js'
import { identifyPrivateKey, spellTrusteeKey } from '../../../src/poll/own-keys/keys.js'
import { proveKey, verifyKey } from '../../../src/proofs/key.js'
import { text } from '../../proofs/circuit-forger.js'
import { documentedHash } from '../../proofs/documented-hash.js'
import { coded, SLOW } from '../../support.js'
import { committee as dealt, shares } from '../support.js'
import { etaOf } from './forger.js'
import {
  committeeOf,
  factorsAt,
  failureOf,
  integerOf,
  pollOf,
  privateKeys,
  times,
  trustees,
  vectors,
} from './support.js'

const [first, second] = trustees
const { n } = factorsAt(0).group
const keyOf = (modulus) => new PublicKey(modulus).toJSON()
afterEach(() => vi.restoreAllMocks())

describe('a new key', () => {
  test('is plain JSON, has primes that are 3 and 7 mod 8, and joins a committee', SLOW, async () => {
    const onProgress = vi.fn()
    const keys = await generateTrusteeKeys({ name: 'Ada', bits: 2048 }, { onProgress })
    const { publicKey, privateKey } = JSON.parse(JSON.stringify(keys))
    expect([privateKey.p, privateKey.q].map((prime) => integerOf(prime) % 8n).sort()).toEqual([3n, 7n])
    expect([integerOf(publicKey.publicKey.n) >> 2047n, onProgress.mock.lastCall]).toEqual([1n, [3, 3]])
    const committee = await createCommittee({ threshold: 2, trustees: [JSON.stringify(publicKey), first] })
    expect(readPoll((await pollOf({ committee })).poll).keys).toEqual([
      identifyPrivateKey(privateKey),
      await checkTrusteeKey(first),
    ])
  })

  test.each([
    [{}, /name is missing/],
    [{ name: ' ' }, /not blank/],
    [{ name: 'A\nda' }, /control character/],
    [{ name: 'Ada', bits: 2047 }, /bits must be a whole number from 2048 to 4096/],
    [{ name: 'Ada', bits: 4097 }, /bits/],
    [{ name: 'Ada', bit: 4096 }, /did you mean bits/],
  ])('is refused for %j', (options, message) =>
    expect(generateTrusteeKeys(options)).rejects.toThrow(coded('INVALID_ARGUMENT', message)),
  )

  test('is not made from a source that repeats itself', SLOW, () => {
    vi.spyOn(crypto, 'getRandomValues').mockImplementation((array) => array.fill(0))
    return expect(generateTrusteeKeys({ name: 'Ada', bits: 2048 })).rejects.toThrow(coded('NO_RANDOMNESS'))
  })
})

describe('a private key', () => {
  const [own] = privateKeys

  test('cannot decrypt or certify by mistake', () => {
    expect(() => importPrivateKey(own)).toThrow(coded('INVALID_KEY'))
  })

  test.each([
    [
      'a changed digit',
      { ...own, p: `${own.p.slice(0, 9)}${own.p[9] === 'A' ? 'B' : 'A'}${own.p.slice(10)}` },
      /damaged.*prime p and q/,
    ],
    ['a missing prime', { ...own, q: undefined }, /damaged: q must be/],
    [
      'primes of one kind',
      {
        ...own,
        q: [privateKeys[1].p, privateKeys[1].q].find((x) => integerOf(x) % 8n === integerOf(own.p) % 8n),
      },
      /3 and 7 mod 8/,
    ],
    ['its version as text', { ...own, v: '1' }, /v in a trustee's private key must be the number 1, got "1"/],
    ['the public half', first, /expected a trustee's private key, got a trustee's public key/],
    ['both halves', { publicKey: first, privateKey: own }, /got both halves of a key/],
    ['a share', shares[0], /got a share/],
  ])('is refused, and not quoted, for %s', async (_, key, message) => {
    const error = await failureOf(trusteePublicKey(JSON.stringify(key)))
    expect(error).toEqual(coded('INVALID_KEY', message))
    expect(error.message).not.toMatch(/[\w-]{20}/)
  })

  test.each([
    // Times 4, a root keeps its Jacobi symbol.
    ['wrong', (root) => 4n * root],
    ['of the wrong sign', (root, p) => p - root],
  ])('gives no root that a fault has made %s mod one prime, which would factor n', async (_, damage) => {
    const { join } = Factors.prototype
    vi.spyOn(Factors.prototype, 'join').mockImplementation(function ([x, y]) {
      return join.call(this, [damage(x, this.p), y])
    })
    await expect(trusteePublicKey(own)).rejects.toThrow(coded('FAULT'))
  })
})

describe('a public key', () => {
  const withKey = (change) => ({ ...first, publicKey: { ...first.publicKey, ...change } })

  test('loses every other property in our spelling', () => {
    const padded = { ...first, p: 'secret', keyProof: { ...first.keyProof, note: 1 } }
    expect(JSON.stringify(spellTrusteeKey(JSON.stringify(padded, null, 2)))).toBe(JSON.stringify(first))
  })

  test.each([
    ['the private half', privateKeys[0], 'INVALID_KEY', /got a trustee's private key/],
    ['another type', { ...first, type: 'issuer' }, 'INVALID_KEY', /type is missing or wrong/],
    ['a generator', withKey({ g: first.publicKey.n }), 'INVALID_KEY', /and no more/],
    ['another alg', withKey({ alg: 'PAI-G' }), 'INVALID_KEY', /PAI-GN1/],
    ['n with a zero in front', withKey({ n: text(n, 257) }), 'INVALID_KEY', /and no more/],
    ['an even n', withKey({ n: text(n + 1n, 256) }), 'INVALID_KEY', /odd/],
    ['2047 bits', withKey({ n: text((n >> 1n) | 1n, 256) }), 'WEAK_KEY', /2048 to 4096 bits, got 2047/],
    ['4097 bits', withKey({ n: text(2n ** 4096n + 1n, 513) }), 'LIMIT_EXCEEDED', /got 4097/],
    ['127 roots', { ...first, roots: first.roots.slice(1) }, 'INVALID_KEY', /roots must be an array of 128/],
    [
      'a root that is not reduced',
      { ...first, roots: first.roots.with(0, text(n, 256)) },
      'INVALID_KEY',
      /out of range/,
    ],
    [
      'a wrong last root',
      { ...first, roots: first.roots.with(127, first.roots[0]) },
      'BAD_PROOF',
      /Trustee 1/,
    ],
    [
      'a key proof in another order',
      { ...first, keyProof: { ...first.keyProof, z: first.keyProof.z.toReversed() } },
      'BAD_PROOF',
      /./,
    ],
  ])('is refused for %s', (_, key, code, message) =>
    expect(checkTrusteeKey(key)).rejects.toThrow(coded(code, message)),
  )

  test('of three primes fails by its roots alone', () => {
    const { publicKey, keyProof } = vectors.threePrimes
    expect(verifyKey(keyProof, publicKey)).toBe(true)
    return expect(createCommittee({ threshold: 2, trustees: [first, vectors.threePrimes] })).rejects.toThrow(
      coded('BAD_PROOF', /Three primes/),
    )
  })

  test('is refused for a root that is no unit', SLOW, () => {
    // This small prime divides x_22.
    const factors = new Factors(83987n, BigInt(`0x${getDiffieHellman('modp14').getPrime('hex')}`))
    const { group, halves } = factors
    const roots = times(128, (i) => {
      const x = documentedHash('two-primes', group.length + 16, [group.nBytes, Buffer.of(i)]) % group.n
      const rootOf = (y) => factors.join(halves.map(({ p, modP }) => modP.powVarTime(y, (p + 1n) / 4n)))
      return rootOf([x, -x, 2n * x, -2n * x].find((y) => (rootOf(y) ** 2n - y) % group.n === 0n))
    })
    const keyProof = proveKey(keyPairOf(factors).privateKey)
    expect([verifyKey(keyProof, { n: group.n }), roots[22] % factors.p]).toEqual([true, 0n])
    const key = {
      ...first,
      publicKey: keyOf(group.n),
      keyProof,
      roots: roots.map((root) => text(root, group.length)),
    }
    return expect(checkTrusteeKey(key)).rejects.toThrow(coded('BAD_PROOF'))
  })
})

describe('a committee', () => {
  test('has the names and the keys, and no proofs', async () => {
    const committee = await createCommittee({ threshold: 2, trustees: JSON.stringify([first, second]) })
    expect(committee).toEqual(committeeOf(2, 2))
    expect(approvalsFor(committeeOf(2, 4))).toEqual(approvalsFor(dealt))
  })

  test.each([
    [{ threshold: 1 }, 'INVALID_ARGUMENT', /threshold/],
    [{ threshold: 3 }, 'INVALID_ARGUMENT', /threshold/],
    [{ threshold: undefined }, 'INVALID_ARGUMENT', /threshold is missing/],
    [{ trustees: [first] }, 'INVALID_ARGUMENT', /array of 2 to 16/],
    [{ trustees: times(17, () => first) }, 'LIMIT_EXCEEDED', /array of 2 to 16/],
    [
      { trustees: [first, { ...first, name: 'Twin' }] },
      'INVALID_KEY',
      /"Trustee 1" and "Twin" have the same key/,
    ],
    [{ trustees: [first, { ...second, name: 'Trustee  1' }] }, 'INVALID_ARGUMENT', /occurs twice/],
    [{ trustees: [first, privateKeys[1]] }, 'INVALID_KEY', /trustees\[1\]: expected a trustee's public key/],
  ])('is not formed, case %#', (options, code, message) =>
    expect(createCommittee({ threshold: 2, trustees: [first, second], ...options })).rejects.toThrow(
      coded(code, message),
    ),
  )

  describe('in a poll', async () => {
    const { poll } = await pollOf()
    const [one, two] = poll.committee.trustees
    const withSecond = (publicKey) => ({ trustees: [one, { ...two, publicKey }] })
    const sharing = factorsAt(0).p * factorsAt(1).q * 1009n
    const smooth = times(40, (i) => 3n * (2n ** 2047n + BigInt(2 * i + 1))).find(
      (each) => etaOf(groupOf(each)) % 3n === 0n,
    )

    test.each([
      ['a threshold of 1', { threshold: 1 }, 'INVALID_POLL', /committee: threshold/],
      ['one trustee', { trustees: [one] }, 'INVALID_POLL', /array of 2 to 16/],
      ['another property', { base: 'AQ' }, 'INVALID_POLL', /"base" in the committee/],
      [
        'a base of its own',
        { trustees: [one, { ...two, base: 'AQ' }] },
        'INVALID_KEY',
        /trustee 2: unknown name "base"/,
      ],
      ['a key as text', withSecond(JSON.stringify(two.publicKey)), 'INVALID_KEY', /trustee 2: publicKey/],
      ["zerok's form of a key", withSecond({ n: `${n}` }), 'INVALID_KEY', /trustee 2/],
      ['a prime in common', withSecond(keyOf(sharing)), 'INVALID_KEY', /a prime in common/],
      ['a base that is no unit', withSecond(keyOf(smooth)), 'INVALID_KEY', /small factor/],
      [
        'its version as text',
        { v: '2' },
        'MALFORMED',
        /in the poll: v in a committee must be the number 1 or 2, got "2"/,
      ],
    ])('is refused with %s', (_, change, code, message) => {
      expect(() => readPoll({ ...poll, committee: { ...poll.committee, ...change } })).toThrow(
        coded(code, message),
      )
    })
  })
})
