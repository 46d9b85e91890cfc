// Which answers are decrypted together, so that no total, and no difference of totals, is of fewer than `minimum`.
// Two programs that differed here would open overlapping sets, and give an answer away.
import { totalOf } from '../encoding/integer-lists.js'

/** The sum of the counts at these positions. */
export const countAt = (counts: readonly number[], positions: readonly number[]): number =>
  totalOf(positions.map((position) => counts[position]))

/**
 * The positions of each section's groups, from each group's number of responses. There is none if they are under
 * `minimum` in all. Sections do not overlap, so no difference of results shows a smaller set.
 */
export function sectionsOf(turnout: readonly number[], minimum: number): number[][] {
  const groups = [...turnout.keys()]
  const sections = groups.filter((group) => turnout[group] >= minimum).map((group) => [group])
  const small = groups.filter((group) => turnout[group] > 0 && turnout[group] < minimum)
  if (countAt(turnout, small) >= minimum) sections.push(small)
  else if (sections.length > 0) {
    const smallest = sections.reduce((best, next) => (turnout[next[0]] < turnout[best[0]] ? next : best))
    smallest.push(...small)
    smallest.sort(ascending)
  }
  return sections.sort(([a], [b]) => a - b)
}

const ascending = (a: number, b: number): number => a - b

/** The totals of one guard that may be decrypted. */
export interface Plan {
  /** Sets of sections, each over all options. */
  blocks: number[][]
  /** Sets of options, each over all sections. */
  classes: number[][]
}

/** `counts[section][option]` is how many answers a guard has there. */
export function planOf(counts: readonly (readonly number[])[], minimum: number): Plan {
  const blocks = sectionsOf(counts.map(totalOf), minimum)
  const options = [...counts[0].keys()]
  const table = blocks.map((block) => options.map((option) => totalOf(block.map((s) => counts[s][option]))))
  const sizeOf = (chosen: readonly number[]): number => totalOf(table.map((row) => countAt(row, chosen)))

  /**
   * The fewest answers that are left if the total of these options and any blocks are subtracted from each other.
   * Every difference of totals includes such a cut, or else whole blocks.
   */
  const cutOf = (chosen: readonly number[]): number =>
    totalOf(table.map((row) => Math.min(countAt(row, chosen), totalOf(row) - countAt(row, chosen))))

  const classes = options.map((option) => [option]).filter((each) => sizeOf(each) > 0)
  while (unionsOf(classes).some((chosen) => cutOf(chosen) > 0 && cutOf(chosen) < minimum)) {
    // Sorting is stable, so the earlier class comes first at a tie.
    const bySize = [...classes.keys()].sort((a, b) => sizeOf(classes[a]) - sizeOf(classes[b]))
    const [earlier, later] = bySize.slice(0, 2).sort(ascending)
    classes[earlier] = [...classes[earlier], ...classes[later]].sort(ascending)
    classes.splice(later, 1)
  }
  return { blocks, classes: classes.length > 1 ? classes : [] }
}

/** The union of each subset of `sets`. */
function unionsOf(sets: readonly number[][]): number[][] {
  const unions: number[][] = [[]]
  for (const set of sets) unions.push(...unions.map((each) => [...each, ...set]))
  return unions
}
