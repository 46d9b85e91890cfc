import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'
import { inProject } from './run.js'

const LAYERS = [
  'errors.ts',
  'encoding',
  'math',
  'message',
  'paillier',
  'proofs',
  'certificate',
  'login',
  'cli',
]
const ENTRY_POINTS = ['index.ts', 'paillier.ts', 'global.ts']

const files = readdirSync(inProject('src'), { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path: path.replaceAll('\\', '/'), text: readFileSync(inProject(`src/${path}`), 'utf8') }))
const imports = files.flatMap(({ path, text }) =>
  [...text.matchAll(/(?:from |import\()'([^']+)'/g)].map(([, to]) => ({
    from: path,
    to: to.startsWith('.') ? posix.join(posix.dirname(path), to).replace(/\.js$/, '.ts') : to,
  })),
)
const layerOf = (path) => LAYERS.indexOf(path.split('/')[0])

test('every file is in a layer or is an entry point', () => {
  expect(
    files
      .map(({ path }) => path)
      .filter((path) => layerOf(path) < 0)
      .sort(),
  ).toEqual(ENTRY_POINTS.toSorted())
  expect(imports.length).toBeGreaterThan(files.length)
})

test('imports point up the layers, and the main entry points stop short of the logins', () => {
  const against = imports.filter(({ from, to }) =>
    ENTRY_POINTS.includes(from)
      ? layerOf(to) > LAYERS.indexOf('certificate')
      : layerOf(to) > layerOf(from) || ENTRY_POINTS.includes(to),
  )
  expect(against).toEqual([])
})

test('only math/ knows the two backends, and only cli/ needs Node', () => {
  expect(
    imports.filter(({ from, to }) => /^math\/(wasm|bigint|kernel)/.test(to) && !from.startsWith('math/')),
  ).toEqual([])
  expect(imports.filter(({ from, to }) => to.startsWith('node:') && !from.startsWith('cli/'))).toEqual([])
})

test('randomness has one source', () => {
  const drawing = files.filter(({ text }) => /getRandomValues\(|Math\.random|randomUUID/.test(text))
  expect(drawing.map(({ path }) => path)).toEqual(['math/random.ts'])
})
