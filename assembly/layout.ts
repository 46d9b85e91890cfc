// The memory map. Memory is all zeros between computations, so padding needs no setting up.

/** Limbs in a digit of the largest modulus, 16384 bits. */
const MOST_LIMBS: usize = 1176
/** Zeros on both sides of each area: blocks of columns and rows overhang a number's ends. */
const PADDING: usize = 128

const LIMBS_SIZE: usize = 2 * MOST_LIMBS + PADDING
const PAIRS_SIZE: usize = 4 * MOST_LIMBS + PADDING
const SUMS_SIZE: usize = 8 * MOST_LIMBS + PADDING

/** Column sums of the product being reduced, and of the estimate of its quotient. */
export const SUMS: usize = PADDING
export const ESTIMATE: usize = SUMS + SUMS_SIZE
/** Right-hand factors, as pairs: the modulus n, its reciprocal μ, and each operand's first digit. */
export const N_PAIRS: usize = ESTIMATE + SUMS_SIZE
export const MU_PAIRS: usize = N_PAIRS + PAIRS_SIZE
export const X_PAIRS: usize = MU_PAIRS + PAIRS_SIZE
export const Y_PAIRS: usize = X_PAIRS + PAIRS_SIZE
export const N: usize = Y_PAIRS + PAIRS_SIZE
export const QUOTIENT: usize = N + LIMBS_SIZE
export const DIGIT: usize = QUOTIENT + LIMBS_SIZE
/** Hexadecimal text, to and from the host. */
export const TEXT: usize = DIGIT + LIMBS_SIZE
/** The host's residues, to the end of memory. */
export const REGISTERS: usize = TEXT + SUMS_SIZE
