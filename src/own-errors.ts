// A check turns whatever its input throws into "no". What our own code or a dependency throws must pass through it,
// or a broken installation would call good certificates false.
import { ZerokError } from './errors.js'

const ownErrors = new WeakSet<object>()

/** Runs work that reads nothing of the caller's, and that bad input can fail only with a ZerokError. */
export function ownWork<T>(work: () => T): T {
  try {
    return work()
  } catch (error) {
    const isRefusal = error instanceof ZerokError && error.code !== 'FAULT'
    if (!isRefusal && typeof error === 'object' && error !== null) ownErrors.add(error)
    throw error
  }
}

/** The first line of a `catch` that gives a verdict. */
export function rethrowIfOwn(error: unknown): void {
  if (ownErrors.has(error as object)) throw error
}
