// Makes a poll and its responses for the benchmarks, and prints their folder: `node bench/poll-responses.js VERSION N`.
// That is slow, so the folder is kept among the temporary files. Stop it at any time: it goes on where it was.
import {
  appendFileSync,
  createReadStream,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createPoll } from 'zerok-wasm/poll'
import { createPool } from 'zerok-wasm/pool'
import { ANSWERS, committeeFor, QUESTIONS } from './poll-questions.js'
import { progress } from './support.js'

const BATCH = 500

const [version, total] = process.argv.slice(2).map(Number)
const folder = join(tmpdir(), `zerok-wasm-bench-poll-v${version}-${total}`)
const at = (name) => join(folder, name)
const responsesPath = at('responses.jsonl')
const pool = await createPool()

/** The poll and its codes are in one file, which gets its name last, so that neither is there without the other. */
async function invite() {
  mkdirSync(folder, { recursive: true })
  const committee = await committeeFor(version, 3072, pool)
  const made = await createPoll({ title: 'Benchmark', committee, questions: QUESTIONS, invite: total, pool })
  writeFileSync(responsesPath, '')
  writeFileSync(at('poll.json'), JSON.stringify(made.poll))
  writeFileSync(at('invitations.tmp'), JSON.stringify(made))
  renameSync(at('invitations.tmp'), at('invitations.json'))
}

/** How many whole lines there are. One that a stop cut short is removed. */
async function resume() {
  let [lines, end, offset] = [0, 0, 0]
  for await (const chunk of createReadStream(responsesPath)) {
    for (let i = chunk.indexOf('\n'); i >= 0; i = chunk.indexOf('\n', i + 1))
      [lines, end] = [lines + 1, offset + i + 1]
    offset += chunk.length
  }
  truncateSync(responsesPath, end)
  return lines
}

if (!existsSync(at('invitations.json'))) await invite()
const { poll, codes } = JSON.parse(readFileSync(at('invitations.json'), 'utf8'))
for (let done = await resume(); done < total; done += BATCH) {
  progress(`${done} of ${total} responses are in ${folder}`)
  const made = await Promise.all(
    codes.slice(done, done + BATCH).map((code) => pool.respond(poll, ANSWERS, code)),
  )
  appendFileSync(responsesPath, made.map(({ response }) => `${JSON.stringify(response)}\n`).join(''))
}
await pool.close()
console.log(folder)
