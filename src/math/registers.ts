/** The modulus root or root². The kernel works on a square as two digits in base root. */
export interface Ring {
  readonly root: bigint
  readonly squared: boolean
  readonly value: bigint
}

/** Numbered residues in one ring: what a backend offers to the algorithms above it. */
export interface Registers {
  /** Requires 0 ≤ value < modulus. */
  write(to: number, value: bigint): void
  read(from: number): bigint
  copy(to: number, from: number): void
  /** Any of the three may be the same register. */
  multiply(to: number, left: number, right: number): void
}

export interface Backend {
  /** Runs `work` on `count` registers, which last until it returns. Not re-entrant. */
  compute(ring: Ring, count: number, work: (registers: Registers) => bigint): bigint
  /** base^exponent, for 0 ≤ base < modulus and 0 ≤ exponent < 2^bits. */
  powSecret(ring: Ring, base: bigint, exponent: bigint, bits: number): bigint
}
