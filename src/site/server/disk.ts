// Files that a crash leaves as they were or as they should be, and never half written.
import { mkdir, open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'

/** Ends the name of whatever is half made or half deleted. */
export const UNFINISHED = '.tmp'

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code

/** Once this resolves, the file survives a power cut. Writes to one path must take turns. */
export async function writeWhole(path: string, text: string): Promise<void> {
  const draft = path + UNFINISHED
  try {
    await writeFile(draft, text, { mode: 0o600, flush: true })
    await renameForGood(draft, path)
  } catch (error) {
    await rm(draft, { force: true })
    throw error
  }
}

export function writeJson(path: string, value: unknown): Promise<void> {
  return writeWhole(path, `${JSON.stringify(value)}\n`)
}

/** Undefined if there is no such file. */
export async function readIfThere<Value>(path: string): Promise<Value | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8'))
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined
    // JSON.parse would quote the file.
    throw error instanceof SyntaxError ? new Error(`${path} is not valid JSON`) : error
  }
}

/** The folder appears with all its files, or not at all. */
export async function writeFolder(path: string, files: Record<string, unknown>): Promise<void> {
  const draft = path + UNFINISHED
  await mkdir(draft, { mode: 0o700 })
  try {
    for (const [name, value] of Object.entries(files)) await writeJson(join(draft, name), value)
    await renameForGood(draft, path)
  } finally {
    await rm(draft, { recursive: true, force: true })
  }
}

/** It loses its name first, so that a crash leaves nothing that passes for the whole. */
export async function removeFolder(path: string): Promise<void> {
  await renameForGood(path, path + UNFINISHED)
  await rm(path + UNFINISHED, { recursive: true })
}

/** The names in a folder that match `ours`. Those that a crash left unfinished are removed. */
export async function tidyFolder(path: string, ours: RegExp): Promise<string[]> {
  const names = await readdir(path)
  const isLeftOver = (name: string): boolean =>
    name.endsWith(UNFINISHED) && ours.test(name.slice(0, -UNFINISHED.length))
  for (const name of names.filter(isLeftOver)) await rm(join(path, name), { recursive: true })
  return names.filter((name) => ours.test(name))
}

/** A name is on disk only once its folder is synced. Windows has no such call, and some file systems refuse it. */
async function renameForGood(from: string, to: string): Promise<void> {
  await rename(from, to)
  if (process.platform === 'win32') return
  const folder = await open(dirname(to))
  try {
    await folder.sync()
  } catch (error) {
    if (codeOf(error) !== 'EINVAL') throw error
  } finally {
    await folder.close()
  }
}
