// A dishonest holder's tools. The hashes are written from docs/spec/format-credentials.md, not taken from the source.
import { createHash } from 'node:crypto'
import { issuerOf } from '../../src/certificate/issuer.js'
import { readRequest } from '../../src/credential/request.js'
import { factors, group } from '../keys.js'
import { documentedHash } from '../proofs/support.js'
import { holderKeys, occasion, type } from './support.js'

export const bytesOf = (text) => Buffer.from(text, 'base64url')
export const integerOf = (text) => BigInt(`0x${bytesOf(text).toString('hex')}`)
export const fixed = (x, size) => Buffer.from(x.toString(16).padStart(2 * size, '0'), 'hex')
export const H = (label, size, fields) => fixed(documentedHash(label, size, fields), size)

export function rootOf({ type, holder, expires = '', leaves }) {
  return Buffer.concat([
    Buffer.from('r'),
    H('credential', 32, [type, bytesOf(holder), `${expires}`, ...leaves.map(bytesOf)]),
  ])
}

function contextOf({ audience, nonce }) {
  return Buffer.concat([Buffer.from('j'), sha256(JSON.stringify({ audience, nonce }))])
}

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest()
const valueHashOf = ({ kind, payload, salt }) =>
  H('field-value', 32, [bytesOf(salt), kind, sha256(bytesOf(payload))])

export function leafOf(field) {
  return H('field', 32, [field.name, valueHashOf(field), bytesOf(field.cipherHash)]).toString('base64url')
}

export const memberLeafOf = (member) => H('member', 32, [member.name, valueHashOf(member)])

/** The issuer's certificate of any root. */
export const certified = (root, hidden = false) =>
  issuerOf(factors).certify({ kind: 'r', bytes: root }, new Uint8Array(), hidden)

/** E, for a claimed field that is to be shown under this header. */
export function challengeOf(header, { name, cipher, proof }, request, at = occasion, n = group.nBytes) {
  const { values } = readRequest({ type, ...request }).wanted.find((each) => each.name === name).condition
  const bound = [n, contextOf(at), rootOf(header), name, bytesOf(cipher)]
  return documentedHash('proof', 16, [
    `field/${proof.type}`,
    ...bound,
    ...values.map(String),
    ...proof.a.map(bytesOf),
  ])
}

export function signedPartOf({ header, fields }, request, at = occasion, n = group.nBytes) {
  const shown = fields.flatMap((field) => {
    if (field.proof) return [field.name, fixed(challengeOf(header, field, request, at, n), 16)]
    return [field.name, field.cipherHash ? '' : memberLeafOf(field)]
  })
  return H('presentation', 32, [n, rootOf(header), contextOf(at), ...shown])
}

/** Whatever is in the presentation, under a good signature. */
export async function resigned(presentation, request, { at, keys = holderKeys } = {}) {
  const message = signedPartOf(presentation, request, at)
  const signature = await crypto.subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, keys.privateKey, message)
  return { ...presentation, signature: Buffer.from(signature).toString('base64url') }
}
