// The memory map. Memory is all zeros between computations, so padding needs no setting up.
import { BITS, LIMB_BYTES, MOST_LIMBS, PAIR_BYTES, SUM_BYTES } from './kernel/limbs'

/** Zeros on both sides of each area: blocks of columns and rows overhang a number's ends. */
const PADDING = 128
/** Unused, which lets the compiler fold a constant under this into a load's offset. */
const LOW_MEMORY = 1024

const LIMBS_SIZE: usize = LIMB_BYTES * MOST_LIMBS + PADDING
const PAIRS_SIZE: usize = PAIR_BYTES * MOST_LIMBS + PADDING
const SUMS_SIZE: usize = 2 * SUM_BYTES * MOST_LIMBS + PADDING
/** Two digits, at four bits a character. */
const TEXT_SIZE: usize = (BITS / 2) * MOST_LIMBS + PADDING

/** Column sums of the product being reduced, and of the estimate of its quotient. */
export const SUMS: usize = LOW_MEMORY + PADDING
export const ESTIMATE: usize = SUMS + SUMS_SIZE
/** Right-hand factors, as pairs: -n, the reciprocal μ of n, and each operand's first digit. */
export const N_PAIRS: usize = ESTIMATE + SUMS_SIZE
export const MU_PAIRS: usize = N_PAIRS + PAIRS_SIZE
export const X_PAIRS: usize = MU_PAIRS + PAIRS_SIZE
export const Y_PAIRS: usize = X_PAIRS + PAIRS_SIZE
export const MINUS_N: usize = Y_PAIRS + PAIRS_SIZE
export const QUOTIENT: usize = MINUS_N + LIMBS_SIZE
export const DIGIT: usize = QUOTIENT + LIMBS_SIZE
/** Hexadecimal text, to and from the host. */
export const TEXT: usize = DIGIT + LIMBS_SIZE
/** The host's residues, to the end of memory. */
export const REGISTERS: usize = (TEXT + TEXT_SIZE) & ~63
