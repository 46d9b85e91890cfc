export { Client } from './client.js'
export type {
  Challenge,
  ChallengeResponse,
  Confirmation,
  ExchangeRequest,
  VerifierRecord,
} from './messages.js'
export type { Options } from './options.js'
export { verifyModulus } from './proton-modulus.js'
export { mailboxPassword } from './proton-password.js'
export { Server } from './server.js'
export { generateVerifier } from './verifier.js'
