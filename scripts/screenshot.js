// node scripts/screenshot.js [demo] [site]: remakes docs/demo.png and docs/site.png, after a build.
// It needs Chromium, as the browser tests do.
import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'
import { launchChromium } from './chromium.js'

const MARGIN = 24

async function pageAt(browser, url, width, height) {
  const page = await browser.newPage({ viewport: { width, height }, locale: 'en-GB' })
  page.setDefaultTimeout(120_000)
  await page.goto(url)
  return page
}

async function demo(browser) {
  const page = await pageAt(browser, pathToFileURL('examples/demo/index.html').href, 1100, 2000)
  await page.click('#ask')
  await page.click('#present')
  await page.waitForSelector('#credential-verdict.good')
  await page.mouse.move(0, 0)
  const { x, y, width, height } = await page.locator('#credential-story').boundingBox()
  // Less below, where the next paragraph begins.
  const clip = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + MARGIN + 16 }
  await page.screenshot({ path: 'docs/demo.png', clip })
}

/** Gives a function from a label to the links or paths that the server printed behind it. */
async function greetingOf(server) {
  const lines = []
  for await (const line of createInterface(server.stdout)) {
    if (line.startsWith('Listening')) {
      return (label) => lines.filter((each) => each.startsWith(label)).map((each) => each.split(': ')[1])
    }
    lines.push(line.trim())
  }
  throw new Error('the site did not start')
}

/** Closes the rehearsal's poll, and has three trustees approve it. Their pages then decrypt it. */
async function finishPoll(browser, printed) {
  const press = (page, name) => page.getByRole('button', { name }).click()
  const organiser = await pageAt(browser, printed('Organiser')[0], 800, 800)
  await organiser.getByRole('link', { name: 'Pay survey' }).click()
  for (const name of ['Close the poll', 'Yes, close it']) await press(organiser, name)
  for (const i of [0, 1, 2]) {
    const page = await pageAt(browser, printed('Trustee')[i], 800, 800)
    await page.setInputFiles('.card [type=file]', printed('Key file')[i])
    await press(page, 'They match')
    for (const label of ['the same check number', 'I have not approved']) await page.getByLabel(label).check()
    await press(page, 'Approve this count')
  }
  await organiser.getByText('The result is out').waitFor()
}

/** The rehearsal's form on a phone, beside its results. */
async function site(browser) {
  const HEIGHT = 600
  const flags = ['poll', 'serve', '--demo', '--port', '0']
  const server = spawn(process.execPath, ['dist/node/cli.js', ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  async function pictureFrom(page, element) {
    const { y } = await element.evaluate((each) => ({ y: each.getBoundingClientRect().y + scrollY }))
    const clip = { x: 0, y: y - 12, width: page.viewportSize().width, height: HEIGHT }
    const png = await page.screenshot({ clip, fullPage: true })
    return `<img src="data:image/png;base64,${png.toString('base64')}">`
  }
  try {
    const printed = await greetingOf(server)
    const form = await pageAt(browser, printed('Respondent')[0], 340, HEIGHT)
    await form.getByRole('radio', { name: 'woman' }).check()
    await form.getByRole('textbox').fill('54000')
    const phone = await pictureFrom(form, form.locator('.question').first())
    await finishPoll(browser, printed)
    const results = await pageAt(browser, printed('Results')[0], 660, HEIGHT)
    const charts = await pictureFrom(
      results,
      results.locator('.card', { hasText: 'Average by group' }).last(),
    )

    const sheet = await browser.newPage()
    await sheet.setContent(`<style>
      div { display: flex; gap: 20px; width: max-content }
      img { border: 2px solid #52615e; border-radius: 18px }
    </style><div>${phone}${charts}</div>`)
    await sheet.locator('div').screenshot({ path: 'docs/site.png', omitBackground: true })
  } finally {
    server.kill()
  }
}

const PICTURES = { demo, site }
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES)
const browser = await launchChromium()
try {
  for (const name of names) await PICTURES[name](browser)
} finally {
  await browser.close()
}
