/** The modulus root or root². The kernel works on a square as two digits in base root. */
export interface Ring {
  readonly root: bigint
  readonly squared: boolean
  readonly value: bigint
}

/** Registers that outlive a computation, in their backend's own form. */
export interface Saved {
  readonly content: Uint8Array | readonly bigint[]
  readonly checksum: number | bigint
}

/** Numbered residues in one ring: what a backend offers to the algorithms above it. */
export interface Registers {
  /** Requires 0 ≤ value < modulus. */
  write(to: number, value: bigint): void
  read(from: number): bigint
  copy(to: number, from: number): void
  /** Any of the three may be the same register. */
  multiply(to: number, left: number, right: number): void
  /** to = the register first + index, for a secret index under `count`. */
  select(to: number, first: number, count: number, index: number): void
  /**
   * A copy of the first `count` registers, for later computations in this ring on this backend. It may
   * overwrite `spent`, an earlier copy of as many that is no longer needed.
   */
  save(count: number, spent?: Saved): Saved
  /** Throws FAULT if the copy does not match its checksum. */
  restore(saved: Saved): void
}

export interface Backend {
  /** Runs `work` on `count` registers, which last until it returns. Not re-entrant. */
  compute<T>(ring: Ring, count: number, work: (registers: Registers) => T): T
  /** base^exponent, for 0 ≤ base < modulus and 0 ≤ exponent < 2^bits. */
  powSecret(ring: Ring, base: bigint, exponent: bigint, bits: number): bigint
}

/** `'wide'` multiplies 64-bit integers, which only new engines can. `'simd'` runs on all the others. */
export type KernelName = 'simd' | 'wide'
