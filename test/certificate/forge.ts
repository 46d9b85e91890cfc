import { challengesOf, encodeCertificate, identityOf, randomnessOf } from '../../src/certificate/format.js'
import { plaintextOf } from '../../src/certificate/plaintext.js'
import { mod } from '../../src/math/integers.js'
import { digestOf } from '../../src/message/digest.js'
import { factors as testFactors } from '../keys.js'

export const NONE = new Uint8Array()

/**
 * A key holder who breaks the rules: certifies `message`, and lets `commit` change c and a before the challenge
 * and `respond` change anything after it. `m` is what the cipher really holds.
 */
export function forge(message, { factors = testFactors, commit, respond, m, opening, s = 5n } = {}) {
  const { group } = factors
  const { n, modN } = group
  const digest = digestOf(message)
  const salt = new Uint8Array(32).fill(7)
  const r = randomnessOf(group, salt, opening ?? NONE, digest)
  const plaintext = m ?? plaintextOf(group, digest)
  const first = { salt, hidden: !!opening, c: factors.encrypt(plaintext, r), a: factors.encrypt(3n, s) }
  Object.assign(first, commit?.(first))
  const [e1, e2] = challengesOf(group, first, NONE)
  const { anchor } = identityOf(group)
  const w = mod(3n + e1 * plaintext + e2 * factors.plaintext(anchor), n)
  const z = group.lowerHalf(
    (s * modN.powVarTime(r, e1) * modN.powVarTime(factors.randomness(anchor), e2)) % n,
  )
  const whole = { ...first, w, z }
  return encodeCertificate(group, { ...whole, ...respond?.(whole) })
}
