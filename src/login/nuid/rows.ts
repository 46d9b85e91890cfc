// Rows in the caller's store. Keyv hides most failures: a failed `get` gives undefined, a failed `delete`
// false, and a failed `set` on Redis true. So nothing succeeds but on a value that was read back, and nothing
// counts as absent until the store has shown that it works.

import { checkMethods } from '../../arguments/values.js'
import { encodeBase64url } from '../../encoding/base64.js'
import { ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import type { TimedRows } from '../../work/lasting.js'

/** Keyv's shape, which a Map has too. Each method may return a promise. */
export interface Store {
  /** The value, or undefined. It must see every `set` that has finished. */
  get(key: string): unknown
  /** `ttl` is in milliseconds, and 0 means for ever. A wrapper must pass it on. */
  set(key: string, value: string, ttl?: number): unknown
  /** False if there was no such key. */
  delete(key: string): unknown
}

const PROBE_TTL = 60_000

export const randomId = (): string => encodeBase64url(randomBytes(24))

export const storeFailure = (what: string): ZerokError =>
  new ZerokError('BACKEND_UNAVAILABLE', `the store ${what}`)

export const notKept = (): ZerokError => storeFailure('did not keep what it was given')

/** Drops the store's own error, which may quote a connection string. */
async function attempt(operation: () => unknown): Promise<unknown> {
  try {
    return await operation()
  } catch {
    throw storeFailure('threw an error')
  }
}

export class Rows implements TimedRows {
  readonly failure = storeFailure

  constructor(readonly store: Store) {
    checkMethods(store, 'store', 'an object with get, set and delete, such as a Keyv', [
      'get',
      'set',
      'delete',
    ])
  }

  get(key: string): Promise<unknown> {
    return attempt(() => this.store.get(key))
  }

  set(key: string, value: string, ttl: number | undefined): Promise<unknown> {
    return attempt(() => this.store.set(key, value, ttl))
  }

  delete(key: string): Promise<unknown> {
    return attempt(() => this.store.delete(key))
  }

  /** Throws unless the value reads back. */
  async put(key: string, value: string, ttl: number | undefined): Promise<void> {
    await this.set(key, value, ttl)
    if ((await this.get(key)) !== value) throw notKept()
  }

  /** Undefined only if the row is missing twice, and a probe was written and read in between. */
  async find(key: string): Promise<string | undefined> {
    const first = await this.get(key)
    if (typeof first === 'string') return first
    await this.withProbe((probe) => this.put(probe, 'probe', PROBE_TTL))
    const second = await this.get(key)
    return typeof second === 'string' ? second : undefined
  }

  async holds(key: string, value: string): Promise<boolean> {
    return (await this.find(key)) === value
  }

  withProbe<T>(use: (key: string) => Promise<T>): Promise<T> {
    const probe = `nuid:probe:${randomId()}`
    return use(probe).finally(() => this.delete(probe))
  }
}
