import { readRecord } from '../../arguments/values.js'
import { bytesToHex, isBytes } from '../../encoding/bytes.js'
import type { ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import { pinMembers } from '../proxies.js'
import { clientProofs, type Proofs, passwordKey, publicKey } from './engine.js'
import {
  type ChallengeResponse,
  type Confirmation,
  type Element,
  type ExchangeRequest,
  loginFailure,
  matchesProof,
  outOfOrder,
  readAccount,
  readElement,
  type VerifierRecord,
} from './messages.js'
import { type Exponent, type Options, readSecret, readSuite, type Suite } from './options.js'
import { readIdentity, readPassword } from './text.js'

/** Each step drops the secrets that later steps do not need. */
type State =
  | { awaits: 'start' | 'challenge'; password: string; a: Exponent; A: Element }
  | { awaits: 'confirmation'; proofs: Proofs }
  | { awaits: 'nothing' }

/** The side that knows the password, for one login. A bad message ends it. */
export class Client {
  readonly #suite: Suite
  readonly #identity: string | undefined
  #state: State
  #sessionKey: string | undefined
  #failure: ZerokError | undefined

  /** Takes the options that the record was made with. */
  constructor(password: string, options: Options = {}) {
    this.#suite = readSuite(options)
    const { identity, normalize } = options
    this.#identity = identity === undefined ? undefined : readIdentity(identity, normalize)
    const a = readSecret(this.#suite, 'a', options.a)
    this.#state = {
      awaits: 'start',
      password: readPassword(password, normalize),
      a,
      A: publicKey(this.#suite, a),
    }
    pinMembers(this, Client.prototype)
  }

  /** The shared key, once the server has proved itself. */
  get sessionKey(): string | undefined {
    return this.#sessionKey
  }

  /** Why `verifyConfirmation` returned false. */
  get failure(): ZerokError | undefined {
    return this.#failure
  }

  /** The first message. If the server sent B first, send this together with the response. */
  startExchange(): ExchangeRequest {
    const state = this.#state
    if (!('A' in state)) throw outOfOrder('startExchange', 'before respondToChallenge')
    state.awaits = 'challenge'
    return { A: this.#suite.dialect.wire.write(state.A.bytes) }
  }

  /** The proof of the password. The challenge may leave out `identity` if the options gave one. */
  respondToChallenge(challenge: { identity?: string; salt: string; B: string }): ChallengeResponse {
    const state = this.#state
    if (state.awaits !== 'challenge') throw outOfOrder('respondToChallenge', 'once, after startExchange')
    this.#state = { awaits: 'nothing' }

    const suite = this.#suite
    const fields = readRecord(challenge, 'the challenge', 'MALFORMED')
    const B = readElement(suite, 'B', fields.B, 'MALFORMED')
    const account = readAccount(suite, this.#identity ?? fields.identity, fields.salt, 'MALFORMED')
    const x = passwordKey(suite, account, state.password)
    const proofs = clientProofs(suite, account, x, state.a, state.A, B)
    this.#state = { awaits: 'confirmation', proofs }
    return { M: suite.dialect.wire.write(proofs.M1) }
  }

  /** Whether the server holds the verifier. The null by which a server refuses a login gives false. */
  verifyConfirmation(confirmation: Confirmation | null): boolean {
    const state = this.#state
    if (state.awaits !== 'confirmation')
      throw outOfOrder('verifyConfirmation', 'once, after respondToChallenge')
    this.#state = { awaits: 'nothing' }

    if (confirmation === null) {
      this.#failure = loginFailure('the server refused the login: the password is wrong')
      return false
    }
    const { wire, trimsM2 } = this.#suite.dialect
    const { M2, K } = state.proofs
    let { HAMK } = readRecord(confirmation, 'the confirmation', 'MALFORMED')
    if (trimsM2 && typeof HAMK === 'string' && HAMK !== '') HAMK = HAMK.padStart(2 * M2.length, '0')
    if (!matchesProof(wire, 'HAMK', HAMK, M2)) {
      this.#failure = loginFailure("the server's proof is wrong: it does not hold the verifier")
      return false
    }
    this.#sessionKey = wire.write(K)
    return true
  }
}

/** The record that a server stores. It does not name its options: every login must be given the same. */
export function generateVerifier(password: string, options: Options = {}): VerifierRecord {
  const suite = readSuite(options)
  const { wire, salt: salts } = suite.dialect
  const { identity = bytesToHex(randomBytes(16)), salt: given = salts.draw(), normalize } = options
  const salt = isBytes(given) ? salts.write(given) : given
  const account = readAccount(suite, readIdentity(identity, normalize), salt, 'INVALID_ARGUMENT')
  const x = passwordKey(suite, account, readPassword(password, normalize))
  return { identity: account.identity, salt, verifier: wire.write(publicKey(suite, x).bytes) }
}
