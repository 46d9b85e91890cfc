// What all the polls of one server share.
import type { Pool } from '../../pool/api.js'
import type { Lock } from './lock.js'
import type { Allowance } from './queues.js'

export interface Services {
  pool: Pool
  lock: Lock
  /** The responses that are being checked and stored. */
  queue: Allowance
  /** Tells the host. Give it nothing of a request. */
  warn(message: string): void
}
