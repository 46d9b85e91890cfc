// A row that must never expire. With no ttl, a store may apply a default of its own, and stores disagree on how
// to lift that: to Keyv a ttl of 0 means for ever, to others at once, and a timer overflows on a long one.
import { isRecord } from '../errors.js'
import { pause } from './waiting.js'

/** A caller's store, as a login or a ledger uses it. */
export interface TimedRows {
  readonly store: { set(key: string, value: string, ttl?: number): unknown }
  set(key: string, value: string, ttl: number | undefined): Promise<unknown>
  holds(key: string, value: string): Promise<boolean>
  /** Lends a key that nothing else uses, and clears it away afterwards. */
  withProbe<T>(use: (key: string) => Promise<T>): Promise<T>
  failure(what: string): Error
}

const CENTURY = 100 * 365 * 86_400_000
/** Long enough for a row that expires at once to be gone. */
const MOMENT = 25
/** The same, in a store that counts whole seconds. */
const WHILE = 2100

export const isKeyv = (store: object): boolean => 'opts' in store && 'hooks' in store

/** A default of the store's, or of a Keyv's adapter: Keyv's own is lifted by 0. */
export function showsDefault(store: object): boolean {
  const inner = isKeyv(store) ? (store as { store?: unknown }).store : store
  return (
    isRecord(inner) &&
    [inner.ttl, inner.defaultTtl, inner.defaultTTL].some((ttl) => ttl && typeof ttl !== 'function')
  )
}

/** Whether the row is still there a little after it was written. */
async function survives(
  rows: TimedRows,
  key: string,
  value: string,
  ttl: number | undefined,
  wait = MOMENT,
): Promise<boolean> {
  await rows.set(key, value, ttl)
  await pause(wait)
  return rows.holds(key, value)
}

/** Whether a row with the shortest ttl is gone after `wait`. */
function obeysTtl(rows: TimedRows, wait: number): Promise<boolean> {
  return rows.withProbe(async (probe) => !(await survives(rows, probe, 'probe', 1, wait)))
}

/** Best first. */
async function ttlsToTry(rows: TimedRows): Promise<(number | undefined)[]> {
  if (showsDefault(rows.store)) {
    // 0 comes second, since `ttl || default` takes it for none.
    if ((await obeysTtl(rows, MOMENT)) || (await obeysTtl(rows, WHILE))) return [CENTURY, 0]
    throw rows.failure('has a default ttl and ignores the one given to set')
  }
  // In a store that is slow to expire rows, outliving a moment would not show that 0 means for ever.
  const isPrompt = await obeysTtl(rows, MOMENT).catch(() => false)
  return isPrompt ? [0, CENTURY, undefined] : [CENTURY, undefined]
}

/** Throws unless the row reads back. */
export async function putLasting(rows: TimedRows, key: string, value: string): Promise<void> {
  const { store } = rows
  if ((isKeyv(store) || store.set === Map.prototype.set) && !showsDefault(store)) {
    await rows.set(key, value, 0)
    if (await rows.holds(key, value)) return
    throw rows.failure('did not keep what it was given')
  }
  for (const ttl of await ttlsToTry(rows)) {
    // A store may throw on a ttl that it cannot hold.
    if (await survives(rows, key, value, ttl).catch(() => false)) return
  }
  throw rows.failure('failed, or cannot keep a row for ever')
}
