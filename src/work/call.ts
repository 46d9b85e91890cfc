// One long call, from its first step to its result, its first error or its abort.
import { readStrictOptions } from '../arguments/options.js'
import { type Progress, readProgress, type Signal } from '../arguments/progress.js'
import type { Fields } from '../arguments/values.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import type { Steps } from '../turns.js'
import { type Stoppable, schedulerForCall } from './scheduler.js'

/** What a worker can do: a generator function whose input and output survive a structured clone. */
export type Work<Input, Output> = (input: Input) => Steps<Output>

/** A pool from `createPool`. */
export interface WorkerPool {
  readonly workers: number
  close(): Promise<void>
}

/** What a long call takes, beside its own options. */
export interface LongCallOptions {
  /** An AbortSignal. It stops the work, and rejects the promise with its reason. */
  signal?: Progress<number>['signal']
  /** Called as parts of the work are done. `total` is undefined until it is known. If it throws, the call fails. */
  onProgress?: (done: number, total: number | undefined) => void
  /** A pool from `createPool`, whose workers then do the arithmetic. */
  pool?: WorkerPool
}

/** The names that a pool's own methods add to a plain call's options, and those that a long call takes. */
export const CALL_OPTIONS: readonly string[] = ['signal', 'onProgress']
export const LONG_CALL_OPTIONS: readonly string[] = ['signal', 'onProgress', 'pool']

/** Options with these `names`. Those of a long call may stand among them, or in `longCall`, which wins. */
export function readWithLongCall(options: unknown, names: readonly string[], longCall: unknown): Fields {
  return {
    ...readStrictOptions(options, [...names, ...LONG_CALL_OPTIONS]),
    ...readStrictOptions(longCall, LONG_CALL_OPTIONS),
  }
}

/** What a call needs of a pool's workers. */
export interface Workers {
  readonly size: number
  /** Undefined if no worker can do it. Once `owner` has stopped, the promise never settles. */
  run(work: Work<never, unknown>, input: unknown, owner: Stoppable): Promise<{ output: unknown } | undefined>
  /** Gives up all that `owner` still waits for. */
  drop(owner: Stoppable): void
}

export type Body<Result> = (call: Call) => Promise<Result>

/** The key of a pool's own `runCall`. Only a pool of this copy of the library has it. */
export const RUN_IN_POOL = /* @__PURE__ */ Symbol('runCall')

/** The result of `body`, under the options `signal`, `onProgress` and `pool`. Other names are left to the caller. */
export async function runCall<Result>(options: unknown, body: Body<Result>): Promise<Result> {
  const pool = isRecord(options) ? options.pool : undefined
  if (pool === undefined) return new Call(options).settle(body)
  const runInPool = (pool as { [RUN_IN_POOL]?: typeof runCall } | null)?.[RUN_IN_POOL]
  if (runInPool) return runInPool(options, body)
  if (isRecord(pool) && typeof pool.then === 'function') {
    throw new ZerokError('INVALID_ARGUMENT', 'pool is a promise: await it')
  }
  throw unexpected('pool', 'a pool from createPool, of this copy of the library', pool)
}

/** Once a call has stopped, every promise that it gave out or gives out rejects, so `finally` blocks run. */
export class Call implements Stoppable {
  stopped = false
  private reason: unknown
  private readonly waiting = new Set<(reason: unknown) => void>()
  private readonly progress: Progress<number | undefined>
  private readonly scheduler = schedulerForCall()

  constructor(
    options: unknown,
    private readonly pool?: Workers,
  ) {
    this.progress = readProgress(options)
  }

  /** 0 if all work is on this thread. */
  get workers(): number {
    return this.pool?.size ?? 0
  }

  /** The result of `body`. Whatever is still under way at the end is stopped. */
  async settle<Result>(body: Body<Result>): Promise<Result> {
    const { signal } = this.progress
    if (signal?.aborted) throw signal.reason
    const stopListening = signal && onAbort(signal, () => this.stop(signal.reason))
    try {
      return await this.unlessStopped(() => body(this))
    } finally {
      stopListening?.()
      this.stop(new ZerokError('OUT_OF_ORDER', 'the call has ended'))
    }
  }

  /** On this thread, in slices. */
  here<Result>(steps: Steps<Result>): Promise<Result> {
    return this.unlessStopped(() => this.scheduler.run(steps, this))
  }

  /** In a worker, if there is one. Leave `input` unchanged until the promise settles. */
  run<Input, Output>(work: Work<Input, Output>, input: Input): Promise<Output> {
    return this.unlessStopped(async () => {
      const done = this.pool && (await this.pool.run(work, input, this))
      return done ? (done.output as Output) : this.here(work(input))
    })
  }

  /** Lets the thread's other tasks run if the slice is over. For a loop that might never wait by itself. */
  pause(): Promise<void> {
    return this.here(oneStep())
  }

  report(done: number, total: number | undefined): void {
    if (!this.stopped) this.progress.onProgress?.(done, total)
  }

  private unlessStopped<Result>(start: () => Promise<Result>): Promise<Result> {
    const result = new Promise<Result>((resolve, reject) => {
      if (this.stopped) return reject(this.reason)
      this.waiting.add(reject)
      start()
        .then(resolve, reject)
        .then(() => this.waiting.delete(reject))
    })
    return mayBeAbandoned(result)
  }

  private stop(reason: unknown): void {
    if (this.stopped) return
    this.stopped = true
    this.reason = reason
    for (const reject of this.waiting) reject(reason)
    this.waiting.clear()
    this.pool?.drop(this)
  }
}

/** After a call's first error, nobody waits for the rest of its work: that is no unhandled rejection. */
export function mayBeAbandoned<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => {})
  return promise
}

function* oneStep(): Steps<void> {}

interface Listening {
  listeners: Set<() => void>
  callAll(): void
}

const listening = new WeakMap<Signal, Listening>()

/**
 * Calls `listener` when the signal aborts, and returns the way to stop listening. All calls on one signal share
 * one event listener, since Node warns of a leak at the eleventh.
 */
function onAbort(signal: Signal, listener: () => void): () => void {
  const { listeners, callAll } = listening.get(signal) ?? listenTo(signal)
  listeners.add(listener)
  return () => {
    if (!listeners.delete(listener) || listeners.size > 0) return
    listening.delete(signal)
    signal.removeEventListener('abort', callAll)
  }
}

function listenTo(signal: Signal): Listening {
  const listeners = new Set<() => void>()
  function callAll(): void {
    for (const listener of [...listeners]) listener()
  }
  signal.addEventListener('abort', callAll)
  listening.set(signal, { listeners, callAll })
  return { listeners, callAll }
}
