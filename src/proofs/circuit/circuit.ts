// What a compact proof is about: small variables, rules that they obey, and the outputs that ciphers hold.
import { ZerokError } from '../../errors.js'
import { abs, bitLength } from '../../math/integers.js'
import { weightsUpTo } from '../weighted-bits.js'
import { CHALLENGE_BYTES } from '../weights.js'
import { evaluate, type Form, sum, times, variable } from './forms.js'

export const MOST_VARIABLES = 4096
export const CHALLENGE_BITS: number = 8 * CHALLENGE_BYTES
/** What an answer is longer by than E·v. The prover starts again once in 2^31 variables. */
export const SPARE_BITS = 31

/** D = 2^640 is added to t0, t1 and Q, which may be negative, to make exponents of them. */
export const OFFSET_BITS = 640
export const OFFSET: bigint = 1n << BigInt(OFFSET_BITS)

export interface Variable {
  /** β: the rules force it into [0, 2^β). */
  readonly bits: number
  /** w: the exact length of its answer. With a longer one, the two groups could be told different things. */
  readonly answerBytes: number
  /** What it is the product of, unless it is a bit. */
  readonly factors?: readonly [Form, Form]
}

export function variableOf(bits: number): Variable {
  return { bits, answerBytes: Math.ceil((bits + CHALLENGE_BITS + SPARE_BITS) / 8) }
}

/** x·y = z */
export type Rule = readonly [x: Form, y: Form, z: Form]

/** Plain data, which follows from the statement alone. */
export interface Circuit {
  readonly variables: readonly Variable[]
  readonly rules: readonly Rule[]
  /** What each cipher holds, mod n. */
  readonly outputs: readonly Form[]
}

/** Each variable comes with the rule that bounds it, so there is no way to make one that is unbounded. */
export class CircuitBuilder {
  private readonly variables: Variable[] = []
  private readonly rules: Rule[] = []

  /** 0 or 1. The prover gives one value for each call, in order. */
  bit(): Form {
    const v = this.declare(1)
    this.require(v, v, v)
    return v
  }

  /** A number from 0 to `most`. The prover gives its `bitsUpTo(value, most)`. */
  upTo(most: bigint): Form {
    return sum(weightsUpTo(most).map((weight) => times(weight, this.bit())))
  }

  /** x·y, for forms in bits that have no negative value. The prover gives nothing for it. */
  product(x: Form, y: Form): Form {
    const v = this.declare(bitLength(this.largestOf(x) * this.largestOf(y)), [x, y])
    this.require(x, y, v)
    return v
  }

  /** The rule x·y = z. */
  require(x: Form, y: Form, z: Form): void {
    this.rules.push([x, y, z])
  }

  /** There must be an output. */
  build(outputs: readonly Form[]): Circuit {
    const { variables, rules } = this
    // An answer is under its limit, as are a nonce, v and E. So this bounds |Q|, and with it |t0| and |t1|.
    const limits = variables.map(({ answerBytes }) => 1n << BigInt(8 * answerBytes))
    const E = 1n << BigInt(CHALLENGE_BITS)
    const size = ({ constant, terms }: Form): bigint =>
      terms.reduce((total, [j, coefficient]) => total + abs(coefficient) * limits[j], E * abs(constant))
    const most = E * rules.reduce((total, [x, y, z]) => total + size(x) * size(y) + E * size(z), 0n)
    if (most >= OFFSET) throw new ZerokError('LIMIT_EXCEEDED', "a circuit's rules must stay under 2^640")
    return { variables, rules, outputs }
  }

  private declare(bits: number, factors?: Variable['factors']): Form {
    if (this.variables.length === MOST_VARIABLES) {
      throw new ZerokError('LIMIT_EXCEEDED', `a circuit has at most ${MOST_VARIABLES} variables`)
    }
    this.variables.push({ ...variableOf(bits), factors })
    return variable(this.variables.length - 1)
  }

  private largestOf({ constant, terms }: Form): bigint {
    let [least, most] = [constant, constant]
    for (const [, coefficient] of terms) {
      if (coefficient < 0n) least += coefficient
      else most += coefficient
    }
    if (least >= 0n && terms.every(([j]) => !this.variables[j].factors)) return most
    throw new ZerokError('INVALID_ARGUMENT', 'a factor must be a form in bits that is never negative')
  }
}

/** Every variable's value, from those of the bits. */
export function assign({ variables }: Circuit, bits: readonly bigint[]): bigint[] {
  if (bits.length !== variables.filter(({ factors }) => !factors).length) {
    throw new ZerokError('WRONG_WITNESS', 'expected one value for each bit of the circuit')
  }
  const values: bigint[] = []
  let next = 0
  for (const { factors } of variables) {
    values.push(factors ? evaluate(factors[0], values, 1n) * evaluate(factors[1], values, 1n) : bits[next++])
  }
  return values
}

/**
 * Q = Σ ρ_i·(X_i[f]·Y_i[f] - E·Z_i[f]). With f = k + E·v it is t0 + E·t1 + E²·Σ ρ_i·(X_i·Y_i - Z_i)(v), so it is
 * linear in E exactly when the weighted rules hold.
 */
export function weighRules(
  { rules }: Circuit,
  rho: readonly bigint[],
  f: readonly bigint[],
  E: bigint,
): bigint {
  return rules.reduce(
    (total, [x, y, z], i) => total + rho[i] * (evaluate(x, f, E) * evaluate(y, f, E) - E * evaluate(z, f, E)),
    0n,
  )
}

/** Σ λ_k·O_k[f] */
export function weighOutputs(
  { outputs }: Circuit,
  lambda: readonly bigint[],
  f: readonly bigint[],
  E: bigint,
): bigint {
  return outputs.reduce((total, output, k) => total + lambda[k] * evaluate(output, f, E), 0n)
}
