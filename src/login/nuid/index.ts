export type { Challenge, Credential, Proof, Verifiable } from './format.js'
export { type AuthHandlerOptions, createAuthHandler } from './handler.js'
export type { Store } from './store.js'
export {
  credentialFromVerifiable,
  defaultChallengeFromCredential,
  isVerified,
  proofFromSecretAndChallenge,
  verifiableFromProofAndChallenge,
  verifiableFromSecret,
} from './zk.js'
