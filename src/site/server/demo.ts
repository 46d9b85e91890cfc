// For --demo: an open poll with made-up answers, so that one person can play every role to its end.
import { mkdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { randomBelow } from '../../math/random.js'
import { createPoll } from '../../poll/create.js'
import { readPoll } from '../../poll/document.js'
import { createCommittee } from '../../poll/own-keys/committee.js'
import { generateTrusteeKeys } from '../../poll/own-keys/keys.js'
import type { Pool } from '../../pool/api.js'
import { writeJson } from './disk.js'
import type { Store } from './store.js'

export interface Rehearsal {
  poll: string
  trustees: { name: string; token: string; keyFile: string }[]
  /** Of invitations that are not used. */
  codes: string[]
}

const TRUSTEES = ['Trustee A', 'Trustee B', 'Trustee C', 'Trustee D']
/** The least that a poll allows, since these keys guard nothing. */
const BITS = 2048
const [INVITED, ANSWERED] = [12, 10]

const SURVEY = {
  title: 'Pay survey (a rehearsal)',
  text: 'All the answers so far are made up. Add yours, but make it up too.',
  invite: { Engineering: INVITED, Sales: INVITED },
  questions: [
    {
      name: 'gender',
      text: 'What is your gender?',
      type: 'choice',
      options: ['woman', 'man', 'prefer not to say'],
    },
    {
      name: 'pay',
      text: 'What is your yearly pay?',
      type: 'number',
      min: 0,
      max: 250_000,
      step: 1000,
      by: 'gender',
    },
    { name: 'fair', text: 'Do you think that your pay is fair?', type: 'boolean' },
  ],
} as const

const below = (bound: number): number => Number(randomBelow(BigInt(bound)))

/** Each group has five women and five men, which is enough for the breakdown to be opened. */
function madeUpAnswers(i: number) {
  return {
    gender: i % 2 ? 'man' : 'woman',
    pay: 1000 * (42 + 4 * (i % 2) + below(30)),
    fair: below(5) < 3,
  } as const
}

/** It takes the steps that the pages would. The trustees' private keys go into the data folder. */
export async function rehearse(store: Store, data: string, pool: Pool): Promise<Rehearsal> {
  const keys = await Promise.all(TRUSTEES.map((name) => generateTrusteeKeys({ name, bits: BITS, pool })))
  const committee = await createCommittee({ threshold: 2, trustees: keys.map((key) => key.publicKey), pool })
  const { poll, codes } = await createPoll({ ...SURVEY, committee, pool })
  const { digest } = readPoll(poll)

  const hosted = await store.create({ title: SURVEY.title, content: null })
  const keyFolder = resolve(data, 'rehearsal-keys', hosted.id.slice(0, 8))
  await mkdir(keyFolder, { recursive: true, mode: 0o700 })
  const trustees = []
  for (const [i, name] of TRUSTEES.entries()) {
    const { seat, token } = await hosted.addTrustee(name)
    const keyFile = join(keyFolder, `secret-key-${name.toLowerCase().replace(' ', '-')}.json`)
    await writeJson(keyFile, keys[i].privateKey)
    await hosted.setKey(seat, keys[i].publicKey)
    trustees.push({ seat, name, token, keyFile })
  }
  await hosted.upload(poll)
  for (const { seat } of trustees) await hosted.confirm(seat, digest)
  await hosted.open(digest)

  const groups = Object.values(codes)
  const answer = async (code: string, i: number) =>
    hosted.respond((await pool.respond(poll, madeUpAnswers(i), code)).response)
  await Promise.all(groups.flatMap((group) => group.slice(0, ANSWERED).map(answer)))
  return { poll: hosted.id, trustees, codes: groups.map((group) => group[ANSWERED]) }
}
