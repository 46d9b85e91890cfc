// The documents that the poll commands read and write. An error names the file that caused it.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { isRecord, ZerokError } from '../../errors.js'
import { type PollView, readPoll } from '../../poll/document.js'
import type { Poll } from '../../poll/types.js'
import { fileError, misuse, naming, shown } from '../errors.js'
import { type Input, inputAt, readJsonFile, readTextFile } from '../input.js'
import { type NewFile, requireNew, writeNew } from '../output.js'
import { print } from './terminal.js'
import type { Flags } from './usage.js'

/** A poll of the largest size, in UTF-16. */
export const MOST_POLL_MIB = 32

/** A property that tells each kind of file from the others, and where to find one. */
const KINDS = {
  poll: { mark: 'groups', source: 'the poll.json that poll create wrote' },
  committee: { mark: 'verifiers', source: 'the committee.json that poll deal wrote' },
  share: { mark: 'secret', source: 'your share-N.json from poll deal' },
}

/** One file for another is the likeliest slip, so it gets words of its own. The library checks the rest. */
export async function readDocument(input: Input, kind: keyof typeof KINDS): Promise<unknown> {
  const { mark, source } = KINDS[kind]
  const document = await readJsonFile(input, MOST_POLL_MIB)
  if (isRecord(document) && mark in document) return document
  throw new ZerokError('MALFORMED', `${input.name} is not a ${kind}: give ${source}`)
}

export interface PollFile {
  document: Poll
  view: PollView
  name: string
}

export async function readPollFile(path: string): Promise<PollFile> {
  const input = inputAt(path, 'POLL')
  const document = (await readDocument(input, 'poll')) as Poll
  return { document, view: naming(input.name, () => readPoll(document)), name: input.name }
}

/** Approvals or parts, as text. One that is damaged is for the library to leave out, and stops nothing. */
export async function readEach(paths: string[], role: string): Promise<{ names: string[]; texts: string[] }> {
  const inputs = paths.map((path) => inputAt(path, role))
  const texts: string[] = []
  for (const input of inputs) {
    try {
      texts.push(await readTextFile(input, MOST_POLL_MIB))
    } catch (error) {
      if (!(error instanceof ZerokError) || error.code === 'INVALID_ARGUMENT') throw error
      texts.push('')
    }
  }
  return { names: inputs.map(({ name }) => name), texts }
}

/** A fingerprint or a receipt, as someone copied it. */
export function readHex(text: string, flag: string): string {
  const digits = text.replace(/\s/g, '').toLowerCase()
  if (/^[0-9a-f]{64}$/.test(digits)) return digits
  throw misuse(`--${flag} must be the whole ${flag}: 64 characters, each from 0 to 9 or a to f`)
}

/** Files that a command is going to write. They are known to be free before its work starts. */
export class Destination {
  readonly names: string[]

  constructor(private readonly paths: string[]) {
    this.names = paths.map((path) => shown(path, 'a file of --out'))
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
