// Whether one name was meant as another.

/** Case and separators do not count: `Hidden` and `allow_weak_key` are slips too. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '')
}

/** As a page shows it: white space and the spelling of an accent make no difference there. */
export function asShown(name: string): string {
  return name.normalize().trim().replace(/\s+/g, ' ')
}

/** Whether at most `edits` insertions, deletions, replacements or swaps turn a into b. */
function isWithin(a: string, b: string, edits: number): boolean {
  let same = 0
  while (same < a.length && a[same] === b[same]) same++
  const [x, y] = [a.slice(same), b.slice(same)]
  if (x === y) return true
  if (edits === 0) return false
  const without = (i: number, j: number): boolean => isWithin(x.slice(i), y.slice(j), edits - 1)
  return without(1, 0) || without(0, 1) || without(1, 1) || (x[0] === y[1] && x[1] === y[0] && without(2, 2))
}

/** One slip of the keys away from `name`, or two if that is long. */
export function isMisspelling(given: string, name: string): boolean {
  return isWithin(fold(given), fold(name), name.length > 8 ? 2 : 1)
}

const NEGATING_WORDS = /^(no|not|non|none|never|without|skip|ignore|omit|except|exclude|disabled?|off)$/
const NEGATING_PREFIXES = ['no', 'not', 'non', 'none', 'un', 'in', 'dis']
/** Opposites that are spelt so much alike that one could pass for a slip. */
const CONTRARIES = ['min max', 'includ exclud', 'import export', 'encrypt decrypt', 'encod decod']

function hasNegatingWord(name: string): boolean {
  return (name.match(/[A-Z]?[a-z]+|[A-Z]+/g) ?? []).some((word) => NEGATING_WORDS.test(word.toLowerCase()))
}

function negates(given: string, name: string): boolean {
  const [a, b] = [fold(given), fold(name)]
  const isPrefix = (prefix: string): boolean =>
    a.startsWith(prefix) && !b.startsWith(prefix) && isWithin(a.slice(prefix.length), b, 1)
  const isContrary = ([x, y]: string[]): boolean => a.includes(x) && !b.includes(x) && b.includes(y)
  return (
    (hasNegatingWord(given) && !hasNegatingWord(name)) ||
    NEGATING_PREFIXES.some(isPrefix) ||
    CONTRARIES.some((pair) => isContrary(pair.split(' ')))
  )
}

/** Such as `noneOf` and `oneOf`. A hint from one to the other would turn a block list into an allow list. */
export function areOpposites(a: string, b: string): boolean {
  return fold(a) !== fold(b) && (negates(a, b) || negates(b, a))
}
