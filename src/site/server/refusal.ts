// How the server says no.
import { ZerokError } from '../../errors.js'
import { type RefusalCode, type Refused, STATUS_OF } from '../protocol.js'

export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly receipt?: string,
  ) {
    super(message)
  }

  get status(): number {
    return (STATUS_OF as Partial<Record<RefusalCode, number>>)[this.code] ?? 400
  }

  toJSON(): Refused {
    return { code: this.code, message: this.message, receipt: this.receipt }
  }
}

export const busy = (): Refusal => new Refusal('BUSY', 'the server is busy: send the same again in a moment')

/** The library's codes that are no fault of the request. */
const OUR_FAULTS: readonly RefusalCode[] = ['FAULT', 'BACKEND_UNAVAILABLE', 'NO_RANDOMNESS', 'OUT_OF_ORDER']

/** What a client may be told of an error. Undefined if the error is the server's own. */
export function asRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error
  const isTheirs = error instanceof ZerokError && !OUR_FAULTS.includes(error.code)
  return isTheirs ? new Refusal(error.code, error.message) : undefined
}
