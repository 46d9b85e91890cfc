// The entry point `zerok-wasm/srp`.
export type { JsonText } from '../arguments/json.js'
export { type ErrorCode, ZerokError } from '../errors.js'
export { Client, generateVerifier } from '../login/srp/client.js'
export type {
  Challenge,
  ChallengeResponse,
  Confirmation,
  ExchangeRequest,
  VerifierRecord,
} from '../login/srp/messages.js'
export type { Options } from '../login/srp/options.js'
export { verifyModulus } from '../login/srp/proton-modulus.js'
export { mailboxPassword } from '../login/srp/proton-password.js'
export { Server } from '../login/srp/server.js'
