// What the handler keeps in the caller's store: credentials for ever, and each challenge until it is answered.

import { putLasting } from '../../work/lasting.js'
import type { Credential } from './format.js'
import { notKept, Rows, randomId, type Store, storeFailure } from './rows.js'
import { Sweeper } from './sweeper.js'

const OPEN = 'open'
const SHUT = 'shut'
const challengeKeys = (nonce: string) => ['ticket', 'door', 'claim'].map((part) => `nuid:${part}:${nonce}`)

export class Records {
  readonly #rows: Rows
  readonly #sweeper: Sweeper
  readonly #challengeTtl: number
  readonly #spending = new Set<string>()

  constructor(store: Store, challengeTtl: number) {
    this.#rows = new Rows(store)
    this.#sweeper = Sweeper.of(store)
    this.#challengeTtl = challengeTtl
  }

  /**
   * The id is random, so no registration can name another's key. One derived from the point could be taken
   * over with an overheard proof and a new salt, since a proof does not cover the salt.
   */
  async addCredential(credential: Credential): Promise<string> {
    const id = randomId()
    await putLasting(this.#rows, `nuid:credential:${id}`, JSON.stringify(credential))
    return id
  }

  async findCredential(id: string): Promise<Credential | undefined> {
    const text = await this.#rows.find(`nuid:credential:${id}`)
    return text === undefined ? undefined : JSON.parse(text)
  }

  async openChallenge(nonce: string): Promise<void> {
    const keys = challengeKeys(nonce)
    const [ticket, door] = keys
    const puts = [ticket, door].map((key) => this.#rows.put(key, OPEN, this.#challengeTtl))
    const failure = (await Promise.allSettled(puts)).find((put) => put.status === 'rejected')
    if (failure) {
      // A row may have been written, though it did not read back.
      await Promise.allSettled([ticket, door].map((key) => this.#rows.delete(key)))
      throw failure.reason
    }
    this.#sweeper.note(keys, this.#challengeTtl)
    await this.#sweeper.sweep()
  }

  /** True at most once per nonce, among all handlers on a store whose reads see every finished write. */
  async spendChallenge(nonce: string): Promise<boolean> {
    if (this.#spending.has(nonce)) return false
    this.#spending.add(nonce)
    try {
      const keys = challengeKeys(nonce)
      const [ticket, door, claim] = keys
      const passed = (await this.#takeTicket(ticket)) && (await this.#passAlone(door, claim))
      if (passed) this.#sweeper.forget(keys)
      return passed
    } finally {
      this.#spending.delete(nonce)
    }
  }

  /** Where `delete` is atomic and says what it did, as on Redis, exactly one racer gets the ticket. */
  async #takeTicket(ticket: string): Promise<boolean> {
    if ((await this.#rows.delete(ticket)) !== false) return true
    if (await this.#rows.find(ticket)) throw storeFailure('did not delete a row')
    return false
  }

  /**
   * Lamport's splitter: sign the claim, find the door open, shut it, find the claim unchanged. Of two who
   * passed, the later signer signed after the other's last step, so found the door shut: a contradiction.
   * It needs no atomic operation, but may turn every racer away; hence the ticket.
   */
  async #passAlone(door: string, claim: string): Promise<boolean> {
    const rows = this.#rows
    const me = randomId()
    const signed = await rows.set(claim, me, this.#challengeTtl)
    const passed =
      (await rows.find(door)) === OPEN && (await this.#shut(door)) && (await rows.find(claim)) === me
    await Promise.all([rows.delete(door), rows.delete(claim)])
    if (!passed && signed === false) throw notKept()
    return passed
  }

  /** A racer may have deleted the door, but nobody opens it again: if it is open, the write was lost. */
  async #shut(door: string): Promise<boolean> {
    await this.#rows.set(door, SHUT, this.#challengeTtl)
    const state = await this.#rows.find(door)
    if (state === OPEN) throw notKept()
    return state === SHUT
  }
}
