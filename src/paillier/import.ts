// Keys in every shape that they are held or stored in: ours and python-paillier's (base64url, with `kty`),
// and those of paillier-bigint and zerok (bigints, big-integer objects or decimal strings).
import { decodeBase64url } from '../encoding/base64.js'
import { bytesToInteger } from '../encoding/bytes.js'
import { isRecord, unexpected, ZerokError } from '../errors.js'
import { type Group, groupOf } from './group.js'
import { MOST_BITS } from './key-size.js'
import { checkedFactors, isPrivateKey, keyPairOf, PrivateKey } from './private-key.js'
import { PublicKey } from './public-key.js'

/** A key object, its parsed JSON or its JSON text. */
export type KeyInput = object | string

type Fields = Record<string, unknown>

const LONGEST_TEXT = 65536
/** g mod n² at the largest key, in decimal. */
const LONGEST_INTEGER = 4933

/** Given a private key or a key pair, it takes the public part. */
export function importPublicKey(key: KeyInput): PublicKey {
  const outer = fieldsOf(key)
  const fields = fieldsOf(outer.pub ?? outer.publicKey ?? outer)
  const n = integerField(fields, 'n')
  if (n >> BigInt(MOST_BITS) > 0n) throw tooLarge('n')
  if (fields instanceof PublicKey) return fields
  if (fields.kty === undefined) {
    return new PublicKey(n, fields.g === undefined ? undefined : integerField(fields, 'g'))
  }
  if (fields.kty === 'DAJ' && fields.alg === 'PAI-G') return new PublicKey(n, integerField(fields, 'g'))
  if (fields.kty === 'DAJ' && fields.alg === 'PAI-GN1' && fields.g === undefined) return new PublicKey(n)
  throw new ZerokError('INVALID_KEY', 'a key must have kty "DAJ", and alg "PAI-GN1" with no g or "PAI-G"')
}

/** Given a key pair, it takes the private part. */
export function importPrivateKey(key: KeyInput): PrivateKey {
  const outer = fieldsOf(key)
  const fields = fieldsOf('privateKey' in outer ? outer.privateKey : outer)
  const hasPublicPart = [fields.pub, fields.publicKey, fields.n].some((part) => part !== undefined)
  const publicKey = importPublicKey(hasPublicPart ? fields : outer)
  if (isPrivateKey(fields)) return fields
  const [p, q] = fields._p === undefined && fields._q === undefined ? ['p', 'q'] : ['_p', '_q']
  const hasPrimes = fields[p] !== undefined || fields[q] !== undefined
  const primes = hasPrimes ? [integerField(fields, p), integerField(fields, q)] : []
  if (fields.lambda !== undefined && !(hasPrimes && fields.mu === undefined)) {
    const [lambda, mu] = [integerField(fields, 'lambda'), integerField(fields, 'mu')]
    return new PrivateKey(lambda, mu, publicKey, primes[0], primes[1])
  }
  if (!hasPrimes)
    throw new ZerokError('INVALID_KEY', 'expected a private key, got a public key: it has no p and q')
  return keyPairOf(checkedFactors(primes[0], primes[1], publicKey.n), publicKey.g).privateKey
}

/** The group of a key that a verifier is given, which must have at least `leastBits`. */
export function importGroup(key: unknown, leastBits: number): Group {
  const group = groupOf(importPublicKey(key as KeyInput).n)
  if (group.bits < leastBits) {
    const reason = `the key is weak: expected ${leastBits} bits or more, got ${group.bits}`
    throw new ZerokError('WEAK_KEY', `${reason} (allowWeakKey would accept it)`)
  }
  return group
}

function fieldsOf(key: unknown): Fields {
  let fields = key
  if (typeof key === 'string') {
    if (key.length > LONGEST_TEXT) throw tooLarge('the text')
    try {
      fields = JSON.parse(key.trim())
    } catch {
      // The parser's own message quotes the text.
    }
  }
  if (isRecord(fields)) return fields
  throw unexpected('a key', 'a key object or its JSON', key, 'INVALID_KEY')
}

function integerField(fields: Fields, name: string): bigint {
  const field = fields[name]
  if (typeof field === 'string' && field.length > LONGEST_INTEGER) throw tooLarge(name)
  if (fields.kty !== undefined) {
    const bytes = decodeBase64url(field)
    if (bytes) return bytesToInteger(bytes)
    throw unexpected(`the key's ${name}`, 'base64url without padding', field, 'INVALID_KEY')
  }
  // big-integer, which zerok uses, wraps a bigint.
  const value = isRecord(field) ? field.value : field
  if (typeof value === 'bigint') return value
  if (Number.isSafeInteger(value)) return BigInt(value as number)
  if (typeof field === 'string' && /^\d+$/.test(field)) return BigInt(field)
  const expected = `a bigint or a decimal string${typeof field === 'number' ? ' (a number this large has lost digits)' : ''}`
  throw unexpected(`the key's ${name}`, expected, field, 'INVALID_KEY')
}

function tooLarge(part: string): ZerokError {
  return new ZerokError('LIMIT_EXCEEDED', `${part} is too long for a key of at most ${MOST_BITS} bits`)
}
