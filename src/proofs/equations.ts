// Every proof ends in equations of two shapes, and this is the one place that checks them.
import { inverseOf } from '../math/euclid.js'
import type { Power } from '../math/powers.js'
import { ownWork, rethrowIfOwn } from '../own-errors.js'
import type { Group } from '../paillier/group.js'
import { finish, type Steps } from '../turns.js'
import { modP, P, powersOfBase } from './commitment-group.js'
import { weightsFor } from './weights.js'

export { CHALLENGE_BYTES } from './weights.js'

/** Enc(plaintext, root) ≡ ± ∏ base^exponent (mod n²), with a root that is a unit. */
export interface Equation {
  plaintext: bigint
  root: bigint
  powers: readonly Power[]
}

/** ∏ baseAt(j)^exponents[j] ≡ ± ∏ base^exponent (mod P). Only compact proofs have these. */
export interface CommitmentEquation {
  exponents: readonly bigint[]
  powers: readonly Power[]
}

export type AnyEquation = Equation | CommitmentEquation

/** Bounds the memory of one combined check. */
const MOST_EQUATIONS = 8192
/** Multiplications in a step: fewer than in one long exponentiation. */
const STRIDE = 2048

/** Checks the product of the equations, each raised to its positive weight, with one long exponentiation. */
export function holdTogether(
  group: Group,
  equations: readonly Equation[],
  weights: readonly bigint[],
): boolean {
  return ownWork(() => finish(holdModN2(group, equations, weights, Infinity)))
}

function* holdModN2(
  group: Group,
  equations: readonly Equation[],
  weights: readonly bigint[],
  stride: number,
): Steps<boolean> {
  const roots = equations.map(({ root }, i): Power => [root, weights[i]])
  // One inverse covers every root. It covers every base too: a product that is ±1 has only units in it.
  const inverse = inverseOf(yield* group.modN.productInStepsVarTime(roots, stride), group.n)
  if (inverse === undefined) return false

  const plaintext = equations.reduce((sum, equation, i) => sum + weights[i] * equation.plaintext, 0n)
  // Divided by the left side, so that the short powers share the squarings of the long one.
  const powers: Power[] = [[inverse, group.n], ...rightSideOf(equations, weights)]
  const quotient = group.shift(yield* group.modN2.productInStepsVarTime(powers, stride), -plaintext)
  return quotient === 1n || quotient === group.modN2.value - 1n
}

/** All equations have the same bases on the left, so there a batch costs little more than one proof. */
function* holdModP(
  equations: readonly CommitmentEquation[],
  weights: readonly bigint[],
  stride: number,
): Steps<boolean> {
  const sums: bigint[] = []
  for (const [i, { exponents }] of equations.entries()) {
    for (let j = 0; j < exponents.length; j++) sums[j] = (sums[j] ?? 0n) + weights[i] * exponents[j]
    yield
  }
  const shared = sums.flatMap((sum, j) => powersOfBase(j, sum))
  const left = yield* modP.productInStepsVarTime(shared, stride)
  const right = yield* modP.productInStepsVarTime(rightSideOf(equations, weights), stride)
  return left === right || left + right === P
}

/** The weighted product of the right sides, with each base once. */
function rightSideOf(equations: readonly AnyEquation[], weights: readonly bigint[]): Power[] {
  const exponents = new Map<bigint, bigint>()
  for (const [i, { powers }] of equations.entries()) {
    for (const [base, exponent] of powers)
      exponents.set(base, (exponents.get(base) ?? 0n) + weights[i] * exponent)
  }
  return [...exponents]
}

/** Whether every equation holds. */
export function allHold(group: Group, equations: readonly AnyEquation[]): boolean {
  return ownWork(() => finish(allHoldInSteps(group, equations, Infinity)))
}

/**
 * The same with no two equations merged, for a key whose owner may cheat and on which all must agree. Whoever knows
 * n's primes can add an error of small order, which one set of weights misses and another does not.
 */
export function eachHolds(group: Group, equations: readonly AnyEquation[]): boolean {
  return equations.every((equation) => allHold(group, [equation]))
}

/** Those mod P come first: they need no long exponentiation. */
function* allHoldInSteps(group: Group, equations: readonly AnyEquation[], stride: number): Steps<boolean> {
  /** Each under a weight of its own; or one by one, where there is no randomness. */
  function* merge<Kind extends AnyEquation>(
    kind: readonly Kind[],
    leftOf: (equation: Kind) => readonly bigint[],
    hold: (some: readonly Kind[], weights: readonly bigint[]) => Steps<boolean>,
  ): Steps<boolean> {
    const weights = kind.length > 1 && (yield* weightsFor(group.nBytes, kind, leftOf))
    if (weights) return yield* hold(kind, weights)
    for (const equation of kind) if (!(yield* hold([equation], [1n]))) return false
    return true
  }

  const commitmentsHold = yield* merge(
    equations.filter((equation) => 'exponents' in equation),
    ({ exponents }) => exponents,
    (some, weights) => holdModP(some, weights, stride),
  )
  if (!commitmentsHold) return false
  return yield* merge(
    equations.filter((equation) => 'root' in equation),
    ({ plaintext, root }) => [plaintext, root],
    (some, weights) => holdModN2(group, some, weights, stride),
  )
}

/** A well-formed item, of which only the equations are left to check. */
export interface Pending {
  equations: readonly AnyEquation[]
  /** The verdict of a single call. */
  holdsAlone(): boolean
}

export function pendingOf(group: Group, equations: readonly AnyEquation[]): Pending {
  return { equations, holdsAlone: () => allHold(group, equations) }
}

/** A key, and how to read an item under it. `prepare` throws for one that is refused before its equations. */
export interface Batch<Item = unknown> {
  group: Group
  prepare(item: Item): Pending
}

/** One verdict for each item. */
export function verifyEach<Item>(items: readonly Item[], batch: Batch<Item>): boolean[] {
  return ownWork(() => finish(verifyEachInSteps(items, batch, Infinity)))
}

/** A step is at most one long exponentiation, or about `stride` multiplications. */
export function* verifyEachInSteps<Item>(
  items: readonly Item[],
  { group, prepare }: Batch<Item>,
  stride = STRIDE,
): Steps<boolean[]> {
  const verdicts = new Array<boolean>(items.length).fill(false)
  for (let next = 0; next < items.length; ) {
    const batch: { index: number; pending: Pending }[] = []
    for (let equations = 0; next < items.length && equations < MOST_EQUATIONS; next++) {
      try {
        const pending = prepare(items[next])
        batch.push({ index: next, pending })
        equations += pending.equations.length
      } catch (error) {
        rethrowIfOwn(error)
      }
      yield
    }

    // A run that fails is halved and one that passes is doubled. So a few culprits cost a few runs each,
    // and a batch full of them soon goes one by one, which plain bisection would do at twice the cost.
    for (let start = 0, size = batch.length; start < batch.length; ) {
      const run = batch.slice(start, start + size)
      const passed =
        run.length === 1
          ? run[0].pending.holdsAlone()
          : yield* allHoldInSteps(
              group,
              run.flatMap(({ pending }) => pending.equations),
              stride,
            )
      if (passed || run.length === 1) {
        for (const { index } of run) verdicts[index] = passed
        start += run.length
      }
      size = passed ? 2 * size : Math.max(1, run.length >> 1)
      yield
    }
  }
  return verdicts
}
