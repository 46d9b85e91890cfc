import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll, expect } from 'vitest'

export const inProject = (path = '') => fileURLToPath(new URL(`../${path}`, import.meta.url))

/** A folder outside the project, removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'zerok-wasm-test-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** What a command prints. It must succeed. */
export function output(command, args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: inProject(),
    encoding: 'utf8',
    ...options,
  })
  expect(status, `${command} ${args.join(' ')}\n${error ?? stdout + stderr}`).toBe(0)
  return stdout
}

/** The lines that a script prints. In the project's folder, `zerok-wasm` is the built package. */
export function printedBy(script, type = 'module', options = {}) {
  const env = { ...process.env, FORCE_COLOR: '0' }
  return output(process.execPath, [`--input-type=${type}`], { input: script, env, ...options })
    .trimEnd()
    .split('\n')
}

/** The fenced blocks of one language in a Markdown file. */
export function codeBlocks(path, language) {
  const fence = new RegExp(`^\`\`\`${language}\\r?\\n(.*?)^\`\`\``, 'gms')
  return [...readFileSync(inProject(path), 'utf8').matchAll(fence)].map(([, code]) => code)
}
