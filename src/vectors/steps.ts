// From a number to its count of steps, and back.
import { tagOf } from '../arguments/values.js'
import { describe, ZerokError } from '../errors.js'
import { abs } from '../math/integers.js'
import { quotientToDouble, splitDouble } from '../paillier/doubles.js'
import type { VectorHeader } from './layout.js'

/** Each value as a count of steps. An error names a value's index, never the value. */
export function countsOf(values: ArrayLike<unknown>, header: VectorHeader, mayRound: boolean): Float64Array {
  const { length, min, max, step } = header
  const [low, high] = [Math.round(min / step), Math.round(max / step)]
  // There a bound such as 0.1 can only be written a little too large, which a fine step would notice.
  const isSingle = tagOf(values) === 'Float32Array'
  const counts = new Float64Array(length)
  for (let i = 0; i < length; i++) {
    const value = numberAt(values, i)
    let count = Math.round(value / step)
    if (mayRound && isSingle) {
      if (count > high && value === Math.fround(max) && value < Infinity) count = high
      if (count < low && value === Math.fround(min) && value > -Infinity) count = low
    }
    const isWithin = mayRound ? count >= low && count <= high : value >= min && value <= max
    if (!isWithin) throw invalid(i, 'lie between min and max')
    if (!mayRound && !Number.isInteger(value)) throw invalid(i, 'be whole, unless a step is given')
    counts[i] = count
  }
  return counts
}

function numberAt(values: ArrayLike<unknown>, i: number): number {
  const value = values[i]
  if (typeof value === 'number' && !Number.isNaN(value)) return value
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value)
  let given = describe(value)
  if (typeof value === 'number') given = 'NaN'
  if (typeof value === 'bigint') given = 'a bigint past the safe integers'
  // Not its length, which would tell the size of the number.
  if (typeof value === 'string') given = 'a string: convert it with Number'
  throw invalid(i, `be a number, got ${given}`)
}

function invalid(index: number, rule: string): ZerokError {
  return new ZerokError('INVALID_ARGUMENT', `the value at index ${index} must ${rule}`)
}

/** The fraction that the caller wrote, which a double may only come near: 2 ** -30, 1 / 3 or 0.01. */
function fractionOf(step: number): [numerator: bigint, denominator: bigint] {
  if (Math.fround(step) === step) {
    const { mantissa, e } = splitDouble(step)
    return [mantissa, 16n ** BigInt(-e)]
  }
  const divisor = Math.round(1 / step)
  if (divisor < 2 ** 32 && 1 / divisor === step) return [1n, BigInt(divisor)]
  const [digits, exponent] = step.toExponential().replace('.', '').split('e')
  const power = Number(exponent) - digits.length + 1
  return [BigInt(digits) * 10n ** BigInt(Math.max(0, power)), 10n ** BigInt(Math.max(0, -power))]
}

/** A function from a count to the double nearest to count·step. It gives Infinity for a count past 2^53. */
export function scaleBy(step: number): (count: bigint) => number {
  const [numerator, denominator] = fractionOf(step)
  const divisor = Number(denominator)
  const isExact = divisor < Infinity && BigInt(divisor) === denominator
  return (count) => {
    if (abs(count) > 2n ** 53n) return Infinity
    const product = count * numerator
    // A division of two exact doubles rounds once.
    if (isExact && Number.isSafeInteger(Number(product))) return Number(product) / divisor
    return quotientToDouble(product, denominator)
  }
}
