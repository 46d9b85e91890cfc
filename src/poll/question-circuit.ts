// Each type of question, as variables and rules of a circuit. docs/spec/format-polls.md is the specification.
import { bitLength } from '../math/integers.js'
import type { CircuitBuilder } from '../proofs/circuit/circuit.js'
import { constant, type Form, minus, sum, times } from '../proofs/circuit/forms.js'
import { bitsUpTo } from '../proofs/weighted-bits.js'
import { Scale } from './decimals.js'
import type { FullQuestion } from './types.js'

/** An answer as whole numbers: the count of steps above min, or 0 or 1 for each option. Null if skipped. */
export type Marks = bigint[] | null

/** A number that is added up over all responses, and the most that the rules let it be. */
export interface Summand {
  form: Form
  largest: bigint
}

/** A number of steps, or a set of options. A boolean is a number, and a choice is a set of one. */
type Shape = { steps: bigint; spread: boolean } | { options: number; least: bigint; mostSlack: bigint }

function shapeOf(question: FullQuestion): Shape {
  switch (question.type) {
    case 'number':
      return { steps: new Scale(question).steps, spread: question.spread }
    case 'boolean':
      return { steps: 1n, spread: false }
    case 'choice':
      return { options: question.options.length, least: 1n, mostSlack: 0n }
    case 'choices': {
      const { options, min, max } = question
      return { options: options.length, least: BigInt(min), mostSlack: BigInt(max - min) }
    }
  }
}

/** Adds the question's variables and rules, and gives what goes into its slots. */
export function addQuestion(builder: CircuitBuilder, question: FullQuestion): Summand[] {
  const shape = shapeOf(question)
  const answered = question.optional ? builder.bit() : constant(1n)
  const summands = question.optional ? [{ form: answered, largest: 1n }] : []
  const requireZeroIfSkipped = (form: Form): void => {
    if (question.optional) builder.require(form, minus(constant(1n), answered), constant(0n))
  }

  if ('steps' in shape) {
    const x = builder.upTo(shape.steps)
    summands.push({ form: x, largest: shape.steps })
    if (shape.spread) summands.push({ form: builder.product(x, x), largest: shape.steps ** 2n })
    requireZeroIfSkipped(x)
    return summands
  }
  const ticks = Array.from({ length: shape.options }, () => builder.bit())
  const slack = builder.upTo(shape.mostSlack)
  builder.require(sum(ticks), constant(1n), sum([times(shape.least, answered), slack]))
  requireZeroIfSkipped(slack)
  return [...summands, ...ticks.map((form) => ({ form, largest: 1n }))]
}

/** The bits of an answer, in the order in which `addQuestion` makes them. */
export function bitsOf(question: FullQuestion, marks: Marks): bigint[] {
  const shape = shapeOf(question)
  const answered = BigInt(marks !== null)
  const bits = question.optional ? [answered] : []
  if ('steps' in shape) return [...bits, ...bitsUpTo(marks?.[0] ?? 0n, shape.steps)]
  const ticks = marks ?? new Array<bigint>(shape.options).fill(0n)
  const slack = ticks.reduce((total, tick) => total + tick) - shape.least * answered
  return [...bits, ...ticks, ...bitsUpTo(slack, shape.mostSlack)]
}

/** How many variables `addQuestion` makes. */
export function variablesIn(question: FullQuestion): number {
  const shape = shapeOf(question)
  const own =
    'steps' in shape
      ? bitLength(shape.steps) + Number(shape.spread)
      : shape.options + bitLength(shape.mostSlack)
  return own + Number(question.optional)
}
