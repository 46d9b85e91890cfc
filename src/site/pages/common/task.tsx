// Work that takes time or can fail: what a press of a button starts, and what a page keeps asking its server.
import type { VNode } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { Live, Notice, Progress } from './parts.js'
import { ServerError } from './server.js'

const REFRESH_MS = 2000
const PATIENCE_MS = 30_000

const ADVICE: Partial<Record<ServerError['code'], string>> = {
  OFFLINE: 'The poll’s server cannot be reached. Check your connection, and try again.',
  UNAUTHORISED: 'This link does not work. It is incomplete, or has been replaced: ask for a new one.',
  NOT_FOUND: 'The server does not have this poll. It may have been deleted.',
  WRONG_STAGE: 'The poll has moved on in the meantime, so nothing was changed.',
}

/** An error as a sentence. */
export function sentenceOf(error: unknown): string {
  if (error instanceof DOMException && error.name === 'TimeoutError') return ADVICE.OFFLINE as string
  const advice = error instanceof ServerError && Object.hasOwn(ADVICE, error.code) && ADVICE[error.code]
  const text = advice || (error instanceof Error ? error.message : String(error))
  return text.replace(/^./, (first) => first.toUpperCase()).replace(/(?<![.?])$/, '.')
}

/** It may resolve to a sentence that says what went well. */
type Work = (onProgress: (done: number, total?: number) => void) => Promise<unknown>

interface Task {
  /** Does nothing while earlier work goes on. A disabled button would lose the keyboard's place. */
  run(label: string, work: Work): Promise<void>
  /** The progress, and then the outcome. */
  report: VNode
}

export function useTask(): Task {
  const [shown, show] = useState<VNode | false>(false)
  const isBusy = useRef(false)
  async function run(label: string, work: Work): Promise<void> {
    if (isBusy.current) return
    isBusy.current = true
    show(<Progress label={label} />)
    try {
      const outcome = await work((done, total) => show(<Progress label={label} done={done} total={total} />))
      show(typeof outcome === 'string' && <Notice tone="good">{outcome}</Notice>)
    } catch (error) {
      show(<Notice tone="bad">{sentenceOf(error)}</Notice>)
    } finally {
      isBusy.current = false
    }
  }
  return { run, report: <Live>{shown}</Live> }
}

export interface Loaded<Value> {
  /** The last that came, even if a later attempt has failed. */
  value?: Value
  error?: unknown
  /** For a newer value, which came some other way. */
  set(value: Value): void
}

/**
 * Loads a value, and loads it anew whenever one of `inputs` changes. A failure is tried again every few seconds, and
 * with `'again and again'` so is a success.
 */
export function useLoaded<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: unknown[],
  often: 'once' | 'again and again' = 'once',
): Loaded<Value> {
  const [state, setState] = useState<Omit<Loaded<Value>, 'set'>>({})
  // An answer that was on its way during `set` is stale.
  const sets = useRef(0)
  useEffect(() => {
    const stop = new AbortController()
    let timer: number | undefined
    async function attempt(): Promise<void> {
      const before = sets.current
      const signal = often === 'once' ? stop.signal : AbortSignal.timeout(PATIENCE_MS)
      const outcome = await load(signal).then(
        (value) => ({ value, error: undefined }),
        (error) => ({ error }),
      )
      if (stop.signal.aborted) return
      if (before === sets.current) setState((old) => ({ ...old, ...outcome }))
      if (outcome.error || often !== 'once') timer = window.setTimeout(attempt, REFRESH_MS)
    }
    attempt()
    return () => {
      stop.abort()
      clearTimeout(timer)
    }
  }, inputs)
  function set(value: Value): void {
    sets.current++
    setState({ value })
  }
  return { ...state, set }
}

/** Says that something is loading, or why it has not. */
export function Loading({ of, label }: { of: Omit<Loaded<unknown>, 'set'>; label: string }): VNode {
  return (
    <Live>
      {of.error ? (
        <Notice tone="bad">{sentenceOf(of.error)}</Notice>
      ) : (
        of.value === undefined && <Progress label={label} />
      )}
    </Live>
  )
}
