// What each round of a poll of version 2 decrypts. Round one shows how many answers each guard has where, and
// round two opens only the guarded totals that those counts allow.
import { lagrangeAtZero } from '../../trustees/combine.js'
import { factorial } from '../../trustees/committee.js'
import type { Steps } from '../../turns.js'
import { mapInSteps } from '../../work/jobs.js'
import type { ClosedCount } from '../closed-count.js'
import { impossibleSums, readSlots, type Span } from '../layout.js'
import { countAt, planOf } from '../sections.js'
import type { Opened } from '../totals.js'
import { clearingFactor } from './ballot.js'

/** Spans with the same slots, added up over some sections. They hold `answered` answers in all. */
export interface Total {
  sections: number[]
  spans: Span[]
  answered: number
}

/** The open slots of each section. */
export function firstRound({ poll, sections }: ClosedCount): Total[] {
  const spans = [poll.ballot.layout.open]
  return sections.map(({ counted }, s) => ({ sections: [s], spans, answered: counted }))
}

export interface SecondRound {
  /** For each guard, its blocks and then its classes. If there are none, nor is there a second round. */
  totals: Total[]
  /** All that is then known, from the sums of those totals' slots. */
  opened(sums: readonly bigint[][]): Opened
}

/** `open` has the sums of each section's open slots, which must come from checked parts. */
export function secondRound({ poll }: ClosedCount, open: bigint[][]): SecondRound {
  const guards = poll.ballot.layout.guards.map(({ cells, turnouts }) => {
    const counts = open.map((sums) => turnouts.map((slot) => Number(sums[slot])))
    const totalOver = (sections: number[], options: number[]) => ({
      sections,
      options,
      spans: options.map((option) => cells[option]),
      answered: countAt(
        counts.map((row) => countAt(row, options)),
        sections,
      ),
    })
    const { blocks, classes } = planOf(counts, poll.minimum)
    return {
      blocks: blocks.map((sections) => totalOver(sections, [...cells.keys()])),
      classes: classes.map((options) => totalOver([...counts.keys()], options)),
    }
  })
  const totals = guards.flatMap(({ blocks, classes }) => [...blocks, ...classes])
  function opened(sums: readonly bigint[][]): Opened {
    const withSums = (total: (typeof totals)[number]) => ({ ...total, sums: sums[totals.indexOf(total)] })
    return {
      sections: open,
      guards: guards.map(({ blocks, classes }) => ({
        blocks: blocks.map(withSums),
        classes: classes.map(withSums),
      })),
    }
  }
  return { totals, opened }
}

/** A round's ciphers under one trustee's key: for each total, each of its plaintexts. */
export function ciphersOf(
  { poll, sections }: ClosedCount,
  totals: readonly Total[],
  trustee: number,
): Steps<bigint[]> {
  const { groups, layout } = poll.ballot
  const first = (trustee - 1) * layout.circuit.outputs.length
  const factors = totals.flatMap((total) =>
    Array.from({ length: total.spans[0].length }, (_, k) =>
      total.sections.flatMap((s) => total.spans.map(({ start }) => sections[s].sums[first + start + k])),
    ),
  )
  return mapInSteps(factors, (each) => groups[first].modN2.product(each))
}

/** The plaintexts of a round's ciphers, by trustee. */
export type Shares = Map<number, bigint[]>

/** The sums of each total's slots, from the first t trustees. Undefined if there are fewer. */
export function combineShares(
  { poll }: ClosedCount,
  totals: readonly Total[],
  shares: Shares,
): bigint[][] | undefined {
  const { threshold, trustees } = poll.committee
  if (totals.length === 0) return []
  if (shares.size < threshold) return undefined
  const chosen = [...shares].slice(0, threshold)
  const delta = factorial(trustees)
  const mu = lagrangeAtZero(
    chosen.map(([trustee]) => trustee),
    delta,
  )
  // The polynomial is Λ·Δ·O at 0, and each μ has another Δ.
  const scale = clearingFactor() * delta * delta
  const plaintexts = chosen[0][1].map((_, k) => {
    const scaled = chosen.reduce((total, [, sums], i) => total + mu[i] * sums[k], 0n)
    if (scaled % scale !== 0n) throw impossibleSums()
    return scaled / scale
  })
  return totals.map(({ spans: [{ slots, length }], answered }) =>
    readSlots(slots, plaintexts.splice(0, length), answered),
  )
}
