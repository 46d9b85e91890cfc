import { createPoll, respond } from '../../../src/entries/poll.js'
import { closePoll } from '../../../src/poll/closed-count.js'
import { readPrivateKey } from '../../../src/poll/own-keys/keys.js'
import { ciphersOf, combineShares, firstRound, secondRound } from '../../../src/poll/own-keys/rounds.js'
import { resultsOf } from '../../../src/poll/totals.js'
import { finish } from '../../../src/turns.js'
import vectors from '../../vectors/own-keys.json' with { type: 'json' }

export { vectors }

// Four trustees' keys of 2048 bits, which are public to all.
export const { privateKeys, trustees } = vectors

export const committeeOf = (threshold, count) => ({
  v: 2,
  threshold,
  trustees: trustees.slice(0, count).map(({ name, publicKey }) => ({ name, publicKey })),
})

export const PAY = [
  { name: 'gender', type: 'choice', options: ['woman', 'man', 'other'] },
  { name: 'salary', type: 'number', min: 0, max: 500000, by: 'gender' },
]

/** Of 2 of 2 trustees, unless the options say otherwise. */
export const pollOf = (options = {}) =>
  createPoll({
    title: 'A poll',
    committee: committeeOf(2, 2),
    minimum: 3,
    invite: 3,
    questions: [{ name: 'happy', type: 'boolean' }],
    ...options,
  })

export const responsesOf = (poll, codes, answers) =>
  answers.map((each, i) => respond(poll, each, codes[i]).response)

const factors = []
/** The primes of trustee i + 1. */
export const factorsAt = (i) => (factors[i] ??= readPrivateKey(privateKeys[i]).factors)

export const integerOf = (text) => BigInt(`0x${Buffer.from(text, 'base64url').toString('hex')}`)

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  )

/** The vectors give counts as lists, and no deviations. */
export function asInVectors(poll, answers) {
  const entries = poll.questions.map(({ name, options }) => {
    const { deviation, counts, ...rest } = answers[name]
    return [name, counts ? { ...rest, counts: options.map((option) => counts[option]) } : rest]
  })
  return Object.fromEntries(entries)
}

export const times = (count, make = () => {}) => Array.from({ length: count }, (_, i) => make(i))

/** A square root of 1 mod n² other than ±1: an error of order two, which only trustee i + 1 can find. */
export const orderTwoAt = (i) => factorsAt(i).joinWide([1n, factorsAt(i).q ** 2n - 1n])

/** What `openPoll` would give, with the trustees' primes in place of their parts, whose proofs are slow. */
export async function openedByKeys(poll, responses) {
  const closed = await closePoll(poll, responses)
  function open(totals) {
    const sharesOf = (i) => finish(ciphersOf(closed, totals, i + 1)).map((c) => signedPlaintext(i, c))
    const last = times(poll.committee.threshold, (i) => poll.committee.trustees.length - 1 - i)
    return combineShares(closed, totals, new Map(last.map((i) => [i + 1, sharesOf(i)])))
  }
  const second = secondRound(closed, open(firstRound(closed)))
  const { totals } = second
  return { count: closed.count, totals, ...finish(resultsOf(closed, second.opened(open(totals)))) }
}

export function signedPlaintext(i, cipher) {
  const [m, { n }] = [factorsAt(i).plaintext(cipher), factorsAt(i).group]
  return 2n * m > n ? m - n : m
}
