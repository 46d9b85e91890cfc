import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { inProject } from '../run.js'
import { projectFiles, useBrowser, useServer } from './support.js'

const PAGE = 'examples/demo/index.html'
const open = useBrowser()
const urlOf = useServer(
  projectFiles(PAGE, 'examples/demo/demo.js', 'examples/demo/demo.css', 'dist/zerok.min.js'),
)

async function openDemo(options, url = pathToFileURL(inProject(PAGE)).href) {
  const page = await open(url, options)
  const says = (selector, text) =>
    expect.poll(() => page.textContent(selector), { timeout: 60_000 }).toMatch(text)
  await says('#key-status', /ready/)
  return { page, says }
}

test('from disk, text is certified, and each change fails with its reason', async () => {
  const { page, says } = await openDemo()
  await says('#key-status', /wasm/)
  await page.fill('#message', 'one')
  await page.click('#certify')
  await says('#verdict', /^Valid/)
  await page.fill('#message', 'two')
  await says('#verdict', /^Not valid.*another message/)
  await page.fill('#message', 'one')
  await says('#verdict', /^Valid/)

  const certificate = JSON.parse(await page.inputValue('#certificate'))
  for (const [text, reason] of [
    [JSON.stringify({ ...certificate, salt: 'A'.repeat(43) }), /proof does not hold/],
    [JSON.stringify({ ...certificate, cipher: 'short' }), /cipher must be 512 bytes/],
    ['<img src=x>', /certificate is not JSON/],
  ]) {
    await page.fill('#certificate', text)
    await says('#verdict', reason)
  }
  expect(await page.locator('img').count()).toBe(0)
})

test('JSON is certified as a value', async () => {
  const { page, says } = await openDemo()
  await page.check('[value=json]')
  await page.click('#certify')
  await says('#verdict', /^Not certified: the message is not JSON/)
  await page.fill('#message', '{"a":1,"b":2}')
  await page.click('#certify')
  await page.fill('#message', '{ "b": 3, "a": 1 }')
  await says('#verdict', /^Not valid/)
  await page.fill('#message', '{ "b": 2, "a": 1 }')
  await says('#verdict', /^Valid/)
})

test('a dropped file is certified by its bytes', async () => {
  const { page, says } = await openDemo()
  const content = 'x'.repeat(5e6)
  const dataTransfer = await page.evaluateHandle(`(() => {
    const transfer = new DataTransfer()
    transfer.items.add(new File(['x'.repeat(${content.length})], 'dropped.txt'))
    return transfer
  })()`)
  await page.dispatchEvent('#message', 'drop', { dataTransfer })
  await page.click('#certify')
  await says('#verdict', /^Valid/)
  const choose = (text) =>
    page.setInputFiles('#file', { name: 'chosen', mimeType: 'text/plain', buffer: Buffer.from(text) })
  await choose(`${content}!`)
  await says('#verdict', /^Not valid/)
  await choose(content)
  await says('#verdict', /^Valid/)
})

test('all of it works by keyboard, at phone width', async () => {
  const { page, says } = await openDemo({ viewport: { width: 320, height: 640 } })
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  await press('Tab', 'Tab', 'x', 'Tab', 'Enter')
  await says('#verdict', /^Valid/)
  await press('Tab', 'Tab', '1', '8', 'Enter')
  await says('#age-steps', /verifier.*accepts/)
  await press('ArrowDown', 'Enter')
  await says('#age-steps', /cannot go on: the statement is false/)
  await press('Tab', 'Tab', 'Enter')
  await says('#bench-status', /^Done/)
  expect(await page.evaluate('document.activeElement.id')).toBe('bench')
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320)
})

test('the benchmark draws both backends, and lets other tasks run between operations', async () => {
  const { page, says } = await openDemo()
  await page.evaluate(`{
    // Counts the most operations that ran with no timer between them.
    const { setBackend } = Zerok
    let inARow = 0
    globalThis.most = 0
    Zerok.setBackend = (name) => {
      if (name !== 'auto') most = Math.max(most, ++inARow)
      setTimeout(() => { inARow = 0 })
      setBackend(name)
    }
  }`)
  await page.click('#bench')
  await says('#bench-status', /^Done/)
  expect([await page.locator('.bar.wasm').count(), await page.locator('.bar.bigint').count()]).toEqual([4, 4])
  expect(await page.evaluate('[most, Zerok.backend()]')).toEqual([1, 'wasm'])
})

test('under a strict policy it runs on bigint, and says so', async () => {
  const { page, says } = await openDemo({}, urlOf(`/${PAGE}?csp=default-src 'self'; img-src data:`))
  await says('#key-status', /bigint/)
  await page.click('#bench')
  await says('#bench-status', /WASM cannot run here/)
})
