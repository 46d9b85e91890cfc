// The entry point `zerok-wasm/pool`: the slow calls, on every core.
import type { Pool, PoolOptions } from '../pool/api.js'
import { openPool } from '../pool/pool.js'
import { WORKER_SOURCE } from '../pool/worker-source.js'

export type { JsonText } from '../arguments/json.js'
export type { Signal } from '../arguments/progress.js'
export type { CheckItem } from '../certificate/explain.js'
export type { Certificate } from '../certificate/format.js'
export type { ProofOptions } from '../certificate/zerok.js'
export type { Credential, Presentation } from '../credential/format.js'
export type { HolderKeyInput } from '../credential/holder.js'
export type { PresentOptions } from '../credential/present.js'
export type { Request } from '../credential/request.js'
export { type ErrorCode, ZerokError } from '../errors.js'
export type { KeyInput } from '../paillier/import.js'
export type { KeyPair } from '../paillier/private-key.js'
export type { Responded } from '../poll/respond.js'
export type { CheckedResponse } from '../poll/response.js'
export type { Answers, AnyPoll, PollInput, Questions, Version } from '../poll/types.js'
export type { CallOptions, Pool, PoolOptions } from '../pool/api.js'
export type { CompactOptions, ContextOptions, VerifierOptions } from '../proofs/options.js'
export type { WitnessInput } from '../proofs/prove.js'
export type { CompactProof, Proof, Statement } from '../proofs/statement.js'
export type { ProofItem } from '../proofs/verify.js'
export type { TargetInput } from '../sums/target.js'
export type { Share } from '../trustees/committee.js'
export type { Part } from '../trustees/part-format.js'
export type { VectorOptions } from '../vectors/encrypt.js'
export type { EncryptedVector, VectorInput } from '../vectors/format.js'

/**
 * Starts workers, and resolves when they are ready. Idle ones do not keep a process alive. Where none can
 * start, the pool works all the same, on the calling thread in short slices.
 *
 * @example const certificates = await (await createPool()).certify(messages, privateKey)
 */
export function createPool(options?: PoolOptions): Promise<Pool> {
  return openPool(options, WORKER_SOURCE)
}
