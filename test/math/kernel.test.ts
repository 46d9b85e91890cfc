import { modPow as referencePow } from 'bigint-mod-arith'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { kernel as kernelName, setBackend } from '../../src/math/backend.js'
import { Modulus } from '../../src/math/modulus.js'
import { kernelCovers, loadWasmBackend } from '../../src/math/wasm.js'
import { SLOW, seeded } from '../support.js'

const kernel = loadWasmBackend()
const ones = (bits) => (1n << BigInt(bits)) - 1n

const LIMB_BITS = { simd: 14, wide: 60 }[kernel.kernel]
const HALF = 1n << BigInt(LIMB_BITS - 1)

/** These limbs in turn. HALF - 1 and HALF make the largest signed limbs, and so the largest columns. */
function repeated(bits, ...limbs) {
  const period = LIMB_BITS * limbs.length
  const pattern = limbs.reduce((sum, limb) => (sum << BigInt(LIMB_BITS)) | limb)
  return ((ones(period * Math.ceil(bits / period)) / ones(period)) * pattern) & ones(bits)
}

/** x·y, x², and (x·y·x²)², whose operands are the kernel's own loosely reduced results. */
function expectProducts(ring, x, y) {
  kernel.compute(ring, 4, (registers) => {
    registers.write(0, x)
    registers.write(1, y)
    registers.multiply(2, 0, 1)
    registers.multiply(0, 0, 0)
    registers.multiply(3, 2, 0)
    registers.multiply(3, 3, 3)
    const product = (x * y) % ring.value
    const square = (x * x) % ring.value
    const both = (product * square) % ring.value
    expect([2, 0, 3].map((i) => registers.read(i))).toEqual([product, square, (both * both) % ring.value])
  })
}

test.each([
  ['n', false, 16384],
  ['n²', true, 8192],
])('extreme operands mod %s at every limb count', SLOW, (_, squared, mostBits) => {
  // 13 is coprime to both limb sizes, so this also meets every fill of the top limb.
  for (let bits = mostBits; bits >= 4; bits -= bits > 300 ? 13 : 1) {
    const top = 1n << BigInt(bits - 1)
    for (const n of [ones(bits), top, top | repeated(bits, HALF - 1n)]) {
      const ring = new Modulus(n, squared)
      const digits = (digit) => (squared ? digit * (n + 1n) : digit)
      expectProducts(ring, ring.value - 1n, digits(ones(bits - 1)))
      expectProducts(ring, digits(repeated(bits - 2, HALF - 1n)), digits(repeated(bits - 2, HALF)))
      // Limbs of alternate signs have the largest differences, which the wide kernel multiplies.
      const zigzag = digits(repeated(bits - 2, HALF - 2n, HALF + 1n))
      expectProducts(ring, zigzag, ring.value - 1n - zigzag)
    }
  }
})

const sized = (mostBits) =>
  fc.integer({ min: 4, max: mostBits }).chain((bits) => fc.bigInt(1n << BigInt(bits - 1), ones(bits)))
const rings = (mostBits) => fc.tuple(sized(mostBits), fc.boolean()).map(([n, two]) => new Modulus(n, two))
const residues = (ring) => fc.bigInt(0n, ring.value - 1n)

test('products agree with BigInt', () => {
  const cases = rings(8192).chain((ring) => fc.tuple(fc.constant(ring), residues(ring), residues(ring)))
  fc.assert(
    fc.property(cases, ([ring, x, y]) => expectProducts(ring, x, y)),
    seeded(500),
  )
})

test('every product under a small modulus', () => {
  for (const ring of [new Modulus(8n), new Modulus(8n, true), new Modulus(9n, true)]) {
    for (let x = 0n; x < ring.value; x++) for (let y = 0n; y <= x; y++) expectProducts(ring, x, y)
  }
})

test('constant-time powers agree with BigInt, whatever the stated length', () => {
  const cases = rings(2100).chain((ring) => fc.tuple(fc.constant(ring), residues(ring)))
  fc.assert(
    fc.property(cases, fc.bigInt(0n, ones(130)), fc.nat(9), ([ring, x], e, spare) => {
      const expected = e === 0n ? 1n : referencePow(x, e, ring.value)
      expect(kernel.powSecret(ring, x, e, e.toString(2).length + spare)).toBe(expected)
    }),
    seeded(150),
  )
})

test('the kernel covers up to 16384 bits', () => {
  expect(kernelCovers(new Modulus(ones(16384)))).toBe(true)
  expect(kernelCovers(new Modulus(1n << 8192n, true))).toBe(false)
  expect(kernelCovers(new Modulus(7n))).toBe(false)
})

test('a kernel is named while it is in use', () => {
  setBackend('bigint')
  const unused = kernelName()
  setBackend('auto')
  expect([unused, kernelName()]).toEqual([undefined, kernel.kernel])
})

test('an engine without wide arithmetic is asked to compile the SIMD kernel alone', () => {
  const { Module } = WebAssembly
  const validate = vi.spyOn(WebAssembly, 'validate').mockReturnValue(false)
  const compile = vi.spyOn(WebAssembly, 'Module').mockImplementation(
    class {
      constructor(bytes) {
        // biome-ignore lint/correctness/noConstructorReturn: an Instance takes only a real Module
        return new Module(bytes)
      }
    },
  )
  const loaded = loadWasmBackend()
  const attempts = compile.mock.calls.length
  for (const spy of [validate, compile]) spy.mockRestore()
  expect([loaded.kernel, attempts]).toEqual(['simd', 1])
  expect(loaded.powSecret(new Modulus(101n), 2n, 10n, 4)).toBe(14n)
})

test('memory is wiped after a call, also one that throws', () => {
  let memory
  const { Instance } = WebAssembly
  const spy = vi.spyOn(WebAssembly, 'Instance').mockImplementation(
    class {
      constructor(module) {
        this.exports = new Instance(module).exports
        memory = this.exports.memory
      }
    },
  )
  const watched = loadWasmBackend()
  spy.mockRestore()
  const isBlank = () => new Uint8Array(memory.buffer).every((byte) => byte === 0)
  const ring = new Modulus(ones(8191) - 2n, true)

  watched.powSecret(ring, ring.value / 3n, ones(99), 99)
  expect(isBlank()).toBe(true)
  const failing = (registers) => {
    registers.write(999, 5n)
    expect(isBlank()).toBe(false)
    throw new RangeError('stop')
  }
  expect(() => watched.compute(ring, 1000, failing)).toThrow(RangeError)
  expect(isBlank()).toBe(true)
})
