// The entry point `zerok-wasm/poll`: a survey whose answers nobody can read, and whose result anyone can check.
export type { JsonText } from '../arguments/json.js'
export { type ErrorCode, ZerokError } from '../errors.js'
export type { ByteSource } from '../message/sources.js'
export type { AnswerError, Cause, Problem } from '../poll/answers.js'
export { type CountOptions, countResponses } from '../poll/count.js'
export { type Codes, createPoll, type Invite, type NewPoll, type PollOptions } from '../poll/create.js'
export type { Approval, PollPart } from '../poll/dealer/trustees.js'
export { type PollView, readPoll } from '../poll/document.js'
export { answersFromForm, type FormInput, type FormOptions, type FormValue } from '../poll/form.js'
export type { FromTrustees } from '../poll/from-trustees.js'
export type { Ledger } from '../poll/ledger.js'
export { openPoll, type PollResult } from '../poll/open.js'
export { type CommitteeOptions, type CommitteeV2, createCommittee } from '../poll/own-keys/committee.js'
export {
  checkTrusteeKey,
  generateTrusteeKeys,
  type TrusteeIdentity,
  type TrusteeKeys,
  type TrusteeOptions,
  type TrusteePrivateKey,
  type TrusteePublicKey,
  trusteePublicKey,
} from '../poll/own-keys/keys.js'
export type { PartsError, PollPartV2 } from '../poll/own-keys/parts.js'
export type { ApprovalV2 } from '../poll/own-keys/trustees.js'
export { type ApprovalRule, approvalsFor, type CommitteeSize } from '../poll/quorum.js'
export { type CheckedCode, checkCode, type Responded, respond } from '../poll/respond.js'
export {
  type CheckedResponse,
  checkResponse,
  type PollResponse,
  respondentOf,
  type Sender,
} from '../poll/response.js'
export { type FileBytes, type ResponsesFile, readResponses } from '../poll/responses-file.js'
export type { Responses } from '../poll/source.js'
export type { Count, CountedResponse } from '../poll/tally.js'
export type { GroupResult } from '../poll/totals.js'
export {
  type ApproveOptions,
  approveCount,
  type DecryptOptions,
  decryptPoll,
  type MadeWith,
  type TrusteeSecret,
} from '../poll/trustee.js'
export type {
  Answers,
  AnyPoll,
  BooleanQuestion,
  BooleanResult,
  ChoiceQuestion,
  ChoiceResult,
  ChoicesQuestion,
  FullQuestion,
  GuardedResult,
  NumberQuestion,
  NumberResult,
  OptionResult,
  OverallTotals,
  Poll,
  PollInput,
  PollV2,
  Question,
  Questions,
  Totals,
  Version,
} from '../poll/types.js'
export type { Rejection } from '../trustees/check-part.js'
export type { Committee, Share } from '../trustees/committee.js'
export { generateThresholdKeys, type ThresholdKeys, type ThresholdOptions } from '../trustees/dealer.js'
export type { LongCallOptions, WorkerPool } from '../work/call.js'
