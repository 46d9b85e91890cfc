// What polls build on: parts for a labelled target, approvals, and the reasons for leaving one out.
import { expect, test } from 'vitest'
import { decryptPart, explainPart } from '../../src/entries/paillier.js'
import { checkPart, checkParts, equationHolds } from '../../src/trustees/check-part.js'
import { openParts } from '../../src/trustees/combine.js'
import { readShare } from '../../src/trustees/committee.js'
import { makeApproval, makePart } from '../../src/trustees/make-part.js'
import { approvalOf } from '../../src/trustees/part-format.js'
import { finish } from '../../src/turns.js'
import { finishJob, nextRound } from '../../src/work/jobs.js'
import { coded } from '../support.js'
import { dealt, n, publicKey } from './support.js'

const { committee, shares } = dealt(2, 3)
const holdings = shares.map(readShare)
const { board } = holdings[0]
const bytes = Uint8Array.of(1, 2, 3)
const target = { label: 'test', bytes, ciphers: [publicKey.encrypt(5), publicKey.encrypt(6)] }
const parts = holdings.map((holding) => finishJob(makePart(holding, target)))
const approvals = holdings.map((holding) => finishJob(makeApproval(holding, bytes)))
const forged = { ...parts[0], powers: parts[1].powers }
const codesOf = ({ rejected }) => rejected.map(({ index, code }) => [index, code])

test('parts open their target, with a reason for each that is left out', () => {
  const opened = finishJob(openParts(board, target, [forged, '{', parts[0], parts[0], parts[2]]))
  expect(opened.plaintexts).toEqual([5n, 6n])
  expect(codesOf(opened)).toEqual([
    [0, 'BAD_PROOF'],
    [1, 'MALFORMED'],
    [3, 'DUPLICATE_RESPONSE'],
  ])
  expect(() => finishJob(openParts(board, target, [parts[0], '{']))).toThrow(
    coded('BAD_PROOF', /not valid JSON/),
  )
})

test.each([{ label: 'other' }, { bytes: Uint8Array.of(1, 2) }])(
  'a part is bound to its target: %j',
  (change) => {
    expect(finishJob(checkPart(board, target, parts[1]))).toBe(2)
    expect(() => finishJob(checkPart(board, { ...target, ...change }, parts[1]))).toThrow(coded('BAD_PROOF'))
  },
)

test('an approval counts once, for its own bytes and its own trustee', () => {
  const other = finishJob(makeApproval(holdings[1], Uint8Array.of(9)))
  const list = [approvals[2], other, { ...approvals[2], trustee: 2 }, approvals[0], approvals[2]]
  const checked = finishJob(checkParts(board, approvalOf(bytes), list))
  expect([...checked.accepted.keys()]).toEqual([3, 1])
  expect(codesOf(checked)).toEqual([
    [1, 'BAD_PROOF'],
    [2, 'BAD_PROOF'],
    [4, 'DUPLICATE_RESPONSE'],
  ])
})

test('no part passes as an approval, not even one for no ciphers and the same bytes', () => {
  const empty = finishJob(makePart(holdings[0], { ...target, ciphers: [] }))
  const list = [empty, { ...parts[0], powers: [] }, parts[0]]
  expect(finishJob(checkParts(board, approvalOf(bytes), list)).accepted.size).toBe(0)
  const none = new Uint8Array()
  expect(finishJob(checkParts(board, approvalOf(none), [decryptPart([], shares[0])])).accepted.size).toBe(0)
})

/** How many proofs a job checks. */
function checksIn(job) {
  for (let checks = 0; ; ) {
    const { done, value } = finish(nextRound(job))
    if (done) return checks
    if (value.work === equationHolds) checks++
    for (const input of value.inputs) value.outputs.push(finish(value.work(input)))
  }
}

test.each([
  ['good', parts[0]],
  ['bad', forged],
])('copies of one %s part cost one check', (_, part) => {
  const copies = [part, JSON.stringify(part), { ...part, note: 1 }, part]
  expect(checksIn(checkParts(board, target, copies))).toBe(1)
})

test('a bad part does not take a good one with it, whatever they share', () => {
  const changes = ['a', 'b', 'z'].map((name) => ({ ...parts[0].proof, [name]: parts[1].proof[name] }))
  const list = [forged, ...changes.map((proof) => ({ ...parts[0], proof })), parts[0]]
  expect([...finishJob(checkParts(board, target, list)).accepted.keys()]).toEqual([1])
})

const [cipher] = target.ciphers
const part = decryptPart(cipher, shares[0])

test('explainPart passes a good part', () => {
  expect(explainPart(cipher, part, committee)).toEqual({ valid: true })
})

test.each([
  ['BAD_PROOF', /trustee 1 .* something else/, target.ciphers[1], part, committee],
  ['MALFORMED', /array of 2, one for each/, target.ciphers, part, committee],
  ['MALFORMED', /a part is not valid JSON/, cipher, JSON.stringify(part).slice(0, -1), committee],
  ['MALFORMED', /a committee/, cipher, part, publicKey],
  ['INVALID_ARGUMENT', /trustee .* 1 to 3/, cipher, { ...part, trustee: 4 }, committee],
  ['INVALID_CIPHERTEXT', /coprime/, n, part, committee],
])('explainPart gives %s, %s', (code, reason, ...args) => {
  expect(explainPart(...args)).toEqual({ valid: false, code, reason: expect.stringMatching(reason) })
})
