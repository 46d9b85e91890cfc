// npm run bench -- [--bits 2048,3072] [--only PATTERN] [--json]. docs/performance.md has the method.
import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { drawChart } from './chart.js'
import { measure, measureColdStart } from './measure.js'
import { fixedOperations, operationsAt, UNIT } from './operations.js'
import { sizesAt } from './sizes.js'
import { machine, progress } from './support.js'

const { values: flags } = parseArgs({
  options: {
    bits: { type: 'string', default: '2048' },
    only: { type: 'string' },
    json: { type: 'boolean', default: false },
  },
})
const chosen = (name) => new RegExp(flags.only ?? '', 'i').test(name)

async function run(operations, label) {
  const rows = []
  for (const [operation, prepare] of Object.entries(operations)) {
    if (operation !== UNIT.operation && !chosen(operation)) continue
    progress(`${label}${operation}`)
    const prepared = await prepare()
    rows.push({ operation, ms: await measure(operation, prepared), target: prepared.target })
  }
  return rows
}

const sizes = []
for (const bits of flags.bits.split(',').map(Number)) {
  const rows = await run(await operationsAt(bits), `${bits} bits: `)
  const unit = rows[0].ms[UNIT.contender]
  for (const row of rows) row.units = row.ms.wasm / unit
  const coldStart = chosen('cold start') ? measureColdStart(bits) : undefined
  sizes.push({ bits, unit, rows, coldStart, bytes: chosen('bytes') ? sizesAt(bits) : undefined })
}
const fixed = await run(fixedOperations(), '')

const figure = (value) => String(Number(value.toPrecision(3)))

function printTable(rows) {
  const lines = rows.map(({ operation, ms: { wasm, bigint, ...others }, units, target }) => [
    operation,
    figure(wasm),
    figure(bigint),
    units === undefined ? '' : figure(units),
    target === undefined ? '' : `${target} ${units <= target ? 'met' : 'MISSED'}`,
    Object.entries(others)
      .map(([name, ms]) => `${name} ${figure(ms)} (${(ms / wasm).toFixed(1)}×)`)
      .join(', '),
  ])
  lines.unshift(['', 'wasm ms', 'bigint ms', 'wasm U', 'target U', 'others, ms (times wasm)'])
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)))
  for (const cells of lines)
    console.log(
      cells
        .map((cell, i) => cell.padEnd(widths[i]))
        .join('  ')
        .trimEnd(),
    )
}

if (flags.json) console.log(JSON.stringify({ machine, sizes, fixed }, null, 2))
else {
  console.log(`\n${machine}`)
  for (const { bits, unit, rows, coldStart, bytes } of sizes) {
    console.log(`\n${bits} bits. U = ${figure(unit)} ms, one ${UNIT.operation} by ${UNIT.contender}.`)
    printTable(rows)
    if (bytes)
      console.log(
        `Bytes of JSON: ${Object.entries(bytes)
          .map((entry) => entry.join(' '))
          .join(', ')}.`,
      )
    if (coldStart) {
      console.log(
        `First verify in a new process: ${figure(coldStart.import)} ms by import, ${figure(coldStart.require)} ms by require.`,
      )
    }
  }
  if (fixed.length > 0) {
    console.log()
    printTable(fixed)
  }
}

const headline = sizes.find(({ bits }) => bits === 2048)
if (headline && flags.only === undefined) {
  writeFileSync(new URL('../docs/benchmark.svg', import.meta.url), drawChart(headline.rows, machine))
  progress('wrote docs/benchmark.svg')
}
