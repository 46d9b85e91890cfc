// The host side of the kernels in assembly/: loading, sizes, and numbers to and from hexadecimal text.
import { textOf } from '../encoding/bytes.js'
import { writeAscii } from '../encoding/text.js'
import { fault } from '../errors.js'
import { bitLength } from './integers.js'
import { compileKernel } from './kernel-module.js'
import type { Backend, KernelName, Registers, Ring, Saved } from './registers.js'
import { powFixedWindows } from './secret-power.js'

interface Kernel {
  memory: WebAssembly.Memory
  TEXT: WebAssembly.Global
  REGISTERS: WebAssembly.Global
  BITS: WebAssembly.Global
  BLOCK: WebAssembly.Global
  LIMB_BYTES: WebAssembly.Global
  SHIFT_STEP: WebAssembly.Global
  open(length: number, used: number, shift: number, squared: boolean): void
  write(x: number): void
  read(x: number): void
  multiply(z: number, x: number, y: number): void
  select(to: number, table: number, size: number, count: number, index: number): void
  checksum(start: number, end: number): number
}

const PAGE = 65536

const LEAST_ROOT = 8n
const MODULUS_LIMIT = 1n << 16384n

export function kernelCovers(ring: Ring): boolean {
  return ring.root >= LEAST_ROOT && ring.value < MODULUS_LIMIT
}

/** The arguments of the kernel's `open`, and the sizes that follow from them. */
interface Setup {
  length: number
  used: number
  shift: number
  text: string
  digitChars: number
  residueBytes: number
}

const roundUp = (x: number, step: number): number => step * Math.ceil(x / step)

function setupOf({ BITS, BLOCK, LIMB_BYTES, SHIFT_STEP }: Kernel, { root, squared }: Ring): Setup {
  const bits = bitLength(root)
  const shift = bits - 4 - ((bits - 4) % SHIFT_STEP.value)
  const used = Math.ceil((2 * bits + 5 - shift) / BITS.value)
  const length = roundUp(used, BLOCK.value)
  const digitChars = (length * BITS.value) / 4
  const reciprocal = (1n << BigInt(shift + BITS.value * used)) / root
  const text = toHex(BigInt.asUintN(4 * digitChars, -root), digitChars) + toHex(reciprocal, digitChars)
  const residueBytes = roundUp((squared ? 2 : 1) * length * LIMB_BYTES.value, 16)
  return { length, used, shift, text, digitChars, residueBytes }
}

function toHex(value: bigint, chars: number): string {
  return value.toString(16).padStart(chars, '0')
}

/** One computation's use of the kernel's memory. */
class KernelRegisters implements Registers {
  private readonly text: Uint8Array
  private readonly first: number
  private readonly memory: Uint8Array

  constructor(
    private readonly kernel: Kernel,
    private readonly ring: Ring,
    private readonly setup: Setup,
    count: number,
  ) {
    this.first = kernel.REGISTERS.value
    const end = this.address(count)
    const missing = end - kernel.memory.buffer.byteLength
    if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE))
    this.memory = new Uint8Array(kernel.memory.buffer, 0, end)
    this.text = this.memory.subarray(kernel.TEXT.value, this.first)
    writeAscii(this.text, setup.text)
    kernel.open(setup.length, setup.used, setup.shift, ring.squared)
  }

  write(to: number, value: bigint): void {
    writeAscii(this.text, toHex(value, (this.ring.squared ? 2 : 1) * this.setup.digitChars))
    this.kernel.write(this.address(to))
  }

  read(from: number): bigint {
    this.kernel.read(this.address(from))
    return this.ring.squared ? this.digit(0) + this.digit(1) * this.ring.root : this.digit(0)
  }

  copy(to: number, from: number): void {
    this.memory.copyWithin(this.address(to), this.address(from), this.address(from + 1))
  }

  multiply(to: number, left: number, right: number): void {
    this.kernel.multiply(this.address(to), this.address(left), this.address(right))
  }

  select(to: number, first: number, count: number, index: number): void {
    this.kernel.select(this.address(to), this.address(first), this.setup.residueBytes, count, index)
  }

  save(count: number, spent?: Saved): Saved {
    const end = this.address(count)
    // Megabytes of new buffers at each pause would pile up between collections.
    const content = (spent?.content as Uint8Array | undefined) ?? new Uint8Array(end - this.first)
    content.set(this.memory.subarray(this.first, end))
    return { content, checksum: this.kernel.checksum(this.first, end) }
  }

  restore({ content, checksum }: Saved): void {
    this.memory.set(content as Uint8Array, this.first)
    if (this.kernel.checksum(this.first, this.first + content.length) !== checksum) throw fault()
  }

  /** Runs `work`, then wipes what it used. That also restores the zeros that the kernel needs. */
  run<T>(work: (registers: Registers) => T): T {
    try {
      return work(this)
    } finally {
      this.memory.fill(0)
    }
  }

  private address(register: number): number {
    return this.first + register * this.setup.residueBytes
  }

  private digit(index: number): bigint {
    const start = index * this.setup.digitChars
    return BigInt(`0x${textOf(this.text.subarray(start, start + this.setup.digitChars))}`)
  }
}

export interface WasmBackend extends Backend {
  readonly kernel: KernelName
}

/** Undefined wherever no kernel can run: no WebAssembly, no SIMD, or a policy against compiling. */
export function loadWasmBackend(): WasmBackend | undefined {
  try {
    const [name, module] = compileKernel()
    return backendOn(name, new WebAssembly.Instance(module).exports as unknown as Kernel)
  } catch {
    return undefined
  }
}

function backendOn(name: KernelName, kernel: Kernel): WasmBackend {
  const setups = new WeakMap<Ring, Setup>()
  const backend: WasmBackend = {
    kernel: name,
    compute(ring, count, work) {
      const setup = setups.get(ring) ?? setupOf(kernel, ring)
      setups.set(ring, setup)
      return new KernelRegisters(kernel, ring, setup, count).run(work)
    },
    powSecret: (ring, base, exponent, bits) => powFixedWindows(backend, ring, base, exponent, bits),
  }
  return backend
}
