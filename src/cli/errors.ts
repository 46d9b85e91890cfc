import { getSystemErrorMap } from 'node:util'
import { type ErrorCode, ZerokError } from '../errors.js'

/** An error that is printed with a pointer to the help. */
class Misuse extends ZerokError {}

export function misuse(message: string): ZerokError {
  return new Misuse('INVALID_ARGUMENT', message)
}

/** Marks of JSON or padded base64, a control character, or a word almost as long as an opening. */
const SECRET_LIKE = /[{}"=\p{Cc}]|[\w+-]{32}/u

/** An argument as it may be printed. A key or an opening ends up in the wrong place by one slip. */
export function shown(argument: string, otherwise: string): string {
  return argument.length > 200 || SECRET_LIKE.test(argument) ? otherwise : argument
}

/** What could move a terminal's cursor, start a line or reverse the text around it. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu

/** Somebody else's text as it may be printed. The escapes are JSON's, so JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** An error of the system as one of ours, in plain words behind `attempt`. Any other is returned as it is. */
export function fileError(attempt: string, error: unknown, code: ErrorCode = 'INVALID_ARGUMENT'): unknown {
  const { errno = 0 } = error as NodeJS.ErrnoException
  const cause = getSystemErrorMap().get(errno)?.[1]
  return cause ? new ZerokError(code, `${attempt}: ${cause}`) : error
}

/** Runs `read`, and puts an input's name before any error of ours. */
export function naming<Result>(name: string, read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    throw named(name, error)
  }
}

export function named(name: string, error: unknown): unknown {
  return error instanceof ZerokError ? new ZerokError(error.code, `${name}: ${error.message}`) : error
}

/** A poll's files could be read, and a check said no. The exit status is 1 for these, and 2 for every other error. */
const FAILED_CHECKS: ErrorCode[] = [
  'TOO_FEW_RESPONSES',
  'WRONG_COUNT',
  'ALREADY_APPROVED',
  'TOO_FEW_APPROVALS',
  'TOO_FEW_PARTS',
]

export function isFailedCheck(error: unknown): error is ZerokError {
  return error instanceof ZerokError && FAILED_CHECKS.includes(error.code)
}

/** The status is 2: Node's own for an uncaught error is 1, which here means that a check said no. */
export function reportFailure(error: unknown, help = '--help'): void {
  process.exitCode = 2
  const hint = error instanceof Misuse ? ` (see zerok-wasm ${help})` : ''
  console.error(
    error instanceof ZerokError ? `zerok-wasm: ${printable(error.message)}${hint} [${error.code}]` : error,
  )
}
