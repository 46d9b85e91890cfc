// What the JSON documents of docs/spec/format-sums.md have in common.
import { readJsonObject } from '../arguments/json.js'
import { wrongDocument } from '../arguments/kinds.js'
import type { Fields } from '../arguments/values.js'
import { encodeBase64url } from '../encoding/base64.js'
import type { Group } from '../paillier/group.js'
import { readCipher } from '../proofs/fields.js'
import type { Steps } from '../turns.js'
import { mapInSteps } from '../work/jobs.js'

export function encodeCipher(group: Group, cipher: bigint): string {
  return encodeBase64url(group.wide(cipher))
}

/** `name` is what an error calls one of them. */
export function decodeCiphers(group: Group, texts: readonly unknown[], name = 'a cipher'): Steps<bigint[]> {
  return mapInSteps(texts, (text) => readCipher(group, text, name))
}

/** An object of version 1, or its text, that has the field `mark`, by which it is told from the other kinds. */
export function readVersioned(value: unknown, name: string, mark: string, longest: number): Fields {
  const fields = readJsonObject(value, name, longest)
  if (fields.v === 1 && mark in fields) return fields
  throw wrongDocument(fields, { name, mark, versions: [1], code: 'MALFORMED' })
}
