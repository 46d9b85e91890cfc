// What a respondent draws at random, and when it starts again.
import { afterEach, expect, test, vi } from 'vitest'
import { checkResponse, respond } from '../../../src/entries/poll.js'
import { loadPoll } from '../../../src/poll/document.js'
import { Nonces } from '../../../src/proofs/nonces.js'
import { coded } from '../../support.js'
import { pollOf as dealtPollOf } from '../support.js'
import { LAMBDA } from './forger.js'
import { integerOf, pollOf, signedPlaintext, times } from './support.js'

const { poll, codes } = await pollOf()
const { sigma, pi, omega } = loadPoll(poll).ballot.sizes
const { bytes } = Nonces.prototype
afterEach(() => vi.restoreAllMocks())

/** The sizes of one attempt's draws: a coefficient, the masks, each α, each s, the five blinds and the nonces. */
const DRAWS = [
  ...[Math.ceil(sigma / 8), ...times(16, () => omega), 40, 40, 72, 72],
  ...[40, 40, 72, 72, 64, 20 + Math.ceil((sigma + 159) / 8)],
]

/** The draws of a response, of which the one at `index` is replaced. */
function drawsWith(index, replace) {
  const draws = []
  vi.spyOn(Nonces.prototype, 'bytes').mockImplementation(function (size) {
    const drawn = bytes.call(this, size)
    draws.push(Buffer.from(drawn))
    return draws.length === index + 1 ? replace(drawn) : drawn
  })
  checkResponse(poll, respond(poll, { happy: true }, codes[0]).response)
  return draws
}

test('each mask is as long as its secret needs', () => {
  // One slot for 3 responses, and t·Δ = 4.
  expect([sigma, pi, omega]).toEqual([2 + 3 + 128, 133 + 8 + 1, 22])
  expect(drawsWith(-1).map(({ length }) => length)).toEqual(DRAWS)
})

test('a share hides its answer behind a coefficient of σ bits', () => {
  const coefficients = times(8, () => {
    const [cipher] = respond(poll, { happy: false }, codes[0]).response.ciphers
    return signedPlaintext(0, integerOf(cipher)) / LAMBDA
  })
  const bits = Math.max(...coefficients.map((x) => x.toString(2).length))
  expect([bits <= sigma, bits > sigma - 5]).toEqual([true, true])
})

test.each([
  ['z would be negative', 1, (drawn) => drawn.fill(0)],
  ['z would be so large that it shows a small projection', 16, (drawn) => drawn.fill(255)],
  ["a cipher's u would not fit", 20, (drawn) => drawn.fill(255)],
  ["the coefficient's answer would be so small that it shows it", 26, (drawn) => drawn.fill(0, 20)],
])('it starts again, with all drawn anew, if %s', (_, index, replace) => {
  const draws = drawsWith(index, replace)
  expect(draws.length).toBe(2 * DRAWS.length)
  expect(new Set(draws.map((each) => each.toString('hex'))).size).toBe(draws.length)
})

test('with a source of zeros, no two people or answers share a random value', () => {
  vi.spyOn(crypto, 'getRandomValues').mockImplementation((array) => array.fill(0))
  const made = [
    [true, 0],
    [false, 0],
    [true, 1],
  ].map(([happy, i]) => respond(poll, { happy }, codes[i]).response)
  // Mod n, a cipher is its randomness alone.
  const n = integerOf(poll.committee.trustees[0].publicKey.n)
  expect(new Set(made.map(({ ciphers }) => integerOf(ciphers[0]) % n)).size).toBe(3)
})

test.each([
  [1, dealtPollOf],
  [2, pollOf],
])('a poll for anyone of version %i is not answered with a source that repeats itself', async (_, make) => {
  const open = await make({ invite: 'anyone' })
  for (const fill of [(array) => array.fill(0), (array) => array.set(array.map((_, i) => i))]) {
    vi.spyOn(crypto, 'getRandomValues').mockImplementation(fill)
    expect(() => respond(open.poll, { happy: true }, open.codes[0])).toThrow(coded('NO_RANDOMNESS'))
  }
})
