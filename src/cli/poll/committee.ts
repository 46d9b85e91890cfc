// The commands that lead to a committee: keygen and committee, or else deal.
import { ZerokError } from '../../errors.js'
import { DEFAULT_BITS, MOST_BITS, STRONG_BITS } from '../../paillier/key-size.js'
import { readName } from '../../poll/fields.js'
import { createCommittee, MOST_OWN_KEYS } from '../../poll/own-keys/committee.js'
import {
  checkTrusteeKey,
  generateTrusteeKeys,
  identifyPrivateKey,
  type TrusteeIdentity,
  type TrusteePublicKey,
} from '../../poll/own-keys/keys.js'
import { MOST_TRUSTEES } from '../../trustees/committee.js'
import { generateThresholdKeys } from '../../trustees/dealer.js'
import { misuse } from '../errors.js'
import { required, wholeNumber } from '../flags.js'
import { inputAt, readJsonFile } from '../input.js'
import { jsonText } from '../output.js'
import { onEveryCore } from './cores.js'
import { Destination } from './destination.js'
import { readDocument } from './documents.js'
import { keysOf, tradeOffsOf } from './report.js'
import { progressOf, say } from './terminal.js'
import type { Flags } from './usage.js'

function bitsIn({ bits = `${DEFAULT_BITS}` }: Flags, most: number): number {
  return wholeNumber(bits, 'bits', [STRONG_BITS, most])
}

/** A name's letters and digits, which any file system takes. */
function stemOf(name: string): string {
  const words = name.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['trustee']
  return [...words.join('-')].slice(0, 30).join('')
}

/** The key that was saved is the one that counts: a poll whose keys are lost can never be opened. */
async function readBack(
  { paths: [path], names: [name] }: Destination,
  expected: TrusteeIdentity,
): Promise<void> {
  const isSame = await readJsonFile({ path, name })
    .then((saved) => identifyPrivateKey(saved).keyId === expected.keyId)
    .catch(() => false)
  if (isSame) return
  const cure = 'Delete both new files, and make another key on another disk'
  throw new ZerokError('FAULT', `${name} did not read back as it was written. ${cure}`)
}

export async function keygen(flags: Flags): Promise<void> {
  const name = readName(required(flags, 'name'), '--name')
  const bits = bitsIn(flags, 4096)
  const stem = stemOf(name)
  const destination = Destination.inFolder(flags.out, [`${stem}.private.json`, `${stem}.public.json`])
  const { publicKey, privateKey } = await onEveryCore(flags, (cores) =>
    generateTrusteeKeys({ name, bits, ...cores, onProgress: progressOf('Making the key') }),
  )
  const identity = await checkTrusteeKey(publicKey)
  await destination.write([
    { content: jsonText(privateKey), isSecret: true },
    { content: jsonText(publicKey) },
  ])
  await readBack(destination, identity)

  const [privateName, publicName] = destination.names
  say([
    `Wrote ${privateName}, which is secret, and read it back. Keep a copy somewhere safe, and send it to nobody.`,
    `Your key's id: ${identity.keyId}`,
    '',
    `Next: send ${publicName} to the organiser. Once there is a poll, find your key in it with zerok-wasm poll show.`,
  ])
}

export async function committee(flags: Flags, paths: string[]): Promise<void> {
  if (paths.length < 2 || paths.length > MOST_OWN_KEYS)
    throw misuse(`a committee takes 2 to ${MOST_OWN_KEYS} public keys, and was given ${paths.length}`)
  const threshold = wholeNumber(required(flags, 'threshold'), 'threshold', [2, paths.length])
  const destination = Destination.inFolder(flags.out, ['committee.json'])
  const trustees: TrusteePublicKey[] = []
  const keys: TrusteeIdentity[] = []
  // Each is checked by itself first, so that an error names its file.
  for (const path of paths) {
    await readDocument(
      inputAt(path, 'PUBLIC_KEY'),
      "a trustee's public key",
      async (key: TrusteePublicKey) => {
        keys.push(await checkTrusteeKey(key))
        trustees.push(key)
      },
    )
  }
  await destination.write([{ content: jsonText(await createCommittee({ threshold, trustees })) }])
  say([
    `Wrote ${destination.names[0]}, which is public.`,
    '',
    ...keysOf(keys),
    '',
    ...tradeOffsOf({ threshold, trustees: keys.length, keys }),
    '',
    'Next: ask each trustee, in person or by phone, whether that id is theirs. Then run zerok-wasm poll create.',
  ])
}

export async function deal(flags: Flags): Promise<void> {
  const trustees = wholeNumber(required(flags, 'trustees'), 'trustees', [1, MOST_TRUSTEES])
  const threshold = wholeNumber(required(flags, 'threshold'), 'threshold', [1, trustees])
  const bits = bitsIn(flags, MOST_BITS)
  const shareFiles = Array.from({ length: trustees }, (_, i) => `share-${i + 1}.json`)
  const destination = Destination.inFolder(flags.out, [...shareFiles, 'committee.json'])

  const { committee, shares } = await onEveryCore(flags, (cores) =>
    generateThresholdKeys({ threshold, trustees, bits, ...cores, onProgress: progressOf('Making the key') }),
  )
  await destination.write([
    ...shares.map((share) => ({ content: jsonText(share), isSecret: true })),
    { content: jsonText(committee) },
  ])

  const committeeName = destination.names[trustees]
  say([
    `Wrote ${committeeName}, which is public, and a secret share for each trustee:`,
    ...destination.names.slice(0, trustees).map((name) => `  ${name}`),
    '',
    ...tradeOffsOf(committee),
    'A dealer can read every answer. With poll keygen and poll committee, there is none.',
    '',
    'Next: give each trustee one share, in private, and delete your copies: together they can read every answer.',
    `Give ${committeeName} to the organiser, who runs zerok-wasm poll create.`,
  ])
}
