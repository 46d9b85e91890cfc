// Looks for timing leaks as dudect does (Reparaz, Balasch and Verbauwhede): one fixed secret against random
// ones, in random order, compared by Welch's t-test.
// npm run bench:leak -- [--wide] [--only PATTERN] [--samples N] [--seconds N] [--json]
// --wide tests the wide kernel, in Bun. --seconds limits the whole run: each experiment stops when its share is up.
import { spawnSync } from 'node:child_process'
import { parseArgs } from 'node:util'
import { build } from 'esbuild'
import { BUNDLE } from '../scripts/bundling.js'
import { install } from '../scripts/install.js'
import { machine, mean, median, progress, randomInteger, times } from './support.js'

const { values: flags } = parseArgs({
  options: {
    wide: { type: 'boolean', default: false },
    only: { type: 'string', default: '' },
    samples: { type: 'string' },
    seconds: { type: 'string', default: 'Infinity' },
    json: { type: 'boolean', default: false },
  },
})
if (!(flags.seconds > 0)) throw new Error('--seconds takes a number above 0')

if (flags.wide && !process.versions.bun) {
  install('test/hosts')
  const bun = spawnSync('test/hosts/node_modules/.bin/bun', process.argv.slice(1), { stdio: 'inherit' })
  if (bun.error) throw bun.error
  process.exit(bun.status ?? 1)
}

// The routines under test are not exported, so they come from the source.
const sources = [
  'math/modulus',
  'math/fixed-base',
  'math/backend',
  'entries/credential',
  'entries/paillier',
  'entries/poll',
  'proofs/commitment-group',
  'proofs/circuit/commit',
]
const { outputFiles } = await build({
  stdin: { contents: sources.map((path) => `export * from './src/${path}.ts'`).join('\n'), resolveDir: '.' },
  ...BUNDLE,
  globalName: 'library',
  write: false,
})
const library = new Function(`${outputFiles[0].text}; return library`)()
library.setBackend('wasm')
const kernel = library.kernel()
if (flags.wide && kernel !== 'wide') throw new Error('this Bun has no wide arithmetic')

const THRESHOLD = 4.5
/** Inputs are made ahead of their timing, this many at once. The first batch only warms up. */
const BATCH = 200
/** In each class, for a t-test. */
const LEAST_SAMPLES = 100
/** The length of a prime, and of α, under a 2048-bit key. */
const BITS = 1024
const top = 1n << BigInt(BITS - 1)
const squareOf = (bits) => new library.Modulus((1n << BigInt(bits - 1)) | randomInteger(bits) | 1n, true)
const modP2 = squareOf(BITS)

/** The fixed exponent has the fewest bits set. Both classes are made the same way. */
const powerInput = (fixed) => ({
  base: randomInteger(2 * BITS - 2),
  exponent: top | (randomInteger(BITS) & (fixed ? 0n : -1n)),
})

/** The fixed birth date is the bound itself, and the others are from the hundred years before it. */
async function presenting() {
  const { privateKey } = library.generateRandomKeysSync(2048)
  const keys = await library.generateHolderKeys()
  const request = { type: 'card', claims: { born: { max: '2008-01-01' } } }
  return {
    input(fixed) {
      const days = Number(randomInteger(32) % 36_525n) * (fixed ? 0 : 1)
      const born = new Date(Date.parse(request.claims.born.max) - days * 86_400_000)
        .toISOString()
        .slice(0, 10)
      return library.issue({ born }, privateKey, { type: 'card', holder: keys })
    },
    run: (credential) => library.present(credential, request, keys, { audience: 'shop', nonce: 'nonce' }),
  }
}

/** The commitment mod P to `count` values of `bits` bits: all 0, or each at random 0 or the largest. */
function committing(count, bits) {
  const { modP, baseAt } = library
  // Both classes point at these. A new 0n takes less memory than a new 1n, and the test would time the cache.
  const values = [0n, (1n << BigInt(bits)) - 1n]
  return {
    input(fixed) {
      const draw = () => values[Number(randomInteger(1)) & (fixed ? 0 : 1)]
      return { factor: randomInteger(3070), powers: times(count, (j) => [baseAt(j), draw()]) }
    },
    run: ({ factor, powers }) => modP.productSecret(factor, powers, bits),
  }
}

/** H^α mod n², which hides a trustee's share. The fixed α has one bit set. */
function hidingShare() {
  const { tabled, R_BITS, S_BITS } = library
  const powBase = tabled(squareOf(2 * BITS), () => randomInteger(4 * BITS - 2), S_BITS)
  return {
    input: (fixed) => (1n << BigInt(R_BITS - 1)) | (randomInteger(R_BITS) & (fixed ? 0n : -1n)),
    run: (alpha) => powBase(alpha, R_BITS),
  }
}

/** A poll of version 2, with a salary by gender. The fixed answers are the first option and 0. */
async function responding() {
  const keys = await Promise.all(['A', 'B'].map((name) => library.generateTrusteeKeys({ name, bits: 2048 })))
  const committee = await library.createCommittee({
    threshold: 2,
    trustees: keys.map((key) => key.publicKey),
  })
  const options = ['woman', 'man']
  const questions = [
    { name: 'gender', type: 'choice', options },
    { name: 'salary', type: 'number', min: 0, max: 2 ** 19 - 1, by: 'gender' },
  ]
  const { poll, codes } = await library.createPoll({ title: 'Pay', committee, questions, invite: 20 })
  return {
    input(fixed) {
      const value = Number(randomInteger(20)) * (fixed ? 0 : 1)
      return { gender: options[value & 1], salary: value >> 1 }
    },
    run: (answers) => library.respond(poll, answers, codes[0]),
  }
}

/** The fixed value is the range's min, whose bits are all 0. */
function provingCompactly() {
  const { publicKey } = library.generateRandomKeysSync(2048)
  const { encryptWithWitness } = library.createEncryptor(publicKey)
  const range = { type: 'range', min: 0n, max: (1n << 32n) - 1n }
  return {
    input: (fixed) => encryptWithWitness(randomInteger(32) & (fixed ? 0n : -1n)),
    run: ({ cipher, witness }) => library.prove({ ...range, cipher }, witness, publicKey, { compact: true }),
  }
}

const EXPERIMENTS = {
  'a power by a secret exponent': {
    samples: 30_000,
    setUp: () => ({ input: powerInput, run: ({ base, exponent }) => modP2.powSecret(base, exponent, BITS) }),
  },
  'a power from a table': {
    samples: 30_000,
    setUp() {
      const table = new library.FixedBase(squareOf(2 * BITS), randomInteger(4 * BITS - 2), BITS)
      return { input: powerInput, run: ({ exponent }) => table.pow(exponent) }
    },
  },
  'a masked product, with all bits 0': { samples: 30_000, setUp: () => committing(32, 1) },
  "a short power from a table, which hides a trustee's share": { samples: 30_000, setUp: hidingShare },
  'a masked product of long coefficients, all 0': { samples: 10_000, setUp: () => committing(4, 400) },
  'respond, with the least answers': { samples: 3000, setUp: responding },
  'a compact proof, with all bits 0': { samples: 6000, setUp: provingCompactly },
  'present, at the bound': { samples: 6000, setUp: presenting },
  'a variable-time power, as the control': {
    samples: 30_000,
    isControl: true,
    setUp: () => ({ input: powerInput, run: ({ base, exponent }) => modP2.powVarTime(base, exponent) }),
  },
}

function welch(a, b) {
  const squaredError = (xs, centre = mean(xs)) => mean(xs.map((x) => (x - centre) ** 2)) / (xs.length - 1)
  return (mean(a) - mean(b)) / Math.sqrt(squaredError(a) + squaredError(b))
}

async function timeBatch({ input, run }) {
  const inputs = []
  for (const fixed of times(BATCH, () => randomInteger(1) === 1n))
    inputs.push({ fixed, value: await input(fixed) })
  const samples = []
  for (const { fixed, value } of inputs) {
    const start = performance.now()
    await run(value)
    samples.push({ ms: performance.now() - start, fixed })
  }
  return samples
}

/** The largest |t|, over all samples and over the fastest shares of them, which hold less noise. */
async function measure(experiment, count, deadline) {
  await timeBatch(experiment)
  const samples = []
  // Even past the deadline, it takes enough samples for a verdict.
  while (samples.length < 4 * LEAST_SAMPLES || (samples.length < count && performance.now() < deadline)) {
    samples.push(...(await timeBatch(experiment)))
  }
  samples.sort((a, b) => a.ms - b.ms)
  const classesIn = (kept) =>
    [true, false].map((fixed) => kept.filter((s) => s.fixed === fixed).map((s) => s.ms))
  const ts = [1, 0.99, 0.9, 0.75, 0.5].map((share) => {
    const [a, b] = classesIn(samples.slice(0, share * samples.length))
    return Math.min(a.length, b.length) < LEAST_SAMPLES ? 0 : Math.abs(welch(a, b))
  })
  const [fixedMs, randomMs] = classesIn(samples).map(median)
  return { samples: samples.length, t: Math.max(...ts), fixedMs, randomMs }
}

const chosen = Object.entries(EXPERIMENTS).filter(([name]) => new RegExp(flags.only, 'i').test(name))
const end = performance.now() + 1000 * flags.seconds
const results = []
for (const [name, { samples, setUp, isControl = false }] of chosen) {
  progress(name)
  const deadline = performance.now() + (end - performance.now()) / (chosen.length - results.length)
  results.push({
    name,
    isControl,
    ...(await measure(await setUp(), Number(flags.samples ?? samples), deadline)),
  })
}

const engine = process.versions.bun ? machine.replace(/Node .*/, `Bun ${process.versions.bun}`) : machine
if (flags.json) console.log(JSON.stringify({ machine: engine, kernel, results }))
else {
  console.log(`${engine}, ${kernel} kernel; a leak is |t| above ${THRESHOLD}`)
  for (const { name, samples, t, fixedMs, randomMs } of results) {
    const medians = `medians ${fixedMs.toFixed(3)} ms fixed and ${randomMs.toFixed(3)} ms random`
    console.log(
      `${name}: |t| = ${t.toFixed(1)} in ${samples} samples, ${medians}: ${t > THRESHOLD ? 'a leak' : 'no leak found'}`,
    )
  }
}
if (results.some(({ t, isControl }) => t > THRESHOLD !== isControl)) process.exitCode = 1
