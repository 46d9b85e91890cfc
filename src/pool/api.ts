// What a user of the pool sees.

import type { JsonText } from '../arguments/json.js'
import type { Signal } from '../arguments/progress.js'
import type { CheckItem } from '../certificate/explain.js'
import type { Certificate } from '../certificate/format.js'
import type { ProofOptions } from '../certificate/zerok.js'
import type { Credential, Presentation } from '../credential/format.js'
import type { HolderKeyInput } from '../credential/holder.js'
import type { PresentOptions } from '../credential/present.js'
import type { Request } from '../credential/request.js'
import type { KeyInput } from '../paillier/import.js'
import type { KeyPair } from '../paillier/private-key.js'
import type { Responded } from '../poll/respond.js'
import type { CheckedResponse } from '../poll/response.js'
import type { Answers, AnyPoll, PollInput, Questions, Version } from '../poll/types.js'
import type { CompactOptions, ContextOptions, VerifierOptions } from '../proofs/options.js'
import type { WitnessInput } from '../proofs/prove.js'
import type { CompactProof, Proof, Statement } from '../proofs/statement.js'
import type { ProofItem } from '../proofs/verify.js'
import type { TargetInput } from '../sums/target.js'
import type { Share } from '../trustees/committee.js'
import type { Part } from '../trustees/part-format.js'
import type { VectorOptions } from '../vectors/encrypt.js'
import type { EncryptedVector, VectorInput } from '../vectors/format.js'

/** The options of `createPool`. */
export interface PoolOptions {
  /** How many workers to start: by default, one for each core. With 0, all work is on the calling thread. */
  workers?: number
  /**
   * Where your site serves a copy of `zerok-wasm/pool-worker.js`, of this version. It is needed only under a
   * Content Security Policy that forbids workers from `blob:` URLs.
   */
  workerUrl?: string | { readonly href: string }
}

/** What every call of a pool takes, beside the options of the plain call. */
export interface CallOptions {
  /** An AbortSignal. It stops the work, and rejects the promise with its reason. The pool stays usable. */
  signal?: Signal
  /** Called as parts of the work are done, and last with `done` equal to `total`. If it throws, the call fails. */
  onProgress?: (done: number, total: number) => void
}

/**
 * The slow calls, off the calling thread. Each has the arguments, the result and the errors of the plain call of
 * its name. Leave the arguments unchanged until its promise settles.
 */
export interface Pool {
  /** How many workers run. It is 0 where none can start: the calls then take turns with the thread's other tasks. */
  readonly workers: number

  /** A certificate for each message, in order, as `zerok.proof` makes it. Progress counts messages. */
  certify(
    messages: readonly unknown[],
    privateKey: KeyInput,
    options?: ProofOptions & CallOptions,
  ): Promise<Certificate[]>

  /** Another name for `certify`. */
  proofs: Pool['certify']

  /** One verdict for each item. Bad input gives false, and work that could not be done rejects. */
  verifyBatch(
    items: readonly CheckItem[],
    publicKey: KeyInput,
    options?: VerifierOptions & CallOptions,
  ): Promise<boolean[]>

  /** Proves a statement about ciphertexts, in one worker. Call it many times at once to use them all. */
  prove(
    statement: Statement<string> | JsonText,
    secret: WitnessInput | readonly WitnessInput[] | KeyInput,
    publicKey: KeyInput,
    options?: ContextOptions & { compact?: false } & CallOptions,
  ): Promise<Proof>
  /** The same, with a range or a list as a compact proof. */
  prove(
    statement: Statement<string> | JsonText,
    secret: WitnessInput | readonly WitnessInput[] | KeyInput,
    publicKey: KeyInput,
    options: ContextOptions & CompactOptions & CallOptions,
  ): Promise<Proof | CompactProof>

  /** One verdict for each proof of a statement. Bad input gives false, and work that could not be done rejects. */
  verifyProofs(
    items: readonly ProofItem<string>[],
    publicKey: KeyInput,
    options?: VerifierOptions & CallOptions,
  ): Promise<boolean[]>

  /** Answers a verifier's request. The proofs are made in a worker, and the holder's key signs on this thread. */
  present(
    credential: Credential | JsonText,
    request: Request | JsonText,
    holderKeys: HolderKeyInput,
    options: PresentOptions & CallOptions,
  ): Promise<Presentation>

  /** Encrypts one person's answers to a poll, in one worker. To count, give the pool as the option `pool`. */
  respond<Qs extends Questions, V extends Version = 1>(
    poll: PollInput<Qs, V>,
    answers: NoInfer<Answers<Qs>>,
    code: string,
    options?: CallOptions,
  ): Promise<Responded<V>>

  /** Checks one response as it arrives, in one worker, or rejects. */
  checkResponse(poll: AnyPoll, response: unknown, options?: CallOptions): Promise<CheckedResponse>

  /** Encrypts many numbers into few ciphertexts. */
  encryptVector(
    values: ArrayLike<number | bigint>,
    publicKey: KeyInput,
    options: VectorOptions & CallOptions,
  ): Promise<EncryptedVector>

  /** Each value of a vector as its exact count of steps. */
  decryptVector(
    vector: VectorInput,
    privateKey: KeyInput,
    options: { bigint: true } & CallOptions,
  ): Promise<bigint[]>
  /** The numbers in a vector. */
  decryptVector(
    vector: VectorInput,
    privateKey: KeyInput,
    options?: { bigint?: false } & CallOptions,
  ): Promise<number[]>

  /** One trustee's part of a decryption. Give one only for a sum that you have recomputed from checked inputs. */
  decryptPart(target: TargetInput, share: Share | JsonText, options?: CallOptions): Promise<Part>

  /** A new key pair, of 3072 bits by default. Progress counts its two primes. */
  generateRandomKeys(bits?: number, options?: CallOptions): Promise<KeyPair>
  /** The same, with paillier-bigint's `simpleVariant`, which allows `getRandomFactor`. */
  generateRandomKeys(
    bits: number | undefined,
    simpleVariant: boolean | undefined,
    options?: CallOptions,
  ): Promise<KeyPair>

  /** Refuses new calls, waits for those under way, and ends the workers, along with their copies of any key. */
  close(): Promise<void>
}
