// A text file as people's editors save it.
import { ZerokError } from '../errors.js'

/** By the byte-order mark, or else by where the first character, which is ASCII, has its zero byte. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8'
}

/** UTF-8 or UTF-16, with or without a byte-order mark. `name` is for the error. */
export function decodeTextFile(bytes: Uint8Array, name: string): string {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
    // UTF-32 decodes as UTF-16, with NULs between the characters.
    if (!text.includes('\0')) return text
  } catch {}
  throw new ZerokError('MALFORMED', `${name} is not text in UTF-8 or UTF-16: save it as UTF-8`)
}
