// Numbers as the decimals that people write, so that 0.3 is exactly three steps of 0.1.
import { abs } from '../math/integers.js'
import { quotientToDouble } from '../paillier/doubles.js'

/** digits·10^power, with no zero at the end of `digits` unless it is 0. */
interface Decimal {
  digits: bigint
  power: number
}

/** The shortest decimal that reads as the finite x. */
function decimalOf(x: number): Decimal {
  const [mantissa, exponent] = x.toExponential().split('e')
  const [whole, fraction = ''] = mantissa.split('.')
  return { digits: BigInt(whole + fraction), power: Number(exponent) - fraction.length }
}

/** The values from min to max in equal steps, as whole numbers of their last decimal place. */
export class Scale {
  readonly places: number
  readonly min: bigint
  readonly max: bigint
  readonly step: bigint

  /** Requires finite numbers, and a step above 0. */
  constructor(range: { min: number; max: number; step: number }) {
    const decimals = [range.min, range.max, range.step].map(decimalOf)
    this.places = Math.max(0, ...decimals.map(({ power }) => -power))
    ;[this.min, this.max, this.step] = decimals.map((decimal) => this.unitsOf(decimal))
  }

  /** How many steps the finite x lies above min. Undefined if it is between two. */
  stepsTo(x: number): bigint | undefined {
    const decimal = decimalOf(x)
    if (-decimal.power > this.places) return undefined
    const above = this.unitsOf(decimal) - this.min
    return above % this.step === 0n ? above / this.step : undefined
  }

  /** The values just below and just above x. Requires min < x < max, and x between two. */
  around(x: number): [number, number] {
    const { digits, power } = decimalOf(x)
    const extra = 10n ** BigInt(Math.max(0, -power - this.places))
    const above = (digits * 10n ** BigInt(Math.max(0, power + this.places)) - this.min * extra) / extra
    const below = this.min + above - (above % this.step)
    return [Number(this.spell(below)), Number(this.spell(below + this.step))]
  }

  get steps(): bigint {
    return (this.max - this.min) / this.step
  }

  /** Exactly, and with no exponent. */
  spell(units: bigint): string {
    const digits = `${abs(units)}`.padStart(this.places + 1, '0')
    const point = digits.length - this.places
    const fraction = digits.slice(point).replace(/0+$/, '')
    return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && '.'}${fraction}`
  }

  /** The number nearest to units/divisor, for a divisor above 0. */
  divide(units: bigint, divisor: bigint): number {
    return quotientToDouble(units, divisor * 10n ** BigInt(this.places))
  }

  private unitsOf({ digits, power }: Decimal): bigint {
    return digits * 10n ** BigInt(power + this.places)
  }
}
