// New files. None replaces an old one, and a set is written whole or not at all.
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { constants as system } from 'node:os'
import { dirname, join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { encodeBase64url } from '../encoding/base64.js'
import { ZerokError } from '../errors.js'
import { randomBytes } from '../math/random.js'

export interface NewFile {
  path: string
  /** In pieces, if one string may not hold it. */
  content: string | string[]
  /** For its owner alone. */
  isSecret?: boolean
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`
}

/** Fails early, before the work that would fill the file. `writeNew` is what guards against a race. */
export function requireNew(path: string, name: string): void {
  if (lstatSync(path, { throwIfNoEntry: false }))
    throw new ZerokError('INVALID_ARGUMENT', `${name} exists, and is never overwritten`)
  accessSync(dirname(path), constants.W_OK)
}

/**
 * Each file is complete, and on disk, before any gets its name. They are named in order, so put the secrets
 * first: then not even a power cut leaves a public file whose secrets are lost. Throws the system's errors.
 */
export function writeNew(files: NewFile[]): Promise<void> {
  return holdingSignals(() => writeSet(files))
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const

/** A signal that comes during `write` takes effect after it. */
async function holdingSignals(write: () => void): Promise<void> {
  let held: NodeJS.Signals | undefined
  function hold(signal: NodeJS.Signals): void {
    held ??= signal
  }
  for (const signal of SIGNALS) process.on(signal, hold)
  try {
    write()
  } finally {
    // Node delivers signals when its loop polls, which it does between any two turns.
    await nextTurn()
    await nextTurn()
    for (const signal of SIGNALS) process.off(signal, hold)
    if (held) endBy(held)
  }
}

function endBy(signal: NodeJS.Signals): void {
  try {
    process.kill(process.pid, signal)
  } finally {
    // A container's first process ignores its own signals, and Windows cannot send them all.
    process.exit(128 + system.signals[signal])
  }
}

function writeSet(files: NewFile[]): void {
  const drafts = files.map(({ path }) => join(dirname(path), `zerok-${encodeBase64url(randomBytes(9))}.tmp`))
  const named: string[] = []
  try {
    for (const [i, file] of files.entries()) create({ ...file, path: drafts[i] })
    for (const [i, file] of files.entries()) {
      giveName(drafts[i], file)
      named.push(file.path)
    }
    for (const folder of new Set(named.map(dirname))) syncFolder(folder)
  } catch (error) {
    for (const path of named) rmSync(path)
    throw error
  } finally {
    for (const draft of drafts) rmSync(draft, { force: true })
  }
}

function create({ path, content, isSecret }: NewFile): void {
  const file = openSync(path, 'wx', isSecret ? 0o600 : 0o644)
  let isWhole = false
  try {
    for (const piece of [content].flat()) writeFileSync(file, piece)
    fsyncSync(file)
    isWhole = true
  } finally {
    closeSync(file)
    if (!isWhole) rmSync(path)
  }
}

/** A link, unlike a rename, fails if the name is taken. */
function giveName(draft: string, file: NewFile): void {
  try {
    linkSync(draft, file.path)
  } catch {
    // Some file systems have no links, such as a memory stick's. A name that is taken fails here too.
    create(file)
  }
}

/** Puts a folder's list of names on disk. */
export function syncFolder(path: string): void {
  // Windows cannot open a folder to sync it.
  if (process.platform === 'win32') return
  const folder = openSync(path, 'r')
  try {
    fsyncSync(folder)
  } catch (error) {
    // Nor can every file system sync one.
    if (!hasCode(error, 'EINVAL')) throw error
  } finally {
    closeSync(folder)
  }
}

export function hasCode(error: unknown, code: string): boolean {
  return (error as NodeJS.ErrnoException).code === code
}
