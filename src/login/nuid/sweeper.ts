// Deletes the rows of challenges that nobody answered. A Map ignores ttls, and Keyv over a Map or SQL drops an
// expired row only when it is read, which these never are.

import { waitAtMost } from '../../work/waiting.js'
import type { Store } from './rows.js'

/** The longest that a request waits for a sweep, in milliseconds. */
const PATIENCE = 50
/** How many live rows of a Keyv each sweep walks past. */
const STRIDE = 32

type Walkable = { iterator?(): AsyncIterator<unknown> }

const sweepers = new WeakMap<Store, Sweeper>()

export class Sweeper {
  readonly #store: Store
  /** By the first of their keys, oldest first. */
  readonly #due = new Map<string, { keys: string[]; deadline: number }>()
  #walk: AsyncIterator<unknown> | undefined
  /** False while a stride is under way, and for good once the walk has ended or failed. */
  #mayWalk = true

  private constructor(store: Store) {
    this.#store = store
  }

  /** One for each store, since an application may make a handler for each request. */
  static of(store: Store): Sweeper {
    const sweeper = sweepers.get(store) ?? new Sweeper(store)
    sweepers.set(store, sweeper)
    return sweeper
  }

  note(keys: string[], ttl: number): void {
    this.#due.set(keys[0], { keys, deadline: Date.now() + ttl })
  }

  forget(keys: string[]): void {
    this.#due.delete(keys[0])
  }

  /** Never rejects: a failed sweep is no reason to fail a login. */
  sweep(): Promise<void> {
    return waitAtMost(PATIENCE, Promise.allSettled([this.#deleteDue(), this.#walkOn()]))
  }

  /** Sweeps that overlap share the work. */
  async #deleteDue(): Promise<void> {
    for (const [first, { keys, deadline }] of this.#due) {
      if (Date.now() < deadline) return
      this.#due.delete(first)
      try {
        await Promise.all(keys.map(async (key) => this.#store.delete(key)))
      } catch {
        return this.note(keys, 0)
      }
    }
  }

  /** For the rows of processes that have ended: Keyv's iterator drops each expired row that it passes. */
  async #walkOn(): Promise<void> {
    if (!this.#mayWalk) return
    this.#mayWalk = false
    this.#walk ??= (this.#store as Walkable).iterator?.()
    for (let i = 0; i < STRIDE; i++) {
      if (!this.#walk || (await this.#walk.next()).done) return
    }
    this.#mayWalk = true
  }
}
