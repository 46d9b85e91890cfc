import type { ZerokError } from '../../errors.js'
import { type Account, DIALECTS } from './dialects.js'
import { serverKey, serverProofs } from './engine.js'
import {
  type Challenge,
  type ChallengeResponse,
  type Confirmation,
  type ExchangeRequest,
  loginFailure,
  matchesProof,
  outOfOrder,
  readAccount,
  readElement,
  readFields,
  type VerifierRecord,
} from './messages.js'
import { type Exponent, type Options, readSecret, readSuite, type Suite } from './options.js'
import { PendingLogin } from './pending.js'

/** Each step drops the secrets that later steps do not need. */
type State =
  | { awaits: 'request'; suite: Suite; account: Account; salt: string; v: bigint; b: Exponent }
  | { awaits: 'response'; login: PendingLogin }
  | { awaits: 'nothing' }

/** The side that holds the record, for one login and so one guess. A bad message ends it. */
export class Server {
  /** The record's identity: whose login this is. */
  readonly identity: string
  #state: State
  #sessionKey: string | undefined
  #failure: ZerokError | undefined

  constructor(record: VerifierRecord, options: Options = {}) {
    // Only `restore` can supply one of these.
    if (record instanceof PendingLogin) {
      this.identity = record.identity
      this.#state = { awaits: 'response', login: record }
      return
    }
    const fields = readFields('the record', record, 'INVALID_ARGUMENT')
    const suite = readSuite(options)
    const account = readAccount(suite, fields.identity ?? options.identity, fields.salt, 'INVALID_ARGUMENT')
    const v = readElement(suite, 'verifier', fields.verifier, 'INVALID_ARGUMENT').value
    const b = readSecret(suite, 'b', options.b)
    this.identity = account.identity
    this.#state = { awaits: 'request', suite, account, salt: record.salt, v, b }
  }

  /** A server that awaits the response. Each restored copy allows a guess, so restore a state only once. */
  static restore(saved: string): Server {
    return new Server(PendingLogin.restore(saved) as never)
  }

  /** The shared key, once the client has proved itself. */
  get sessionKey(): string | undefined {
    return this.#sessionKey
  }

  /** Why `verifyResponse` returned null. */
  get failure(): ZerokError | undefined {
    return this.#failure
  }

  issueChallenge(request: ExchangeRequest): Challenge {
    const state = this.#state
    if (state.awaits !== 'request') throw outOfOrder('issueChallenge', 'once, first')
    this.#state = { awaits: 'nothing' }

    const { suite, account, salt, v, b } = state
    const A = readElement(suite, 'A', readFields('the request', request, 'MALFORMED').A, 'MALFORMED')
    const B = serverKey(suite, v, b)
    const login = new PendingLogin(suite.name, account.identity, serverProofs(suite, account, v, b, A, B))
    this.#state = { awaits: 'response', login }
    return { identity: account.identity, salt, B: suite.dialect.wire.write(B.bytes) }
  }

  /** The state between challenge and response. Whoever reads it can finish this login: never send it out. */
  save(): string {
    const state = this.#state
    if (state.awaits !== 'response') throw outOfOrder('save', 'between issueChallenge and verifyResponse')
    return state.login.save()
  }

  /** The server's own proof if the client's is right, and otherwise null. */
  verifyResponse(response: ChallengeResponse): Confirmation | null {
    const state = this.#state
    if (state.awaits !== 'response') throw outOfOrder('verifyResponse', 'once, after issueChallenge')
    this.#state = { awaits: 'nothing' }

    const { wire, trimsM2 } = DIALECTS[state.login.dialect]
    const { M1, M2, K } = state.login.proofs
    if (!matchesProof(wire, 'M', readFields('the response', response, 'MALFORMED').M, M1)) {
      this.#failure = loginFailure("the client's proof is wrong: the password is wrong")
      return null
    }
    this.#sessionKey = wire.write(K)
    return { HAMK: wire.write(trimsM2 ? wire.fromNumber(wire.toNumber(M2)) : M2) }
  }
}
