// The small script's entry point: the global `Zerok` is the class alone.
import { Zerok } from '../certificate/zerok.js'

Object.assign(globalThis, { Zerok })
