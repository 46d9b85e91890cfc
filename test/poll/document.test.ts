import { afterEach, describe, expect, test, vi } from 'vitest'
import { approvalsFor, checkCode, createPoll, readPoll, respond } from '../../src/entries/poll.js'
import { loadPoll, newBallot } from '../../src/poll/document.js'
import { placeSlots, readSlots } from '../../src/poll/layout.js'
import { variablesIn } from '../../src/poll/question-circuit.js'
import { deal } from '../../src/trustees/dealer.js'
import { finish } from '../../src/turns.js'
import { factors as weakFactors } from '../sums/support.js'
import { coded } from '../support.js'
import { committee, pollOf, thrownBy, YES_OR_NO } from './support.js'

const questions = [
  { name: 'pay', type: 'number', min: 0, max: 10 },
  { name: 'perks', type: 'choices', options: ['gym', 'bike'], text: 'Which?' },
]
const { poll, codes } = await pollOf({ questions, invite: { sales: 4, legal: 3 } })
const answers = { pay: 1, perks: [] }
const [legal, sales] = poll.groups
const entries = (roster) => roster.match(/.{22}/g)
const numbered = (count, make) => Array.from({ length: count }, (_, i) => make(`${i}`))

/** A committee's size is checked long before its verifiers are used. */
const sized = (threshold, trustees) => ({
  ...committee,
  threshold,
  trustees,
  verifiers: numbered(trustees, () => committee.verifiers[0]),
})

afterEach(() => vi.restoreAllMocks())

test('a view has the defaults filled in, and the number of codes of each group', () => {
  expect(readPoll(poll)).toEqual({
    digest: expect.stringMatching(/^[0-9a-f]{64}$/),
    title: 'A poll',
    questions: [
      { ...questions[0], optional: false, step: 1, spread: false },
      { ...questions[1], optional: false, min: 0, max: 2 },
    ],
    minimum: 3,
    approvals: 3,
    threshold: 2,
    trustees: 4,
    invited: 7,
    groups: [
      { name: 'legal', invited: 3 },
      { name: 'sales', invited: 4 },
    ],
  })
})

test('codes have the shape of the invitation, and each belongs to its group', async () => {
  const groupsOf = (list) => list.map((code) => checkCode(poll, code).group)
  expect([groupsOf(codes.sales), groupsOf(codes.legal)]).toEqual([
    Array(4).fill('sales'),
    Array(3).fill('legal'),
  ])
  const counted = await pollOf({ invite: 5, minimum: undefined })
  expect(counted.codes).toEqual(Array(5).fill(expect.stringMatching(/^[A-Z2-7]{52}$/)))
  expect(readPoll(counted.poll)).toMatchObject({ minimum: 5, invited: 5, groups: [] })
  const open = await pollOf({ invite: 'anyone' })
  expect(open.codes).toEqual([expect.stringMatching(/^[A-Z2-7]{26}$/)])
  expect([readPoll(open.poll).invited, checkCode(open.poll, open.codes[0])]).toEqual([
    null,
    { respondent: null, group: null },
  ])
  expect(() => checkCode(open.poll, codes.sales[0])).toThrow(coded('WRONG_POLL'))
})

test('a roster is sorted, so a position does not tell whose code it is', async () => {
  const made = await pollOf({ invite: 24 })
  const inOrderOfCodes = made.codes.map((code) => checkCode(made.poll, code).respondent)
  expect(entries(made.poll.groups[0].roster)).toEqual(inOrderOfCodes.toSorted())
  expect(inOrderOfCodes).not.toEqual(inOrderOfCodes.toSorted())
})

test('the digest survives text, bytes, and a database that reorders keys', () => {
  const reversed = (_, x) => (x?.constructor === Object ? Object.fromEntries(Object.entries(x).reverse()) : x)
  const forms = [
    JSON.stringify(poll, reversed, 2),
    JSON.parse(JSON.stringify(poll), reversed),
    Buffer.from(JSON.stringify(poll)),
  ]
  for (const form of forms) expect(readPoll(form)).toEqual(readPoll(poll))
})

describe('a collector that serves another poll is found out by the code', () => {
  const [pay, perks] = poll.questions
  test.each(
    Object.entries({
      'its own committee': { committee: { ...committee, verifiers: committee.verifiers.toReversed() } },
      'another id': { id: 'A'.repeat(22) },
      'another title': { title: 'Another' },
      'more approvals': { approvals: 4 },
      'questions in another order': { questions: [perks, pay] },
      'options in another order': { questions: [pay, { ...perks, options: ['bike', 'gym'] }] },
      'another wording': { questions: [pay, { ...perks, text: 'Which not?' }] },
      'one more code': { groups: [legal, { ...sales, roster: `${sales.roster}${'z'.repeat(21)}w` }] },
      'swapped groups': {
        groups: [
          { ...legal, roster: sales.roster },
          { ...sales, roster: legal.roster },
        ],
      },
      'no roster': { groups: [] },
    }),
  )('%s', (_, change) => {
    expect(() => respond({ ...poll, ...change }, answers, codes.sales[0])).toThrow(coded('WRONG_POLL'))
  })

  test('a lower minimum', async () => {
    const strict = await pollOf({ minimum: 4, invite: 4 })
    expect(() => checkCode({ ...strict.poll, minimum: 3 }, strict.codes[0])).toThrow(coded('WRONG_POLL'))
  })
})

describe('a code', () => {
  const [code] = codes.sales
  const changedAt = (i) => code.slice(0, i) + (code[i] === 'A' ? 'Q' : 'A') + code.slice(i + 1)

  test('is read in either case, with any white space', () => {
    expect(checkCode(poll, ` ${code.toLowerCase().replace(/.{4}/g, '$& \r\n')}`)).toEqual(
      checkCode(poll, code),
    )
  })

  test.each([
    ['missing', undefined, 'INVALID_CODE', /got undefined/],
    ['huge', code + ' '.repeat(1024), 'INVALID_CODE', /length/],
    ['cut short', code.slice(0, 40), 'INVALID_CODE', /has 40 characters/],
    ['with a nine', `9${code.slice(1)}`, 'INVALID_CODE', /digits 2 to 7/],
    ['with spare bits', `${code.slice(0, -1)}B`, 'INVALID_CODE', /last character/],
    ['with another secret', changedAt(3), 'NOT_INVITED', /invitations/],
    ['with the start of another digest', changedAt(26), 'WRONG_POLL', /mistyped/],
    ['with the end of another digest', changedAt(51), 'WRONG_POLL', /mistyped/],
  ])('%s is refused, and not quoted', (_, given, expected, message) => {
    const error = thrownBy(() => respond(poll, answers, given))
    expect(error).toEqual(coded(expected, message))
    expect(error.message).not.toMatch(/[A-Z2-7]{8}/)
  })
})

describe('createPoll refuses, and so does every reader of a document', () => {
  const one = (question) => ({ questions: [{ name: 'q', ...question }] })
  const number = (rest) => one({ type: 'number', min: 0, max: 10, ...rest })
  const choices = (rest) => one({ type: 'choices', options: ['a', 'b'], ...rest })
  const booleans = (count) => ({ questions: numbered(count, (name) => ({ name, type: 'boolean' })) })

  test.each([
    ['no title', { title: undefined }, /the title is missing/],
    ['a blank title', { title: ' ' }, /not blank/],
    ['a lone surrogate', { title: '\ud800' }, /surrogate/],
    ['a minimum of 2', { minimum: 2 }, /minimum must be a whole number from 3/],
    ['a minimum of 3.5', { minimum: 3.5 }, /minimum/],
    ['a minimum above the size of a group', { minimum: 4 }, /has 3 codes, and needs at least/],
    ['approvals by half', { approvals: 2 }, /from 3 to 4/],
    ['approvals by more than all', { approvals: 5 }, /from 3 to 4/],
    ['fewer approvals than the threshold', { committee: sized(4, 5), approvals: 3 }, /from 4 to 5/],
    ['no questions', { questions: [] }, /at least one/],
    ['questions by name', { questions: { happy: YES_OR_NO[0] } }, /an array/],
    ['a name twice', { questions: [...YES_OR_NO, ...YES_OR_NO] }, /"happy" occurs twice/],
    ['a line break in a name', one({ name: 'a\nb', type: 'boolean' }), /line break/],
    ['an unknown type', one({ type: 'constructor' }), /type of question "q".*got "constructor"/],
    ['a misspelt setting', number({ sprad: true }), /did you mean spread/],
    ["another type's setting", one({ type: 'choice', options: ['a', 'b'], max: 2 }), /"max"/],
    ['a flag as text', number({ optional: 'false' }), /a boolean/],
    ['an option twice', choices({ options: ['a', 'a'] }), /"a" occurs twice/],
    ['an option in two spellings', choices({ options: ['\u00fc', 'u\u0308'] }), /occurs twice/],
    ['one option', one({ type: 'choice', options: ['a'] }), /two options/],
    ['numbers as options', choices({ options: [1, 2] }), /option 1 of question "q".*put quotes/],
    ['a bound as text', number({ min: '0' }), /got "0": write it without quotes/],
    ['an option with a space after it', choices({ options: ['a', 'a '] }), /occurs twice/],
    ['a min past the options', choices({ min: 3 }), /min in question "q"/],
    ['a min past the max', choices({ min: 2, max: 1 }), /min in question "q"/],
    ['a max of none', choices({ max: 0 }), /max in question "q"/],
    ['an empty range', number({ max: 0 }), /below its max/],
    ['no max', number({ max: undefined }), /finite number/],
    ['a step of 0', number({ step: 0 }), /above 0/],
    ['a range that is not whole steps', number({ step: 3 }), /no whole number of steps/],
  ])('%s', (_, change, message) => expectRefusal(change, coded('INVALID_POLL', message)))

  test.each([
    ['257 questions', booleans(257), /256 questions/],
    ['4097 variables', choices({ options: numbered(4096, String), max: 1 }), /4096 variables/],
    ['a bound of 2^53', number({ max: 2 ** 53 }), /2\^53/],
    ['a long name', one({ name: 'x'.repeat(257), type: 'boolean' }), /256/],
  ])('%s', (_, change, message) => expectRefusal(change, coded('LIMIT_EXCEEDED', message)))

  test('a weak key', () =>
    expectRefusal({ committee: finish(deal(weakFactors, 2, 4)).committee }, coded('WEAK_KEY')))

  async function expectRefusal(change, error) {
    const onProgress = vi.fn()
    await expect(pollOf({ ...change, onProgress })).rejects.toThrow(error)
    expect(onProgress).not.toHaveBeenCalled()
    expect(() => readPoll({ ...poll, ...change })).toThrow(error)
  }
})

test.each([
  [undefined, 'INVALID_POLL', /'anyone'/],
  ['everyone', 'INVALID_POLL', /'anyone'/],
  [new Map([['sales', 5]]), 'INVALID_POLL', /plain object/],
  [{}, 'INVALID_POLL', /at least one group/],
  [0, 'INVALID_POLL', /has 0 codes/],
  [{ sales: '5' }, 'INVALID_POLL', /size of group "sales"/],
  [{ a: 50_000, b: 50_001 }, 'LIMIT_EXCEEDED', /100000 codes/],
  [Object.fromEntries(numbered(257, (name) => [name, 3])), 'LIMIT_EXCEEDED', /256 groups/],
])('invitation %# is refused', (invite, code, message) =>
  expect(pollOf({ invite })).rejects.toThrow(coded(code, message)),
)

test('a misspelt minimum is refused', () =>
  expect(pollOf({ minimun: 10 })).rejects.toThrow(coded('INVALID_ARGUMENT', /did you mean minimum/)))

describe('a document is refused with', () => {
  const withSales = (list) => ({ groups: [legal, { ...sales, roster: list.join('') }] })
  const own = entries(sales.roster)
  test.each([
    ['another version', { v: 2 }, /v in a poll must be 1/],
    ['an unknown property', { closes: 'never' }, /"closes"/],
    ['a short id', { id: 'AAAA' }, /id/],
    ['no minimum', { minimum: undefined }, /minimum/],
    ['no approvals', { approvals: undefined }, /approvals/],
    ['no groups', { groups: undefined }, /an array/],
    ['an entry twice', withSales([own[0], ...own]), /occurs twice/],
    ['an entry in two groups', withSales([...own, entries(legal.roster)[0]].sort()), /occurs twice/],
    ['an unsorted roster', withSales(own.toReversed()), /sorted/],
    ['a second spelling of an entry', withSales([...own, 'z'.repeat(22)]), /16 bytes/],
    ['part of an entry', withSales([...own, 'z']), /22 characters/],
    ['a roster as an array', { groups: [{ ...legal, roster: own }] }, /text/],
    ['a group twice', { groups: [legal, { ...sales, name: 'legal' }] }, /"legal" occurs twice/],
    ['groups out of order', { groups: [sales, legal] }, /order of their names/],
    ['a group with no name among others', { groups: [legal, { ...sales, name: null }] }, /name/],
    ['a bigint', { minimum: 3n }, /plain JSON/],
  ])('%s', (_, change, message) => {
    expect(() => readPoll({ ...poll, ...change })).toThrow(coded('INVALID_POLL', message))
  })

  test('its codes', () =>
    expect(() => readPoll({ poll, codes })).toThrow(coded('INVALID_POLL', /property poll/)))

  test('too many groups or codes', () => {
    for (const groups of [Array(257).fill(legal), [{ name: null, roster: 'A'.repeat(22 * 100_001) }]]) {
      expect(() => readPoll({ ...poll, groups })).toThrow(coded('LIMIT_EXCEEDED'))
    }
  })
})

test('a poll is read once, and again whenever it has changed', () => {
  const copy = structuredClone(poll)
  expect(loadPoll(copy)).toBe(loadPoll(poll))
  expect(loadPoll(JSON.stringify(copy))).toBe(loadPoll(JSON.stringify(poll)))
  const digests = [readPoll(copy).digest]
  copy.questions[1].options[0] = 'pool'
  digests.push(readPoll(copy).digest)
  copy.groups[1].roster = sales.roster.slice(22)
  digests.push(readPoll(copy).digest)
  expect(new Set(digests).size).toBe(3)
  // Nor does a caller get at what is kept.
  readPoll(poll).questions[1].options.reverse()
  expect(readPoll(poll).questions[1].options).toEqual(['gym', 'bike'])
})

describe('approvals', () => {
  test('by default, any two sets of approvers share more trustees than may cheat', () => {
    for (let trustees = 1; trustees <= 32; trustees++) {
      for (let threshold = 1; threshold <= trustees; threshold++) {
        const { recommended } = approvalsFor({ threshold, trustees })
        expect([0, 1]).toContain(2 * recommended - trustees - threshold)
      }
    }
  })

  test('2 of 3 must choose, and is told between what', async () => {
    expect(approvalsFor(sized(2, 3))).toEqual({ recommended: 3, least: 2, mustChoose: true })
    await expect(pollOf({ committee: sized(2, 3) })).rejects.toThrow(
      coded('INVALID_POLL', /approvals: 3, .*one lost key or share.*approvals: 2, .*1 who cheats/),
    )
    expect((await pollOf({ committee: sized(2, 3), approvals: 2 })).poll.approvals).toBe(2)
    expect((await pollOf({ committee: sized(3, 3) })).poll.approvals).toBe(3)
  })
})

describe('slots', () => {
  test('have room for every code, or for 2^20 responses from anyone', async () => {
    const mostOf = ({ poll }, counted) => [
      readSlots(loadPoll(poll).ballot.layout.open.slots, [BigInt(counted)], counted),
    ]
    expect(mostOf(await pollOf({ invite: { a: 4, b: 4 } }), 8)).toEqual([[8n]])
    expect(mostOf(await pollOf({ invite: 'anyone' }), 2 ** 20)).toEqual([[2n ** 20n]])
  })

  test('leave 128 bits of a plaintext spare', () => {
    const { terms } = loadPoll(poll).ballot
    // With room for one response, each option takes one bit.
    const lastPlace = (count) => {
      const options = Array.from({ length: count }, (_, i) => `${i}`)
      const questions = [{ name: 'q', type: 'choice', optional: false, options }]
      const { plaintext, shift } = newBallot({ ...terms, questions, capacity: 1 }).layout.open.slots.at(-1)
      return [plaintext, shift]
    }
    expect([lastPlace(2048 - 129), lastPlace(2048 - 128)]).toEqual([
      [0, 2048n - 130n],
      [1, 0n],
    ])
  })

  test('refuse a sum past its bound, and anything in the spare bits', () => {
    const slots = placeSlots([1n, 1n], 4, 2048)
    expect(readSlots(slots, [0o23n], 3)).toEqual([3n, 2n])
    for (const plaintext of [0o24n, 0o43n, 0o123n, 2n ** 2040n]) {
      expect(() => readSlots(slots, [plaintext], 3)).toThrow(coded('OVERFLOW'))
    }
  })

  test('the count of variables is that of the circuit', async () => {
    const all = [...questions, { ...questions[0], name: 'x', spread: true, optional: true }, ...YES_OR_NO]
    const { terms, statement } = loadPoll((await pollOf({ questions: all })).poll).ballot
    expect([terms.questions.map(variablesIn), statement.circuit.variables.length]).toEqual([[4, 4, 6, 1], 15])
  })
})

test('createPoll reports its codes, and stops at a signal', async () => {
  const onProgress = vi.fn()
  await createPoll({ title: 'A poll', committee, questions, invite: 6 }, { onProgress })
  expect(onProgress).toHaveBeenLastCalledWith(6, 6)
  const controller = new AbortController()
  const made = pollOf({ invite: 100_000, signal: controller.signal })
  setTimeout(() => controller.abort(new Error('stop')))
  await expect(made).rejects.toThrow('stop')
})

test('a random source that is stuck gives no codes', async () => {
  vi.spyOn(crypto, 'getRandomValues').mockImplementation((bytes) => bytes.fill(7))
  await expect(pollOf()).rejects.toThrow(coded('NO_RANDOMNESS'))
})
