// What this browser remembers for a trustee, in IndexedDB: the ledger, the keys made here and the polls confirmed here.
// It never holds a private key.
import { randomBytes } from '../../../math/random.js'
import type { Ledger } from '../../../poll/ledger.js'

const DATABASE = 'zerok-wasm-trustee'
const STORE = 'entries'

function openDatabase(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(DATABASE, 1)
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE)
    opening.onsuccess = () => resolve(opening.result)
    opening.onerror = () => reject(opening.error)
  })
}

/** Resolves once the transaction is on disk, which is later than its request succeeds. */
async function transact(
  mode: IDBTransactionMode,
  use: (store: IDBObjectStore) => IDBRequest,
): Promise<unknown> {
  const database = await openDatabase()
  try {
    return await new Promise((resolve, reject) => {
      const transaction = database.transaction(STORE, mode, { durability: 'strict' })
      const request = use(transaction.objectStore(STORE))
      transaction.oncomplete = () => resolve(request.result)
      transaction.onabort = () => reject(transaction.error)
    })
  } finally {
    database.close()
  }
}

const entries = {
  get: (key: string) => transact('readonly', (store) => store.get(key)),
  set: (key: string, value: string) => transact('readwrite', (store) => store.put(value, key)),
}

/** One tab at a time: between its look at the ledger and its entry, no other can approve. */
export async function withLedger<Result>(use: (ledger: Ledger) => Promise<Result>): Promise<Result> {
  return navigator.locks.request(DATABASE, () => use(entries))
}

/** On plain http, a browser has no locks. Others refuse storage, or drop what they are given. */
export function canKeepLedger(): Promise<boolean> {
  const probe = randomBytes(8).join()
  return withLedger(async (ledger) => {
    await ledger.set('probe', probe)
    return (await ledger.get('probe')) === probe
  }).catch(() => false)
}

/** A note that cannot be read counts as none, which only makes the page ask more. */
const recall = (key: string): Promise<unknown> => entries.get(key).catch(() => undefined)

export async function noteKeyMadeHere(keyId: string): Promise<void> {
  await entries.set(`made:${keyId}`, 'here')
  // Asks the browser not to clear the ledger when space is short. Firefox may wait for the user's answer.
  navigator.storage?.persist().catch(() => {})
}

/** Having been loaded here is not enough: the key may have approved elsewhere since. */
export const wasMadeHere = async (keyId: string): Promise<boolean> =>
  (await recall(`made:${keyId}`)) === 'here'

/** `poll` is the address from the trustee's link, which the server cannot change. */
export async function noteConfirmed(poll: string, digest: string): Promise<void> {
  await entries.set(`confirmed:${poll}`, digest).catch(() => {})
}

export const confirmedDigest = (poll: string): Promise<unknown> => recall(`confirmed:${poll}`)

/** The library's entry in the ledger. */
export const approvedFingerprint = (digest: string): Promise<unknown> => recall(`poll:${digest}`)
