import { unexpected, ZerokError } from '../../errors.js'
import { readText } from './inputs.js'
import { IGNORED, LEFT_TO_RIGHT, PROHIBITED, RIGHT_TO_LEFT, SPACES, UNASSIGNED } from './stringprep-tables.js'

export type Profile = 'rfc4013' | 'postgres'

const patterns = new Map<string, RegExp>()

/** Matches any one character of a table. */
function anyOf(table: string): RegExp {
  let pattern = patterns.get(table)
  if (!pattern) {
    pattern = new RegExp(`[${table.replace(/\w+/g, '\\u{$&}').replace(/\s/g, '')}]`, 'gu')
    patterns.set(table, pattern)
  }
  return pattern
}

const has = (text: string, table: string): boolean => text.search(anyOf(table)) >= 0

/** U+200B is in both tables, and becomes a space. */
const map = (text: string): string => text.replace(anyOf(SPACES), ' ').replace(anyOf(IGNORED), '')

/** RFC 3454 section 6: right-to-left text starts and ends that way, and has nothing left-to-right. */
function obeysBidiRule(text: string): boolean {
  if (!has(text, RIGHT_TO_LEFT)) return true
  return has(text[0], RIGHT_TO_LEFT) && has(text.slice(-1), RIGHT_TO_LEFT) && !has(text, LEFT_TO_RIGHT)
}

const isAllowed = (text: string): boolean => text !== '' && !has(text, PROHIBITED) && obeysBidiRule(text)

/** Unicode 3.2's NFKC, for text assigned in it: only these five mappings have been corrected since. */
function normalizeAsUnicode32(text: string): string {
  const corrected = ['\u{2f868}', '\u{2f874}', '\u{2f91f}', '\u{2f95f}', '\u{2f9bf}']
  const original = ['\u{2136a}', '\u5f33', '\u43ab', '\u7aae', '\u4d57']
  return Array.from(text, (character) => original[corrected.indexOf(character)] ?? character)
    .join('')
    .normalize('NFKC')
}

/** Undefined where the profile refuses the text. */
export function tryPrepare(text: string, profile: Profile): string | undefined {
  if (/^[ -~]*$/.test(text)) return text
  const mapped = map(text)
  const assigned = !has(mapped, UNASSIGNED)
  // PostgreSQL checks before it normalises, and keeps what fails. The RFC checks after, and refuses.
  if (profile === 'postgres') return assigned && isAllowed(mapped) ? mapped.normalize('NFKC') : text
  const normalized = normalizeAsUnicode32(mapped)
  return assigned && isAllowed(normalized) ? normalized : undefined
}

export function readProfile(profile: unknown = 'postgres'): Profile {
  if (profile === 'rfc4013' || profile === 'postgres') return profile
  throw unexpected('profile', "'rfc4013' or 'postgres'", profile)
}

export function prepare(name: string, text: unknown, profile: Profile): string {
  const prepared = tryPrepare(readText(name, text), profile)
  if (prepared !== undefined) return prepared
  throw new ZerokError(
    'INVALID_ARGUMENT',
    `${name} breaks RFC 4013: it has a prohibited character or one newer than Unicode 3.2 (most emoji), ` +
      "mixes writing directions, or maps to nothing. The profile 'postgres' accepts it",
  )
}

/** Gives one spelling to texts that a user cannot tell apart. The default profile is 'postgres'. */
export function saslprep(text: string, profile?: Profile): string {
  return prepare('text', text, readProfile(profile))
}
