import { mkdirSync } from 'node:fs'
import { countResponses, createPoll, respond } from '../../src/entries/poll.js'
import dealt from '../poll/committee.json' with { type: 'json' }
import { workplace } from './cli-support.js'

export const { committee, shares } = dealt

export const SETTINGS = {
  title: 'Lunch\u001b[2J\nFingerprint: 0',
  minimum: 3,
  invite: { 'north\u202e': 3, south: 4 },
  questions: [{ name: 'soup', type: 'boolean', text: 'Soup?\u009b31m' }],
}

/** A folder with a poll, and two counts of it: `all` has six responses, and `fewer` five. */
export async function pollPlace() {
  const place = workplace()
  const { poll, codes } = await createPoll({ ...SETTINGS, committee })
  const made = Object.values(codes)
    .flatMap((group) => group.slice(0, 3))
    .map((code, i) => respond(poll, { soup: i < 2 }, code))
  const lines = made.map(({ response }) => JSON.stringify(response))
  place.save('committee.json', committee)
  place.save('poll.json', poll)
  const fingerprints = {}
  for (const [name, list] of Object.entries({ all: lines, fewer: lines.slice(1) })) {
    place.save(name, `${list.join('\n')}\n`)
    fingerprints[name] = (await countResponses(poll, list)).fingerprint
  }

  let folders = 0
  /** A new folder with the first trustee's share, and no ledger. */
  function newTrustee() {
    const home = `home-${++folders}`
    mkdirSync(place.at(home))
    place.save(`${home}/share.json`, shares[0])
    return { home, share: `${home}/share.json`, ledger: `${home}/share-1.ledger` }
  }
  return {
    ...place,
    poll,
    codes,
    lines,
    receipts: made.map(({ receipt }) => receipt),
    fingerprints,
    newTrustee,
  }
}
