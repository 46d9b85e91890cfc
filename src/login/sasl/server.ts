import { isRecord, unexpected, ZerokError } from '../../errors.js'
import type { Accounts, Lookup } from '../scram/accounts.js'
import { MAX_LENGTH, readBytes, readCount, readText } from '../scram/inputs.js'
import { MAX_NATIVE_ITERATIONS } from '../scram/keys.js'
import { malformed } from '../scram/messages.js'
import { scramServer } from '../scram/server.js'
import { DEFAULT_ITERATIONS, DEFAULT_SALT_LENGTH } from '../scram/stored-key.js'
import { type Exchange, type Identity, type Mechanism, type Step, scripted } from './mechanism.js'
import { type CommonOptions, hashOf, isPlus, readCommonOptions, readFunction } from './options.js'
import { plainServer } from './plain.js'
import { readMessage, Turns } from './turns.js'

type Authorize = (username: string, authorizationId: string) => boolean | Promise<boolean>

export interface SaslServerOptions extends CommonOptions {
  /** Required by the built-in mechanisms. */
  lookup?: Lookup
  /** Required by them too: 16 or more random bytes, kept across restarts, for the salts of unknown users. */
  secret?: Uint8Array
  /** What unknown users are shown: match your stored keys. Default: 4096 iterations and 16 bytes. */
  decoy?: { iterations?: number; saltLength?: number }
  /** Fold names here and not in `lookup`, or the salts of two spellings show whether the user exists. */
  normalizeUsername?: (username: string) => string
  /** May this user act as that one? Default: only as themselves. */
  authorize?: Authorize
  /** False if your protocol's success cannot carry data: the last message then goes as a challenge. */
  dataWithSuccess?: boolean
}

function readAccounts(options: SaslServerOptions): Accounts {
  const { lookup, secret, decoy = {}, normalizeUsername = (name) => name } = options
  if (!isRecord(decoy)) throw unexpected('decoy', '{ iterations, saltLength }', decoy)
  readFunction('normalizeUsername', normalizeUsername)
  return {
    lookup: readFunction('lookup', lookup as Lookup),
    normalizeUsername: (name) => readText('the result of normalizeUsername', normalizeUsername(name)),
    secret: readBytes('secret', secret, 16),
    decoy: {
      iterations: readCount(
        'decoy.iterations',
        decoy.iterations ?? DEFAULT_ITERATIONS,
        MAX_NATIVE_ITERATIONS,
      ),
      saltLength: readCount('decoy.saltLength', decoy.saltLength ?? DEFAULT_SALT_LENGTH, MAX_LENGTH),
    },
  }
}

function serverMechanisms(options: SaslServerOptions): Mechanism[] {
  // A stored key serves one hash, so by default we offer only that of createStoredKey.
  const { choices, binding, profile, nonce } = readCommonOptions(options, [
    'SCRAM-SHA-256-PLUS',
    'SCRAM-SHA-256',
  ])
  const plainHash =
    choices.map((choice) => typeof choice === 'string' && hashOf(choice)).find(Boolean) || 'SHA-256'
  return choices.map((choice) => {
    if (typeof choice !== 'string') return choice
    const accounts = readAccounts(options)
    const hash = hashOf(choice)
    return scripted(choice, (initial) =>
      hash
        ? scramServer(initial, accounts, { hash, plus: isPlus(choice), binding, nonce })
        : plainServer(initial, accounts, plainHash, profile),
    )
  })
}

const isDone = ({ done }: Step): boolean => done

/** The server's side of one login: offer `mechanisms`, `start`, then `step` until the result is `done`. */
export class SaslServer {
  readonly #mechanisms: Mechanism[]
  readonly #authorize: Authorize
  readonly #dataWithSuccess: boolean
  readonly #turns = new Turns()
  #exchange!: Exchange
  /** Proved, but waiting for the empty answer to our last message. */
  #pending: Identity | undefined

  constructor(options: SaslServerOptions) {
    this.#mechanisms = serverMechanisms(options)
    const { authorize = () => false, dataWithSuccess = true } = options
    if (typeof dataWithSuccess !== 'boolean')
      throw unexpected('dataWithSuccess', 'a boolean', dataWithSuccess)
    this.#authorize = readFunction('authorize', authorize)
    this.#dataWithSuccess = dataWithSuccess
  }

  /** The names to offer, strongest first. */
  get mechanisms(): string[] {
    return this.#mechanisms.map(({ name }) => name)
  }

  /** Takes the client's choice, and its initial response if it sent one. */
  start(mechanism: string, initial?: Uint8Array): Promise<Step> {
    const begin = async () => {
      const chosen = this.#mechanisms.find(({ name }) => name === mechanism)
      if (!chosen)
        throw unexpected('mechanism', `one of ${this.mechanisms.join(', ')}`, mechanism, 'UNSUPPORTED')
      this.#exchange = chosen.start()
      return this.#advance(initial === undefined ? undefined : readMessage(initial))
    }
    return this.#turns.take('new', begin, isDone)
  }

  /** Takes the client's answer to a challenge. */
  step(response: Uint8Array): Promise<Step> {
    return this.#turns.take('under way', () => this.#advance(readMessage(response)), isDone)
  }

  async #advance(response: Uint8Array | undefined): Promise<Step> {
    if (this.#pending) {
      if (response?.length) throw malformed('an empty answer to the last message')
      return { done: true, identity: this.#pending }
    }
    const { done, message, identity } = await this.#exchange.step(response)
    if (done !== true) return { done: false, message: message ?? new Uint8Array() }
    const admitted = await this.#admit(identity)
    if (this.#dataWithSuccess || !message) return { done, message, identity: admitted }
    this.#pending = admitted
    return { done: false, message }
  }

  async #admit(identity: Identity | undefined): Promise<Identity> {
    if (typeof identity?.username !== 'string') {
      throw unexpected('the identity from a finished mechanism', '{ username }', identity)
    }
    const { username, authorizationId } = identity
    if (!authorizationId || authorizationId === username) return { username }
    if ((await this.#authorize(username, authorizationId)) === true) return { username, authorizationId }
    throw new ZerokError(
      'AUTHENTICATION_FAILED',
      'the user may not act as another unless authorize returns true',
    )
  }
}
