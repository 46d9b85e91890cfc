// There are two kernels with these exports, and they differ in their limbs alone. The build compiles this folder
// twice: an import from ./kernel/ means simd/ the first time, and wide/ the second.
export { BITS, BLOCK, LIMB_BYTES, SHIFT_STEP } from './kernel/limbs'
export { REGISTERS, TEXT } from './layout'
export { multiply, open, read, write } from './ring'
export { checksum, select } from './tables'
