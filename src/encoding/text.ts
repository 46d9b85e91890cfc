import { bytesToHex } from './bytes.js'

/** UTF-8 cannot hold a lone surrogate: encoders turn each into U+FFFD, so different texts collide. */
export function hasLoneSurrogate(text: string): boolean {
  return /[\ud800-\udfff]/u.test(text)
}

let encoder: TextEncoder | undefined

/** jsdom and some mobile engines have none. */
function hostEncoder(): TextEncoder | undefined {
  if (typeof TextEncoder !== 'function') return undefined
  encoder ??= new TextEncoder()
  return encoder
}

/** Writes ASCII text at the start of `target`, which has room for it. */
export function writeAscii(target: Uint8Array, text: string): void {
  if (hostEncoder()?.encodeInto?.(text, target)) return
  for (let i = 0; i < text.length; i++) target[i] = text.charCodeAt(i)
}

/** Requires text with no lone surrogate. */
export function encodeUtf8(text: string): Uint8Array {
  const encoded = hostEncoder()?.encode(text)
  if (encoded) return encoded
  const escaped = encodeURIComponent(text)
  const bytes = new Uint8Array(escaped.length)
  let length = 0
  for (let i = 0; i < escaped.length; i++) {
    if (escaped[i] === '%') {
      bytes[length++] = Number.parseInt(escaped.slice(i + 1, i + 3), 16)
      i += 2
    } else bytes[length++] = escaped.charCodeAt(i)
  }
  return bytes.slice(0, length)
}

/** Keeps a byte-order mark, and is undefined for invalid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  const decoder = strictDecoder()
  try {
    return decoder ? decoder.decode(bytes) : decodeURIComponent(bytesToHex(bytes).replace(/../g, '%$&'))
  } catch {
    return undefined
  }
}

/** Some hosts have no TextDecoder, and some a polyfill that refuses these options. */
function strictDecoder(): TextDecoder | undefined {
  try {
    return typeof TextDecoder === 'function'
      ? new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
      : undefined
  } catch {
    return undefined
  }
}
