// Inputs that could be read, and that a check said no to.
import { type ErrorCode, ZerokError } from '../../errors.js'

/** The exit status is 1 for these, and 2 for every other error. */
const REFUSALS: ErrorCode[] = [
  'TOO_FEW_RESPONSES',
  'WRONG_COUNT',
  'ALREADY_APPROVED',
  'TOO_FEW_APPROVALS',
  'TOO_FEW_PARTS',
]

export function isFailedCheck(error: unknown): error is ZerokError {
  return error instanceof ZerokError && REFUSALS.includes(error.code)
}
