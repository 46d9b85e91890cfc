import { type Guards, readOptions } from '../../arguments/options.js'
import { readCount } from '../../arguments/values.js'
import { bytesToHex } from '../../encoding/bytes.js'
import { ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import { EXPIRY } from '../expiry.js'
import { pinMembers } from '../proxies.js'
import { ClientLogin, type ClientLoginOptions } from './client-login.js'
import type { Curve, KeyPair } from './curves.js'
import { Emitter } from './emitter.js'
import { type CurveOption, curveOf, formOf, readCurve, readKeyPair } from './keys.js'
import { NONCE_BYTES, readDescription, readMetadata, writeChallenge, writeInfo } from './messages.js'
import { respond } from './noise.js'
import { type Bytes, printable } from './printable.js'

/** Emits 'verify' with the client's public key, or 'error' when it expires. */
export class ServerLogin extends Emitter<{ verify: Bytes; error: ZerokError }> {
  /** What the client is told in the response. */
  readonly description: string | undefined
  /** The key that the client proved. Any key passes: compare it with your records. */
  publicKey: Bytes | null = null
  /** Empty if the client sent none. */
  clientMetadata: Bytes | null = null
  /** For the client's `verify`. */
  response: Bytes | null = null
  readonly #challenge: Uint8Array

  /** @internal */
  constructor(challenge: Uint8Array, description: string | undefined) {
    super()
    this.#challenge = challenge
    this.description = description
    pinMembers(this, ServerLogin.prototype)
  }

  /** For `Authenticator.createClientLogin`. */
  getChallenge(): Bytes {
    return printable(this.#challenge)
  }
}

/** A login whose client has proved its key. */
export type VerifiedLogin = ServerLogin & Record<'publicKey' | 'clientMetadata' | 'response', Bytes>

/** The options of an `Authenticator`. */
export interface AuthenticatorOptions {
  /** The curve of the server's keys. By default it is told from their length. */
  curve?: CurveOption
  /** How many logins may wait for an answer at once: 10000 by default. */
  maxPending?: number
  /** The `timeout` of logins that name none, in milliseconds: two minutes by default. */
  timeout?: number
}

/** The options of `createServerLogin`. */
export interface ServerLoginOptions {
  /** How long the challenge lasts, in milliseconds: by default, as the `Authenticator` says. */
  timeout?: number
  /** Sent to the client in the response. At most 1024 characters. */
  description?: string
  /** If given, it must be the curve of the server's keys. */
  curve?: CurveOption
}

type Pending = { login: ServerLogin; deadline: number; timer: ReturnType<typeof setTimeout> }

/** The bound is setTimeout's: it fires at once for a longer delay. */
const MOST = 0x7fff_ffff

const GUARDS: Guards = {
  timeout: EXPIRY,
  maxPending: { synonyms: ['maxLogins', 'maxSessions', 'maxChallenges', 'pendingLimit'] },
}

/** The server of attest-auth: it hands out challenges, and learns which key answered each. */
export class Authenticator {
  readonly #curve: Curve
  readonly #keys: KeyPair
  readonly #maxPending: number
  readonly #timeout: number
  /** By nonce, in hex. */
  readonly #pending = new Map<string, Pending>()

  /** Takes the server's key pair. Whoever has its secret key can log in as any user. */
  constructor(keys: KeyPair, options?: AuthenticatorOptions) {
    const { curve: named, maxPending = 10_000, timeout = 120_000 } = readOptions(options, GUARDS)
    const curve = named === undefined ? curveOf(keys) : readCurve(named)
    this.#maxPending = readCount(maxPending, 'maxPending', MOST)
    this.#timeout = readCount(timeout, 'timeout', MOST)
    this.#keys = readKeyPair(curve, keys)
    this.#curve = formOf(curve, this.#keys.publicKey)
    pinMembers(this, Authenticator.prototype)
  }

  /** The client's answer to a challenge, which only the holder of `serverKey` can read. */
  static createClientLogin(
    keys: KeyPair,
    serverKey: Uint8Array,
    challenge: Uint8Array,
    options: ClientLoginOptions,
  ): ClientLogin {
    return new ClientLogin(keys, serverKey, challenge, options)
  }

  /** A login that waits for the answer to its challenge. */
  createServerLogin(options?: ServerLoginOptions): ServerLogin {
    const {
      curve,
      timeout: given = this.#timeout,
      description: text,
    } = readOptions(options, { timeout: EXPIRY })
    const timeout = readCount(given, 'timeout', MOST)
    const description = readDescription(text)
    if (curve !== undefined && ![curve].flat().some((each) => readCurve(each).name === this.#curve.name)) {
      throw new ZerokError('INVALID_ARGUMENT', `curve must be ${this.#curve.name}, that of the server's keys`)
    }
    this.#makeRoom()

    const nonce = randomBytes(NONCE_BYTES)
    const id = bytesToHex(nonce)
    const login = new ServerLogin(writeChallenge(this.#curve.name, nonce), description)
    const timer = setTimeout(() => this.#expire(id), timeout)
    // Outside Node a timer is a number.
    timer.unref?.()
    this.#pending.set(id, { login, deadline: Date.now() + timeout, timer })
    return login
  }

  /**
   * The login that `request` answers. Throws if there is none; a false request spends no challenge. Any key
   * passes, so compare `publicKey` with your records. `metadata` goes to the client, encrypted.
   */
  verify(request: Uint8Array, options: { metadata?: Uint8Array } = {}): VerifiedLogin {
    const metadata = readMetadata(readOptions(options).metadata)
    const { clientKey, payload, writeResponse } = respond(this.#curve, this.#keys, request)
    const id = bytesToHex(payload.subarray(0, NONCE_BYTES))
    const pending = this.#pending.get(id)
    if (!pending) throw new ZerokError('UNKNOWN_CHALLENGE', 'the challenge is unknown, used or expired')
    // Timers run late in a busy process, and never in a finished Worker request.
    if (Date.now() >= pending.deadline) throw this.#expire(id)

    const { login } = pending
    const response = writeResponse(writeInfo(clientKey, login.description, metadata))
    this.#remove(id)
    const result = {
      publicKey: printable(clientKey),
      clientMetadata: printable(payload.subarray(NONCE_BYTES), 'utf8'),
      response: printable(response),
    }
    const verified = Object.assign(login, result)
    login.emit('verify', result.publicKey)
    return verified
  }

  /** Never drops a live login, or a flood of new ones would cancel those of real users. */
  #makeRoom(): void {
    if (this.#pending.size < this.#maxPending) return
    const now = Date.now()
    for (const [id, { deadline }] of this.#pending) if (now >= deadline) this.#expire(id)
    if (this.#pending.size >= this.#maxPending) {
      throw new ZerokError('LIMIT_EXCEEDED', `${this.#maxPending} logins are pending, which is maxPending`)
    }
  }

  #remove(id: string): ServerLogin | undefined {
    const pending = this.#pending.get(id)
    clearTimeout(pending?.timer)
    this.#pending.delete(id)
    return pending?.login
  }

  #expire(id: string): ZerokError {
    const error = new ZerokError('EXPIRED', 'the challenge was not answered in time')
    this.#remove(id)?.emit('error', error)
    return error
  }
}
