// One poll's folder, from its draft to its result. docs/spec/format-site.md is the specification.
import { readFile, rm } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { keyId } from '../../credential/issuer-keys.js'
import { readName, refuseRepeats } from '../../poll/fields.js'
import { checkTrusteeKey, spellTrusteeKey, type TrusteePublicKey } from '../../poll/own-keys/keys.js'
import { type Draft, LIMITS, type PollStatus, type Result, type Stage } from '../protocol.js'
import { type Closed, Collector } from './collector.js'
import { readIfThere, removeFolder, tidyFolder, writeFolder, writeJson, writeWhole } from './disk.js'
import { Changed } from './journal.js'
import { Opening } from './opening.js'
import { Allowance } from './queues.js'
import { Refusal } from './refusal.js'
import type { Services } from './services.js'
import { HASH, isTokenOf, newToken } from './tokens.js'

interface Seat {
  seat: number
  name: string
  tokenHash: string
  confirmed: boolean
}

/** state.json. A step writes its other files first, so it has happened exactly if this says so. */
interface State {
  /** Higher in a newer poll. */
  number: number
  closingDate: string | null
  /** No seat is given twice. */
  lastSeat: number
  trustees: Seat[]
  digest: string | null
  opened: boolean
  closed: Closed | null
}

const EMPTY: State = {
  number: 0,
  closingDate: null,
  lastSeat: 0,
  trustees: [],
  digest: null,
  opened: false,
  closed: null,
}

const STATE_FILE = 'state.json'
const DRAFT_FILE = 'draft.json'
const POLL_FILE = 'poll.json'
const RESPONSES_FILE = 'responses.jsonl'
const keyFile = (seat: number): string => `key-${seat}.json`

/** Changes of one poll that may wait for their turn. */
const MOST_WAITING = 4 * LIMITS.trustees

export const noSuchPoll = (): Refusal =>
  new Refusal('NOT_FOUND', 'there is no such poll: it may have been deleted')

export class HostedPoll {
  private state = EMPTY
  private draftTitle = ''
  private readonly keyIds = new Map<number, string>()
  /** From the upload on. */
  private collector?: Collector
  /** From closing on. */
  private opening?: Opening
  private isDamaged = false
  private isDeleted = false
  private lastChange: Promise<unknown> = Promise.resolve()
  private readonly waiting = new Allowance(MOST_WAITING)

  private constructor(
    private readonly folder: string,
    private readonly services: Services,
  ) {}

  static async create(folder: string, number: number, draft: Draft, services: Services): Promise<HostedPoll> {
    services.lock.check()
    await writeFolder(folder, { [STATE_FILE]: { ...EMPTY, number }, [DRAFT_FILE]: draft })
    return HostedPoll.load(folder, services)
  }

  /** A poll that cannot be read is marked as damaged, and keeps no other from being served. */
  static async load(folder: string, services: Services): Promise<HostedPoll> {
    const poll = new HostedPoll(folder, services)
    await poll.read().catch((error) => poll.markDamaged(error))
    const { opening } = poll
    if (opening) poll.change(() => opening.finish()).catch((error) => services.warn(error.message))
    return poll
  }

  private async read(): Promise<void> {
    await tidyFolder(this.folder, /\.jsonl?$/)
    const state = await readIfThere<State>(this.at(STATE_FILE))
    if (!Array.isArray(state?.trustees) || !state.trustees.every((each) => HASH.test(each?.tokenHash))) {
      throw new Error(`${STATE_FILE} is missing, or not a poll's state`)
    }
    this.state = state
    this.draftTitle = (await this.readDraft()).title
    for (const { seat } of state.trustees) {
      const key = await readIfThere<TrusteePublicKey>(this.at(keyFile(seat)))
      if (key) this.keyIds.set(seat, keyId(key.publicKey))
    }
    if (state.digest === null) return
    const collector = this.collectorFor(await readFile(this.at(POLL_FILE), 'utf8'))
    if (collector.view.digest !== state.digest)
      throw new Error(`${POLL_FILE} is not the poll that was uploaded`)
    this.collector = collector
    this.opening = this.openingFor(state.closed)
    if (state.opened) await collector.load(state.closed)
    await this.opening?.load()
  }

  // Looking

  get id(): string {
    return basename(this.folder)
  }

  get number(): number {
    return this.state.number
  }

  get stage(): Stage {
    const { digest, opened } = this.state
    return this.opening?.stage ?? (opened ? 'open' : digest ? 'confirming' : 'draft')
  }

  status(): Omit<PollStatus, 'site'> {
    const { state, collector, opening } = this
    const view = collector?.view
    return {
      id: this.id,
      stage: this.stage,
      title: view?.title ?? this.draftTitle,
      closingDate: state.closingDate,
      trustees: state.trustees.map(({ seat, name, confirmed }, i) => ({
        seat,
        name,
        keyId: view?.keys?.[i]?.keyId ?? this.keyIds.get(seat) ?? null,
        confirmed,
        ...(opening?.progressOf(i + 1) ?? { approved: false, rounds: 0 }),
      })),
      terms: view
        ? {
            digest: view.digest,
            threshold: view.threshold,
            approvals: view.approvals,
            minimum: view.minimum,
            invited: view.invited as number,
          }
        : null,
      counted: collector?.counted ?? 0,
      groups: collector?.turnout ?? [],
      fingerprint: state.closed?.fingerprint ?? null,
      round: opening?.round ?? null,
      files: this.files(),
      damaged: this.isDamaged,
    }
  }

  private files(): string[] {
    if (!this.collector || this.isDamaged) return []
    return this.opening ? [POLL_FILE, RESPONSES_FILE, ...this.opening.files] : [POLL_FILE]
  }

  /** The seat of the trustee whose token this is. */
  seatOf(token: string): number | undefined {
    return this.state.trustees.filter(({ tokenHash }) => isTokenOf(tokenHash, token))[0]?.seat
  }

  async readDraft(): Promise<Draft> {
    return (await readIfThere<Draft>(this.at(DRAFT_FILE))) ?? { title: '', content: null }
  }

  readKeys(): Promise<(object | null)[]> {
    const read = async ({ seat }: Seat) => (await readIfThere<object>(this.at(keyFile(seat)))) ?? null
    return Promise.all(this.state.trustees.map(read))
  }

  /** Only the record's own names are served, so no request can name another file. */
  file(name: string): Promise<string | { size: number; bytes: AsyncIterable<Uint8Array> }> {
    return this.unlessDamaged(async () => {
      if (!this.files().includes(name)) throw new Refusal('NOT_FOUND', 'the record has no such file yet')
      if (name === RESPONSES_FILE) return this.responses().record()
      return name === POLL_FILE ? this.responses().poll : readFile(this.at(name), 'utf8')
    })
  }

  result(): Result {
    this.requireSound()
    this.requireStage('done')
    return this.opening?.result as Result
  }

  /** Once the poll exists. */
  responses(): Collector {
    this.requireSound()
    if (!this.collector) throw this.wrongStage()
    return this.collector
  }

  respond(response: object): Promise<string> {
    return this.unlessDamaged(() => {
      if (!this.collector) throw new Refusal('NOT_OPEN', 'the poll has not opened yet')
      return this.collector.add(response)
    })
  }

  // The organiser's steps

  saveDraft(draft: Draft): Promise<void> {
    return this.change(async () => {
      this.requireStage('draft')
      await writeJson(this.at(DRAFT_FILE), draft)
      this.draftTitle = draft.title
    })
  }

  setClosingDate(closingDate: string | null): Promise<void> {
    return this.change(() => {
      this.requireStage('draft', 'confirming', 'open')
      return this.save({ closingDate })
    })
  }

  addTrustee(given: unknown): Promise<{ seat: number; token: string }> {
    return this.change(async () => {
      this.requireStage('draft')
      const name = readName(given, "a trustee's name")
      const { trustees, lastSeat } = this.state
      if (trustees.length >= LIMITS.trustees) {
        throw new Refusal('LIMIT_EXCEEDED', `a poll has at most ${LIMITS.trustees} trustees`)
      }
      try {
        refuseRepeats([...trustees.map((each) => each.name), name], "the trustees' names")
      } catch (error) {
        throw new Refusal('NAME_TAKEN', (error as Error).message)
      }
      const [seat, { token, hash }] = [lastSeat + 1, newToken()]
      await this.save({
        lastSeat: seat,
        trustees: [...trustees, { seat, name, tokenHash: hash, confirmed: false }],
      })
      return { seat, token }
    })
  }

  removeTrustee(seat: number): Promise<void> {
    return this.change(async () => {
      this.requireStage('draft')
      const leaving = this.seated(seat)
      await this.save({ trustees: this.state.trustees.filter((each) => each !== leaving) })
      this.keyIds.delete(seat)
      await rm(this.at(keyFile(seat)), { force: true })
    })
  }

  replaceToken(seat: number): Promise<string> {
    return this.change(async () => {
      const { token, hash } = newToken()
      await this.saveSeat(seat, { tokenHash: hash })
      return token
    })
  }

  upload(document: object): Promise<void> {
    return this.change(async () => {
      const collector = this.collectorFor(document)
      const { digest, keys = [] } = collector.view
      if (digest === this.state.digest) return
      this.requireStage('draft')
      const { trustees } = this.state
      const isTheirs = ({ seat, name }: Seat, i: number) =>
        keys[i].name === name && keys[i].keyId === this.keyIds.get(seat)
      if (keys.length !== trustees.length || !trustees.every(isTheirs)) {
        throw new Refusal(
          'WRONG_COMMITTEE',
          "the poll's keys are not those that its trustees sent, in their order",
        )
      }
      await writeWhole(this.at(POLL_FILE), collector.poll)
      await this.save({ digest })
      this.collector = collector
    })
  }

  discard(): Promise<void> {
    return this.change(async () => {
      this.requireStage('draft', 'confirming')
      await this.save({
        digest: null,
        trustees: this.state.trustees.map((each) => ({ ...each, confirmed: false })),
      })
      this.collector = undefined
      await rm(this.at(POLL_FILE), { force: true })
    })
  }

  open(digest: string): Promise<void> {
    return this.change(async () => {
      this.requireStage('confirming', 'open')
      this.requireDigest(digest)
      if (this.state.opened) return
      const missing = this.state.trustees.filter(({ confirmed }) => !confirmed).map(({ name }) => name)
      if (missing.length > 0) throw new Refusal('NOT_CONFIRMED', `not yet confirmed by ${missing.join(', ')}`)
      await writeWhole(this.at(RESPONSES_FILE), '')
      await this.save({ opened: true })
      this.responses().barrier = undefined
    })
  }

  close(): Promise<void> {
    return this.change(async () => {
      if (this.opening) return
      this.requireStage('open')
      const collector = this.responses()
      await collector.stopFor(async () => {
        await this.save({ closed: await collector.countForClosing() })
        this.opening = this.openingFor(this.state.closed)
      })
    })
  }

  /** It works on a damaged poll too. */
  delete(): Promise<void> {
    const remove = async (): Promise<void> => {
      await removeFolder(this.folder)
      this.isDeleted = true
    }
    return this.inTurn(() => this.collector?.stopFor(remove) ?? remove())
  }

  // A trustee's steps

  setKey(seat: number, given: object): Promise<void> {
    return this.change(async () => {
      this.requireStage('draft')
      const { name } = this.seated(seat)
      const key = await checkTrusteeKey(given as TrusteePublicKey, { pool: this.services.pool })
      if (key.name !== name) {
        throw new Refusal('WRONG_NAME', `the key was made for "${key.name}", and this link is for "${name}"`)
      }
      if ([...this.keyIds].some(([other, id]) => other !== seat && id === key.keyId)) {
        throw new Refusal('KEY_TAKEN', 'another trustee of this poll has sent the same key')
      }
      await writeJson(this.at(keyFile(seat)), spellTrusteeKey(given as TrusteePublicKey))
      this.keyIds.set(seat, key.keyId)
    })
  }

  confirm(seat: number, digest: string): Promise<void> {
    return this.change(async () => {
      if (this.stage === 'draft') throw this.wrongStage()
      this.requireDigest(digest)
      if (!this.seated(seat).confirmed) await this.saveSeat(seat, { confirmed: true })
    })
  }

  approve(seat: number, approval: object): Promise<void> {
    return this.change(() => {
      this.requireStage('approving', 'decrypting', 'done')
      return (this.opening as Opening).approve(this.placeOf(seat), approval)
    })
  }

  addPart(seat: number, part: object): Promise<void> {
    return this.change(() => {
      this.requireStage('decrypting', 'done')
      return (this.opening as Opening).addPart(this.placeOf(seat), part)
    })
  }

  // What the steps share

  /** Steps take turns, so that each finds the state that the last one left. */
  private inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    return this.waiting.run(() => {
      const done = this.lastChange.then(() => {
        if (this.isDeleted) throw noSuchPoll()
        this.services.lock.check()
        return step()
      })
      this.lastChange = done.catch(() => {})
      return done
    })
  }

  private change<Result>(step: () => Promise<Result>): Promise<Result> {
    return this.inTurn(() => this.unlessDamaged(step))
  }

  private async unlessDamaged<Result>(work: () => Promise<Result>): Promise<Result> {
    this.requireSound()
    try {
      return await work()
    } catch (error) {
      if (error instanceof Changed) this.markDamaged(error)
      this.requireSound()
      throw error
    }
  }

  private markDamaged(error: Error): void {
    this.isDamaged = true
    const cause = error instanceof Changed ? `${RESPONSES_FILE}: ${error.message}` : error.message
    this.services.warn(
      `The poll in ${this.folder} is not served (${cause}). Restore it from a backup, and restart.`,
    )
  }

  requireSound(): void {
    if (!this.isDamaged) return
    throw new Refusal(
      'RECORD_CHANGED',
      "this poll's files were changed or damaged: the host must restore them",
    )
  }

  private requireStage(...stages: Stage[]): void {
    if (!stages.includes(this.stage)) throw this.wrongStage()
  }

  private wrongStage(): Refusal {
    return new Refusal('WRONG_STAGE', `that cannot be done while the poll's stage is "${this.stage}"`)
  }

  private requireDigest(digest: string): void {
    if (digest === this.state.digest) return
    throw new Refusal('WRONG_POLL', 'that is another poll than the one here, which may have been made again')
  }

  private seated(seat: number): Seat {
    const found = this.state.trustees.find((each) => each.seat === seat)
    if (!found) throw new Refusal('NOT_FOUND', 'the poll has no such trustee')
    return found
  }

  /** In the committee, from 1. */
  private placeOf(seat: number): number {
    return this.state.trustees.indexOf(this.seated(seat)) + 1
  }

  private async save(changes: Partial<State>): Promise<void> {
    const state = { ...this.state, ...changes }
    this.services.lock.check()
    await writeJson(this.at(STATE_FILE), state)
    this.state = state
  }

  private saveSeat(seat: number, changes: Partial<Seat>): Promise<void> {
    const changed = this.seated(seat)
    return this.save({
      trustees: this.state.trustees.map((each) => (each === changed ? { ...each, ...changes } : each)),
    })
  }

  private collectorFor(document: object | string): Collector {
    const text = typeof document === 'string' ? document : `${JSON.stringify(document)}\n`
    const collector = new Collector(text, this.at(RESPONSES_FILE), this.services)
    const { keys, invited } = collector.view
    if (!keys) throw new Refusal('UNSUPPORTED', "this poll's key is a dealer's, who could read every answer")
    if (invited === null)
      throw new Refusal('UNSUPPORTED', 'a poll for anyone can be stuffed: invite people instead')
    return collector
  }

  private openingFor(closed: Closed | null): Opening | undefined {
    return closed ? new Opening(this.folder, this.responses(), closed.fingerprint, this.services) : undefined
  }

  private at(name: string): string {
    return join(this.folder, name)
  }
}
