// RFC 5054 in full, then each other dialect as its differences. `pad` is at the length of N, `min` is unpadded.
import { decodeBase64 } from '../../encoding/base64.js'
import { concatBytes } from '../../encoding/bytes.js'
import { type Group, groupOf } from './group.js'
import { expandedHash, type Hash, hashOfBytes, hashOfText, type Part } from './hashes.js'
import { protonGroup } from './proton-modulus.js'
import { type HashVersion, stretchPassword } from './proton-password.js'
import { hexBytes, hexDigits, littleEndian, type Wire } from './wire.js'

/** What a formula may use. */
export interface Terms {
  N: bigint
  g: bigint
  H: Hash
  pad(value: bigint): Uint8Array
  min(value: bigint): Uint8Array
  hashVersion: HashVersion
}

export interface Account {
  identity: string
  salt: Part
}

interface Transcript extends Account {
  A: Uint8Array
  B: Uint8Array
  S: bigint
  K: Uint8Array
}

export interface Dialect {
  wire: Wire
  /** How v, A and B are sent. */
  sends: 'pad' | 'min'
  /** What becomes of an A or B shorter than N: it is padded before hashing, hashed as it came, or refused. */
  short: 'pad' | 'keep' | 'refuse'
  /** Whether M2 is sent without its leading zero bytes. */
  trimsM2?: boolean
  defaultBits: number
  defaultHash(bits: number): string
  hash(option: unknown): Hash
  group(N: bigint): Group
  /** The default g beside the option N, where that is not the group's own. */
  g?: bigint
  /** Fixed values of a and b must exceed this. */
  secretFloor: bigint
  salt: { bytes: number; expected: string; read(text: string, terms: Terms): Part | undefined }
  k(terms: Terms): Uint8Array
  x(terms: Terms, account: Account, password: string): Uint8Array
  u(terms: Terms, A: Uint8Array, B: Uint8Array): Uint8Array
  K(terms: Terms, S: bigint): Uint8Array
  M1(terms: Terms, transcript: Transcript): Uint8Array
}

const xor = (a: Uint8Array, b: Uint8Array) => Uint8Array.from(a, (byte, i) => byte ^ b[i])
const sha1IfSmall = (bits: number) => (bits < 2048 ? 'sha1' : 'sha256')
const shortProof: Dialect['M1'] = ({ H }, { A, B, K }) => H(A, B, K)
const unhashedKey: Dialect['K'] = ({ pad }, S) => pad(S)

/** RFC 5054 has no proofs: K and M1 are those of RFC 2945, with a plain hash for K. */
const rfc5054: Dialect = {
  wire: hexBytes,
  sends: 'pad',
  short: 'pad',
  defaultBits: 3072,
  defaultHash: () => 'sha256',
  hash: hashOfBytes,
  group: groupOf,
  secretFloor: 0n,
  salt: {
    bytes: 32,
    expected: 'bytes in hex',
    read: (text) => (text.length % 2 ? undefined : hexBytes.read(text)),
  },
  k: ({ H, N, g, pad }) => H(pad(N), pad(g)),
  x: ({ H }, { identity, salt }, password) => H(salt, H(identity, ':', password)),
  u: ({ H }, A, B) => H(A, B),
  K: ({ H, pad }, S) => H(pad(S)),
  M1: ({ H, N, g, min }, { identity, salt, A, B, K }) =>
    H(xor(H(min(N)), H(min(g))), H(identity), salt, A, B, K),
}

const jsrp: Dialect = {
  ...rfc5054,
  short: 'keep',
  defaultBits: 4096,
  defaultHash: sha1IfSmall,
  M1: shortProof,
}

const sirp: Dialect = {
  ...jsrp,
  sends: 'min',
  trimsM2: true,
  defaultBits: 2048,
  salt: { bytes: 32, expected: 'hex', read: hexBytes.read },
  u: ({ H, pad }, A, B) => H(pad(hexBytes.toNumber(A)), pad(hexBytes.toNumber(B))),
  K: ({ H, min }, S) => H(min(S)),
}

const meteor: Dialect = {
  ...rfc5054,
  wire: hexDigits,
  short: 'keep',
  defaultBits: 1024,
  hash: hashOfText,
  g: 2n,
  salt: { bytes: 32, expected: 'text', read: (text) => text },
  K: unhashedKey,
  M1: shortProof,
}

const proton: Dialect = {
  ...rfc5054,
  wire: littleEndian,
  short: 'refuse',
  defaultBits: 2048,
  defaultHash: () => 'sha512',
  hash: expandedHash,
  group: protonGroup,
  secretFloor: 4096n,
  salt: {
    bytes: 10,
    expected: '10 bytes in base64',
    read: (text, { hashVersion }) => decodeBase64(text, hashVersion.version < 3 ? undefined : 10),
  },
  k: ({ H, N, g, pad }) => H(pad(g), pad(N)),
  x: ({ H, N, pad, hashVersion }, { identity, salt }, password) =>
    H(stretchPassword(hashVersion, identity, password, salt as Uint8Array), pad(N)),
  K: unhashedKey,
  M1: shortProof,
}

const fastSrpHap: Dialect = {
  ...rfc5054,
  defaultHash: sha1IfSmall,
  // It stretches SHA-1, known here by its 20 bytes, to 40 with MGF1.
  K({ H, pad }, S) {
    const K = H(pad(S))
    return K.length === 20 ? concatBytes(...[0, 1].map((i) => H(pad(S), Uint8Array.of(0, 0, 0, i)))) : K
  },
}

export const DIALECTS = { rfc5054, sirp, jsrp, meteor, proton }

/** Libraries that follow RFC 5054 but for a detail. */
export const VARIANTS: Record<'secure-remote-password' | 'fast-srp-hap' | 'fast-srp-hap-short', Dialect> = {
  'secure-remote-password': { ...rfc5054, defaultBits: 2048, k: ({ H, N, g, min }) => H(min(N), min(g)) },
  'fast-srp-hap': fastSrpHap,
  'fast-srp-hap-short': { ...fastSrpHap, M1: ({ H, pad }, { A, B, S }) => H(A, B, pad(S)) },
}
