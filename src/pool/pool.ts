import { readStrictOptions } from '../arguments/options.js'
import { readCount, readText } from '../arguments/values.js'
import type { Presentation } from '../credential/format.js'
import { beginPresentation, PRESENT_OPTIONS } from '../credential/present.js'
import { proveFields } from '../credential/proofs.js'
import { isRecord, ZerokError } from '../errors.js'
import { type Body, CALL_OPTIONS, Call, RUN_IN_POOL } from '../work/call.js'
import { isWorkerd } from '../work/host.js'
import type { Pool } from './api.js'
import { certifyAll } from './certify.js'
import { generateKeys } from './keys.js'
import { checkResponse, respond } from './polls.js'
import { proveOne } from './prove.js'
import { decryptPart, decryptVector, encryptVector } from './sums.js'
import { countCores, threadsRunning } from './threads.js'
import { verifyAll } from './verify.js'
import { WorkerSet } from './workers.js'

const MOST_WORKERS = 256

/** `source` is the worker's code, unless the options name a file. */
export async function openPool(options: unknown, source: string): Promise<Pool> {
  const given = readStrictOptions(options, ['workers', 'workerUrl'])
  const { workers = Math.min(countCores(), MOST_WORKERS), workerUrl } = given
  const size = workers === 0 ? 0 : readCount(workers, 'workers, unless it is 0,', MOST_WORKERS)
  const url = isRecord(workerUrl) ? (workerUrl.href ?? workerUrl) : workerUrl
  const code = url === undefined ? { source } : { url: readText(url, 'workerUrl', { least: 1 }) }
  const set = new WorkerSet(threadsRunning(code), isWorkerd() ? 0 : size)
  await set.start()
  return poolOf(set)
}

export function poolOf(workers: WorkerSet): Pool {
  const underWay = new Set<Promise<unknown>>()
  let closing: Promise<void> | undefined

  async function begin<Result>(options: unknown, body: Body<Result>): Promise<Result> {
    if (closing) throw new ZerokError('OUT_OF_ORDER', 'the pool is closed: create another')
    const result = new Call(options, workers).settle(body)
    underWay.add(result)
    return result.finally(() => underWay.delete(result))
  }

  async function close(): Promise<void> {
    await Promise.allSettled(underWay)
    await workers.close()
  }

  const certify: Pool['certify'] = (messages, privateKey, options) =>
    begin(options, (call) => certifyAll(call, messages, privateKey, options))

  const pool: Pool = {
    get workers() {
      return workers.size
    },
    certify,
    proofs: certify,
    verifyBatch: (items, publicKey, options) =>
      begin(options, (call) => verifyAll(call, 'verifyBatch', items, publicKey, options)),
    prove: (statement: unknown, secret: unknown, publicKey: unknown, options?: unknown) =>
      begin(options, (call) => proveOne(call, statement, secret, publicKey, options)) as Promise<never>,
    verifyProofs: (items, publicKey, options) =>
      begin(options, (call) => verifyAll(call, 'verifyProofs', items, publicKey, options)),
    present: (credential, request, holderKeys, options) =>
      begin(options, (call) => present(call, credential, request, holderKeys, options)),
    respond: (poll, answers, code, options) =>
      begin(options, (call) => respond(call, poll, answers, code, options)) as Promise<never>,
    checkResponse: (poll, response, options) =>
      begin(options, (call) => checkResponse(call, poll, response, options)),
    encryptVector: (values, publicKey, options) =>
      begin(options, (call) => encryptVector(call, values, publicKey, options)),
    decryptVector: (vector: unknown, privateKey: unknown, options?: unknown) =>
      begin(options, (call) => decryptVector(call, vector, privateKey, options)) as Promise<never>,
    decryptPart: (target, share, options) =>
      begin(options, (call) => decryptPart(call, target, share, options)),
    generateRandomKeys(bits?: number, second?: unknown, third?: unknown) {
      const [simpleVariant, options] =
        isRecord(second) && third === undefined ? [false, second] : [second, third]
      return begin(options, (call) => generateKeys(call, bits, simpleVariant, options))
    },
    close: () => (closing ??= close()),
  }
  return Object.assign(pool, { [RUN_IN_POOL]: begin })
}

/** Only the proofs are made in a worker. The holder's key, which may not be cloneable, signs on this thread. */
async function present(
  call: Call,
  credential: unknown,
  request: unknown,
  holderKeys: unknown,
  options: unknown,
): Promise<Presentation> {
  const given = readStrictOptions(options, [...PRESENT_OPTIONS, ...CALL_OPTIONS])
  const { input, sign } = await beginPresentation(credential, request, holderKeys, given)
  const presentation = await sign(await call.run(proveFields, input))
  call.report(1, 1)
  return presentation
}
