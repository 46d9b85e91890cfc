// A trustee's ledger, version 1: which count it approved for each poll. docs/poll-commands.md has the format.
//
// Lines are only ever added, and the first line for a poll is the one that holds. So two runs need no lock, which
// a killed run could leave behind: each adds its line and reads the file back, and only one finds its own first.
import { closeSync, constants, fsyncSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { encodeBase64url } from '../../encoding/base64.js'
import { hash } from '../../encoding/hash.js'
import { ZerokError } from '../../errors.js'
import { fileError } from '../errors.js'
import { hasCode, syncFolder, writeNew } from '../output.js'

/** It divides a disk's sector, so that no line is written in two halves. */
const LINE_BYTES = 256

function lineOf(poll: string, fingerprint: string): string {
  const checksum = encodeBase64url(hash('ledger', 12, [Buffer.from(poll), Buffer.from(fingerprint)]))
  return `${JSON.stringify({ v: 1, poll, fingerprint, checksum }).padEnd(LINE_BYTES - 1)}\n`
}

function entryOf(line: string): { poll: string; fingerprint: string } | undefined {
  try {
    const { poll, fingerprint } = JSON.parse(line)
    return lineOf(poll, fingerprint) === line ? { poll, fingerprint } : undefined
  } catch {
    return undefined
  }
}

export class FileLedger {
  constructor(
    private readonly path: string,
    /** For errors. */
    readonly name: string,
  ) {}

  /** What it gives is on disk, even if the run that wrote it was killed before it could see to that. */
  get(poll: string): string | undefined {
    let text: string
    try {
      text = this.withFile((file) => readFileSync(file, 'utf8'))
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return undefined
      throw this.failure(error)
    }
    if (text === '') throw this.damage('is empty')
    const entries = text.split(/(?<=\n)/).map(entryOf)
    if (entries.includes(undefined)) throw this.damage(`is damaged in line ${entries.indexOf(undefined) + 1}`)
    return entries.find((entry) => entry?.poll === poll)?.fingerprint
  }

  async set(poll: string, fingerprint: string): Promise<void> {
    const content = lineOf(poll, fingerprint)
    try {
      if (!(await this.start(content))) this.withFile((file) => writeFileSync(file, content))
    } catch (error) {
      throw this.failure(error)
    }
  }

  /** A ledger begins with its first line in it, so an empty one is always damage. False if there is one. */
  private async start(content: string): Promise<boolean> {
    try {
      await writeNew([{ path: this.path, content, isSecret: true }])
      return true
    } catch (error) {
      if (hasCode(error, 'EEXIST')) return false
      throw error
    }
  }

  private withFile<Result>(use: (file: number) => Result): Result {
    const file = openSync(this.path, constants.O_RDWR | constants.O_APPEND)
    try {
      const result = use(file)
      fsyncSync(file)
      syncFolder(dirname(this.path))
      return result
    } finally {
      closeSync(file)
    }
  }

  private failure(error: unknown): unknown {
    return fileError(`cannot keep the ledger ${this.name}`, error, 'LEDGER_FAILED')
  }

  private damage(state: string): ZerokError {
    return new ZerokError(
      'LEDGER_FAILED',
      `the ledger ${this.name} ${state}, so it cannot tell what you approved before. Restore it from a backup. ` +
        'Without one, move it away, and never again approve a poll that you may have approved already',
    )
  }
}
