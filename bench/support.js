import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i))

/** Uniform under 2^bits. */
export function randomInteger(bits) {
  const bytes = crypto.getRandomValues(new Uint8Array(Math.ceil(bits / 8)))
  return BigInt.asUintN(bits, BigInt(`0x${Buffer.from(bytes).toString('hex')}`))
}

export const mean = (samples) => samples.reduce((sum, sample) => sum + sample) / samples.length
export const median = (samples) => samples.toSorted((a, b) => a - b)[samples.length >> 1]

export const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores, Node ${process.versions.node}`
export const progress = (text) => console.error(`… ${text}`)

/** For `node --import`: prints the process's peak memory in KiB, as the operating system counted it. */
export const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.log('Peak', process.resourceUsage().maxRSS))`

/** One call, as a contender on each backend. */
export const ours = (run) => ({ wasm: run, bigint: run })

/** A target that holds at 3072 bits alone: work mod P, or on a list, does not shrink with the key as U does. */
export const atDefaultSize = (bits, target) => (bits === 3072 ? target : undefined)

/**
 * A folder with poll.json and `total` lines of responses.jsonl, made if it is not there. Another process makes it, so
 * that this one stays small: a child's peak memory starts from its parent's size.
 */
export function folderOfResponses(version, total) {
  const command = [fileURLToPath(new URL('poll-responses.js', import.meta.url)), `${version}`, `${total}`]
  return execFileSync(process.execPath, command, { encoding: 'utf8', stdio: [0, 'pipe', 2] }).trim()
}
