// The staff survey that every benchmark of polls measures.
import { createCommittee, generateThresholdKeys, generateTrusteeKeys } from 'zerok-wasm/poll'

const teams = Array.from({ length: 12 }, (_, i) => `team ${i + 1}`)
const rated = ['work', 'pay', 'manager', 'tools', 'growth']

export const QUESTIONS = [
  { name: 'salary', type: 'number', min: 0, max: 500000 },
  { name: 'team', type: 'choice', options: teams },
  ...rated.map((name) => ({ name, type: 'choice', options: ['1', '2', '3', '4', '5'] })),
  { name: 'perks', type: 'choices', options: ['gym', 'bike', 'lunch'] },
  { name: 'happy', type: 'boolean', optional: true },
]

export const ANSWERS = {
  salary: 61000,
  team: 'team 7',
  ...Object.fromEntries(rated.map((name, i) => [name, `${i + 1}`])),
  perks: ['bike'],
  happy: true,
}

/** The same, with the salary by a choice of three. */
export const BY_GENDER = {
  questions: [
    { ...QUESTIONS[0], by: 'gender' },
    { name: 'gender', type: 'choice', options: ['woman', 'man', 'other'] },
    ...QUESTIONS.slice(1),
  ],
  answers: { ...ANSWERS, gender: 'woman' },
}

/** 2 of 4, for a poll of this version. */
export async function committeeFor(version, bits = 3072, pool = undefined) {
  if (version === 1) return (await generateThresholdKeys({ threshold: 2, trustees: 4, bits, pool })).committee
  const keys = await Promise.all(
    [1, 2, 3, 4].map((i) => generateTrusteeKeys({ name: `Trustee ${i}`, bits, pool })),
  )
  return createCommittee({ threshold: 2, trustees: keys.map(({ publicKey }) => publicKey), pool })
}
