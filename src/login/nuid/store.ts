// What the handler keeps in the caller's store. Keyv hides most failures: a failed `get` gives undefined, a
// failed `set` on Redis gives true, and so does any `delete` that its adapter does not report on. So
// nothing here succeeds on the strength of such an answer, only on a value that was read back.
import { encodeBase64url } from '../../encoding/base64.js'
import { isRecord, unexpected, ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import type { Credential } from './format.js'

/** Keyv's shape, which a Map has too. Each method may return a promise; `ttl` is in milliseconds. */
export interface Store {
  get(key: string): unknown
  set(key: string, value: string, ttl?: number): unknown
  delete(key: string): unknown
}

const OPEN = 'open'
const SHUT = 'shut'
const randomId = () => encodeBase64url(randomBytes(24))
const challengeKeys = (nonce: string) => ['ticket', 'door', 'claim'].map((part) => `nuid:${part}:${nonce}`)

/** Drops the store's own error, which may quote a connection string. */
async function attempt(operation: () => unknown): Promise<unknown> {
  try {
    return await operation()
  } catch {
    throw new ZerokError('BACKEND_UNAVAILABLE', 'the store threw an error')
  }
}

export class Records {
  readonly #store: Store
  readonly #challengeTtl: number
  readonly #spending = new Set<string>()

  constructor(store: Store, challengeTtl: number) {
    if (!isRecord(store) || [store.get, store.set, store.delete].some((f) => typeof f !== 'function')) {
      throw unexpected('store', 'an object with get, set and delete, such as a Keyv', store)
    }
    this.#store = store
    this.#challengeTtl = challengeTtl
  }

  /**
   * The id is random, so no registration can name another's key. One derived from the point could be taken
   * over with an overheard proof and a new salt, since a proof does not cover the salt.
   */
  async addCredential(credential: Credential): Promise<string> {
    const id = randomId()
    // A ttl of 0 lifts a Keyv's default expiry.
    const ttl = typeof (this.#store as { ttl?: unknown }).ttl === 'number' ? 0 : undefined
    await this.#put(`nuid:credential:${id}`, JSON.stringify(credential), ttl)
    return id
  }

  async findCredential(id: string): Promise<Credential | undefined> {
    const text = await this.#get(`nuid:credential:${id}`)
    return typeof text === 'string' ? JSON.parse(text) : undefined
  }

  async openChallenge(nonce: string): Promise<void> {
    const [ticket, door] = challengeKeys(nonce)
    await Promise.all([ticket, door].map((key) => this.#put(key, OPEN, this.#challengeTtl)))
  }

  /** True at most once per nonce, among all handlers on a store whose reads see every finished write. */
  async spendChallenge(nonce: string): Promise<boolean> {
    if (this.#spending.has(nonce)) return false
    this.#spending.add(nonce)
    try {
      const [ticket, door, claim] = challengeKeys(nonce)
      // Where `delete` is atomic and says what it did, as on Redis, exactly one racer gets the ticket.
      return (await this.#delete(ticket)) !== false && (await this.#passAlone(door, claim))
    } finally {
      this.#spending.delete(nonce)
    }
  }

  /**
   * Lamport's splitter: sign the claim, find the door open, shut it, find the claim unchanged. Of two who
   * passed, the later signer signed after the other's last step, so found the door shut: a contradiction.
   * It needs no atomic operation, but may turn every racer away; hence the ticket.
   */
  async #passAlone(door: string, claim: string): Promise<boolean> {
    const me = randomId()
    await attempt(() => this.#store.set(claim, me, this.#challengeTtl))
    const passed =
      (await this.#get(door)) === OPEN &&
      (await this.#write(door, SHUT, this.#challengeTtl)) &&
      (await this.#get(claim)) === me
    await Promise.all([this.#delete(door), this.#delete(claim)])
    return passed
  }

  async #put(key: string, value: string, ttl: number | undefined): Promise<void> {
    if (await this.#write(key, value, ttl)) return
    throw new ZerokError('BACKEND_UNAVAILABLE', 'the store did not keep what it was given')
  }

  /** Whether the value reads back. */
  async #write(key: string, value: string, ttl: number | undefined): Promise<boolean> {
    await attempt(() => this.#store.set(key, value, ttl))
    return (await this.#get(key)) === value
  }

  #get(key: string): Promise<unknown> {
    return attempt(() => this.#store.get(key))
  }

  #delete(key: string): Promise<unknown> {
    return attempt(() => this.#store.delete(key))
  }
}
