import { createPoll, respond } from '../../src/entries/poll.js'
import { importPrivateKey } from '../../src/paillier/import.js'
import { closePoll } from '../../src/poll/closed-count.js'
import { readSlots } from '../../src/poll/layout.js'
import { resultsOf } from '../../src/poll/totals.js'
import { finish } from '../../src/turns.js'
import dealt from './committee.json' with { type: 'json' }

// A committee of 2 of 4 with a 2048-bit key, whose shares and primes are public to all.
export const { committee, shares } = dealt
const [p, q] = [dealt.p, dealt.q].map(BigInt)
export const privateKey = importPrivateKey({ n: p * q, p, q })

export const YES_OR_NO = [{ name: 'happy', type: 'boolean' }]

export const pollOf = (options = {}) =>
  createPoll({
    title: 'A poll',
    committee,
    minimum: 3,
    invite: 3,
    questions: YES_OR_NO,
    onWarning() {},
    ...options,
  })

export const responsesTo = (poll, codes, answers = { happy: true }) =>
  codes.map((code) => respond(poll, answers, code).response)

/** What `openPoll` would give, with the primes in place of the trustees, whose powers are slow. */
export async function openedByKey(poll, responses) {
  const closed = await closePoll(poll, responses)
  const sections = closed.sections.map(({ sums, counted }) =>
    readSlots(
      closed.poll.ballot.layout.open.slots,
      sums.map((cipher) => privateKey.decrypt(cipher)),
      counted,
    ),
  )
  return { count: closed.count, ...finish(resultsOf(closed, { sections, guards: [] })) }
}

export const codesOf = (rejected) => rejected.map(({ index, code }) => [index, code])

export { thrownBy } from '../sums/support.js'
