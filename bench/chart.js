// The docs' bar charts, as SVG.
const [WIDTH, LEFT, BAR, ROW] = [720, 180, 460, 22]

const escaped = (content) => content.replace(/[&<]/g, (c) => `&#${c.charCodeAt(0)};`)
const text = (x, y, content, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${escaped(content)}</text>`

/** A panel is a `title` and `bars`. Each has its own scale, unless `longest` gives the milliseconds of a full bar. */
export function drawPanels({ title, panels, notes, longest }) {
  const parts = [text(16, 28, title, 'font-size="16" font-weight="bold"')]
  let y = 36
  for (const panel of panels) {
    y += ROW + 4
    parts.push(text(16, y, panel.title, 'font-weight="bold"'))
    const bars = panel.bars.toSorted((a, b) => a.ms - b.ms)
    for (const { label, ms, isOurs } of bars) {
      y += ROW
      const width = Math.max(2, Math.round((BAR * ms) / (longest ?? bars.at(-1).ms)))
      parts.push(
        text(LEFT - 8, y, label, 'text-anchor="end"'),
        `<rect x="${LEFT}" y="${y - 12}" width="${width}" height="15" rx="2" fill="${isOurs ? '#0b6bcb' : '#a8b1bb'}"/>`,
        text(LEFT + width + 6, y, `${Number(ms.toPrecision(3))} ms`),
      )
    }
  }
  parts.push(...notes.map((note, i) => text(16, y + 30 + 16 * i, note, 'font-size="11" fill="#57606a"')))
  const height = y + 28 + 16 * notes.length
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
<title>${escaped(title)}</title>
<rect width="100%" height="100%" rx="6" fill="#fff"/>
${parts.join('\n')}
</svg>
`
}

const PANELS = ['x^n mod n²', 'encrypt', 'decrypt', 'key generation (mean)']
const ENCRYPTOR = 'zerok-wasm encryptor *'
const LABELS = { wasm: 'zerok-wasm', bigint: 'zerok-wasm, fallback', OpenSSL: 'OpenSSL (native)' }

/** A panel for each headline operation of `npm run bench`, with a bar for each library. */
export function drawChart({ bits, rows }, machine) {
  function panelOf({ operation, ms }) {
    const encryptor = operation === 'encrypt' && {
      [ENCRYPTOR]: rows.find((row) => row.operation === 'encryptor.encrypt').ms.wasm,
    }
    const bars = Object.entries({ ...ms, ...encryptor })
      .filter(([name]) => name !== 'wasm modPow')
      .map(([name, ms]) => ({
        label: LABELS[name] ?? name,
        ms,
        isOurs: name === 'wasm' || name === ENCRYPTOR,
      }))
    return { title: operation, bars }
  }
  return drawPanels({
    title: `Paillier at ${bits} bits: shorter is faster`,
    panels: rows.filter((row) => PANELS.includes(row.operation)).map(panelOf),
    notes: [
      '* Its r is a short power of one base. All the others raise a uniform r to the power n.',
      machine,
    ],
  })
}
