import { writeFileSync } from 'node:fs'
import { build } from 'esbuild'
import { minify } from 'terser'

// Properties that never cross the API, the kernel's exports or a stored format. Shortening them keeps the
// script under 25 kB gzipped; test/script-tag.test.ts runs the whole API on the result.
const INTERNAL = `
  _cloneInto _cloneIntoMeta address allowCircular ancestors anchor anchorWitness blockLen builtin byP byQ
  canXOF certify challenge characters clone commit compute container copy counts destroy destroyed
  digestInto digit digitChars drawUnit empty enableXOF equations exclude factors filterUndefined finish
  finished first group hashToResidue holdsAlone include inputs inverse invert isLE issuer isUnit items
  keccak kernel leastBits limit lowerHalf mantissa modN modN2 modP modP2 narrow nBytes negate node nonces
  nthPower openAnchor original outputLen padOffset pair path pending plaintext pos posOut powers powSecret
  powSigned powVarTime primitive process product productVarTime protocol putText record refusal registers
  require reserve residue residueBytes respond ring root rootExponent roundClean rounds scale seed setup
  solve spend square squared state state32 stateI32 stateI32Src strictUndefined suffix tag tagged times
  toBytes undefinedInArrayToNull unit used view wasm wellFormed wide wideInverse writeInto xof xofInto
`

export async function buildScriptTag(entryPoint) {
  const { outputFiles } = await build({
    entryPoints: [entryPoint],
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    mangleProps: new RegExp(`^(${INTERNAL.trim().split(/\s+/).join('|')})$`),
    legalComments: 'none',
    write: false,
  })
  const { code } = await minify(outputFiles[0].text, {
    ecma: 2020,
    compress: { passes: 3 },
    format: {
      ascii_only: true,
      preamble: '/*! zerok-wasm, with @noble/hashes, bigint-mod-arith and json-canonicalize | MIT */',
    },
  })
  writeFileSync('dist/zerok.min.js', `${code}\n`)
}
