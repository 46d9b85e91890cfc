// The entry point `zerok-wasm`: certificates.
export type { JsonText } from '../arguments/json.js'
export type { Signal } from '../arguments/progress.js'
export type { Explanation } from '../arguments/verdicts.js'
export { type Claim, type ClaimOptions, proveClaim, verifyClaim } from '../certificate/claims.js'
export {
  type BatchItem,
  type CheckItem,
  type ClaimItem,
  explain,
  verifyBatch,
} from '../certificate/explain.js'
export type { Certificate } from '../certificate/format.js'
export type { Decrypted } from '../certificate/issuer.js'
export { verifyLegacy } from '../certificate/legacy.js'
export { type VerifyOptions, verify, verifySecret } from '../certificate/verify.js'
export { type ProofOptions, Zerok, Zerok as default, type ZerokOptions } from '../certificate/zerok.js'
export { type ErrorCode, ZerokError } from '../errors.js'
export { type BackendName, backend, type KernelName, kernel, setBackend } from '../math/backend.js'
export { modPow } from '../math/modulus.js'
export type { Canonical, Kind } from '../message/canonical.js'
export { canonicalize } from '../message/digest.js'
export type { ByteSource } from '../message/sources.js'
export type { StreamDigest } from '../message/stand-in.js'
export { type DigestStreamOptions, digestStream } from '../message/stream.js'
export { importPrivateKey, importPublicKey, type KeyInput } from '../paillier/import.js'
export type { KeyPair, PrivateKey, PrivateKeyJson } from '../paillier/private-key.js'
export type { CiphertextInput, IntegerInput, PublicKey, PublicKeyJson } from '../paillier/public-key.js'
export type { Witness } from '../paillier/witness.js'
export type { CompactOptions, ContextOptions, VerifierOptions } from '../proofs/options.js'
export type { CompactProof, Proof, Statement } from '../proofs/statement.js'
export type { ProofItem } from '../proofs/verify.js'
