// Time and memory of `zerok-wasm poll count` on one core, at 3072 bits, for a long file and for its first 1000 lines.
//
//   --responses N   how many: 10,000 by default
//   --version N     of the poll: 2 by default
//   --make-only     only makes the file. That is slow, so it is kept in the temp folder, and can be stopped and resumed
import { spawnSync } from 'node:child_process'
import { createReadStream, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { folderOfResponses, machine, median, PRINT_PEAK, progress, times } from './support.js'

const SHORT = 1000

const { values: flags } = parseArgs({
  options: {
    responses: { type: 'string', default: '10000' },
    version: { type: 'string', default: '2' },
    'make-only': { type: 'boolean' },
  },
})
const total = Number(flags.responses)
if (!Number.isInteger(total) || total < SHORT)
  throw new Error(`--responses must be a whole number from ${SHORT}`)

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url))
const folder = folderOfResponses(flags.version, total)
const responsesPath = join(folder, 'responses.jsonl')

/** A file of the first responses. */
async function head(count) {
  const lines = []
  const input = createReadStream(responsesPath)
  for await (const line of createInterface({ input })) if (lines.push(`${line}\n`) === count) break
  input.destroy()
  const path = join(folder, `first-${count}.jsonl`)
  writeFileSync(path, lines.join(''))
  return path
}

/** One whole run of the command. */
function count(path, expected) {
  const command = [
    inProject('dist/node/cli.js'),
    'poll',
    'count',
    join(folder, 'poll.json'),
    path,
    '--cores',
    '1',
  ]
  const start = performance.now()
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', PRINT_PEAK, ...command], {
    encoding: 'utf8',
  })
  const ms = performance.now() - start
  if (Number(/^Turnout: +(\d+)/m.exec(stdout)?.[1]) !== expected)
    throw new Error(
      `expected ${expected} to count. If the format has changed, delete ${folder}\n${stdout}${stderr}`,
    )
  return { ms, megabytes: (1024 * /^Peak (\d+)/m.exec(stdout)[1]) / 1e6 }
}

const medianOf = (runs) => ({
  ms: median(runs.map(({ ms }) => ms)),
  megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
})

if (!flags['make-only']) {
  const [onePath, shortPath] = [await head(1), await head(SHORT)]
  // Before and after the long run, in case the machine's speed drifts.
  const shortRuns = () => times(2, () => [count(onePath, 1), count(shortPath, SHORT)])
  progress('counting')
  const before = shortRuns()
  const long = count(responsesPath, total)
  const runs = [...before, ...shortRuns()]
  const [one, short] = [0, 1].map((i) => medianOf(runs.map((pair) => pair[i])))

  // What a count of one takes is start-up: Node, the poll's roster and the bases.
  const each = ({ ms }, responses) => (ms - one.ms) / (responses - 1)
  const row = (run, responses) =>
    `| ${responses} | ${(run.ms / 1000).toFixed(2)} s | ${responses > 1 ? `${each(run, responses).toFixed(2)} ms` : ''} | ${Math.round(run.megabytes)} MB |`
  console.log(
    `${machine}. Version ${flags.version}, one core, 3072 bits, a file of ${Math.round(statSync(responsesPath).size / 1e6)} MB.\n`,
  )
  console.log(
    '| Responses | The whole command | Each after the first | Peak memory |\n| --- | --- | --- | --- |',
  )
  console.log([row(one, 1), row(short, SHORT), row(long, total)].join('\n'))
  const ratio = (each(long, total) / each(short, SHORT)).toFixed(2)
  console.log(
    `\nEach of ${total} takes ${ratio} times as long as each of ${SHORT}. Targets: at most 1.2, under 300 MB.`,
  )
}
