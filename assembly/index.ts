// There are two kernels with these exports, and they differ in their limbs alone. The build compiles this folder
// twice: an import from ./kernel/ means simd/ the first time, and wide/ the second.
export { REGISTERS, TEXT } from './layout'
export { digitChars, multiply, open, read, reciprocalBits, residueSize, write } from './ring'
export { checksum, select } from './tables'
