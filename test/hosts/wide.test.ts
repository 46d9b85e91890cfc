// Node has no wide arithmetic, so the unit tests reach only the SIMD kernel. Here those that bear on the arithmetic
// run again where the wide one does. They are bundled with a small runner, which is the same on both hosts.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { BUNDLE } from '../../scripts/bundling.js'
import { inProject, output, scratchFolder } from '../run.js'
import { visit, WIDE_FLAG } from './browsers.js'
import { POST, page, tool } from './hosts.js'

const GROUPS = {
  arithmetic: ['math/kernel', 'math/modulus', 'math/fixed-base'],
  vectors: ['certificate/vectors', 'proofs/compact-vectors', 'credential/vectors', 'poll/own-keys/vectors'],
  fixtures: [
    ...['certificate', 'paillier', 'proofs', 'credential', 'sums', 'poll'].map(
      (folder) => `${folder}/stored`,
    ),
    'poll/own-keys/trustees',
  ],
}

const scratch = scratchFolder()

/** A new folder, whose main.js runs the files' tests and hands the outcomes to `ending`. */
async function bundled(name, files, ending) {
  const folder = join(scratch, name)
  mkdirSync(folder)
  const contents = `import { runTests } from 'vitest'
    import { kernel } from '../src/math/backend.js'
    ${files.map((file) => `import './${file}.test.ts'`).join('\n')}
    async function program() {
      const outcomes = await runTests((suite) => suite.includes('on bigint'))
      return { outcomes, kernel: kernel() }
    }
    const api = {}
    ${ending}`
  const standIn = (file) => inProject(`test/hosts/in-page/${file}.js`)
  await build({
    ...BUNDLE,
    stdin: { contents, resolveDir: inProject('test') },
    format: 'esm',
    alias: { vitest: standIn('vitest'), 'node:crypto': standIn('node') },
    inject: [standIn('node')],
    outfile: join(folder, 'main.js'),
    // Or package.json's `sideEffects` would have the test files dropped.
    ignoreAnnotations: true,
    logLevel: 'error',
  })
  return folder
}

const HOSTS = {
  async Bun(name, files) {
    const cwd = await bundled(name, files, 'console.log(JSON.stringify(await program()))')
    return JSON.parse(output(tool('bun'), ['run', '--no-install', 'main.js'], { cwd }))
  },
  async 'Chromium with the flag'(name, files) {
    const folder = await bundled(name, files, POST)
    writeFileSync(join(folder, 'index.html'), page('type="module" src="main.js"'))
    return visit('chromium', folder, [WIDE_FLAG])
  },
}

describe.each(Object.keys(HOSTS))('on the wide kernel in %s', (host) => {
  test.each(Object.keys(GROUPS))('the %s', async (group) => {
    const { outcomes, kernel } = await HOSTS[host](`${host} ${group}`, GROUPS[group])
    expect(outcomes.filter(({ error }) => error)).toEqual([])
    expect(outcomes.length).toBeGreaterThan(2 * GROUPS[group].length)
    expect(kernel).toBe('wide')
  })
})

describe('the script tag, in Chromium with the flag', () => {
  /** What `program`, which runs in the page, returns. */
  function resultOf(name, program, { head = '', ...files }) {
    const folder = join(scratch, name)
    mkdirSync(folder)
    for (const file of ['zerok.min.js', 'pool-worker.js'])
      copyFileSync(inProject(`dist/${file}`), join(folder, file))
    files['main.js'] = `const program = ${program}, api = {}\n${POST}`
    files['index.html'] = page('src="zerok.min.js"', 'src="main.js"').replace('<script', `${head}<script`)
    for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text)
    return visit('chromium', folder, [WIDE_FLAG])
  }

  test("gives a pool's workers the wide kernel", async () => {
    // The wide kernel is known by its limbs of 60 bits.
    const watched = `WebAssembly.Instance = class extends WebAssembly.Instance {
        constructor(module) {
          super(module)
          new BroadcastChannel('compiled').postMessage(this.exports.BITS.value)
        }
      }
      importScripts('pool-worker.js')`
    async function program() {
      const compiled = new Promise((resolve) => {
        new BroadcastChannel('compiled').onmessage = ({ data }) => resolve(data)
      })
      const pool = await Zerok.createPool({ workers: 1, workerUrl: 'watched.js' })
      await pool.generateRandomKeys(2048)
      return compiled
    }
    expect(await resultOf('workers', program, { 'watched.js': watched })).toBe(60)
  })

  test('under a policy against compiling, asks once and runs on bigint', async () => {
    async function program() {
      const violations = []
      document.addEventListener('securitypolicyviolation', ({ blockedURI }) => violations.push(blockedURI))
      const power = String(Zerok.modPow(2n, 10n, 101n))
      // Violations are reported in order, so this one marks the end.
      new Image().src = '/last'
      while (!violations.at(-1)?.endsWith('/last')) await new Promise((resume) => setTimeout(resume))
      return [Zerok.backend(), power, violations.slice(0, -1)]
    }
    const head = `<meta http-equiv="Content-Security-Policy" content="script-src 'self'; img-src 'none'">`
    expect(await resultOf('policy', program, { head })).toEqual(['bigint', '14', ['wasm-eval']])
  })
})
