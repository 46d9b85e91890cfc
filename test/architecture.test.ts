import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'
import { inProject } from './run.js'

const LAYERS =
  `errors.ts own-errors.ts turns.ts encoding arguments work math message paillier proofs certificate credential trustees
  vectors sums poll pool login site cli entries`.split(/\s+/)

const files = readdirSync(inProject('src'), { recursive: true })
  .filter((path) => /\.tsx?$/.test(path) && !path.endsWith('worker-source.ts'))
  .map((path) => ({ path: path.replaceAll('\\', '/'), text: readFileSync(inProject(`src/${path}`), 'utf8') }))

/** The source file that a relative import means. */
function fileAt(from, specifier) {
  const path = posix.join(posix.dirname(from), specifier).replace(/\.js$/, '.ts')
  return files.some((file) => file.path === `${path}x`) ? `${path}x` : path
}

const imports = files.flatMap(({ path, text }) =>
  [...text.matchAll(/(from |^import |import\()'([^']+)'/gm)].map(([, how, to]) => ({
    from: path,
    to: to.startsWith('.') ? fileAt(path, to) : to,
    isDynamic: how === 'import(',
  })),
)
const importersOf = (pattern) => imports.filter(({ to }) => pattern.test(to)).map(({ from }) => from)
const outside = (pattern) => (path) => !pattern.test(path)
const layerOf = (path) => LAYERS.indexOf(path.split('/')[0])

test('every file is in a layer', () => {
  expect(files.map(({ path }) => path).filter((path) => layerOf(path) < 0)).toEqual([])
  expect(imports.length).toBeGreaterThan(files.length)
})

test('imports point up the layers', () => {
  expect(imports.filter(({ from, to }) => layerOf(to) > layerOf(from))).toEqual([])
})

test('no file imports itself through others, not even for a type', () => {
  // Files that import nothing that is left are taken away. So are those that nothing imports. Only circles remain.
  let left = imports.filter(({ to }) => /\.tsx?$/.test(to))
  for (let before = 0; before !== left.length; ) {
    before = left.length
    const importers = new Set(left.map(({ from }) => from))
    const imported = new Set(left.map(({ to }) => to))
    left = left.filter(({ from, to }) => importers.has(to) && imported.has(from))
  }
  expect(left).toEqual([])
})

test('polls use trustees, and nothing of vectors', () => {
  const reached = imports
    .filter(({ from }) => /^(poll|trustees)\//.test(from))
    .map(({ to }) => to.split('/')[0])
  expect(reached).toContain('trustees')
  expect(reached.filter((layer) => layer === 'vectors' || layer === 'sums')).toEqual([])
})

test('bigint-mod-arith and json-canonicalize do work in the library', () => {
  expect(imports.map(({ to }) => to)).toEqual(
    expect.arrayContaining(['bigint-mod-arith', 'json-canonicalize']),
  )
})

test('a login is reached only through its own entry point', () => {
  expect([...new Set(importersOf(/^login\//).filter(outside(/^login\//)))].sort()).toEqual(
    ['attest', 'nuid', 'sasl', 'srp'].map((name) => `entries/${name}.ts`),
  )
})

test('only math/ knows the two backends', () => {
  expect(importersOf(/^math\/(wasm|bigint|kernel)/).filter(outside(/^math\//))).toEqual([])
})

test("only the commands and the site's server need Node", () => {
  expect(importersOf(/^node:/).filter(outside(/^(cli|site\/server)\//))).toEqual([])
})

test("the site's server and its router load with `poll serve` alone", () => {
  const ways = imports.filter(({ from, to }) => /^site\/server\//.test(to) && !/^site\/server\//.test(from))
  expect(ways.filter(({ from, isDynamic }) => from !== 'cli/poll/serve.ts' || !isDynamic)).toEqual([])
  expect(importersOf(/^@?hono\b/).filter(outside(/^site\/server\//))).toEqual([])
})

test("the site's pages and their libraries load in its bundles alone", () => {
  expect(importersOf(/^(site\/pages\/|preact\b|uqr\b)/).filter(outside(/^site\/pages\//))).toEqual([])
})

test('randomness has one source', () => {
  const drawing = files.filter(({ text }) => /getRandomValues\(|Math\.random|randomUUID/.test(text))
  expect(drawing.map(({ path }) => path)).toEqual(['math/random.ts'])
})
