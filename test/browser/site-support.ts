// People at the poll site: a browser context for each, and what every page must pass at every stage.
import { mkdirSync, mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { useSite } from '../processes/site-support.js'
import { scratchFolder } from '../run.js'
import { findChromium } from './support.js'

const WIDE = { width: 1200, height: 800 }
const PHONE = { width: 375, height: 667 }
const PATIENCE_MS = 90_000

/** Chromium logs every refusal by a server, and a header that it ignores on plain http. */
const EXPECTED = /^(Failed to load resource|The Cross-Origin-Opener-Policy header has been ignored)/

/**
 * Gives `person(url, options)`: a page in a context of its own, which lasts for one test. The options are
 * Playwright's, and `before(context)`. A test fails if a page throws, logs or breaks its security policy.
 */
export function usePeople({ args = [] } = {}) {
  let browser
  const noise = []
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic', ...args] })
  })
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()))
    expect(noise.splice(0)).toEqual([])
  })
  afterAll(() => browser?.close())

  return async function person(url, { before, ...options } = {}) {
    const context = await browser.newContext({ viewport: WIDE, locale: 'en-GB', ...options })
    context.setDefaultTimeout(PATIENCE_MS)
    context.on('weberror', (error) => noise.push(error.error().stack))
    context.on('console', (message) => EXPECTED.test(message.text()) || noise.push(message.text()))
    await before?.(context)
    const page = await context.newPage()
    await page.goto(url)
    return page
  }
}

/** One server for all of a file's tests, which each make their own poll on it. The object is filled in before the first. */
export function useOneSite() {
  const { start } = useSite()
  const site = {}
  beforeAll(async () => {
    Object.assign(site, await start({ keep: true }))
  })
  return site
}

/** Waits until the page shows this text. */
export async function sees(page, text) {
  try {
    await page.getByText(text).filter({ visible: true }).first().waitFor()
  } catch (cause) {
    throw new Error(`the page never showed ${text}, but:\n${await page.innerText('body')}`, { cause })
  }
}

export const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' })
export const press = (page, name) => button(page, name).click()

/** Gives `save(page, name)`, which presses a button or a link and gives the path of the file that it saves. */
export function useDownloads() {
  const folder = scratchFolder()
  return async function save(page, name) {
    const control = button(page, name).or(page.getByRole('link', { name }))
    const [download] = await Promise.all([page.waitForEvent('download'), control.click()])
    const path = join(mkdtempSync(join(folder, 'saved-')), download.suggestedFilename())
    await download.saveAs(path)
    return path
  }
}

/** What axe-core finds, and how far the page is wider than its window. */
export async function faultsOf(page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(`${axe.source}; 0`)
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })')
  const excess = await page.evaluate('document.documentElement.scrollWidth - window.innerWidth')
  return [
    ...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    ...(excess > 0 ? [`${excess} pixels too wide`] : []),
  ]
}

/** Requires no fault at 375 pixels. If SCREENSHOTS names a folder, saves the stage there, narrow and wide. */
export async function inspect(page, stage) {
  const { SCREENSHOTS } = process.env
  const size = page.viewportSize()
  async function photograph(suffix) {
    if (!SCREENSHOTS) return
    mkdirSync(SCREENSHOTS, { recursive: true })
    await page.screenshot({
      path: join(SCREENSHOTS, `${stage}-${suffix}.png`),
      fullPage: true,
      caret: 'initial',
    })
  }
  await photograph('wide')
  await page.setViewportSize(PHONE)
  await photograph('375')
  expect(await faultsOf(page), stage).toEqual([])
  await page.setViewportSize(size)
}

/** Presses Tab until the control has the focus. */
export async function tabTo(page, control) {
  await control.waitFor()
  for (let presses = 0; presses < 200; presses++) {
    if (await control.evaluate((element) => element.matches(':focus'))) return
    await page.keyboard.press('Tab')
  }
  throw new Error(`the keyboard never reaches ${control}`)
}

/** Presses a button that asks for a file, and gives it a path or a `{ name, mimeType, buffer }`. */
export async function giveFile(page, name, file) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, name)])
  await chooser.setFiles(file)
}

export const asFile = (content) => ({
  name: 'file.json',
  mimeType: 'application/json',
  buffer: Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)),
})

/** The check number that the page shows under this label, without its spaces. */
export async function checkNumberOn(page, label) {
  const number = page.locator('.tight', { hasText: label }).locator('> .digest').filter({ visible: true })
  return (await number.innerText()).replace(/\s/g, '')
}

/**
 * Options for `person`, whose server then lies. `lies.files` has texts to serve in the place of the record's, and
 * `lies.status(status)` changes each status in place. Both are read at each request, so a test can change them.
 */
export function liedTo(lies) {
  async function answer(route) {
    const file = lies.files?.[route.request().url().split('/record/')[1]]
    if (file !== undefined)
      return route.fulfill({ body: typeof file === 'string' ? file : JSON.stringify(file) })
    const response = await route.fetch()
    if (!lies.status || !response.ok() || route.request().url().includes('/record/'))
      return route.fulfill({ response })
    const json = await response.json()
    for (const each of [json, json.status, ...(json.polls ?? [])]) if (each?.stage) lies.status(each)
    return route.fulfill({ json })
  }
  // A context may close while a request is under way.
  return {
    before: (context) => context.route('**/api/**', (route) => answer(route).catch(() => route.abort())),
  }
}
