import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { inProject } from '../run.js'

/** A loopback port that nothing listens on just now. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Outside vectors, which are kept beside the repository and never in it. */
export function readVectors(name) {
  const folder = process.env.LOGIN_VECTORS ?? inProject('../shared/vectors/login')
  return JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'))
}
