// A check answers true or false, whatever its input. Only an error of our own passes through.
import { type ErrorCode, ZerokError } from '../errors.js'
import { rethrowIfOwn } from '../own-errors.js'

/** A verdict, with a stable code and a sentence if it is no. */
export type Explanation = { valid: true } | { valid: false; code: ErrorCode; reason: string }

/** A check's answer: false for whatever is wrong with the input. */
export function orFalse(check: () => boolean): boolean {
  try {
    return check()
  } catch (error) {
    rethrowIfOwn(error)
    return false
  }
}

/** Valid, unless `check` throws its reason. */
export function explained(check: () => void): Explanation {
  try {
    check()
    return { valid: true }
  } catch (error) {
    rethrowIfOwn(error)
    if (orFalse(() => error instanceof ZerokError)) {
      const { code, message } = error as ZerokError
      return { valid: false, code, reason: message }
    }
    return { valid: false, code: 'MALFORMED', reason: 'reading the input threw an error' }
  }
}

/** A batch's answers. What is not a list counts as one bad item, since `[].every(…)` would pass it. */
export function orAllFalse(items: unknown, check: (items: readonly unknown[]) => boolean[]): boolean[] {
  let count = 1
  try {
    if (!Array.isArray(items)) return [false]
    count = items.length
    return check(items)
  } catch (error) {
    rethrowIfOwn(error)
    return new Array<boolean>(count).fill(false)
  }
}
