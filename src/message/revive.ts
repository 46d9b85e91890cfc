// A canonical form back to the value that it stands for.
import { decodeBase64url } from '../encoding/base64.js'
import { decodeUtf8 } from '../encoding/text.js'
import type { Canonical } from './canonical.js'

/** Trusts its input: given anything but a canonical form, it may throw or return any value. */
export function revive({ kind, payload }: Canonical): unknown {
  if (kind === 'b') return payload
  const text = decodeUtf8(payload) as string
  if (kind === 's') return text
  return kind === 'j' ? JSON.parse(text) : untag(JSON.parse(text))
}

function untag(node: unknown): unknown {
  if (typeof node !== 'object' || node === null) return node
  if (Array.isArray(node)) return node.map(untag)
  const entries = Object.entries(node)
  const [tag, content] = entries[0] ?? ['']
  if (!/^\$[^$]/.test(tag)) {
    return Object.fromEntries(entries.map(([key, value]) => [key.replace(/^\$/, ''), untag(value)]))
  }
  switch (tag) {
    case '$undefined':
      return undefined
    case '$bigint':
      return BigInt(content)
    case '$number':
      return Number(content)
    case '$bytes':
      return decodeBase64url(content)
    case '$map':
      return new Map(content.map(untag))
    case '$set':
      return new Set(content.map(untag))
    case '$regexp':
      return new RegExp(content[0], content[1])
    default:
      // The `from` that typed arrays share throws for any other global.
      return Uint8Array.from.call(Reflect.get(globalThis, tag.slice(1)), content.map(untag))
  }
}
