// The poll site's results, in Chromium, against the real server and against one that lies.
import { readFileSync } from 'node:fs'
import { parse } from 'csv-parse/sync'
import { beforeAll, describe, expect, test } from 'vitest'
import { createPoll, openPoll, readResponses } from '../../src/entries/poll.js'
import { PAY_SURVEY, pollAt, useSite } from '../processes/site-support.js'
import { editing, lying, MARKUP, markup, SURVEY, showsAsText } from './site-respondent-support.js'
import { button, inspect, press, sees, tabTo, useDownloads, usePeople } from './site-support.js'

const sites = useSite()
const person = usePeople()
const save = useDownloads()

/** Eight in Engineering, six in Sales and one in Support. Women earn 54,000 on average, and men 60,000. */
const ANSWERS = [
  ...[
    ['woman', 56, 2],
    ['woman', 58, 3],
    ['woman', 60],
    ['man', 62, 5],
    ['man', 64, 0],
    ['man', 66],
  ],
  ...[
    ['non-binary', 70],
    ['prefer not to say', 59],
  ],
  ...[
    ['woman', 50, 2.5],
    ['woman', 52],
    ['man', 54],
    ['man', 56],
    ['man', 58],
    ['prefer not to say', 57],
  ],
  ['woman', 48],
].map(([gender, pay, hours], i) => ({
  gender,
  pay: 1000 * pay,
  hours,
  perks: i < 9 ? ['More holidays', 'Training'].slice(0, 1 + (i % 2)) : ['Child care'],
  fair: i < 6,
}))

let site
let survey
/** Two questions and six responses, so that a check is quick. */
let small
beforeAll(async () => {
  site = await sites.start({ keep: true })
  survey = await pollAt(site, 'done', { settings: SURVEY, answers: ANSWERS })
  small = await pollAt(site, 'done')
})

const card = (page, title) =>
  page.locator('.card').filter({ has: page.getByRole('heading', { name: title }) })
async function rowsOf(page, title) {
  await card(page, title).waitFor()
  return (await card(page, title).locator('tr').allInnerTexts()).map((row) => row.replace(/\s+/g, ' '))
}
const figuresOf = (page, title) => card(page, title).locator('dd').allInnerTexts()
const csvOf = async (page, name) => parse(readFileSync(await save(page, name)), { bom: true, columns: true })

async function find(page, receipt) {
  await page.getByLabel('Enter the receipt').fill(receipt)
  await press(page, 'Find my receipt')
}

describe('the results', () => {
  test('have charts, the gap, and a reason for all that is merged or withheld', async () => {
    const page = await person(survey.results)
    await sees(page, '15 of the 29 people invited have answered.')
    expect(await figuresOf(page, 'yearly pay')).toEqual(['58,000', '10%'])
    await sees(page, 'The average for “woman” is 6,000 (10%) lower than for “man”.')
    expect(await rowsOf(page, 'yearly pay')).toEqual([
      'woman 6 answers 54,000',
      'man 6 answers 60,000',
      'non-binary + prefer not to say 3 answers 62,000',
      'Engineering 8 answers 61,875',
      'Sales + Support 7 answers 53,571',
    ])
    expect(await rowsOf(page, 'pay is fair')).toEqual(['Yes 6 (40%)', 'No 9 (60%)'])
    expect(await rowsOf(page, 'benefits')).toEqual([
      'More holidays 9 (60%)',
      'Training 4 (27%)',
      'Child care 6 (40%)',
    ])
    expect(await figuresOf(page, 'overtime')).toEqual(['2.5', '1.612'])
    expect(await rowsOf(page, 'Turnout')).toContain('Support 1 of 12')
    await sees(page, '“non-binary” and “prefer not to say” are shown together')
    await sees(page, 'Sales and Support are shown together, since a group with fewer than 3 responses')
    await sees(page, 'Nobody has answered in Board.')
    await sees(page, 'Engineering. The average is withheld: with it, one could work out')
    await sees(page, 'Sales + Support. The average is withheld: it takes 3 answers, and this question got 1.')
    await inspect(page, 'results-done')
    await page.emulateMedia({ media: 'print' })
    expect(await page.locator('button:visible, textarea:visible').count()).toBe(0)
    await inspect(page, 'results-print')
    await page.emulateMedia({ media: 'screen' })

    await tabTo(page, page.getByLabel('Show the results for'))
    await page.keyboard.press('ArrowDown')
    await sees(page, 'is shown only for everyone together')
    expect(await figuresOf(page, 'yearly pay')).toEqual(['61,875'])
    expect(await figuresOf(page, 'overtime')).toEqual([])
    expect(await rowsOf(page, 'pay is fair')).toEqual(['Yes 6 (75%)', 'No 2 (25%)'])
    await inspect(page, 'results-group')

    await page.evaluate(`window.seen = []
      new MutationObserver(() => seen.push(document.querySelector('progress')?.parentElement.innerText))
        .observe(document.body, { subtree: true, childList: true, characterData: true })`)
    await tabTo(page, button(page, 'Check the results'))
    await page.keyboard.press('Enter')
    await sees(page, 'The results are true: the 15 responses add up to exactly these figures.')
    expect(await page.evaluate('seen')).toContain('Checking the responses: 15 of 15…')
    const shown = await card(page, 'Are these results true?').locator('.digest').innerText()
    expect(shown.replaceAll(' ', '')).toBe((await survey.status()).fingerprint)
    await inspect(page, 'results-audited')
  })

  test('are in German and French, and so is the CSV', async () => {
    const german = await person(survey.results, { locale: 'de-DE', colorScheme: 'dark' })
    await sees(german, /bei „woman“ liegt um 6\.000 \(10\s%\) niedriger/)
    await inspect(german, 'results-german-dark')
    const rows = await csvOf(german, 'Als Tabelle herunterladen (CSV)')
    expect(rows).toContainEqual(
      expect.objectContaining({ group: '(Alle)', question: 'pay', option: 'woman', mean: '54000' }),
    )
    expect(rows).toContainEqual(expect.objectContaining({ group: 'Engineering', option: 'Nein', count: '2' }))
    expect(rows).toContainEqual(
      expect.objectContaining({
        group: 'Engineering',
        question: 'hours',
        sum: '',
        note: expect.stringContaining('zurückgehalten'),
      }),
    )
    const french = await person(survey.results, { locale: 'fr-CA' })
    await sees(french, '15 des 29 personnes invitées ont répondu.')
    await inspect(french, 'results-french')
  })

  test('come with a record whose files give them again', async () => {
    const page = await person(small.results)
    await page.locator('summary').click()
    await sees(page, 'zerok-wasm poll open poll.json responses.jsonl part-1.json part-2.json')
    await inspect(page, 'results-record')
    const files = []
    for (const name of ['poll.json', 'responses.jsonl', 'part-1.json', 'part-2.json']) {
      const path = await save(page, name)
      expect(path.endsWith(name)).toBe(true)
      files.push(readFileSync(path))
    }
    const [poll, responses, ...parts] = files
    expect((await openPoll(poll, readResponses(responses), parts)).answers.pay.mean).toBe(58_500)
  })

  test('keep markup as text, and formulas too', async () => {
    const answers = [-1, -2, -3].map((number) => ({ firstChild: markup('option'), [markup('name')]: number }))
    const poll = await pollAt(site, 'done', { settings: MARKUP, answers })
    const page = await person(poll.results)
    await sees(page, `There is no breakdown by “${markup('choice')}”`)
    await sees(page, 'it takes 3 answers, and this question got 0')
    await showsAsText(page, 'title', 'text', 'group', 'choice', 'option', 'name')
    await inspect(page, 'results-markup')
    const cells = (await csvOf(page, 'Download as a spreadsheet (CSV)')).flatMap(Object.values)
    expect(cells).toContain(`'${markup('option')}`)
    expect(cells.filter((cell) => cell.startsWith('='))).toEqual([])
    await press(page, 'Check the results')
    await sees(page, 'The results are true')
  })
})

test('the page follows a poll through its stages, and finds a receipt in each', async () => {
  const poll = await pollAt(site, 'confirming')
  // The page's clock is moved on, to its next look at the server.
  const page = await person(poll.results, { before: (context) => context.clock.install() })
  async function advance(stage, text) {
    await poll.advance(stage)
    await page.clock.fastForward(5000)
    await sees(page, text)
  }
  await sees(page, 'This poll has not opened yet')

  await advance('answered', '6 of 8')
  await sees(page, 'There are no results until it has closed')
  const { receipt } = poll.sent[0]
  await find(page, receipt.slice(1))
  await sees(page, 'That is not a whole receipt.')
  await find(page, '0'.repeat(64))
  await sees(page, 'The site has no response with this receipt.')
  await find(page, receipt.toUpperCase().replace(/..../g, '$& '))
  await sees(page, 'The site says that your response is stored.')
  await inspect(page, 'results-open')

  await advance('approving', 'this is the time to look for your receipt')
  await find(page, '0'.repeat(64))
  await sees(page, 'Your response is not in the count.')
  await inspect(page, 'results-not-counted')
  await find(page, `${poll.results}#${receipt}`)
  await sees(page, 'Your browser has checked all 6 responses, and found yours among them.')
  await inspect(page, 'results-counted')

  await advance('decrypting', 'are decrypting the totals')
  await press(page, 'Find my receipt')
  const [first, second, third] = poll.trustees.map(({ name }) => name)
  await sees(page, `This count is approved by ${first}, ${second} and ${third}.`)
  await inspect(page, 'results-decrypting')
  await advance('done', 'The average for “woman” is 11,000 (17.2%) lower than for “man”.')
})

test('a page that was opened on a poll which is then made again shows the new one', async () => {
  const poll = await pollAt(site, 'confirming')
  const page = await person(poll.results, { before: (context) => context.clock.install() })
  await sees(page, 'This poll has not opened yet')
  await site.ok('discard', { poll: poll.id })
  const made = await createPoll({ ...PAY_SURVEY, title: 'Second try', committee: poll.document.committee })
  await site.ok('upload', { poll: poll.id }, made.poll)
  await page.clock.fastForward(5000)
  await sees(page, 'Second try')
})

describe('a server that lies', () => {
  async function audited(lies, ...texts) {
    const page = await person(small.results, { before: lying(lies) })
    await press(page, 'Check the results')
    await sees(page, 'The check failed. Do not rely on this site')
    for (const text of texts) await sees(page, text)
    expect(await page.innerText('main')).not.toContain('The results are true')
    return page
  }
  const keeping = (count) => (text) => `${text.trimEnd().split('\n').slice(0, count).join('\n')}\n`
  const falsePart = editing(({ rounds }) =>
    Object.assign(rounds[0][0], { sum: `${BigInt(rounds[0][0].sum) + 1n}` }),
  )

  test('by removing a response after approval is caught, by the audit and by any receipt', async () => {
    const lies = { 'responses.jsonl': keeping(5) }
    const removed = /not the ones that .* approved\. Some have been removed/
    const page = await audited(lies, removed)
    await inspect(page, 'results-removed')
    await audited({ 'responses.jsonl': keeping(2) }, removed)

    const { response, receipt } = small.sent[0]
    const before = lying({
      'responses.jsonl': (text) => text.replace(new RegExp(`.*${response.key}.*\n`), ''),
    })
    const owner = await person(`${small.results}#${receipt}`, { before })
    await sees(owner, removed)
    await sees(owner, 'Your response is not in the count.')
    await find(owner, small.sent[1].receipt)
    await sees(owner, removed)
    expect(await owner.innerText('main')).not.toMatch(/Your response is (not )?in the count/)
  })

  test('about the turnout, or by forging approvals, is caught', async () => {
    await audited(
      { [small.id]: editing((status) => status.counted++) },
      'not the ones that it claims to have counted',
    )
    const forged = editing((approval) => Object.assign(approval, { trustee: 4 }))
    await audited({ 'approval-1.json': forged }, 'cannot show that enough trustees approved')
  })

  test('with a false part is caught, and the trustee is named', async () => {
    const named = `The decryption that this site shows from ${small.trustees[1].name} is false.`
    await inspect(
      await audited({ 'part-2.json': falsePart }, named, 'cannot be worked out'),
      'results-false-part',
    )

    const spare = {
      [small.id]: editing(({ files }) => files.push('part-3.json')),
      'part-3.json': () => JSON.stringify({ ...small.parts[1], trustee: 3 }),
    }
    await audited(spare, `from ${small.trustees[2].name} is false.`, "The other trustees' work is enough")
  })

  test('with a false result is caught, and the true one is shown', async () => {
    const result = editing(({ answers }) => Object.assign(answers.pay.by[0], { mean: 64_000 }))
    const page = await audited({ result }, 'The results that this site showed are false.')
    await sees(page, 'The average for “woman” is 11,000 (17.2%) lower')
    await inspect(page, 'results-false-result')

    const invented = editing((each) => each.groups.push({ ...each, groups: [], names: ['Sales'] }))
    await audited({ result: invented }, 'The results that this site showed are false.')

    const garbled = await person(small.results, { before: lying({ result: () => '{"answers":{}}' }) })
    await sees(garbled, 'The results that this site gives cannot be shown.')
    await press(garbled, 'Check the results')
    await sees(garbled, 'The average for “woman” is 11,000 (17.2%) lower')
  })

  test('is not what a failed download is taken for, and a check can be stopped', async () => {
    const held = []
    const before = (context) => context.route('**/responses.jsonl', (route) => held.push(route))
    const page = await person(small.results, { before })
    await press(page, 'Check the results')
    await sees(page, 'Checking the responses…')
    await inspect(page, 'results-checking')
    await expect.poll(() => held.length, { timeout: 60_000 }).toBe(1)
    await held[0].abort()
    await sees(page, 'That says nothing about the poll.')
    await press(page, 'Check the results')
    await press(page, 'Stop')
    expect(await card(page, 'Are these results true?').locator('progress, .notice').count()).toBe(0)
  })
})
