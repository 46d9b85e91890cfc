// responses.jsonl: a file of lines that only grows, until it is sealed.
import { createHash } from 'node:crypto'
import { constants } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { codeOf } from './disk.js'
import type { Lock } from './lock.js'
import { Batches } from './queues.js'

const NEWLINE = 10
const BLOCK_BYTES = 2 ** 16

/** The file is not as this server left it. */
export class Changed extends Error {}

export class Journal {
  /** How many bytes are safely on disk. */
  private size = 0
  /** Whether a write that failed may have left more than that. */
  private isTorn = false
  private lacksNewline = false
  /** The lines that come during a write share the next one, and its sync. */
  private readonly writes = new Batches<string, void>(1, Infinity, (lines) =>
    this.write(lines).then(() => []),
  )
  /** For each block, the SHA-256 of the file up to its end. */
  private seal: string[] = []

  constructor(
    private readonly path: string,
    private readonly lock: Lock,
  ) {}

  /** A crash can leave part of a last line. It was never confirmed, and is cut off. */
  mend(): Promise<void> {
    return this.withFile(constants.O_RDWR, async (file) => {
      const { size } = await file.stat()
      const tail = await readAfterLastNewline(file, size)
      this.lacksNewline = isJson(tail)
      this.size = this.lacksNewline ? size : size - tail.length
      if (this.size < size) await file.truncate(this.size)
      // A process that was killed may have written lines that it never synced.
      await file.datasync()
    })
  }

  /** Once this resolves, the line survives a crash or a power cut. If it rejects, the line is taken back. */
  append(line: string): Promise<void> {
    return this.writes.add(`${line}\n`)
  }

  private async write(lines: string[]): Promise<void> {
    const bytes = Buffer.from((this.lacksNewline ? '\n' : '') + lines.join(''))
    await this.takeBack()
    this.lock.check()
    try {
      await this.withFile(constants.O_WRONLY | constants.O_APPEND, async (file) => {
        if ((await file.stat()).size !== this.size) throw new Changed('another program has changed its size')
        this.isTorn = true
        await file.appendFile(bytes)
        await file.datasync()
      })
    } catch (error) {
      // If this fails too, the next write tries again.
      await this.takeBack().catch(() => {})
      throw error
    }
    this.isTorn = false
    this.lock.check()
    this.lacksNewline = false
    this.size += bytes.length
  }

  /** Half a line would spoil the next. Windows truncates no file that was opened for appending. */
  async takeBack(): Promise<void> {
    if (!this.isTorn) return
    this.lock.check()
    await this.withFile(constants.O_RDWR, (file) => file.truncate(this.size))
    this.isTorn = false
  }

  /** The file's bytes. Once all are read, `sha256` is theirs, and `readSealed` gives no others. */
  async *readAndSeal(): AsyncGenerator<Uint8Array> {
    const seal: string[] = []
    for await (const { block, hash } of this.blocks()) {
      seal.push(hash)
      yield block
    }
    this.seal = seal
  }

  get sha256(): string | undefined {
    return this.seal.at(-1)
  }

  /** It throws before it would give a byte that differs. Each block holds only until the next is asked for. */
  async *readSealed(): AsyncGenerator<Uint8Array> {
    let count = 0
    for await (const { block, hash } of this.blocks()) {
      if (hash !== this.seal[count++]) throw new Changed('it has changed since the poll closed')
      yield block
    }
    if (count < this.seal.length) throw new Changed('it was cut short since the poll closed')
  }

  /** All blocks share one buffer, so that a large file leaves no heap of them for the garbage collector. */
  private async *blocks(): AsyncGenerator<{ block: Buffer; hash: string }> {
    const [hasher, buffer] = [createHash('sha256'), Buffer.alloc(BLOCK_BYTES)]
    const file = await this.open(constants.O_RDONLY)
    try {
      for (;;) {
        const block = buffer.subarray(0, (await file.read(buffer)).bytesRead)
        if (block.length === 0) return
        yield { block, hash: hasher.update(block).copy().digest('hex') }
      }
    } finally {
      await file.close()
    }
  }

  private async withFile(flags: number, use: (file: FileHandle) => Promise<void>): Promise<void> {
    const file = await this.open(flags)
    await use(file).finally(() => file.close())
  }

  private open(flags: number): Promise<FileHandle> {
    return open(this.path, flags).catch((error) => {
      throw codeOf(error) === 'ENOENT' ? new Changed('it is missing') : error
    })
  }
}

async function readAfterLastNewline(file: FileHandle, size: number): Promise<Buffer> {
  for (let length = Math.min(size, BLOCK_BYTES); ; length = Math.min(size, 2 * length)) {
    const { buffer } = await file.read(Buffer.alloc(length), 0, length, size - length)
    const start = buffer.lastIndexOf(NEWLINE) + 1
    if (start > 0 || length === size) return buffer.subarray(start)
  }
}

function isJson(bytes: Buffer): boolean {
  try {
    JSON.parse(bytes.toString())
    return true
  } catch {
    return false
  }
}
