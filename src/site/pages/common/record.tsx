// Counts a poll's responses in this browser as they download, so that a large poll need not fit in memory.
import type { VNode } from 'preact'
import { type ApprovalV2, checkApproval } from '../../../poll/own-keys/trustees.js'
import { readResponses } from '../../../poll/responses-file.js'
import type { Responses } from '../../../poll/source.js'
import { openPool } from '../../../pool/pool.js'
import { WORKER_SOURCE } from '../../../pool/worker-source.js'
import type { LongCallOptions } from '../../../work/call.js'
import { formatNumber, useCommonTexts } from './language.js'
import { Progress } from './parts.js'
import { type Address, noAnswer, request } from './server.js'

/** Each takes memory, and a phone has little. */
const MOST_WORKERS = 4

/** Runs `work` with workers, which keep the page free meanwhile. */
export async function withPool<Result>(
  work: (pool: LongCallOptions['pool']) => Promise<Result>,
): Promise<Result> {
  const pool = await openPool(
    { workers: Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS) },
    WORKER_SOURCE,
  )
  try {
    return await work(pool)
  } finally {
    await pool.close()
  }
}

/** A download that breaks off must not pass for a record that is short. */
async function* bodyOf(reply: Response, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  const reader = (reply.body as ReadableStream<Uint8Array>).getReader()
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value
  } catch {
    throw noAnswer(signal)
  } finally {
    reader.cancel().catch(() => {})
  }
}

/** Hands the poll's responses to `count`, which passes both its arguments on to a call of the library. */
export function countRecord<Result>(
  address: Address,
  onProgress: (done: number) => void,
  count: (responses: Responses, long: LongCallOptions) => Promise<Result>,
): Promise<Result> {
  return withPool(async (pool) => {
    const { signal } = address
    const reply = await request('file', { ...address, file: 'responses.jsonl' })
    return count(readResponses(bodyOf(reply, signal)), { pool, signal, onProgress })
  })
}

/** Anyone can make a false approval, so one says nothing, and is left out. */
export function validApprovals(poll: string, texts: string[]): ApprovalV2[] {
  return texts.flatMap((text) => {
    try {
      return [checkApproval(poll, text)]
    } catch {
      return []
    }
  })
}

/** `total` is the server's word, and only moves the bar. */
export function CountProgress({ done, total }: { done: number; total: number }): VNode {
  const texts = useCommonTexts()
  const most = Math.max(done, total)
  const label = done > 0 ? texts.checkingSome(formatNumber(done), formatNumber(most)) : texts.checking
  return <Progress label={label} done={done} total={done > 0 ? most : undefined} />
}
