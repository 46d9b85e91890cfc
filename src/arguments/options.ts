// Option objects. A slip in a name must never switch protection off.
import { ZerokError } from '../errors.js'
import { fold, isMisspelling, isPlainSlip } from './spelling.js'
import { describeObject, type Fields, readRecord, tagOf } from './values.js'

export type Options = Fields

/** The other names that are plainly meant for a protective option. Misspellings need no listing. */
export interface Guard {
  /** Refused where the option itself is missing. */
  synonyms?: readonly string[]
  /** What belongs inside the option. Beside it they would still be ignored, so they are always refused. */
  parts?: readonly string[]
}

/** A call's protective options, by name. */
export type Guards = Readonly<Record<string, Guard>>

/**
 * For the calls that have always ignored unknown names. They still do, unless the name is meant for one of
 * `guards`.
 */
export function readOptions(options: unknown = {}, guards: Guards = {}): Options {
  const given = readObject(options, 'the options')
  for (const name in given) {
    if (Object.hasOwn(guards, name)) continue
    // The very option, in another case or with separators, comes before one that is merely near.
    const exact = Object.entries(guards).filter(([option]) => fold(option) === fold(name))
    for (const [option, guard] of exact.length > 0 ? exact : Object.entries(guards)) {
      const isLost = option in given ? isAmong(name, guard.parts) : isMeantFor(name, option, guard)
      if (isLost) throw unknownName(name, 'the options', hintFor(name, option))
    }
  }
  return given
}

/** For a call where these options, under any name, would do nothing. `place` is where they belong. */
export function refuseOptions(given: Options, guards: Guards, place: string): void {
  for (const name in given) {
    const [meant] = Object.entries(guards).find(([option, guard]) => isMeantFor(name, option, guard)) ?? []
    if (meant) throw unknownName(name, 'the options', hintFor(name, meant, `give ${meant} to ${place}`))
  }
}

/** Columns that a row of the caller's data may well have, whatever they resemble. */
const ORDINARY = ['content', 'contest', 'domain', 'purpose', 'scope', 'session', 'sessionId']

/** An item of a batch. It may be a row of the caller's, and `shared` stands in for the options that it lacks. */
export function readItem(item: unknown, guards: Guards, shared: Options): Options {
  const given = readObject(item, 'an item')
  for (const [option, guard] of Object.entries(guards)) {
    if (option in given) continue
    for (const name in given) {
      if (Object.hasOwn(guards, name)) continue
      const isLost = option in shared ? isMisspelling(name, option) : isMeantFor(name, option, guard)
      if (isLost && !isAmong(name, ORDINARY)) throw unknownName(name, 'an item', hintFor(name, option))
    }
  }
  return given
}

/** For every other call: any name but `names` is refused. `what` names the object in errors. */
export function readStrictOptions(
  options: unknown = {},
  names: readonly string[],
  what = 'the options',
): Options {
  const given = readObject(options, what)
  for (const name in given) {
    if (names.includes(name)) continue
    const near = names.filter((option) => isPlainSlip(name, option))
    // `mix` is as near to `min` as to `max`.
    const meant = near.length === 1 ? near[0] : near.find((option) => fold(option) === fold(name))
    throw unknownName(name, what, meant ? `did you mean ${meant}?` : `expected only ${names.join(', ')}`)
  }
  return given
}

/** The entries of a Map or the value of a promise are no properties, and would all be lost. */
function readObject(value: unknown, what: string): Options {
  const object = readRecord(value, what)
  if (/^(Map|Promise|URLSearchParams)$/.test(tagOf(object))) {
    throw new ZerokError('INVALID_ARGUMENT', `${what} must be a plain object, got ${describeObject(value)}`)
  }
  return object
}

function isAmong(name: string, names: readonly string[] = []): boolean {
  const folded = fold(name)
  return names.some((each) => fold(each) === folded)
}

function isMeantFor(name: string, option: string, { synonyms, parts }: Guard): boolean {
  const isListed = isAmong(name, synonyms) || isAmong(name, parts)
  return isListed || isMisspelling(name, option) || fold(name).includes(fold(option))
}

/** A name such as `notHidden` is refused too, and a bare hint would turn its meaning round. */
function hintFor(name: string, option: string, hint = `did you mean ${option}?`): string {
  const resembles = fold(name).includes(fold(option)) || isMisspelling(name, option)
  return resembles && !isPlainSlip(name, option) ? `${hint} (if you meant the opposite, leave it out)` : hint
}

/** A long name is left out: it may be a secret that was passed in the wrong place. */
function unknownName(name: string, what: string, hint: string): ZerokError {
  const shown = name.length > 32 ? '' : ` ${JSON.stringify(name)}`
  return new ZerokError('INVALID_ARGUMENT', `unknown name${shown} in ${what}: ${hint}`)
}
