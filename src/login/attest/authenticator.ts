import { bytesToHex } from '../../encoding/bytes.js'
import { isRecord, unexpected, ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import { ClientLogin, type ClientLoginOptions } from './client-login.js'
import type { Curve, KeyPair } from './curves.js'
import { formOf, readCurve, readKeyPair } from './keys.js'
import { checkDescription, checkMetadata, NONCE_BYTES, writeChallenge, writeInfo } from './messages.js'
import { respond } from './noise.js'
import { ServerLogin, type VerifiedLogin } from './server-login.js'

export interface AuthenticatorOptions {
  curve: Curve
  /** How many logins may wait for an answer at once: 10000 by default. */
  maxPending?: number
}

type Pending = { login: ServerLogin; deadline: number; timer: ReturnType<typeof setTimeout> }

/** The bound is setTimeout's: it fires at once for a longer delay. */
function checkCount(name: string, value: number): void {
  if (!Number.isInteger(value) || value < 1 || value > 0x7fff_ffff) {
    throw unexpected(name, 'an integer from 1 to 2^31 - 1', value)
  }
}

/** The server of attest-auth: it hands out challenges, and learns which key answered each. */
export class Authenticator {
  readonly #curve: Curve
  readonly #keys: KeyPair
  readonly #maxPending: number
  /** By nonce, in hex. */
  readonly #pending = new Map<string, Pending>()

  constructor(keys: KeyPair, options: AuthenticatorOptions) {
    const curve = readCurve(options?.curve)
    const { maxPending = 10_000 } = options
    checkCount('maxPending', maxPending)
    this.#maxPending = maxPending
    this.#keys = readKeyPair(curve, keys)
    this.#curve = formOf(curve, this.#keys.publicKey)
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

  /** `timeout` is in milliseconds: two minutes by default. The client gets `description` in the response. */
  createServerLogin(options: { timeout?: number; description?: string } = {}): ServerLogin {
    if (!isRecord(options)) throw unexpected('options', '{ timeout, description }', options)
    const { timeout = 120_000, description } = options
    checkCount('timeout', timeout)
    checkDescription(description)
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

  /** The login that `request` answers. Throws if there is none; a false request spends no challenge. */
  verify(request: Uint8Array, options: { metadata?: Uint8Array } = {}): VerifiedLogin {
    if (!isRecord(options)) throw unexpected('options', '{ metadata }', options)
    checkMetadata(options.metadata)
    const { clientKey, payload, writeResponse } = respond(this.#curve, this.#keys, request)
    const id = bytesToHex(payload.subarray(0, NONCE_BYTES))
    const pending = this.#pending.get(id)
    if (!pending) throw new ZerokError('UNKNOWN_CHALLENGE', 'the challenge is unknown, used or expired')
    // Timers run late in a busy process, and never in a finished Worker request.
    if (Date.now() >= pending.deadline) throw this.#expire(id)

    const { login } = pending
    const response = writeResponse(writeInfo(clientKey, login.description, options.metadata))
    this.#remove(id)
    const result = { publicKey: clientKey, clientMetadata: payload.slice(NONCE_BYTES), response }
    const verified = Object.assign(login, result)
    login.emit('verify', clientKey)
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
