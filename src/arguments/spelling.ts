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

/**
 * One slip, and not in the first letter. Only that is sure to mean `name`: `noneOf` is as near to `oneOf`, and
 * `maximum` is two slips from `minimum`.
 */
export function isPlainSlip(given: string, name: string): boolean {
  const [a, b] = [fold(given), fold(name)]
  return a[0] === b[0] && isWithin(a, b, 1)
}
