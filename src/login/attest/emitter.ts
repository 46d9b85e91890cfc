import { unexpected } from '../../errors.js'

type Entry = { event: PropertyKey; listener: (value: never) => void; once: boolean }

/** The part of Node's EventEmitter that logins need, except that an 'error' nobody hears is not thrown. */
export class Emitter<Events> {
  #entries: Entry[] = []

  on<E extends keyof Events>(event: E, listener: (value: Events[E]) => void): this {
    return this.#add({ event, listener, once: false })
  }

  once<E extends keyof Events>(event: E, listener: (value: Events[E]) => void): this {
    return this.#add({ event, listener, once: true })
  }

  off<E extends keyof Events>(event: E, listener: (value: Events[E]) => void): this {
    this.#entries = this.#entries.filter((entry) => entry.event !== event || entry.listener !== listener)
    return this
  }

  /** @internal */
  emit<E extends keyof Events>(event: E, value: Events[E]): void {
    const due = this.#entries.filter((entry) => entry.event === event)
    this.#entries = this.#entries.filter((entry) => entry.event !== event || !entry.once)
    for (const { listener } of due) listener.call(this, value as never)
  }

  #add(entry: Entry): this {
    if (typeof entry.listener !== 'function') throw unexpected('listener', 'a function', entry.listener)
    this.#entries.push(entry)
    return this
  }
}
