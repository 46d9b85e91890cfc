// npm run bench -- [--bits 2048,3072] [--only PATTERN] [--dock] [--json]. docs/performance.md has the method.
import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { drawChart } from './chart.js'
import { credentialsAt } from './credentials.js'
import { downloads } from './downloads.js'
import { measure, measureColdStart } from './measure.js'
import { formatMessageRow, messageRows } from './messages.js'
import { fixedOperations, operationsAt, UNIT } from './operations.js'
import { pollsAt } from './polls.js'
import { sizesAt } from './sizes.js'
import { sumOperations } from './sums.js'
import { machine, median, progress } from './support.js'

const { values: flags } = parseArgs({
  options: {
    bits: { type: 'string', default: '2048' },
    only: { type: 'string' },
    dock: { type: 'boolean', default: false },
    json: { type: 'boolean', default: false },
  },
})
const chosen = (name) => new RegExp(flags.only ?? '', 'i').test(name)

/** U is timed in turns with each row, since a shared machine's speed drifts within a run. */
async function run(operations, label, unit) {
  const rows = []
  for (const [operation, prepare] of Object.entries(operations)) {
    if (!chosen(operation)) continue
    progress(`${label}${operation}`)
    const prepared = await prepare()
    const { ms, unitMs } = await measure(operation, prepared, unit)
    rows.push({ operation, ms, unitMs, units: unit && ms.wasm / unitMs, target: prepared.target })
  }
  return rows
}

const sizes = []
for (const bits of flags.bits.split(',').map(Number)) {
  const { operations, unit } = await operationsAt(bits)
  // Credentials and polls refuse weak keys.
  const credentials = bits < 2048 ? {} : await credentialsAt(bits, flags.dock)
  const polls = bits < 2048 ? {} : await pollsAt(bits)
  const rows = await run(
    { ...operations, ...credentials.operations, ...polls.operations, ...sumOperations(bits) },
    `${bits} bits: `,
    unit,
  )
  sizes.push({
    bits,
    unit: median(rows.map(({ unitMs }) => unitMs)),
    rows,
    messages: messageRows({ bits, chosen }),
    coldStart: chosen('cold start') ? measureColdStart(bits) : undefined,
    bytes: chosen('bytes') ? { ...sizesAt(bits), ...credentials.bytes, ...polls.bytes } : undefined,
  })
}
const fixed = await run(fixedOperations(), '')
const download = chosen('bytes') ? downloads(flags.dock) : undefined

const figure = (value) => String(Number(value.toPrecision(3)))

function printTable(rows) {
  const lines = rows.map(({ operation, ms: { wasm, bigint, ...others }, units, target }) => [
    operation,
    figure(wasm),
    bigint === undefined ? '' : figure(bigint),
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

if (flags.json) console.log(JSON.stringify({ machine, sizes, fixed, download }, null, 2))
else {
  console.log(`\n${machine}`)
  const list = (figures, show) =>
    Object.entries(figures)
      .map(([name, value]) => `${name} ${show(value)}`)
      .join('; ')
  for (const { bits, unit, rows, messages, coldStart, bytes } of sizes) {
    if (rows.length > 0) {
      console.log(`\n${bits} bits. U = ${figure(unit)} ms, one ${UNIT.operation} by ${UNIT.contender}.`)
      printTable(rows)
    }
    if (rows.some(({ operation }) => operation.startsWith('encryptor'))) {
      console.log(
        "The encryptor's r is a short power of one base. OpenSSL and paillier-bigint raise a uniform r.",
      )
    }
    for (const row of messages) console.log(formatMessageRow(row))
    if (bytes) console.log(`Bytes of JSON: ${list(bytes, String)}.`)
    if (coldStart) console.log(`In a new process, in ms: ${list(coldStart, figure)}.`)
  }
  if (fixed.length > 0) {
    console.log()
    printTable(fixed)
  }
  if (download) console.log(`\nBytes to download: ${list(download, String)}.`)
}

const headline = sizes.find(({ bits }) => bits === 3072)
if (headline && flags.only === undefined) {
  writeFileSync(new URL('../docs/benchmark.svg', import.meta.url), drawChart(headline, machine))
  progress('wrote docs/benchmark.svg')
}
