// PostgreSQL's format: SCRAM-<hash>$<iterations>:<salt>$<StoredKey>:<ServerKey>

import { decodeBase64, encodeBase64 } from '../../encoding/base64.js'
import { isRecord, unexpected } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import { checkLength, MAX_LENGTH, readBytes, readCount } from './inputs.js'
import { deriveKeys, HASHES, type HashName, MAX_NATIVE_ITERATIONS, type StoredKey } from './keys.js'
import { type Profile, prepare, readProfile } from './saslprep.js'

export const DEFAULT_ITERATIONS = 4096
export const DEFAULT_SALT_LENGTH = 16

export interface StoredKeyOptions {
  /** Default: 16 random bytes. */
  salt?: Uint8Array
  /** Default: 4096. */
  iterations?: number
  /** Default: 'SHA-256', the only one that PostgreSQL knows. */
  hash?: HashName | `sha${1 | 256 | 512}`
  /** Default: 'postgres'. */
  profile?: Profile
}

function readHash(value: unknown = 'SHA-256'): HashName {
  const bits = typeof value === 'string' && /^sha-?(1|256|512)$/i.exec(value)?.[1]
  if (!bits) throw unexpected('hash', "'SHA-1', 'SHA-256' or 'SHA-512'", value)
  return `SHA-${bits}` as HashName
}

export function formatStoredKey({ hash, iterations, salt, storedKey, serverKey }: StoredKey): string {
  return `SCRAM-${hash}$${iterations}:${encodeBase64(salt)}$${encodeBase64(storedKey)}:${encodeBase64(serverKey)}`
}

/** What a server keeps in place of the password. */
export async function createStoredKey(password: string, options: StoredKeyOptions = {}): Promise<string> {
  if (!isRecord(options)) throw unexpected('options', 'an object', options)
  const { salt = randomBytes(DEFAULT_SALT_LENGTH), iterations = DEFAULT_ITERATIONS } = options
  const derivation = {
    hash: readHash(options.hash),
    iterations: readCount('iterations', iterations, MAX_NATIVE_ITERATIONS),
    salt: readBytes('salt', salt, 1),
  }
  const keys = await deriveKeys(prepare('password', password, readProfile(options.profile)), derivation)
  return formatStoredKey({ ...derivation, ...keys })
}

export function parseStoredKey(text: string): StoredKey {
  const invalid = () =>
    unexpected(
      'a stored key',
      'SCRAM-<hash>$<iterations>:<salt>$<StoredKey>:<ServerKey>',
      text,
      'INVALID_KEY',
    )
  if (typeof text !== 'string') throw invalid()
  checkLength('a stored key', text, 2 * MAX_LENGTH)
  const fields = /^SCRAM-(SHA-(?:1|256|512))\$([1-9]\d*):([^$]+)\$([^:]+):(.+)$/.exec(text)
  if (!fields) throw invalid()
  const hash = fields[1] as HashName
  const iterations = Number(fields[2])
  const salt = decodeBase64(fields[3])
  const storedKey = decodeBase64(fields[4], HASHES[hash].outputLen)
  const serverKey = decodeBase64(fields[5], HASHES[hash].outputLen)
  if (iterations > MAX_NATIVE_ITERATIONS || !salt || !storedKey || !serverKey) throw invalid()
  return { hash, iterations, salt, storedKey, serverKey }
}
