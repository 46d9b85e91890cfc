// Products of powers, for both backends. Branches and addresses follow the exponents, never the bases.
import { finish, type Steps } from '../turns.js'
import type { Backend, Registers, Ring, Saved } from './registers.js'

export type Power = readonly [base: bigint, exponent: bigint]

/** From about here, exponents lie close enough together for their differences to beat a table for each base. */
const MANY = 48
/** Bounds the registers in use, and with them the kernel's memory. */
const MOST_POWERS = 8192
/** Above any product of a challenge and a weight. */
const LONG_EXPONENT = 1n << 512n

/** ∏ base^exponent, for reduced bases and public exponents ≥ 0. */
export function productOfPowersVarTime(backend: Backend, ring: Ring, powers: readonly Power[]): bigint {
  return finish(productInStepsVarTime(backend, ring, powers, Infinity))
}

/** The same in steps. Among many powers, a step is about `stride` multiplications. */
export function* productInStepsVarTime(
  backend: Backend,
  ring: Ring,
  powers: readonly Power[],
  stride: number,
): Steps<bigint> {
  const nontrivial = powers.filter(([, exponent]) => exponent > 0n)
  const isLong = ([, exponent]: Power): boolean => exponent >= LONG_EXPONENT
  // A few long exponents among many short ones have no neighbours, and are better off with tables.
  const kinds =
    nontrivial.length < MANY
      ? [nontrivial]
      : [nontrivial.filter(isLong), nontrivial.filter((power) => !isLong(power))]
  let product = 1n
  for (const kind of kinds) {
    for (let start = 0; start < kind.length; start += MOST_POWERS) {
      const part = kind.slice(start, start + MOST_POWERS)
      yield
      const factor =
        part.length < MANY
          ? strausVarTime(backend, ring, part)
          : yield* bosCosterVarTime(backend, ring, part, stride)
      product = (product * factor) % ring.value
    }
  }
  return product
}

/** The window width, up to 8, with the fewest multiplications for an exponent of this length. */
function cheapestWidth(bits: number): number {
  const cost = (width: number): number => (1 << (width - 1)) + bits / (width + 1)
  let width = 1
  while (width < 8 && cost(width + 1) < cost(width)) width++
  return width
}

/** Straus: sliding windows into a table of odd powers for each base, on one chain of squarings. */
function strausVarTime(backend: Backend, ring: Ring, powers: readonly Power[]): bigint {
  // Each window multiplies a table's entry in, when the squarings have come down to its lowest bit.
  const windows: { bit: number; entry: number }[] = []
  let count = 1
  const tables = powers.map(([base, exponent]) => {
    const bits = exponent.toString(2)
    const width = cheapestWidth(bits.length)
    const first = count
    for (let start = 0; start >= 0; ) {
      const end = bits.lastIndexOf('1', start + width - 1) + 1
      const entry = first + (Number.parseInt(bits.slice(start, end), 2) >> 1)
      windows.push({ bit: bits.length - end, entry })
      count = Math.max(count, entry + 1)
      start = bits.indexOf('1', end)
    }
    return { base, first, end: count }
  })
  const [top, ...rest] = windows.sort((a, b) => b.bit - a.bit)

  return backend.compute(ring, count, (registers) => {
    for (const { base, first, end } of tables) {
      registers.write(first, base)
      if (end > first + 1) registers.multiply(0, first, first)
      for (let entry = first + 1; entry < end; entry++) registers.multiply(entry, entry - 1, 0)
    }
    registers.copy(0, top.entry)
    let { bit } = top
    for (const window of rest) {
      for (; bit > window.bit; bit--) registers.multiply(0, 0, 0)
      registers.multiply(0, 0, window.entry)
    }
    for (; bit > 0; bit--) registers.multiply(0, 0, 0)
    return registers.read(0)
  })
}

/**
 * Bos and Coster: with the two largest exponents d = q·e + rest and e, x^d·y^e = x^rest·(x^q·y)^e. Among N random
 * exponents q is nearly always 1, and that one product takes about log2(N) bits off d.
 */
function* bosCosterVarTime(
  backend: Backend,
  ring: Ring,
  powers: readonly Power[],
  stride: number,
): Steps<bigint> {
  const heap = new Heap(powers.map(([, size], register) => ({ size, register })))
  const spare = powers.length

  /** The register that holds x^q, by squaring and multiplying. */
  function raise(registers: Registers, x: number, q: bigint): number {
    let power = x
    for (const bit of q.toString(2).slice(1)) {
      registers.multiply(spare, power, power)
      power = spare
      if (bit === '1') registers.multiply(spare, spare, x)
    }
    return power
  }

  /** The product, or else the registers to go on from: others may use the backend during a pause. */
  function advance(registers: Registers, saved: Saved | undefined): bigint | Saved {
    if (saved) registers.restore(saved)
    else for (const [i, [base]] of powers.entries()) registers.write(i, base)
    for (let y = heap.second, done = 0; y && y.size > 0n; y = heap.second, done++) {
      if (done >= stride) return registers.save(spare, saved)
      const x = heap.top
      const rest = x.size - y.size
      const isClose = rest < y.size
      const power = isClose ? x.register : raise(registers, x.register, x.size / y.size)
      registers.multiply(y.register, y.register, power)
      x.size = isClose ? rest : rest % y.size
      heap.settleTop()
    }
    return registers.read(raise(registers, heap.top.register, heap.top.size))
  }

  for (let saved: Saved | undefined; ; yield) {
    const outcome = backend.compute(ring, spare + 1, (registers) => advance(registers, saved))
    if (typeof outcome === 'bigint') return outcome
    saved = outcome
  }
}

/** An item with its size. */
interface Sized {
  size: bigint
}

/** A binary heap, with the largest item on top. */
class Heap<Item extends Sized> {
  private readonly items: Item[]

  constructor(items: readonly Item[]) {
    // A sorted list is a heap.
    this.items = [...items].sort((a, b) => (a.size > b.size ? -1 : 1))
  }

  get top(): Item {
    return this.items[0]
  }

  /** Undefined if there is only one. */
  get second(): Item | undefined {
    return this.items[this.largerChild(0)]
  }

  /** Puts the top item in its place, after it has shrunk. It mostly belongs low, so it sinks fully and then rises. */
  settleTop(): void {
    const { items } = this
    const [item] = items
    let hole = 0
    for (let child = this.largerChild(0); child < items.length; child = this.largerChild(hole)) {
      items[hole] = items[child]
      hole = child
    }
    for (; hole > 0 && items[(hole - 1) >> 1].size < item.size; hole = (hole - 1) >> 1) {
      items[hole] = items[(hole - 1) >> 1]
    }
    items[hole] = item
  }

  private largerChild(parent: number): number {
    const { items } = this
    const left = 2 * parent + 1
    return left + 1 < items.length && items[left + 1].size > items[left].size ? left + 1 : left
  }
}
