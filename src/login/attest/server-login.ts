import type { ZerokError } from '../../errors.js'
import { Emitter } from './emitter.js'

/** Emits 'verify' with the client's public key, or 'error' when it expires. */
export class ServerLogin extends Emitter<{ verify: Uint8Array; error: ZerokError }> {
  readonly description: string | undefined
  /** The key that the client proved. Any key passes: compare it with your records. */
  publicKey: Uint8Array | null = null
  /** Empty if the client sent none. */
  clientMetadata: Uint8Array | null = null
  /** For the client's `verify`. */
  response: Uint8Array | null = null
  readonly #challenge: Uint8Array

  /** @internal */
  constructor(challenge: Uint8Array, description: string | undefined) {
    super()
    this.#challenge = challenge
    this.description = description
  }

  /** For `Authenticator.createClientLogin`. */
  getChallenge(): Uint8Array {
    return this.#challenge.slice()
  }
}

export type VerifiedLogin = ServerLogin & Record<'publicKey' | 'clientMetadata' | 'response', Uint8Array>
