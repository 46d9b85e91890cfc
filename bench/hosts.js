// npm run bench:hosts -- [--only PATTERN]. Prints the table of docs/hosts.md, from the packed package, and draws its
// chart if every host ran.
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { build } from 'esbuild'
import { installPacked } from '../scripts/pack.js'
import { HOSTS } from '../test/hosts/hosts.js'
import { drawPanels } from './chart.js'
import { machine, progress } from './support.js'

const BITS = 3072
const LABELS = { wide: 'wide kernel', simd: 'SIMD kernel', bigint: 'bigint', openssl: 'native OpenSSL' }

const { values: flags } = parseArgs({ options: { only: { type: 'string', default: '' } } })
const here = (path) => fileURLToPath(new URL(path, import.meta.url))

/** For each host, its name and what on-host.js found there. */
async function measureIn(app) {
  const { generateRandomKeysSync } = await import('zerok-wasm/paillier')
  const program = join(app, 'on-host.mjs')
  await build({
    entryPoints: [here('on-host.js')],
    bundle: true,
    format: 'esm',
    define: { PRIVATE_KEY: JSON.stringify(JSON.stringify(generateRandomKeysSync(BITS).privateKey)) },
    outfile: program,
  })
  const results = []
  for (const { name, variant, run } of HOSTS) {
    if (variant || !new RegExp(flags.only, 'i').test(name)) continue
    progress(name)
    results.push([name, await run(app, program)])
  }
  return results
}

function rowsOf([host, times]) {
  return Object.entries(times).map(([contender, ms], i) => {
    const cells = ['power', 'verify', 'proof'].map((operation) => {
      if (!ms[operation]) return ''
      const lead = contender === 'bigint' ? '' : ` (${(times.bigint[operation] / ms[operation]).toFixed(1)}×)`
      return ms[operation].toFixed(1) + lead
    })
    return `| ${[i === 0 ? host : '', LABELS[contender], ...cells].join(' | ')} |`
  })
}

function chartOf(results) {
  const panels = results.map(([title, times]) => ({
    title,
    bars: Object.entries(times).map(([contender, { power }]) => ({
      label: LABELS[contender],
      ms: power,
      isOurs: contender === 'wide' || contender === 'simd',
    })),
  }))
  const title = `xⁿ mod n² at ${BITS} bits: shorter is faster`
  const longest = Math.max(...panels.flatMap(({ bars }) => bars.map(({ ms }) => ms)))
  return drawPanels({ title, panels, notes: [machine], longest })
}

const { app } = installPacked()
const results = await measureIn(app).finally(() => rmSync(app, { recursive: true }))
console.log(`\n${machine}; ${BITS} bits

| Host | Runs on | xⁿ mod n² | \`verify\` | \`proof\` |
| --- | --- | ---: | ---: | ---: |
${results.flatMap(rowsOf).join('\n')}
`)
for (const [host, { wide, simd }] of results) {
  if (wide)
    console.log(`${host}: wide takes xⁿ mod n² ${(simd.power / wide.power).toFixed(2)} times as fast as SIMD`)
}
if (!flags.only) {
  writeFileSync(here('../docs/hosts.svg'), chartOf(results))
  progress('wrote docs/hosts.svg')
}
