// A trustee's record of the one count that it has approved for each poll.
import { checkMethods } from '../arguments/values.js'
import { isRecord, ZerokError } from '../errors.js'
import { isKeyv, putLasting, showsDefault, type TimedRows } from '../work/lasting.js'

/** Durable storage that only one process uses. Either call may be async. */
export interface Ledger {
  /** Undefined or null if there is no such key. It throws if it cannot tell. */
  get(key: string): unknown
  /** A store whose entries expire takes `ttl` as Keyv does, in milliseconds. It is given one that means for ever. */
  set(key: string, value: string, ttl?: number): unknown
}

export function readLedger(ledger: unknown): Ledger {
  checkMethods(ledger, 'ledger', 'a durable store with get and set, in which approvals are recorded', [
    'get',
    'set',
  ])
  return ledger as Ledger
}

/** The last call in line for each poll. Not for each ledger: two objects may stand for one store. */
const lines = new Map<string, Promise<unknown>>()

/** Resolves once the ledger is seen to hold this fingerprint for this poll. */
export async function recordApproval(ledger: Ledger, digest: string, fingerprint: string): Promise<void> {
  const record = () => writeOnce(ledger, digest, fingerprint)
  const turn = (lines.get(digest) ?? Promise.resolve()).then(record, record)
  lines.set(digest, turn)
  try {
    await turn
  } finally {
    if (lines.get(digest) === turn) lines.delete(digest)
  }
}

async function writeOnce(ledger: Ledger, digest: string, fingerprint: string): Promise<void> {
  const [key, probe] = [`poll:${digest}`, `probe:${digest}`]
  const entries = new Entries(ledger, digest)

  async function requireProbe(): Promise<void> {
    if ((await entries.get(probe)) !== digest) throw notKept()
  }

  async function isRecorded(): Promise<boolean> {
    const stored = await entries.get(key)
    if (stored === undefined) return false
    if (stored === fingerprint) return true
    if (typeof stored !== 'string' || !/^[0-9a-f]{64}$/.test(stored)) {
      throw failure('holds something other than a fingerprint for this poll')
    }
    const reason = 'the difference between two counts would show answers'
    throw new ZerokError(
      'ALREADY_APPROVED',
      `another count of this poll is approved already, ${stored}: ${reason}`,
    )
  }

  if (await isRecorded()) return
  if (entries.isAsync) {
    // A store that is down may answer as an empty one does, and be back in time to have its entry overwritten.
    // So "nothing" is believed only between two reads that are known to have worked.
    await entries.put(probe, digest)
    await requireProbe()
    if (await isRecorded()) return
    await requireProbe()
  }
  await entries.put(key, fingerprint)
  if (!(await isRecorded()) || entries.lastWrite === false) throw notKept()
}

/** What a Keyv has besides. */
interface KeyvLike extends Ledger {
  on?(event: 'error', listener: (error: unknown) => void): unknown
  off?(event: 'error', listener: (error: unknown) => void): unknown
  delete?(key: string): unknown
}

/** The ledger, while one approval is recorded in it. */
class Entries implements TimedRows {
  /** Known after the first read. */
  isAsync = false
  /** What the last `set` gave, or else the error for what it threw. */
  lastWrite: unknown

  constructor(
    readonly store: KeyvLike,
    private readonly digest: string,
  ) {}

  /** Undefined if there is no such key. */
  get(key: string): Promise<unknown> {
    return attempt('read', async () => {
      // A Keyv's adapter has a throwOnErrors of its own. Without it, a failed read gives nothing, and emits an error.
      const emitter = isKeyv(this.store) ? this.store : undefined
      const errors: unknown[] = []
      const listener = (error: unknown) => errors.push(error)
      emitter?.on?.('error', listener)
      try {
        const answer = this.store.get(key)
        this.isAsync ||= isRecord(answer) && 'then' in answer
        const value = (await answer) ?? undefined
        if (value === undefined && errors.length > 0) throw errors[0]
        return value
      } finally {
        emitter?.off?.('error', listener)
      }
    })
  }

  /** For ever. A store whose `set` takes a key and a value alone, and that shows no default, has no ttl to lift. */
  async put(key: string, value: string): Promise<void> {
    const { store } = this
    if (store.set.length === 2 && !isKeyv(store) && !showsDefault(store))
      return this.set(key, value, undefined)
    return putLasting(this, key, value)
  }

  async set(key: string, value: string, ttl: number | undefined): Promise<void> {
    const write = () => (ttl === undefined ? this.store.set(key, value) : this.store.set(key, value, ttl))
    try {
      this.lastWrite = await attempt('written', write)
    } catch (error) {
      this.lastWrite = error
      throw error
    }
  }

  /** Any value will do: another count's fingerprint must not be written over. */
  async holds(key: string): Promise<boolean> {
    return (await this.get(key)) !== undefined
  }

  async withProbe<T>(use: (key: string) => Promise<T>): Promise<T> {
    const probe = `ttl:${this.digest}`
    try {
      return await use(probe)
    } finally {
      await attempt('written', () => this.store.delete?.(probe)).catch(() => {})
    }
  }

  failure(what: string): ZerokError {
    return this.lastWrite instanceof ZerokError ? this.lastWrite : failure(what)
  }
}

const notKept = (): ZerokError => failure('did not keep what was written to it')

async function attempt(action: string, use: () => unknown): Promise<unknown> {
  try {
    return await use()
  } catch (cause) {
    throw cause instanceof ZerokError ? cause : Object.assign(failure(`could not be ${action}`), { cause })
  }
}

function failure(what: string): ZerokError {
  return new ZerokError('LEDGER_FAILED', `the ledger ${what}, so no approval is given`)
}
