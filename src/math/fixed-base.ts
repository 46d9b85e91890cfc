// Many powers of one base, by Lim and Lee's comb. Branches and addresses depend on sizes alone.
//
// The exponent is cut into 48 rows, six for each of eight tables. With G_j = base^(2^(where row j starts)), a
// table holds the 64 products of its six G_j, so one look-up takes one bit of each of its rows. All the tables
// share one squaring for each bit of a row.
import { backendFor } from './backend.js'
import { Digits, requireExponent } from './digits.js'
import { mod } from './integers.js'
import type { Modulus } from './modulus.js'
import type { Backend, Saved } from './registers.js'

const TABLES = 8
const ROWS = 6
const ENTRIES = 1 << ROWS

/** One table's share of the exponent: ROWS rows of `length` bits, from bit `start` up. */
interface Block {
  start: number
  length: number
}

export class FixedBase {
  private readonly blocks: Block[] = []
  /** Built on first use, in the form that the backend works in. */
  private readonly tables = new Map<Backend, Saved>()

  /** For exponents under 2^bits, with bits > 0. */
  constructor(
    private readonly modulus: Modulus,
    private readonly base: bigint,
    private readonly bits: number,
  ) {
    const lookUps = Math.ceil(bits / ROWS)
    const length = Math.ceil(lookUps / TABLES)
    for (let done = 0; done < lookUps; done += length) {
      this.blocks.push({ start: ROWS * done, length: Math.min(length, lookUps - done) })
    }
  }

  /**
   * base^exponent, for a secret exponent under 2^bits. A shorter `bits` spares the tables above it. Throws FAULT
   * if the tables are not as they were built.
   */
  pow(exponent: bigint, bits = this.bits): bigint {
    requireExponent(exponent, Math.min(bits, this.bits))
    const blocks = this.blocks.filter(({ start }) => start < bits)
    const backend = backendFor(this.modulus)
    const tables = this.tables.get(backend) ?? this.build(backend)
    const digits = new Digits(exponent, this.bits + ROWS)
    const result = ENTRIES * this.blocks.length
    const factor = result + 1

    return backend.compute(this.modulus, result + 2, (registers) => {
      registers.restore(tables)
      registers.write(result, 1n)
      for (let bit = blocks[0].length - 1; bit >= 0; bit--) {
        registers.multiply(result, result, result)
        for (let table = 0; table < blocks.length && bit < blocks[table].length; table++) {
          const { start, length } = blocks[table]
          let index = 0
          for (let row = 0; row < ROWS; row++) index |= digits.at(start + row * length + bit, 1) << row
          registers.select(factor, ENTRIES * table, ENTRIES, index)
          registers.multiply(result, result, factor)
        }
      }
      return registers.read(result)
    })
  }

  private build(backend: Backend): Saved {
    const count = ENTRIES * this.blocks.length
    const generator = count
    const tables = backend.compute(this.modulus, count + 1, (registers) => {
      registers.write(generator, mod(this.base, this.modulus.value))
      for (const [table, { length }] of this.blocks.entries()) {
        const first = ENTRIES * table
        registers.write(first, 1n)
        for (let filled = 1; filled < ENTRIES; filled *= 2) {
          for (let i = 0; i < filled; i++) registers.multiply(first + filled + i, first + i, generator)
          for (let i = 0; i < length; i++) registers.multiply(generator, generator, generator)
        }
      }
      return registers.save(count)
    })
    this.tables.set(backend, tables)
    return tables
  }
}
