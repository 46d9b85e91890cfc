import type { Pool } from '../../pool/api.js'
import { openPool } from '../../pool/pool.js'
import { WORKER_SOURCE } from '../../pool/worker-source.js'
import { wholeNumber } from '../flags.js'
import type { Flags } from './usage.js'

/** The option that gives a long call its workers. */
export type Cores = { pool?: Pool }

const MOST_CORES = 256

/** Undefined for all of them. */
export function coresIn({ cores }: Flags): number | undefined {
  return cores === undefined ? undefined : wholeNumber(cores, 'cores', [1, MOST_CORES])
}

/** Runs `work` with a worker on each core. One core needs none: this thread does the work. */
export async function onEveryCore<Result>(
  flags: Flags,
  work: (cores: Cores) => Promise<Result>,
): Promise<Result> {
  const workers = coresIn(flags)
  if (workers === 1) return work({})
  const pool = await openPool({ workers }, WORKER_SOURCE)
  try {
    return await work({ pool })
  } finally {
    await pool.close()
  }
}
