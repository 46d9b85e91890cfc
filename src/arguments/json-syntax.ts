// The tokens of JSON, and where text stops being JSON. Engines word their own errors differently, and some quote the text.

const SPACE = /[ \t\n\r]*/y
const BARE_VALUE = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y
/** What can stand in a string. The count is bounded, or a long string would exhaust the engine's stack. */
const CHARACTERS = /(?:[ !#-[\]-\uffff]|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){1,999}/y

/** The characters that can start a value. */
const VALUE = '{["-0123456789tfn'

export interface JsonStop {
  /** The index of the first part that breaks RFC 8259, or else the length of the text. */
  at: number
  /** The characters that could start the next token: none behind a whole value, and undefined inside a string. */
  allowed?: string
}

/** Reads as far as the text is JSON, and tells `onToken` where each token lies, and whether it is a property's name. */
export function scanJson(
  text: string,
  onToken?: (start: number, end: number, isName: boolean) => void,
): JsonStop {
  let at = 0
  function skip(pattern: RegExp): boolean {
    pattern.lastIndex = at
    const matches = pattern.test(text)
    if (matches) at = pattern.lastIndex
    return matches
  }

  /** For each open bracket, 1 if it is an object's. Bytes, since hostile text may be nothing but brackets. */
  const open = new Uint8Array(text.length)
  let depth = 0
  let allowed = VALUE
  for (skip(SPACE); at < text.length && allowed.includes(text[at]); skip(SPACE)) {
    const start = at
    const first = text[at]
    // Only a name has to be a string.
    const isName = first === '"' && !allowed.includes('0')
    if (first === '"') {
      for (at++; skip(CHARACTERS); );
      if (text[at] !== '"') return { at }
      at++
    } else if ('{}[]:,'.includes(first)) at++
    else if (!skip(BARE_VALUE)) break
    onToken?.(start, at, isName)

    if (first === '{' || first === '[') open[depth++] = Number(first === '{')
    if (first === '}' || first === ']') depth--
    const closer = open[depth - 1] ? '}' : ']'
    if (isName) allowed = ':'
    else if (first === '{') allowed = '"}'
    else if (first === '[') allowed = `${VALUE}]`
    else if (first === ':') allowed = VALUE
    else if (first === ',') allowed = closer === '}' ? '"' : VALUE
    else allowed = depth > 0 ? `,${closer}` : ''
  }
  return { at, allowed }
}
