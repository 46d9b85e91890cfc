import { isRecord, unexpected, ZerokError } from '../../errors.js'
import { readBytes } from '../scram/inputs.js'
import type { HashName } from '../scram/keys.js'
import { type ChannelBinding, isNonce } from '../scram/messages.js'
import { type Profile, readProfile } from '../scram/saslprep.js'
import type { Mechanism } from './mechanism.js'

export type MechanismName = `SCRAM-${HashName}${'' | '-PLUS'}` | 'PLAIN'

/** Any binding outranks any hash: it stops a man in the middle, and no attack on HMAC-SHA-1 is known. */
export const SCRAM_BY_STRENGTH: readonly MechanismName[] = [
  'SCRAM-SHA-512-PLUS',
  'SCRAM-SHA-256-PLUS',
  'SCRAM-SHA-1-PLUS',
  'SCRAM-SHA-512',
  'SCRAM-SHA-256',
  'SCRAM-SHA-1',
]

export interface CommonOptions {
  /** Those allowed. Built-in ones rank by strength whatever their order; your own keep their places. */
  mechanisms?: readonly (MechanismName | Mechanism)[]
  /** Without it, the PLUS mechanisms are left out. */
  channelBinding?: ChannelBinding
  /** How passwords are prepared. Default: 'postgres'. */
  profile?: Profile
  /** This side's part of the SCRAM nonce. For tests only: a fixed one lets a login be replayed. */
  nonce?: string
}

interface Settings {
  /** Best first. */
  choices: (MechanismName | Mechanism)[]
  /** Present only if one of the choices binds. */
  binding: ChannelBinding | undefined
  profile: Profile
  nonce: string | undefined
}

export const isPlus = (choice: unknown): boolean => typeof choice === 'string' && choice.endsWith('-PLUS')

export const hashOf = (name: string): HashName | undefined =>
  /SHA-\d+/.exec(name)?.[0] as HashName | undefined

export function readFunction<T>(name: string, value: T): T {
  if (typeof value !== 'function') throw unexpected(name, 'a function', value)
  return value
}

/** Names are those of RFC 4422 section 3.1. */
function isMechanism(value: unknown): boolean {
  if (!isRecord(value) || typeof value.start !== 'function') return false
  return typeof value.name === 'string' && /^[A-Z0-9_-]{1,20}$/.test(value.name)
}

function rank(list: readonly (MechanismName | Mechanism)[]): Settings['choices'] {
  if (!Array.isArray(list)) throw unexpected('mechanisms', 'an array', list)
  const builtIn = [...SCRAM_BY_STRENGTH, 'PLAIN' as const]
  const strongestFirst = builtIn.filter((name) => list.includes(name))
  return [...new Set(list)].map((choice) => {
    if (builtIn.includes(choice)) return strongestFirst.shift()
    if (isMechanism(choice)) return choice
    throw unexpected(
      'each mechanism',
      `one of ${builtIn.join(', ')}, or { name, start } with a SASL name`,
      choice,
    )
  })
}

function readBinding(binding: unknown): ChannelBinding {
  if (!isRecord(binding)) throw unexpected('channelBinding', '{ type, data }', binding)
  const { type, data } = binding
  if (typeof type !== 'string' || !/^[A-Za-z0-9.-]+$/.test(type)) {
    throw unexpected('channelBinding.type', "a name such as 'tls-exporter'", type)
  }
  return { type, data: readBytes('channelBinding.data', data, 1) }
}

export function readCommonOptions(options: CommonOptions, defaults: readonly MechanismName[]): Settings {
  if (!isRecord(options as unknown)) throw unexpected('options', 'an object', options)
  const { mechanisms = defaults, channelBinding, profile, nonce } = options
  if (nonce !== undefined && (typeof nonce !== 'string' || !isNonce(nonce))) {
    throw unexpected('nonce', 'printable ASCII without a comma', nonce)
  }
  const binding = channelBinding === undefined ? undefined : readBinding(channelBinding)
  const choices = rank(mechanisms).filter((choice) => binding || !isPlus(choice))
  if (choices.length === 0) {
    throw new ZerokError(
      'INVALID_ARGUMENT',
      'mechanisms has none that can be used: the PLUS ones need channelBinding',
    )
  }
  return {
    choices,
    binding: choices.some(isPlus) ? binding : undefined,
    profile: readProfile(profile),
    nonce,
  }
}
