import { concatBytes, isBytes } from '../encoding/bytes.js'
import { createSha256, sha256 } from '../encoding/hash.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { type Canonical, canonicalForm, type Kind } from './canonical.js'

/** All that a certificate needs of a message. */
export interface Digest {
  kind: Kind
  /** D = kind ‖ SHA-256(payload) */
  bytes: Uint8Array
  /** Kept if the largest key could embed it. */
  payload?: Uint8Array
}

const LONGEST_KEPT = 1024

/** Stands for a stream's bytes, as a whole message or context. Only `digestStream` makes one. */
export class StreamDigest {
  declare private readonly brand: undefined
}

const streamDigests = new WeakMap<object, Digest>()

function makeDigest(kind: Kind, hash: Uint8Array, payload: Uint8Array): Digest {
  const bytes = concatBytes(Uint8Array.of(kind.charCodeAt(0)), hash)
  return { kind, bytes, payload: payload.length > LONGEST_KEPT ? undefined : payload }
}

/** `name` starts the path in errors. */
export function digestOf(message: unknown, name = 'message'): Digest {
  const streamed = streamDigests.get(message as object)
  if (streamed) return streamed
  const { kind, payload } = canonicalForm(message, name)
  return makeDigest(kind, sha256(payload), payload)
}

/** The kind and the bytes that a certificate of `message` vouches for. */
export function canonicalize(message: unknown): Canonical {
  const streamed = streamDigests.get(message as object)
  if (!streamed) return canonicalForm(message, 'message')
  if (streamed.payload) return { kind: 'b', payload: streamed.payload.slice() }
  throw new ZerokError('INVALID_MESSAGE', `a stream's payload is not kept past ${LONGEST_KEPT} bytes`)
}

export type ByteSource = Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>

/** Reads a source in constant memory. The result is the same message as all its bytes in one array. */
export async function digestStream(source: ByteSource): Promise<StreamDigest> {
  const hasher = createSha256()
  let head: Uint8Array = new Uint8Array()
  for await (const chunk of chunksOf(source)) {
    if (!isBytes(chunk)) throw unexpected('each chunk of a stream', 'a Uint8Array', chunk)
    // A copy, since a source may reuse its buffer; one byte too many shows that the stream is long.
    if (head.length <= LONGEST_KEPT) head = concatBytes(head, chunk.subarray(0, LONGEST_KEPT + 1))
    hasher.update(chunk)
  }
  const standIn = new StreamDigest()
  streamDigests.set(standIn, makeDigest('b', hasher.digest(), head))
  return standIn
}

async function* chunksOf(source: unknown): AsyncIterable<unknown> {
  if (isRecord(source) && typeof source.getReader === 'function') {
    // Not every browser can iterate a ReadableStream.
    const reader: ReadableStreamDefaultReader = source.getReader()
    try {
      for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value
    } finally {
      reader.releaseLock()
    }
  } else if (isRecord(source) && Symbol.asyncIterator in source) {
    yield* source as AsyncIterable<unknown>
  } else if (isRecord(source) && typeof source.stream === 'function') {
    yield* chunksOf(source.stream())
  } else throw unexpected('the source', 'a Blob, a ReadableStream or an async iterable', source)
}
