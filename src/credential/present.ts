// The holder's side: read the credential and the request, prove the claims, and sign.
import type { JsonText } from '../arguments/json.js'
import { type Options, readStrictOptions } from '../arguments/options.js'
import { encodeCertificate } from '../certificate/format.js'
import { encodeBase64url } from '../encoding/base64.js'
import { ZerokError } from '../errors.js'
import type { Group } from '../paillier/group.js'
import { finish } from '../turns.js'
import { type Answer, answerTo } from './answer.js'
import { requireType } from './decode.js'
import {
  type Credential,
  headerOf,
  memberLeafOf,
  type Presentation,
  type Signed,
  signedPartOf,
} from './format.js'
import { type HolderKeyInput, requireWebCrypto } from './holder.js'
import { aboutField, labelOf } from './limits.js'
import { type ProofsInput, type Proved, proveFields } from './proofs.js'
import { type DecodedCredential, decodeCredential } from './read.js'
import { contextOf, type Occasion, type Request, readNames, readRequest, type Wanted } from './request.js'
import { signerFor } from './signer.js'

export interface PresentOptions extends Occasion {
  /** Those of the request's `optional` fields that the holder declines to reveal. */
  withhold?: readonly string[]
}

export const PRESENT_OPTIONS: readonly string[] = ['audience', 'nonce', 'withhold']

/**
 * Answers a verifier's request: reveals the fields that it names, proves its claims, and shows no other
 * value. Rejects if a claim is false. Show the user its `preview` first, since each answer gives something
 * away, and so does a refusal. Never pass an error on to the verifier.
 */
export async function present(
  credential: Credential | JsonText,
  request: Request | JsonText,
  holderKeys: HolderKeyInput,
  options: PresentOptions,
): Promise<Presentation> {
  const given = readStrictOptions(options, PRESENT_OPTIONS)
  const { input, sign } = await beginPresentation(credential, request, holderKeys, given)
  return sign(finish(proveFields(input)))
}

/** A presentation that lacks its proofs, which `proveFields` makes from `input`, on any thread. */
export interface Unproved {
  input: ProofsInput
  sign(proved: readonly Proved[]): Promise<Presentation>
}

/** Every refusal of the request comes here, before the first proof. The caller has checked the options' names. */
export async function beginPresentation(
  credential: unknown,
  request: unknown,
  holderKeys: unknown,
  options: Options,
): Promise<Unproved> {
  const context = contextOf(options)
  const { type, compact, wanted } = readRequest(request)
  requireWebCrypto()
  const decoded = decodeCredential(credential)
  const { group, header, check } = decoded
  requireType(header, type)
  const answers = answersTo(wanted, readNames(options, 'withhold'), decoded)
  const signWithKey = await signerFor(holderKeys, header.holder)

  const root = header.root.bytes
  const statements = answers.flatMap(({ statement }) => statement ?? [])
  return {
    input: { n: group.n, context, root, compact, statements },
    async sign(proved) {
      const proofs = new Map(statements.map(({ name }, i) => [name, proved[i]]))
      const shown = answers.map((answer) => show(group, answer, proofs.get(answer.field.name)))
      const signature = await signWithKey(signedPartOf({ group, context, root }, shown))
      return {
        v: 1,
        header: headerOf(header, encodeCertificate(group, check.certificate)),
        fields: shown.map(({ json }) => json),
        signature: encodeBase64url(signature),
      }
    },
  }
}

function answersTo(wanted: Wanted[], withheld: string[], credential: DecodedCredential): Answer[] {
  // A misspelt name would otherwise let the field through.
  const stray = withheld.find((name) => !wanted.some((each) => each.optional && each.name === name))
  if (stray !== undefined) throw cannotWithhold(stray, 'the request does not have it as optional')

  const asked = wanted.filter(({ name }) => !withheld.includes(name))
  const answers = asked.flatMap((each) => {
    const answer = answerTo(each, credential)
    if (!(answer instanceof ZerokError)) return [answer]
    if (each.optional) return []
    throw aboutField(each.name, answer.code, answer.message)
  })
  for (const name of withheld) {
    const whole = asked.find((each) => !each.condition && name.startsWith(`${each.name}.`))
    if (whole && credential.field(name)?.isPart)
      throw cannotWithhold(name, `${labelOf(whole.name)} would reveal it`)
  }
  return answers
}

function cannotWithhold(name: string, reason: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', `${labelOf(name)} cannot be withheld: ${reason}`)
}

function show(
  group: Group,
  { field, member }: Answer,
  proved?: Proved,
): Signed & { json: Presentation['fields'][number] } {
  const { name } = field
  if (member)
    return { name, memberLeaf: memberLeafOf(name, member.valueHash), json: { name, ...member.json } }
  if (!proved) return { name, json: { name, ...field.json, cipherHash: encodeBase64url(field.cipherHash) } }
  const [valueHash, cipher] = [field.valueHash, group.wide(field.cipher)].map(encodeBase64url)
  return { name, challenge: proved.challenge, json: { name, valueHash, cipher, proof: proved.proof } }
}
