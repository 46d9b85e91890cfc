// A staff survey in both versions, and single questions beside Prio3 with two aggregators.
import { randomBytes } from 'node:crypto'
import {
  checkResponse,
  checkTrusteeKey,
  countResponses,
  createPoll,
  generateTrusteeKeys,
  respond,
} from 'zerok-wasm/poll'
import { Prio3Histogram, Prio3Sum } from './peers/index.js'
import { ANSWERS, BY_GENDER, committeeFor, QUESTIONS } from './poll-questions.js'
import { atDefaultSize, ours, times } from './support.js'

const PRIO = 'Prio3'
const MANY = 1000
const SOME = 100

async function pollOf(committee, questions, answers) {
  const { poll, codes } = await createPoll({ title: 'Staff survey', committee, questions, invite: MANY })
  const answer = (i = 0) => JSON.stringify(respond(poll, answers, codes[i]).response)
  const isValid = (response) => Boolean(checkResponse(poll, response))
  /** Makes the responses now, and gives the call that counts them. */
  function counter(count) {
    const lines = times(count, answer)
    return async () => (await countResponses(poll, lines)).counted === count
  }
  return { answer, isValid, counter }
}

/** The same three for Prio3. Its figures leave out the encryption of each share to its aggregator. */
function prioOf(vdaf, measurement, totalOf) {
  const verifyKey = randomBytes(vdaf.verifyKeySize)
  async function answer() {
    const nonce = randomBytes(vdaf.nonceSize)
    return { nonce, ...(await vdaf.shard(measurement, nonce, randomBytes(vdaf.randSize))) }
  }

  /** Both aggregators' work. A report that is not valid throws. */
  async function check({ nonce, publicShare, inputShares }) {
    const prepared = await Promise.all(
      inputShares.map((share, id) => vdaf.prepareInit(verifyKey, id, null, nonce, publicShare, share)),
    )
    const shares = prepared.map(({ preparationShare }) => preparationShare)
    const message = await vdaf.unshardPreparationShares(null, shares)
    return prepared.map(({ preparationState }) => vdaf.prepareNext(preparationState, message).outputShare)
  }

  async function addUp(reports) {
    const outputs = []
    for (const report of reports) outputs.push(await check(report))
    const columns = times(vdaf.shares, (id) => outputs.map((shares) => shares[id]))
    const sums = columns.map((column) => vdaf.aggregate(null, column))
    return totalOf(vdaf.unshard(null, sums, reports.length)) === reports.length
  }

  async function counter(count) {
    const reports = await Promise.all(times(count, answer))
    return () => addUp(reports)
  }

  async function bytes() {
    const { nonce, publicShare, inputShares } = await answer()
    const shares = inputShares.map((share) => vdaf.encodeInputShare(share))
    return Buffer.concat([nonce, vdaf.encodePublicShare(publicShare), ...shares]).length
  }
  return { answer, isValid: (report) => addUp([report]), counter, bytes }
}

/** The targets in U, for `respond`, `checkResponse` and each of a count. */
const TARGETS = {
  'v2 poll': [0.33, 0.25, 0.09],
  'v2 poll by gender': [undefined, undefined, 0.35],
  'v1 poll': [0.22, undefined, 0.012],
}

/** Rows for main.js, and the bytes of a response. */
export async function pollsAt(bits) {
  const committees = { v2: await committeeFor(2, bits), v1: await committeeFor(1, bits) }
  const surveys = {
    'v2 poll': await pollOf(committees.v2, QUESTIONS, ANSWERS),
    'v2 poll by gender': await pollOf(committees.v2, BY_GENDER.questions, BY_GENDER.answers),
    'v1 poll': await pollOf(committees.v1, QUESTIONS, ANSWERS),
  }
  const operations = {
    "v2 poll: make a trustee's key, mean": () => ({
      contenders: ours(() => generateTrusteeKeys({ name: 'Trustee', bits })),
      agree: async ({ publicKey }) => (await checkTrusteeKey(publicKey)).name === 'Trustee',
      statistic: 'mean',
      iterations: { wasm: 4 },
    }),
  }
  const bytes = {}
  for (const [name, survey] of Object.entries(surveys)) {
    const [responding, checking, counting] = TARGETS[name].map((target) => atDefaultSize(bits, target))
    const response = survey.answer()
    operations[`${name}: respond`] = () => ({
      contenders: ours(survey.answer),
      agree: survey.isValid,
      target: responding,
    })
    operations[`${name}: checkResponse`] = () => ({
      contenders: ours(() => survey.isValid(response)),
      target: checking,
    })
    operations[`${name}: count, each of ${MANY}`] = () => {
      const count = survey.counter(MANY)
      // On bigint, a count of version 2 would take minutes.
      return { contenders: name === 'v1 poll' ? ours(count) : { wasm: count }, per: MANY, target: counting }
    }
    bytes[`${name} response`] = response.length
  }

  const { salary, team } = ANSWERS
  const singles = {
    '1 of 12': [
      [[QUESTIONS.find(({ name }) => name === 'team')], { team }],
      prioOf(new Prio3Histogram({ shares: 2, length: 12, chunkLength: 3 }), 6, (counts) => counts[6]),
    ],
    '19 bits': [
      [[{ name: 'salary', type: 'number', min: 0, max: 2 ** 19 - 1 }], { salary }],
      prioOf(new Prio3Sum({ shares: 2, bits: 19 }), salary, (sum) => Number(sum) / salary),
    ],
  }
  for (const [name, [asked, prio]] of Object.entries(singles)) {
    const [poll, dealt] = [await pollOf(committees.v2, ...asked), await pollOf(committees.v1, ...asked)]
    operations[`poll of ${name}: respond`] = () => ({
      contenders: { ...ours(poll.answer), 'version 1': dealt.answer, [PRIO]: prio.answer },
      agree: (made) => (made.inputShares ? prio : JSON.parse(made).v === 1 ? dealt : poll).isValid(made),
    })
    operations[`poll of ${name}: count, each of ${SOME}`] = async () => ({
      contenders: {
        wasm: poll.counter(SOME),
        'version 1': dealt.counter(SOME),
        [PRIO]: await prio.counter(SOME),
      },
      per: SOME,
    })
    bytes[`v2 response of ${name}`] = poll.answer().length
    bytes[`v1 response of ${name}`] = dealt.answer().length
    bytes[`${PRIO} report of ${name}, as bytes`] = await prio.bytes()
  }
  return { operations, bytes }
}
