export { REGISTERS, TEXT } from './layout'
export { power } from './power'
export { multiply, open, read, write } from './ring'
