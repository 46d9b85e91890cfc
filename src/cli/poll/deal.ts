import { DEFAULT_BITS, MOST_BITS, STRONG_BITS } from '../../paillier/key-size.js'
import { MOST_TRUSTEES } from '../../trustees/committee.js'
import { generateThresholdKeys } from '../../trustees/dealer.js'
import { required, wholeNumber } from '../flags.js'
import { jsonText } from '../output.js'
import { onEveryCore } from './cores.js'
import { Destination } from './files.js'
import { tradeOffsOf } from './report.js'
import { progressOf, say } from './terminal.js'
import type { Flags } from './usage.js'

export async function deal(flags: Flags): Promise<void> {
  const trustees = wholeNumber(required(flags, 'trustees'), 'trustees', [1, MOST_TRUSTEES])
  const threshold = wholeNumber(required(flags, 'threshold'), 'threshold', [1, trustees])
  const bits = wholeNumber(flags.bits ?? `${DEFAULT_BITS}`, 'bits', [STRONG_BITS, MOST_BITS])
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
    '',
    'Next: give each trustee one share, in private, and delete your copies: together they can read every answer.',
    `Give ${committeeName} to the organiser, who runs zerok-wasm poll create.`,
  ])
}
