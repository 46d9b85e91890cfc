import { hasLoneSurrogate } from '../../encoding/text.js'
import { type ErrorCode, unexpected, ZerokError } from '../../errors.js'

/** In UTF-16 units. */
const LIMITS = { password: 65536, identity: 1024, salt: 1024 }

/** `code` is MALFORMED for what the peer sent. Only the limit is named, as a password's length is secret. */
export function readText(
  name: keyof typeof LIMITS,
  value: unknown,
  code: ErrorCode = 'INVALID_ARGUMENT',
): string {
  if (typeof value !== 'string') throw unexpected(name, 'a string', value, code)
  if (value.length > LIMITS[name]) {
    throw new ZerokError('LIMIT_EXCEEDED', `${name} must have at most ${LIMITS[name]} characters, got more`)
  }
  if (hasLoneSurrogate(value)) {
    throw new ZerokError(code, `${name} must be well-formed Unicode, got a lone surrogate`)
  }
  return value
}
