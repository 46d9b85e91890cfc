// The kinds of byte source, behind one interface.
import { isRecord, unexpected, ZerokError } from '../errors.js'

/** A Blob or File, a web ReadableStream, a Node stream, or any async iterable of bytes. */
export type ByteSource = { stream(): unknown } | { getReader(): unknown } | AsyncIterable<Uint8Array>

export interface Source {
  chunks: AsyncIterable<unknown>
  /** Whether someone read from it before. If it then has no bytes, it was used up, and is not empty. */
  wasRead: boolean
  /** In bytes, where it is known. */
  size?: number
  /** Ends it early, even while a read waits. */
  stop(reason: unknown): void
}

/** What Node's streams, and the packages that copy them, show of their state. */
interface NodeStream extends AsyncIterable<unknown> {
  next?: unknown
  readable?: unknown
  readableDidRead?: unknown
  destroyed?: unknown
  destroy?(): void
}

/** The sources that can be read only once: true while we read one, and false afterwards. */
const reading = new WeakMap<object, boolean>()

/** `isNew` if we opened it ourselves. */
export function openSource(source: unknown, isNew = false): Source {
  if (isRecord(source)) {
    if (reading.get(source) || source.locked === true) {
      throw usedSource('is held by another reader')
    }
    if (typeof source.getReader === 'function')
      return openWebStream(source as unknown as ReadableStream, isNew)
    if (Symbol.asyncIterator in source) return openIterable(source as NodeStream)
    if (typeof source.stream === 'function') {
      const { size } = source
      const isBlob = typeof size === 'number' && typeof source.slice === 'function'
      return { ...openSource(source.stream(), isBlob), size: isBlob ? size : undefined }
    }
  }
  throw unexpected('the source', 'a Blob, a ReadableStream or an async iterable', source)
}

export function usedSource(state: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', `the stream ${state}: open a new one`)
}

function openWebStream(stream: ReadableStream, isNew: boolean): Source {
  const wasRead = reading.has(stream) || (!isNew && isDisturbed(stream))
  const reader = stream.getReader()
  // Not every browser can iterate a ReadableStream.
  async function* chunks(): AsyncIterable<unknown> {
    try {
      for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value
    } finally {
      reader.releaseLock()
    }
  }
  return { chunks: alone(stream, chunks()), wasRead, stop: (reason) => reader.cancel(reason).catch(() => {}) }
}

/** Fetch refuses a body that was read from or cancelled, which is the one standard way to ask. It reads nothing. */
function isDisturbed(stream: ReadableStream): boolean {
  if (typeof Response !== 'function' || typeof ReadableStream !== 'function') return false
  // A polyfill's stream, which Node's Response would lock. One from another realm is not an Object of ours.
  if (stream instanceof Object && !(stream instanceof ReadableStream)) return false
  try {
    new Response(stream)
    return false
  } catch {
    return true
  }
}

function openIterable(source: NodeStream): Source {
  // Any other iterable may start afresh each time.
  const isOneShot = typeof source.next === 'function' || typeof source.destroy === 'function'
  const hasEnded = source.readable === false || source.destroyed === true
  const wasRead = reading.has(source) || source.readableDidRead === true || hasEnded
  return { chunks: isOneShot ? alone(source, source) : source, wasRead, stop: () => source.destroy?.() }
}

/** Two readers at once would each get some of the chunks. */
function alone(source: object, chunks: AsyncIterable<unknown>): AsyncIterable<unknown> {
  reading.set(source, true)
  return (async function* () {
    try {
      yield* chunks
    } finally {
      reading.set(source, false)
    }
  })()
}
