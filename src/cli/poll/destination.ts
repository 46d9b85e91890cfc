// The files that the poll commands write.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileError, misuse, shown } from '../errors.js'
import { type NewFile, requireNew, writeNew } from '../output.js'
import { print } from './terminal.js'
import type { Flags } from './usage.js'

/** Files that a command is going to write. They are known to be free before its work starts. */
export class Destination {
  readonly names: string[]

  constructor(readonly paths: string[]) {
    this.names = paths.map((path) => shown(path, 'the output file'))
    for (const [i, path] of paths.entries()) writing(this.names[i], () => requireNew(path, this.names[i]))
  }

  static inFolder(folder = '.', files: string[]): Destination {
    if (folder === '') throw misuse('--out is an empty path')
    writing(`to the folder ${shown(folder, 'of --out')}`, () => mkdirSync(folder, { recursive: true }))
    return new Destination(files.map((file) => join(folder, file)))
  }

  async write(files: Omit<NewFile, 'path'>[]): Promise<void> {
    await writeNew(files.map((file, i) => ({ ...file, path: this.paths[i] }))).catch((error) => {
      throw fileError(`cannot write ${this.names.join(', ')}`, error)
    })
  }
}

function writing(name: string, prepare: () => void): void {
  try {
    prepare()
  } catch (error) {
    throw fileError(`cannot write ${name}`, error)
  }
}

export interface Outlet {
  name: string
  put(lines: string[]): Promise<void>
}

/**
 * Where responses, an approval or a part go, each as one line: to the file of `--out`, or else to standard output.
 * On a terminal they would be of no use, so there they go to the file `usual`.
 */
export function outlet({ out }: Flags, usual: string): Outlet {
  const path = out ?? (process.stdout.isTTY ? usual : '-')
  if (path === '') throw misuse('--out is an empty path')
  if (path === '-') {
    return {
      name: 'what was printed',
      async put(lines) {
        for (const line of lines) print([line])
      },
    }
  }
  const file = new Destination([path])
  return { name: file.names[0], put: (lines) => file.write([{ content: lines.map((line) => `${line}\n`) }]) }
}
