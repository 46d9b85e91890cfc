// The respondent's calls.
import { encodeBase64url } from '../encoding/base64.js'
import { equalBytes } from '../encoding/bytes.js'
import { hexToBytes } from '../encoding/hex.js'
import { randomBytes } from '../math/random.js'
import { repeatingSource } from '../paillier/generate.js'
import { elementBytes } from '../proofs/commitment-group.js'
import { encodeCipher } from '../trustees/documents.js'
import { finish, type Steps } from '../turns.js'
import { readAnswers } from './answers.js'
import type { Secrets, Terms } from './ballot.js'
import { invalidCode, SECRET_BYTES, secretOf, signerOf } from './codes.js'
import { ballotOf, type CheckedPoll, loadPoll } from './document.js'
import { bitsOf } from './question-circuit.js'
import { type PollResponse, receiptOf } from './response.js'
import { entryOfSigner } from './roster.js'
import type { Answers, AnyPoll, PollInput, Questions, Version } from './types.js'

/** What a respondent sends, and what they keep. */
export interface Responded<V extends Version = 1> {
  response: PollResponse<V>
  /** It is among the count's receipts exactly if this response counts. */
  receipt: string
}

/** Whom a code stands for. Both are null in a poll for anyone, and `group` is in a poll without groups. */
export interface CheckedCode {
  respondent: string | null
  group: string | null
}

/** Encrypts one person's answers. It throws if one is not allowed, or if the code is not for this poll. */
export function respond<Qs extends Questions, V extends Version = 1>(
  poll: PollInput<Qs, V>,
  answers: NoInfer<Answers<Qs>>,
  code: string,
): Responded<V> {
  return finish(makeResponse(prepareResponse(poll, answers, code))) as Responded<V>
}

/** Throws as `respond` would for this code, so that a page can tell before anything is typed. */
export function checkCode(poll: AnyPoll, code: string): CheckedCode {
  const { respondent, group } = readCode(loadPoll(poll), code)
  return { respondent, group }
}

function readCode({ id, roster, ballot }: CheckedPoll, code: unknown): CheckedCode & { signer?: bigint } {
  const secret = secretOf(code, hexToBytes(ballot.terms.digest))
  if (secret.length !== (roster.isForAnyone ? 0 : SECRET_BYTES)) {
    throw invalidCode(`this poll's codes have ${roster.isForAnyone ? 26 : 52} characters`)
  }
  if (roster.isForAnyone) return { respondent: null, group: null }
  const signer = signerOf(id, secret)
  const respondent = entryOfSigner(signer)
  return { respondent, group: roster.nameOf(roster.groupOf(respondent, 'the code')), signer }
}

/** Checked answers and a signer's x, both secret. */
export interface Draft extends Secrets {
  terms: Terms
}

/** All of `respond` that can fail on its input. */
export function prepareResponse(poll: unknown, answers: unknown, code: unknown): Draft {
  const checked = loadPoll(poll)
  const { signer } = readCode(checked, code)
  const { terms } = checked.ballot
  const bits = readAnswers(terms.questions, answers).flatMap((marks, i) => bitsOf(terms.questions[i], marks))
  return { terms, bits, signer: signer ?? signerOf(checked.id, freshSecret()) }
}

/** With no code, this alone hides the answers: whoever could guess it could try each answer. */
function freshSecret(): Uint8Array {
  const secret = randomBytes(32)
  if (equalBytes(secret, randomBytes(32))) throw repeatingSource()
  return secret
}

export function* makeResponse({ terms, ...secrets }: Draft): Steps<Responded<Version>> {
  const ballot = ballotOf(terms)
  const signed = yield* ballot.sign(secrets)
  const response = {
    v: terms.v,
    poll: terms.digest,
    key: encodeBase64url(elementBytes(signed.signerKey)),
    ciphers: signed.ciphers.map((cipher, c) => encodeCipher(ballot.groups[c], cipher)),
    proof: signed.proof as PollResponse<Version>['proof'],
  }
  return { response, receipt: receiptOf(ballot.read(signed)) }
}
