// The data folder: the organiser's token, and a folder for each poll. docs/spec/format-site.md is the specification.
import { existsSync } from 'node:fs'
import { chmod, mkdir, readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { bytesToHex } from '../../encoding/bytes.js'
import { ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import { type Draft, LIMITS } from '../protocol.js'
import { readIfThere, tidyFolder, UNFINISHED, writeJson, writeWhole } from './disk.js'
import { HostedPoll, noSuchPoll } from './hosted-poll.js'
import { MARK } from './lock.js'
import { Refusal } from './refusal.js'
import type { Services } from './services.js'
import { HASH, isTokenOf, newToken } from './tokens.js'

const SITE_FILE = 'site.json'
const POLLS = 'polls'
const POLL_ID = /^[0-9a-f]{32}$/

/** site.json. Its version is that of the whole folder. */
interface Settings {
  v: 1
  organiserHash: string
  demo: boolean
}

/** What a first start that failed, or the system, may leave in a folder that is still new. */
const LEFTOVERS = [
  SITE_FILE + UNFINISHED,
  '.gitignore',
  `.gitignore${UNFINISHED}`,
  POLLS,
  'lost+found',
  '.DS_Store',
]

const unusable = (message: string): ZerokError => new ZerokError('INVALID_ARGUMENT', message)

/** Makes the folder, or makes sure that it is a site's or empty. Either way, only its owner can then read it. */
export async function prepareFolder(folder: string, warn: Services['warn']): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 })
  const names = await readdir(folder)
  if (!names.includes(SITE_FILE) && !names.every((name) => LEFTOVERS.includes(name) || MARK.test(name))) {
    const hint = names.includes('poll.json') ? ' The other poll commands read its poll.json.' : ''
    throw unusable(`${folder} has files, but is not a poll site's folder.${hint} Name a new or empty one`)
  }
  await chmod(folder, 0o700).catch(() => warn(`${folder} could not be made private: check who can read it.`))
}

async function readSettings(folder: string): Promise<Settings | undefined> {
  const path = join(folder, SITE_FILE)
  const damaged = unusable(`${path} is damaged: restore it, or delete it to get a new organiser's link`)
  const settings = await readIfThere<Settings>(path).catch((error) =>
    Promise.reject(error.errno ? error : damaged),
  )
  if (settings === undefined) return undefined
  if (settings?.v > 1)
    throw new ZerokError('UNSUPPORTED', `${folder} is from a later release: upgrade zerok-wasm`)
  if (settings?.v !== 1 || !HASH.test(settings.organiserHash)) throw damaged
  return settings
}

export class Store {
  private readonly polls = new Map<string, HostedPoll>()
  private beingMade = 0
  private lastNumber = 0

  private constructor(
    private readonly folder: string,
    private readonly settings: Settings,
    private readonly services: Services,
  ) {}

  /** The folder must be prepared and locked. `token` is the organiser's, if it is new. */
  static async open(
    folder: string,
    { demo, newLink }: { demo: boolean; newLink: boolean },
    services: Services,
  ): Promise<{ store: Store; token?: string }> {
    const stored = await readSettings(folder)
    await mkdir(join(folder, POLLS), { recursive: true, mode: 0o700 })
    const ids = await tidyFolder(join(folder, POLLS), POLL_ID)
    if (demo && (stored ? !stored.demo : ids.length > 0)) {
      throw unusable(`${folder} is for real polls, and a rehearsal keeps no secret. Name another folder`)
    }
    const fresh = !stored || newLink || demo ? newToken() : undefined
    const settings = fresh ? { v: 1 as const, organiserHash: fresh.hash, demo: stored?.demo ?? demo } : stored
    const store = new Store(folder, settings as Settings, services)
    for (const id of ids) store.add(await HostedPoll.load(join(folder, POLLS, id), services))

    const ignore = join(folder, '.gitignore')
    if (!stored && !existsSync(ignore)) await writeWhole(ignore, '*\n')
    // Last, so that a start that fails does not use up a link that nobody has seen.
    if (fresh) await writeJson(join(folder, SITE_FILE), settings)
    return { store, token: fresh?.token }
  }

  get isDemo(): boolean {
    return this.settings.demo
  }

  isOrganiser(token: string): boolean {
    return isTokenOf(this.settings.organiserHash, token)
  }

  /** The newest first. */
  list(): HostedPoll[] {
    return [...this.polls.values()].sort((a, b) => b.number - a.number)
  }

  find(id: string): HostedPoll {
    const poll = this.polls.get(id)
    if (!poll) throw noSuchPoll()
    return poll
  }

  async create(draft: Draft): Promise<HostedPoll> {
    if (this.polls.size + this.beingMade >= LIMITS.polls) {
      throw new Refusal('LIMIT_EXCEEDED', `a site has at most ${LIMITS.polls} polls: delete an old one`)
    }
    const folder = join(this.folder, POLLS, bytesToHex(randomBytes(16)))
    this.beingMade++
    try {
      return this.add(await HostedPoll.create(folder, ++this.lastNumber, draft, this.services))
    } finally {
      this.beingMade--
    }
  }

  async delete(poll: HostedPoll): Promise<void> {
    await poll.delete()
    this.polls.delete(poll.id)
  }

  private add(poll: HostedPoll): HostedPoll {
    this.polls.set(poll.id, poll)
    this.lastNumber = Math.max(this.lastNumber, poll.number)
    return poll
  }
}
