// Stores whose rows expire, and a clock to outlive them.
import { vi } from 'vitest'

const { now } = Date

/** Moves the clock on, and lets it run from there. */
export function skip(milliseconds) {
  const ahead = Date.now() - now() + milliseconds
  vi.spyOn(Date, 'now').mockImplementation(() => now() + ahead)
}

export const wrapped = (store) => ({
  get: (key) => store.get(key),
  set: (key, value, ttl) => store.set(key, value, ttl),
  delete: (key) => store.delete(key),
})

/** A store of the user's own. `life` turns the ttl that it is given into milliseconds. */
export function expiring(life, fields = {}) {
  const map = new Map()
  return {
    get: (key) => (Date.now() <= map.get(key)?.end ? map.get(key).value : undefined),
    set: (key, value, ttl) => map.set(key, { value, end: Date.now() + life(ttl) }),
    delete: (key) => map.delete(key),
    clear() {},
    ...fields,
  }
}
