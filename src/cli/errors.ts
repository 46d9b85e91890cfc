import { getSystemErrorMap } from 'node:util'
import { ZerokError } from '../errors.js'

export function misuse(message: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', `${message} (see zerok-wasm --help)`)
}

/** An error of the system as one of ours, in plain words behind `attempt`. Any other is returned as it is. */
export function fileError(attempt: string, error: unknown): unknown {
  const { errno = 0 } = error as NodeJS.ErrnoException
  const cause = getSystemErrorMap().get(errno)?.[1]
  return cause ? new ZerokError('INVALID_ARGUMENT', `${attempt}: ${cause}`) : error
}
