import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { inProject, scratchFolder } from '../run.js'

export const CLI = inProject('dist/node/cli.js')

const wordsOf = (line) => (Array.isArray(line) ? line : line.split(' ').filter(Boolean))

async function ended(child) {
  const textOf = async (stream) => (await stream.setEncoding('utf8').toArray()).join('')
  const [stdout, stderr, [status]] = await Promise.all([
    textOf(child.stdout),
    textOf(child.stderr),
    once(child, 'close'),
  ])
  return { status, stdout, stderr }
}

/** A scratch folder, and the command run in it. */
export function workplace() {
  const folder = scratchFolder()
  const at = (name) => join(folder, name)
  const read = (name) => readFileSync(at(name), 'utf8')
  const save = (name, content) =>
    writeFileSync(
      at(name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    )
  function cli(line, options = {}) {
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...wordsOf(line)], {
      cwd: folder,
      encoding: 'utf8',
      ...options,
    })
    return { status, stdout, stderr }
  }
  /** The same, without waiting for it. */
  function start(line, options = {}) {
    return ended(spawn(process.execPath, [CLI, ...wordsOf(line)], { cwd: folder, ...options }))
  }
  /** A shell's line at a real terminal, which util-linux's `script` provides. Each reply follows its prompt. */
  async function atTerminal(line, replies = []) {
    const command = line.replaceAll('npx --no zerok-wasm', '"$NODE" "$CLI"')
    const env = { ...process.env, SHELL: '/bin/sh', NODE: process.execPath, CLI }
    const child = spawn('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
      cwd: folder,
      env,
    })
    const waiting = [...replies]
    let unanswered = ''
    child.stdout.on('data', (text) => {
      unanswered += text
      if (!/: $/.test(unanswered) || !waiting[0]?.[0].test(unanswered)) return
      unanswered = ''
      child.stdin.write(`${waiting.shift()[1]}\n`)
    })
    // A prompt that nobody expected would wait for ever.
    const timer = setTimeout(() => child.kill(), 120_000)
    const { status, stdout } = await ended(child).finally(() => clearTimeout(timer))
    expect(waiting, stdout).toEqual([])
    return { status, screen: stdout.replaceAll('\r\n', '\n') }
  }
  return { folder, at, read, save, cli, start, atTerminal }
}

export const answer = (status, text) => ({ status, stdout: expect.stringMatching(text), stderr: '' })
export const refusal = (text) => ({ status: 2, stdout: '', stderr: expect.stringMatching(text) })

export const interfering = (how) => ({
  env: {
    NODE_OPTIONS: `--require ${JSON.stringify(inProject('test/processes/cli-interfere.cjs'))}`,
    INTERFERE: how,
  },
})
