// The entry point `zerok-wasm/attest`.
export { type ErrorCode, ZerokError } from '../errors.js'
export {
  Authenticator,
  Authenticator as default,
  type AuthenticatorOptions,
  type ServerLogin,
  type ServerLoginOptions,
  type VerifiedLogin,
} from '../login/attest/authenticator.js'
export type { ClientLogin, ClientLoginOptions } from '../login/attest/client-login.js'
export { type Curve, ed25519, type KeyPair, secp256k1 } from '../login/attest/curves.js'
export type { CurveOption } from '../login/attest/keys.js'
export type { LoginInfo } from '../login/attest/messages.js'
export type { Bytes } from '../login/attest/printable.js'
