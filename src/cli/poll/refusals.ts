// Inputs that could be read, and that a check said no to.
import { type ErrorCode, ZerokError } from '../../errors.js'
import type { Rejection } from '../../trustees/check-part.js'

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

/** A line for each approval or part that was left out. `names` are their files. */
export function leftOut(rejected: Rejection[], names: string[]): string[] {
  return rejected.map(({ index, code, message }) => `${names[index]} is left out: ${message} [${code}]`)
}

/** The approvals or parts that led to a refusal. */
export function rejectedIn(error: ZerokError): Rejection[] {
  return (error as { rejected?: Rejection[] }).rejected ?? []
}
