// Waits on the host's own timers, taken at import: a caller's tests may fake them later, and would then wait for ever.
import { timers } from './host.js'

const { setTimeout: startTimer, clearTimeout: stopTimer } = timers as typeof globalThis

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => startTimer(resolve, milliseconds))
}

/** Waits for `work`, or lets it go on by itself once the time is up. Requires work that never rejects. */
export function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = startTimer(resolve, milliseconds)
    work.then(() => {
      stopTimer(timer)
      resolve()
    })
  })
}
