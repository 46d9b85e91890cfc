// The entry point `zerok-wasm/credential`: certify a record, reveal some fields, prove claims about the rest, revoke it.
export type { JsonText } from '../arguments/json.js'
export type { Certificate } from '../certificate/format.js'
export { type AcceptOptions, accept } from '../credential/accept.js'
export type { Bound, FieldClaim } from '../credential/claims.js'
export type { DateLike } from '../credential/dates.js'
export type { Credential, FieldProof, Header, Presentation, RevocationList } from '../credential/format.js'
export {
  exportHolderKey,
  generateHolderKeys,
  type HolderJwk,
  type HolderKey,
  type HolderKeyInput,
  type HolderKeys,
  type HolderSigner,
} from '../credential/holder.js'
export { type IssueOptions, issue } from '../credential/issue.js'
export { type IssuerKeys, keyId } from '../credential/issuer-keys.js'
export { type PresentOptions, present } from '../credential/present.js'
export { type FieldPreview, type Preview, preview } from '../credential/preview.js'
export { type CredentialContent, type Inspection, inspect, readCredential } from '../credential/read.js'
export type { Occasion, Request } from '../credential/request.js'
export {
  type CheckedRevocationList,
  createRevocationList,
  type RevocationInput,
  type RevocationOptions,
  readRevocationList,
} from '../credential/revocation.js'
export type { ScalarType, Schema } from '../credential/schema.js'
export { type ErrorCode, ZerokError } from '../errors.js'
export type { KeyInput } from '../paillier/import.js'
