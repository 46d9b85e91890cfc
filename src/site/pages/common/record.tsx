// Counts a poll's responses in this browser as they download, so that a large poll need not fit in memory.
import type { VNode } from 'preact'
import type { Responses } from '../../../poll/source.js'
import { openPool } from '../../../pool/pool.js'
import { WORKER_SOURCE } from '../../../pool/worker-source.js'
import type { LongCallOptions } from '../../../work/call.js'
import { formatNumber, useCommonTexts } from './language.js'
import { Progress } from './parts.js'
import { type Address, request } from './server.js'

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

async function* linesOf(body: ReadableStream<BufferSource>): AsyncGenerator<string> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader()
  let rest = ''
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split('\n')
    rest = lines.pop() as string
    yield* lines.filter((line) => line.trim())
  }
  if (rest.trim()) yield rest
}

/** Hands the poll's responses to `count`, which passes both its arguments on to a call of the library. */
export function countRecord<Result>(
  address: Address,
  onProgress: (done: number) => void,
  count: (responses: Responses, long: LongCallOptions) => Promise<Result>,
): Promise<Result> {
  return withPool(async (pool) => {
    const { body } = await request('file', { ...address, file: 'responses.jsonl' })
    return count(linesOf(body as ReadableStream<BufferSource>), { pool, signal: address.signal, onProgress })
  })
}

/** `total` is the server's word, and only moves the bar. */
export function CountProgress({ done, total }: { done: number; total: number }): VNode {
  const texts = useCommonTexts()
  const most = Math.max(done, total)
  const label = done > 0 ? texts.checkingSome(formatNumber(done), formatNumber(most)) : texts.checking
  return <Progress label={label} done={done} total={done > 0 ? most : undefined} />
}
