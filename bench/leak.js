// Looks for a timing leak as dudect does (Reparaz, Balasch and Verbauwhede): one fixed exponent against
// random ones, in random order, compared by Welch's t-test. npm run bench:leak -- [--samples N] [--json]
import { parseArgs } from 'node:util'
import { build } from 'esbuild'
import { machine, mean, progress, randomInteger, times } from './support.js'

const { values: flags } = parseArgs({
  options: { samples: { type: 'string', default: '30000' }, json: { type: 'boolean', default: false } },
})

// The variable-time routine is not exported, so both come from the source.
const { outputFiles } = await build({
  stdin: {
    contents: "export * from './src/math/modulus.ts'; export * from './src/math/backend.ts'",
    resolveDir: '.',
  },
  bundle: true,
  format: 'esm',
  write: false,
})
const { Modulus, setBackend } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
)
setBackend('wasm')

/** The sizes of one half of a decryption under a 2048-bit key. */
const BITS = 1024
const THRESHOLD = 4.5
const top = 1n << BigInt(BITS - 1)
const modulus = new Modulus(top | randomInteger(BITS) | 1n, true)

function welch(a, b) {
  const squaredError = (xs, centre = mean(xs)) => mean(xs.map((x) => (x - centre) ** 2)) / (xs.length - 1)
  return (mean(a) - mean(b)) / Math.sqrt(squaredError(a) + squaredError(b))
}

/** The largest |t|, over all samples and over the fastest shares of them, which hold less noise. */
function largestT(power) {
  // The fixed exponent has the fewest bits set. Both classes are made the same way, before any timing.
  const inputs = times(Number(flags.samples), () => {
    const fixed = randomInteger(1) === 1n
    return {
      fixed,
      base: randomInteger(2 * BITS - 2),
      exponent: top | (randomInteger(BITS) & (fixed ? 0n : -1n)),
    }
  })
  for (const { base, exponent } of inputs.slice(0, 500)) power(base, exponent)
  const samples = inputs.map(({ fixed, base, exponent }) => {
    const start = performance.now()
    power(base, exponent)
    return { ms: performance.now() - start, fixed }
  })
  samples.sort((a, b) => a.ms - b.ms)
  const ts = [1, 0.99, 0.9, 0.75, 0.5].map((share) => {
    const kept = samples.slice(0, share * samples.length)
    const [a, b] = [true, false].map((fixed) => kept.filter((s) => s.fixed === fixed).map((s) => s.ms))
    return Math.min(a.length, b.length) < 100 ? 0 : Math.abs(welch(a, b))
  })
  return Math.max(...ts)
}

progress('the constant-time routine')
const constantTime = largestT((base, exponent) => modulus.powSecret(base, exponent, BITS))
progress('the variable-time control')
const control = largestT((base, exponent) => modulus.powVarTime(base, exponent))

if (flags.json)
  console.log(JSON.stringify({ machine, samples: Number(flags.samples), constantTime, control }))
else {
  const verdict = (t) => `|t| = ${t.toFixed(1)}, ${t > THRESHOLD ? 'a leak' : 'no leak found'}`
  console.log(`${machine}; ${flags.samples} samples each; a leak is |t| above ${THRESHOLD}`)
  console.log(`constant-time routine: ${verdict(constantTime)}\nvariable-time control: ${verdict(control)}`)
}
if (constantTime > THRESHOLD || control <= THRESHOLD) process.exitCode = 1
