// Diffie-Hellman as the noise-curve modules do it, in their shape.
import { ed25519 as edwards } from '@noble/curves/ed25519.js'
import { secp256k1 as koblitz } from '@noble/curves/secp256k1.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes, isBytes } from '../../encoding/bytes.js'
import { unexpected } from '../../errors.js'
import { randomBytes } from '../../math/random.js'

export interface KeyPair {
  publicKey: Uint8Array
  secretKey: Uint8Array
}

export interface Curve {
  readonly name: string
  readonly ALG: string
  readonly DHLEN: number
  readonly PKLEN: number
  readonly SKLEN: number
  /** A random pair, or the pair of a secret key or Ed25519 seed. */
  generateKeyPair(secret?: Uint8Array): KeyPair
  /** The shared secret. Refuses a public key that is not a point of prime order. */
  dh(publicKey: Uint8Array, local: KeyPair): Uint8Array
}

/** `decode` throws, or gives undefined, for bytes that are not a point of prime order. */
function readPoint<Point>(curve: Curve, key: unknown, decode: (key: Uint8Array) => Point | undefined): Point {
  try {
    const point = isBytes(key) && key.length === curve.PKLEN && decode(key)
    if (point) return point
  } catch {}
  const expected = `a ${curve.name} point of prime order, in ${curve.PKLEN} bytes`
  throw unexpected("the peer's public key", expected, key, 'INVALID_KEY')
}

function readSeed(secret: unknown): Uint8Array {
  if (isBytes(secret) && [32, 64].includes(secret.length)) return new Uint8Array(secret.subarray(0, 32))
  throw unexpected('an Ed25519 secret key', 'a Uint8Array of 32 or 64 bytes', secret, 'INVALID_KEY')
}

function readScalar(secret: unknown): Uint8Array {
  if (isBytes(secret) && koblitz.utils.isValidSecretKey(secret)) return new Uint8Array(secret)
  throw unexpected('a secp256k1 secret key', '32 bytes, from 1 to the order less 1', secret, 'INVALID_KEY')
}

/** The shared secret is the Edwards point a·P itself: not X25519, and not hashed. */
export const ed25519: Curve = {
  name: 'Ed25519',
  ALG: 'Ed25519',
  DHLEN: 32,
  PKLEN: 32,
  SKLEN: 64,
  generateKeyPair(secret = randomBytes(32)) {
    const seed = readSeed(secret)
    const publicKey = edwards.getPublicKey(seed)
    return { publicKey, secretKey: concatBytes(seed, publicKey) }
  },
  dh(publicKey, local) {
    const P = readPoint(ed25519, publicKey, (key) => {
      const point = edwards.Point.fromBytes(key)
      return !point.is0() && point.isTorsionFree() ? point : undefined
    })
    // The scalar comes reduced mod the group order, which gives the same product only at prime order.
    return P.multiply(edwards.utils.getExtendedPublicKey(readSeed(local?.secretKey)).scalar).toBytes()
  },
}

/** The shared secret is SHA-256 of the compressed a·P. The cofactor is 1, so any finite point will do. */
function secpCurve(
  PKLEN: number,
  encode: (secretKey: Uint8Array) => Uint8Array,
  toSec1: (publicKey: Uint8Array) => Uint8Array,
): Curve {
  const curve: Curve = {
    name: 'secp256k1',
    ALG: 'secp256k1',
    DHLEN: 32,
    PKLEN,
    SKLEN: 32,
    generateKeyPair(secret = randomBytes(32)) {
      const secretKey = readScalar(secret)
      return { publicKey: encode(secretKey), secretKey }
    },
    dh(publicKey, local) {
      const P = readPoint(curve, publicKey, (key) => koblitz.Point.fromBytes(toSec1(key)))
      return sha256(P.multiply(koblitz.Point.Fn.fromBytes(readScalar(local?.secretKey))).toBytes(true))
    },
  }
  return curve
}

export const secp256k1: Curve = secpCurve(
  33,
  (secretKey) => koblitz.getPublicKey(secretKey, true),
  (publicKey) => publicKey,
)

/** Reverses the bytes of x, and those of y. */
const flip = (xy: Uint8Array) => Uint8Array.from(xy, (_, i) => xy[i ^ 31])

/** noise-curve-secp 1 goes by the same name, but writes x ‖ y, each little-endian. */
export const secp256k1Wide: Curve = secpCurve(
  64,
  (secretKey) => flip(koblitz.getPublicKey(secretKey, false).subarray(1)),
  (publicKey) => concatBytes(Uint8Array.of(4), flip(publicKey)),
)
