// Where a poll's answers lie: the circuit of its questions, whose numbers fill slots in plaintexts. Each slot has
// room for the sum of all responses. docs/spec/format-polls.md is the specification.
import { ZerokError } from '../errors.js'
import { bitLength } from '../math/integers.js'
import { type Circuit, CircuitBuilder } from '../proofs/circuit/circuit.js'
import { type Form, sum, times } from '../proofs/circuit/forms.js'
import { addQuestion, type Summand } from './question-circuit.js'
import type { FullQuestion } from './types.js'

/** A place for one number. */
export interface Slot {
  /** The most that one response can put there. */
  largest: bigint
  /** Which of its span's plaintexts, and where in it. */
  plaintext: number
  shift: bigint
  width: number
}

/** Slots that are decrypted together, in `length` plaintexts from `start` on. */
export interface Span {
  start: number
  length: number
  slots: Slot[]
}

/** Numbers that are decrypted only once the open slots show that enough people gave them. */
export interface Guard {
  /** Their positions in the poll. Each has as many of a cell's slots as the others. */
  questions: number[]
  /** One for each option of `by`, or else just one. All have the same slots, and a response fills at most one. */
  cells: Span[]
  /** For each cell, the open slot that counts its answers. */
  turnouts: number[]
}

export interface Layout {
  /** Its outputs are the plaintexts. */
  circuit: Circuit
  /** All that is not guarded. */
  open: Span
  /** For each question, its positions among the open slots. */
  openSlotsOf: number[][]
  guards: Guard[]
  /** W: the most bits that any plaintext uses. */
  widest: number
}

interface Packing {
  /** The most responses that can count. */
  capacity: number
  /** The bits of a plaintext that slots may fill. */
  room: number
  /** Whether numbers that are optional or have `by` are guarded. */
  guarding: boolean
}

export function layOut(questions: readonly FullQuestion[], { capacity, room, guarding }: Packing): Layout {
  const builder = new CircuitBuilder()
  const summandsOf = questions.map((question) => addQuestion(builder, question))
  const members = guarding ? guardedSets(questions) : []
  // A guarded number leaves only `answered` in the open.
  const numbersOf = summandsOf.map((summands, q) =>
    members.flat().includes(q) ? summands.splice(Number(questions[q].optional)) : [],
  )
  const open = summandsOf.flat()
  const openSlotsOf = summandsOf.map((summands) => summands.map((summand) => open.indexOf(summand)))

  function cellsOf([first, ...others]: number[]): { turnout: number; summands: Summand[] }[] {
    const { optional, by } = questions[first] as FullQuestion & { type: 'number' }
    if (by === undefined) return [{ turnout: openSlotsOf[first][0], summands: numbersOf[first] }]
    return openSlotsOf[questions.findIndex(({ name }) => name === by)].map((option) => {
      const ifChosen = ({ form, largest }: Summand): Summand => ({
        form: builder.product(form, open[option].form),
        largest,
      })
      const turnout = optional ? open.push(ifChosen(summandsOf[first][0])) - 1 : option
      return { turnout, summands: [first, ...others].map((q) => ifChosen(numbersOf[q][0])) }
    })
  }
  const cells = members.map(cellsOf)

  const plaintexts: Form[][] = []
  let widest = 0
  function pack(summands: readonly Summand[]): Span {
    const start = plaintexts.length
    const slots = placeSlots(
      summands.map(({ largest }) => largest),
      capacity,
      room,
    )
    for (const [i, { plaintext, shift, width }] of slots.entries()) {
      plaintexts[start + plaintext] ??= []
      plaintexts[start + plaintext].push(times(1n << shift, summands[i].form))
      widest = Math.max(widest, Number(shift) + width)
    }
    return { start, length: plaintexts.length - start, slots }
  }
  const openSpan = pack(open)
  const guards = members.map((set, g) => ({
    questions: set,
    cells: cells[g].map(({ summands }) => pack(summands)),
    turnouts: cells[g].map(({ turnout }) => turnout),
  }))
  return { circuit: builder.build(plaintexts.map(sum)), open: openSpan, openSlotsOf, guards, widest }
}

/** The questions of each guard. Required ones with the same `by` have the same counts, and so can share one. */
function guardedSets(questions: readonly FullQuestion[]): number[][] {
  const sets = new Map<string | number, number[]>()
  for (const [q, question] of questions.entries()) {
    const key = question.type !== 'number' ? undefined : question.optional ? q : question.by
    if (key !== undefined) sets.set(key, [...(sets.get(key) ?? []), q])
  }
  return [...sets.values()]
}

/** In order, from the low end of the first plaintext. A slot that does not fit begins the next one. */
export function placeSlots(largests: readonly bigint[], capacity: number, room: number): Slot[] {
  let [plaintext, used] = [0, 0]
  return largests.map((largest) => {
    const width = bitLength(largest * BigInt(capacity))
    if (used + width > room) [plaintext, used] = [plaintext + 1, 0]
    const shift = BigInt(used)
    used += width
    return { largest, plaintext, shift, width }
  })
}

/** Each slot's sum over `counted` answers. It throws for plaintexts that so many cannot make. */
export function readSlots(slots: readonly Slot[], plaintexts: readonly bigint[], counted: number): bigint[] {
  const rest = [...plaintexts]
  const sums = slots.map(({ plaintext, shift, width }) => {
    const sum = BigInt.asUintN(width, rest[plaintext] >> shift)
    rest[plaintext] -= sum << shift
    return sum
  })
  const isWithinBounds = sums.every((sum, i) => sum <= slots[i].largest * BigInt(counted))
  // A negative plaintext leaves a negative rest.
  if (isWithinBounds && rest.every((spare) => spare === 0n)) return sums
  throw impossibleSums()
}

export function impossibleSums(): ZerokError {
  return new ZerokError(
    'OVERFLOW',
    "the sums are none that these responses can make: the committee's key is false",
  )
}
