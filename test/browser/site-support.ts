// People at the poll site: a browser context for each, and what every page must pass at every stage.
import { mkdirSync, mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { scratchFolder } from '../run.js'
import { findChromium } from './support.js'

const WIDE = { width: 1200, height: 800 }
const PHONE = { width: 375, height: 667 }
const PATIENCE_MS = 90_000

/** Chromium logs every refusal by a server, and the pages expect some. */
const REFUSAL = /^Failed to load resource/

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
    context.on('console', (message) => REFUSAL.test(message.text()) || noise.push(message.text()))
    await before?.(context)
    const page = await context.newPage()
    await page.goto(url)
    return page
  }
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
