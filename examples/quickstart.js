// npm start [-- FILE]: a file through the command line, then values of other types through the library.
import { spawnSync } from 'node:child_process'
import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'
import { backend, digestStream, explain, verify, Zerok } from 'zerok-wasm'

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url))
// npm runs scripts in the project's folder, and says in INIT_CWD where the user stood.
const file = process.argv[2]
  ? resolve(process.env.INIT_CWD ?? '', process.argv[2])
  : inProject('package.json')
const folder = mkdtempSync(join(tmpdir(), 'zerok-wasm-'))
process.on('exit', () => rmSync(folder, { recursive: true }))

function timed(work) {
  const start = performance.now()
  const result = work()
  return [result, `${(performance.now() - start).toFixed(1)} ms`]
}

function run(...args) {
  console.log(`\n$ zerok-wasm ${args.join(' ')}`)
  const options = { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }
  const [{ status, stdout }, time] = timed(() =>
    spawnSync(process.execPath, [inProject('dist/node/cli.js'), ...args], options),
  )
  if (status !== 0) process.exit(status ?? 2)
  console.log(`${stdout.replace(/([\w-]{40})[\w-]{9,}/g, '$1…')}(${time}, with Node's start)`)
  return stdout
}

console.log(`backend: ${backend()}`)
run('keygen', '--out', 'key')
const printed = run('prove', file, '--key', 'key.json')
writeFileSync(join(folder, 'cert.json'), printed)
run('verify', file, '--cert', 'cert.json', '--key', 'key.pub.json')

const zerok = new Zerok({ privateKey: readFileSync(join(folder, 'key.json'), 'utf8') })
const { publicKey } = zerok.keypair

async function* withOneMoreByte() {
  yield* createReadStream(file)
  yield Uint8Array.of(0)
}
const message = await digestStream(withOneMoreByte())
const changed = explain({ message, certificate: JSON.parse(printed), publicKey })
console.log(`\nThe file with one more byte: ${changed.valid ? 'valid' : `not valid: ${changed.reason}`}\n`)

let allValid = true
for (const value of ['hello', 42, { item: 'book', price: 12.5 }, new Map([[1n, new Date(0)]])]) {
  const [certificate, proving] = timed(() => zerok.proof(value))
  const [valid, verifying] = timed(() => verify(value, certificate, publicKey))
  console.log(
    `${inspect(value).padEnd(44)} ${valid ? 'valid' : 'not valid'}  proof ${proving}, verify ${verifying}`,
  )
  allValid &&= valid
}
if (changed.valid || !allValid) process.exitCode = 1
