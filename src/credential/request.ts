// What a verifier asks for. Holder and verifier read it with this one code, and neither takes it from the other's proof.
import { asText, parseJsonText } from '../arguments/json.js'
import { type Options, readStrictOptions } from '../arguments/options.js'
import { pastLimit, readFlag, readList, readRecord, readText } from '../arguments/values.js'
import { unexpected, ZerokError } from '../errors.js'
import { isPlain } from '../message/builtins.js'
import { digestOf } from '../message/digest.js'
import { type Condition, type FieldClaim, readClaim } from './claims.js'
import {
  inField,
  LONGEST_NAME,
  LONGEST_REQUEST,
  labelOf,
  MOST_FIELDS,
  MOST_MEMBERS,
  readFieldName,
  readLabel,
} from './limits.js'
import { warnOfContent } from './warnings.js'

/** What a verifier wants to learn. It survives `JSON.stringify`. */
export interface Request {
  /** The type that the credential was issued with. */
  type: string
  /** The fields whose values the verifier gets. */
  reveal?: readonly string[]
  /** Fields to reveal if the holder has them and agrees. That one is absent proves nothing. */
  optional?: readonly string[]
  /** Facts about other fields, by name. The verifier learns that they hold, and not the values. */
  claims?: Readonly<Record<string, FieldClaim>>
  /** Why the verifier asks, as text for the holder's screen. Nothing signs or checks it. */
  purpose?: string
  /** Asks for the short proof of each `oneOf`. */
  compact?: boolean
}

/** Ties a presentation to one verifier and one occasion. */
export interface Occasion {
  /** The verifier's origin. A holder takes it from the address that it is talking to, never from a message. */
  audience: string
  /** Random text that the verifier makes, and accepts once. */
  nonce: string
}

/** A field to be revealed, or one with a condition. */
export interface Wanted {
  name: string
  optional: boolean
  condition?: Condition
}

export interface DecodedRequest {
  type: string
  purpose: string | undefined
  compact: boolean
  /** In the order of their names. */
  wanted: Wanted[]
}

const PROPERTIES = ['type', 'reveal', 'optional', 'claims', 'purpose', 'compact']
const CURE = 'In a claim, write a day of the calendar as text, such as 2008-01-01.'

export function readRequest(given: unknown): DecodedRequest {
  const request = readStrictOptions(readRecord(parseRequest(given), 'the request'), PROPERTIES, 'the request')
  return {
    type: readLabel(request.type, "the request's type"),
    purpose:
      request.purpose === undefined
        ? undefined
        : readText(request.purpose, 'purpose', { most: LONGEST_NAME }),
    compact: readFlag(request.compact, 'compact'),
    wanted: readWanted(request),
  }
}

/** A list of names that may be left out. Present but undefined is a failed look-up, which must not drop a check. */
export function readNames(options: Options, name: string): string[] {
  return name in options ? readList(options[name], name, { most: MOST_FIELDS }).map(readFieldName) : []
}

function readWanted(request: Options): Wanted[] {
  const [revealed, optional] = [readNames(request, 'reveal'), readNames(request, 'optional')]
  const claims = 'claims' in request ? readRecord(request.claims, 'claims') : {}
  if (!isPlain(claims)) throw unexpected('claims', 'a plain object, with a claim under each name', claims)
  const claimed = Object.keys(claims)
  if (revealed.length + optional.length + claimed.length > MOST_FIELDS)
    throw pastLimit('the request', `${MOST_FIELDS} fields`)
  const names = [...revealed, ...optional, ...claimed.map(readFieldName)].sort()
  const repeated = names.find((name, i) => name === names[i - 1])
  if (repeated !== undefined)
    throw new ZerokError('INVALID_ARGUMENT', `the request names ${labelOf(repeated)} twice`)

  let members = 0
  return names.map((name): Wanted => {
    if (!claimed.includes(name)) return { name, optional: optional.includes(name) }
    const condition = inField(name, () => readClaim(claims[name]))
    members += condition.values.length
    if (members > MOST_MEMBERS) throw pastLimit('the request', `${MOST_MEMBERS} members and bounds`)
    warnOfContent(name, condition.claim, CURE)
    return { name, optional: false, condition }
  })
}

/** JSON.parse keeps the last of two equal keys, and would drop the first one's claim. */
function parseRequest(given: unknown): unknown {
  const text = asText(given, 'the request', LONGEST_REQUEST, 'INVALID_ARGUMENT')
  if (typeof text !== 'string') return given
  const request = parseJsonText(text, 'the request', LONGEST_REQUEST, 'INVALID_ARGUMENT')
  const colonsIn = (json: string): number => json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[^:"]+/g, '').length
  if (colonsIn(text) === colonsIn(JSON.stringify(request))) return request
  throw new ZerokError('INVALID_ARGUMENT', "the request's JSON has a name twice in one object")
}

/** X, the digest of { audience, nonce }. */
export function contextOf(options: Options): Uint8Array {
  const occasion = {
    audience: readLabel(options.audience, 'audience'),
    nonce: readLabel(options.nonce, 'nonce'),
  }
  return digestOf(occasion).bytes
}
