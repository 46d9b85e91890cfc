import { expect, test } from 'vitest'
import { verify } from '../../src/entries/index.js'
import { publicKey, zerok } from '../keys.js'
import { codeBlocks } from '../run.js'
import { projectFiles, useBrowser, useServer } from './support.js'

const fromNode = JSON.stringify([zerok.proof(new Map([['from', 'Node']])), publicKey])

// Each verifies Node's certificate, and makes one for Node.
const smallExchange = `
  Zerok.create(2048).then((zerok) => ({
    verdicts: ['Node', 'elsewhere'].map((from) => zerok.verify(new Map([['from', from]]), ...${fromNode})),
    forNode: JSON.stringify([zerok.proof('from the browser'), zerok.keypair.publicKey]),
  }))`
const exchange = `
  async function exchange() {
    const zerok = await Zerok.create(2048)
    const message = await Zerok.digestStream(new Blob(['from the browser']))
    const { publicKey, privateKey } = zerok.keypair
    return {
      backend: Zerok.backend(),
      verdicts: ['Node', 'elsewhere'].map((from) => Zerok.verify(new Map([['from', from]]), ...${fromNode})),
      decimal: Zerok.paillier.decryptNumber(Zerok.paillier.encryptNumber(-1.5, publicKey), privateKey),
      forNode: JSON.stringify([zerok.proof(message), publicKey]),
    }
  }`

// The page's own scripts do the work, since code that the driver injects is exempt from its policy.
const urlOf = useServer({
  ...projectFiles('dist/zerok.core.min.js', 'dist/zerok.min.js'),
  '/page.html': '<!doctype html><script src="/dist/zerok.min.js"></script><script src="/page.js"></script>',
  '/small.html':
    '<!doctype html><script src="/dist/zerok.core.min.js"></script><script src="/small.js"></script>',
  '/small.js': `globalThis.result = ${smallExchange}`,
  '/readme.html': codeBlocks('README.md', 'html')[0],
  '/page.js': `${exchange}; globalThis.result = exchange()`,
  '/worker.js': `importScripts('/dist/zerok.min.js'); ${exchange}; exchange().then(postMessage)`,
})
const open = useBrowser()

function expectExchange({ forNode, ...result }, backend) {
  expect(result).toEqual({ backend, verdicts: [true, false], decimal: -1.5 })
  expect(verify(Buffer.from('from the browser'), ...JSON.parse(forNode))).toBe(true)
}

test.each([
  ['no policy', '', 'wasm'],
  ["script-src 'self'", "?csp=script-src 'self'", 'bigint'],
  ["'wasm-unsafe-eval'", "?csp=script-src 'self' 'wasm-unsafe-eval'", 'wasm'],
])('certificates pass both ways between Node and a page with %s', async (_, query, backend) => {
  const page = await open(urlOf(`/page.html${query}`))
  expectExchange(await page.evaluate('result'), backend)
})

test('and between Node and a Worker', async () => {
  const page = await open(urlOf('/page.html'))
  const result = await page.evaluate(`new Promise((resolve, reject) => {
    Object.assign(new Worker('/worker.js'), { onmessage: ({ data }) => resolve(data), onerror: reject })
  })`)
  expectExchange(result, 'wasm')
})

test.each(['', "?csp=script-src 'self'"])('and between Node and the small script %s', async (query) => {
  const page = await open(urlOf(`/small.html${query}`))
  const { verdicts, forNode } = await page.evaluate('result')
  expect(verdicts).toEqual([true, false])
  expect(verify('from the browser', ...JSON.parse(forNode))).toBe(true)
})

test("an iframe's bytes and Map are the page's own, and a DOM node is refused", async () => {
  const page = await open(urlOf('/page.html'))
  const results = await page.evaluate(`(() => {
    const frame = document.documentElement.appendChild(document.createElement('iframe')).contentWindow
    const [theirs, ours] = [frame, window].map(({ Map, Uint8Array }) => Zerok.canonicalize(new Map([[1, Uint8Array.of(2)]])))
    try {
      Zerok.canonicalize({ node: document.documentElement })
    } catch ({ code }) {
      return [theirs.payload.join() === ours.payload.join(), code]
    }
  })()`)
  expect(results).toEqual([true, 'INVALID_MESSAGE'])
})

test("the README's page", async () => {
  const page = await open(urlOf('/readme.html'))
  await expect.poll(() => page.title(), { timeout: 60_000 }).toBe('true')
})
