// A batch's items go to the workers as copies. One that has no faithful copy is read here, by the code of the
// plain call, and only its equations go.

import { orAllFalse } from '../arguments/verdicts.js'
import { readBatch } from '../certificate/explain.js'
import { totalOf } from '../encoding/integer-lists.js'
import { rethrowIfOwn } from '../own-errors.js'
import { groupOf } from '../paillier/group.js'
import { importPublicKey, type KeyInput } from '../paillier/import.js'
import { PublicKey } from '../paillier/public-key.js'
import {
  type AnyEquation,
  type Batch,
  type Pending,
  pendingOf,
  verifyEachInSteps,
} from '../proofs/equations.js'
import { badProof } from '../proofs/protocols/protocol.js'
import { readProofBatch } from '../proofs/verify.js'
import type { Steps } from '../turns.js'
import { CALL_OPTIONS, type Call } from '../work/call.js'
import { collect } from '../work/chunks.js'
import { type Copy, copyOf, restore } from './copies.js'

const BATCH_READERS = { verifyBatch: readBatch, verifyProofs: readProofBatch }
type BatchKind = keyof typeof BATCH_READERS

/** An item of a batch, or what is left to check of it. With no equations, it was refused. */
type SentItem = Copy | { equations?: readonly AnyEquation[]; size: number }

/** In characters: about 2500 certificates. A larger chunk costs less an item, but holds this thread as it is cloned. */
const LARGEST_CHUNK = 6_000_000
/** With no worker nothing is cloned, and chunks serve only to report progress. */
const LARGEST_CHUNK_HERE = 1_000_000
/** An equation mod n², and one mod P. */
const [EQUATION_SIZE, COMMITMENT_SIZE] = [1100, 3500]
/** Fewer do not repay the long exponentiation that each chunk needs. */
const LEAST_SHARE = 8
/** Multiplications between a worker's pauses. Each pause copies the whole chunk, and a worker holds up nobody. */
const WORKER_STRIDE = 32_768

/** Bad input gives false, as in the plain call. Work that could not be done gives no verdict, but an error. */
export async function verifyAll(
  call: Call,
  kind: BatchKind,
  items: unknown,
  publicKey: KeyInput,
  options: unknown = {},
): Promise<boolean[]> {
  let read: [unknown[], Batch] | undefined
  const refusals = orAllFalse(items, (list) => {
    read = [Array.from(list), BATCH_READERS[kind](publicKey, options)]
    return []
  })
  if (!read) {
    call.report(refusals.length, refusals.length)
    return refusals
  }

  const [list, batch] = read
  const { n, g } = importPublicKey(publicKey)
  const shared = call.workers ? copyOf(options, CALL_OPTIONS) : undefined

  /** Chunks are of one size, and as many for each worker, if the other items are like these. */
  function* readChunk(start: number): Steps<SentItem[]> {
    const workers = Math.min(call.workers || 1, Math.ceil(list.length / LEAST_SHARE))
    const largest = call.workers ? LARGEST_CHUNK : LARGEST_CHUNK_HERE
    const chunk: SentItem[] = []
    for (let size = 0; ; yield) {
      const item = list[start + chunk.length]
      const sent = (shared && copyOf(item)) ?? equationsOf(item, batch)
      chunk.push(sent)
      size += sent.size
      const chunks = workers * Math.ceil((list.length * size) / chunk.length / largest / workers)
      if (chunk.length >= Math.min(list.length / chunks, list.length - start)) return chunk
    }
  }

  async function* chunks(): AsyncGenerator<SentItem[]> {
    for (let start = 0; start < list.length; ) {
      const chunk = await call.here(readChunk(start))
      start += chunk.length
      yield chunk
    }
  }

  return collect(call, list.length, chunks(), (chunk) =>
    call.run(checkItems, {
      kind,
      n,
      g,
      shared,
      items: chunk,
      stride: call.workers ? WORKER_STRIDE : undefined,
    }),
  )
}

export function checkItems(input: {
  kind: BatchKind
  n: bigint
  g: bigint
  shared?: Copy
  items: SentItem[]
  stride?: number
}): Steps<boolean[]> {
  const { kind, n, g, shared, items, stride } = input
  const group = groupOf(n)
  const batch = shared && BATCH_READERS[kind](new PublicKey(n, g), restore(shared))
  function prepare(item: SentItem): Pending {
    if ('fields' in item) return (batch as Batch).prepare(restore(item))
    if (!item.equations) throw badProof()
    return pendingOf(group, item.equations)
  }
  return verifyEachInSteps(items, { group, prepare }, stride)
}

function equationsOf(item: unknown, { prepare }: Batch): SentItem {
  try {
    const { equations } = prepare(item)
    const sizes = equations.map((equation) => ('exponents' in equation ? COMMITMENT_SIZE : EQUATION_SIZE))
    return { equations, size: totalOf(sizes) }
  } catch (error) {
    rethrowIfOwn(error)
    return { size: 1 }
  }
}
