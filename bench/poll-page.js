// node bench/poll-page.js, after a build: what a respondent waits for in Chromium, at 3072 bits.
// Each sample is a new browser, so no compiled code or table is left from the last.
import { checkResponse, createPoll } from 'zerok-wasm/poll'
import { launchChromium } from '../scripts/chromium.js'
import { ANSWERS, committeeFor, QUESTIONS } from './poll-questions.js'
import { machine, median, progress } from './support.js'

const PAGES = 5

/** Runs in the page. The first call also reads the poll, compiles the kernel and makes the bases and their tables. */
function timeCalls({ poll, answers, code }) {
  const times = []
  let response
  for (let call = 0; call < 21; call++) {
    const start = performance.now()
    response = Zerok.poll.respond(poll, answers, code).response
    times.push(performance.now() - start)
  }
  return { times, response, backend: Zerok.backend() }
}

let browserVersion

async function inNewBrowser(poll, code) {
  const browser = await launchChromium()
  try {
    browserVersion = browser.version()
    const page = await browser.newPage()
    await page.addScriptTag({ path: 'dist/zerok.min.js' })
    // A browser that has just started is busy with itself.
    await page.waitForTimeout(1000)
    const { times, response, backend } = await page.evaluate(timeCalls, { poll, answers: ANSWERS, code })
    if (backend !== 'wasm') throw new Error('the page ran without WASM')
    checkResponse(poll, response)
    return { first: times[0], warm: median(times.slice(10)) }
  } finally {
    await browser.close()
  }
}

const row = (name, samples) =>
  `| ${name} | ${[median(samples), Math.min(...samples), Math.max(...samples)].map((ms) => ms.toFixed(0)).join(' | ')} |`

const rows = []
for (const version of [2, 1]) {
  const committee = await committeeFor(version)
  const { poll, codes } = await createPoll({
    title: 'Benchmark',
    committee,
    questions: QUESTIONS,
    invite: 1000,
  })
  const pages = []
  for (const code of codes.slice(0, PAGES)) {
    progress(`version ${version}, page ${pages.length + 1} of ${PAGES}`)
    pages.push(await inNewBrowser(poll, code))
  }
  rows.push(
    row(
      `Version ${version}: a new page's first call`,
      pages.map(({ first }) => first),
    ),
  )
  rows.push(
    row(
      `Version ${version}: once warm`,
      pages.map(({ warm }) => warm),
    ),
  )
}

console.log(`
${machine}; Chromium ${browserVersion}; 3072 bits, 1000 invitations, ${PAGES} pages

| \`respond\`, in ms | Median | Least | Most |
| --- | ---: | ---: | ---: |
${rows.join('\n')}`)
