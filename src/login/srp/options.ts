import { decodeBase64 } from '../../encoding/base64.js'
import { type ErrorCode, isRecord, unexpected, ZerokError } from '../../errors.js'
import { bitLength } from '../../math/integers.js'
import type { Modulus } from '../../math/modulus.js'
import { randomBits } from '../../math/random.js'
import { DIALECTS, type Dialect, type Terms, VARIANTS } from './dialects.js'
import { type Group, MAX_BITS, rfcPrime } from './group.js'
import type { HashOption } from './hashes.js'
import { PROTON_BYTES, verifyModulus } from './proton-modulus.js'
import { readHashVersion } from './proton-password.js'
import { isHex, littleEndian } from './wire.js'

export type DialectName = 'rfc5054' | 'sirp' | 'jsrp' | 'meteor' | 'proton'

/** Give `generateVerifier`, `Client` and `Server` the same options: each takes the ones it needs. */
export interface Options {
  /** `'rfc5054'` by default. */
  dialect?: DialectName
  /** For `'rfc5054'`: follow this library where it departs from our reading of the RFCs. */
  variant?: 'secure-remote-password' | 'fast-srp-hap' | 'fast-srp-hap-short'
  /** Hashed with the password; random by default. A client that has one ignores the challenge's. */
  identity?: string
  /** For a new record: as the dialect sends it, or bytes. Random by default. */
  salt?: string | Uint8Array
  /** The size in bits of an RFC 5054 group: 1024, 1536, 2048, 3072, 4096, 6144 or 8192. */
  group?: number
  hash?: HashOption
  /** A safe prime, in hex. For Proton also its base64, bare or signed. */
  N?: string | bigint
  g?: string | number | bigint
  /** Derived from N, g and the hash by default. */
  k?: string | number | bigint
  /** For tests only: the client's secret exponent, in hex. */
  a?: string | bigint
  /** For tests only: the server's secret exponent, in hex. */
  b?: string | bigint
  /** Proton's hash version, 0 to 4; 4 by default. */
  version?: number
  /** Allows Proton's versions 0 to 2: `true` hashes as its web client does, `'go-srp'` as that library does. */
  legacy?: boolean | 'go-srp'
}

/** Options, checked and with their defaults. */
export interface Suite extends Terms {
  name: DialectName
  dialect: Dialect
  modulus: Modulus
  k: bigint
}

/** A secret, with the public bound value < 2^bits. */
export interface Exponent {
  value: bigint
  bits: number
}

export function readSuite(options: Options): Suite {
  if (!isRecord(options as unknown)) throw unexpected('options', 'an object', options)
  const { dialect: name = 'rfc5054', variant } = options
  let dialect = choose('dialect', DIALECTS, name)
  if (variant !== undefined) {
    if (name !== 'rfc5054')
      throw new ZerokError('INVALID_ARGUMENT', `variant is for rfc5054, got it with ${name}`)
    dialect = choose('variant', VARIANTS, variant)
  }
  const { wire } = dialect
  const { modulus, bits, g } = readGroup(dialect, options)
  const N = modulus.value
  const defaultG = options.N === undefined ? g : (dialect.g ?? g)
  const terms: Terms = {
    N,
    g: inRange('g', readInteger('g', options.g ?? defaultG, dialect), 1n, N),
    H: dialect.hash(options.hash ?? dialect.defaultHash(bits)),
    pad: (value) => wire.fromNumber(value, Math.ceil(bits / 8)),
    min: (value) => wire.fromNumber(value),
    hashVersion: name === 'proton' ? readHashVersion(options.version, options.legacy) : readHashVersion(),
  }
  const k = readInteger('k', options.k ?? wire.toNumber(dialect.k(terms)) % N, dialect)
  return { ...terms, name, dialect, modulus, k: inRange('k', k, 1n, N) }
}

/** a or b. A random one has twice as many bits as the group's strength, and always its top bit. */
export function readSecret({ N, dialect }: Suite, name: 'a' | 'b', fixed: unknown): Exponent {
  if (fixed === undefined) {
    const bits = bitLength(N) <= 3072 ? 256 : 400
    return { value: randomBits(bits) | (1n << BigInt(bits - 1)), bits }
  }
  const value = inRange(name, readInteger(name, fixed, dialect), dialect.secretFloor, N)
  return { value, bits: bitLength(value) }
}

function choose<T>(name: string, table: Record<string, T>, key: unknown): T {
  const entry = Object.entries(table).find(([candidate]) => candidate === key)
  if (!entry) throw unexpected(name, `one of ${Object.keys(table).join(', ')}`, key)
  return entry[1]
}

/** Requires floor < value < N - 1. With a floor of 1, that leaves out 0 and the elements of small order. */
export function inRange(
  name: string,
  value: bigint,
  floor: bigint,
  N: bigint,
  code: ErrorCode = 'INVALID_ARGUMENT',
): bigint {
  if (value > floor && value < N - 1n) return value
  const hint = code === 'MALFORMED' ? ': the two sides may differ in dialect or group' : ''
  throw new ZerokError(code, `${name} must lie strictly between ${floor} and N - 1, and does not${hint}`)
}

function readGroup(dialect: Dialect, { group, N }: Options): Group {
  const bits = typeof group === 'string' ? Number(group) : group
  if (N === undefined) {
    const prime = rfcPrime(bits ?? dialect.defaultBits)
    if (!prime) throw unexpected('group', '1024, 1536, 2048, 3072, 4096, 6144 or 8192', group)
    return dialect.group(prime)
  }
  const signed = dialect.wire === littleEndian && typeof N === 'string' && N.includes('-----')
  const prime = readInteger('N', signed ? verifyModulus(N) : N, dialect)
  if (bits !== undefined && bits !== bitLength(prime)) {
    throw new ZerokError('INVALID_ARGUMENT', `group must be left out or match N's ${bitLength(prime)} bits`)
  }
  return dialect.group(prime)
}

/** Hex may hold white space, as RFCs print it. Proton's base64 ends in `==`, so it is never taken for hex. */
function readInteger(name: string, value: unknown, { wire }: Dialect): bigint {
  if ((typeof value === 'bigint' || Number.isSafeInteger(value)) && (value as number) >= 0) {
    return BigInt(value as number)
  }
  if (typeof value === 'string' && value.length <= MAX_BITS) {
    const bytes = wire === littleEndian && decodeBase64(value, PROTON_BYTES)
    if (bytes) return wire.toNumber(bytes)
    const digits = value.replace(/\s/g, '')
    if (isHex(digits)) return BigInt(`0x${digits}`)
  }
  throw unexpected(
    name,
    `a whole number, in hex${wire === littleEndian ? ' or 256 bytes of base64' : ''}`,
    value,
  )
}
