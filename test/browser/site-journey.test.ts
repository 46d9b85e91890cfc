// A whole poll on the site, from the packed package, with nothing but clicks, typing and saved files.
import { once } from 'node:events'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pathToFileURL } from 'node:url'
import { parse } from 'csv-parse/sync'
import puppeteer from 'puppeteer-core'
import { expect, inject, onTestFinished, test } from 'vitest'
import { FIREFOX, firefoxPreferences, livingIn } from '../hosts/browsers.js'
import { filesIn, useSite } from '../processes/site-support.js'
import { output } from '../run.js'
import { checkNumberOn, giveFile, inspect, press, sees, useDownloads, usePeople } from './site-support.js'

const installed = (path) => join(inject('installed').app, 'node_modules/zerok-wasm', path)
const cli = installed('dist/node/cli.js')
const { folder, start } = useSite()
const person = usePeople()
const save = useDownloads()

const TRUSTEES = ['Ada', 'Ben', 'Cem', 'Dee']
const POLL_NUMBER = /The poll.s check number/
const COUNT_NUMBER = /The count.s check number/
const GENDERS = ['Woman', 'Man', 'Another gender', 'Prefer not to say']

/** Group, gender and pay. No total or average of them is anyone's own pay. */
const PEOPLE = [
  ['Engineering', 'Woman', 61_000],
  ['Engineering', 'Man', 73_000],
  ['Engineering', 'Woman', 58_000],
  ['Engineering', 'Man', 82_000],
  ['Sales', 'Woman', 47_000],
  ['Sales', 'Man', 54_000],
  ['Sales', 'Woman', 43_000],
  ['Sales', 'Man', 66_000],
]

/** A site behind a proxy that notes every request, from whichever browser or worker. It serves no other host. */
async function watchedSite() {
  const texts = new Set()
  const proxy = createServer(async (incoming, outgoing) => {
    const { method, url, headers } = incoming
    const body = await buffer(incoming).catch(() => undefined)
    if (!body || !url.startsWith('/')) return outgoing.destroy()
    texts.add(`${method} ${url}\n${JSON.stringify(headers)}\n${body}`)
    request(site.origin + url, { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    )
      .on('error', () => outgoing.destroy())
      .end(body)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => proxy.close().closeAllConnections())
  const { port } = proxy.address()
  const origin = `http://127.0.0.1:${port}`
  const site = await start({ cli, args: ['--url', origin] })

  /** Files come and go, so the folder is read at every stage. */
  function readFolder() {
    for (const [name, text] of Object.entries(filesIn(site.data))) texts.add(`FILE ${name}\n${text}`)
    texts.add(`OUTPUT\n${site.output()}`)
  }
  const link = /^Organiser: (\S+)$/m.exec(site.output())[1]
  return { site, port, origin, link, texts, readFolder }
}

/** Each secret that is in one of the texts, with that text's first line. */
function leaksIn(texts, { codes, keys }) {
  const word = (pattern) => new RegExp(`(?<![\\w-])${pattern}(?![\\w-])`)
  const primes = keys.flatMap(({ p, q }) => [p, q]).map((prime) => Buffer.from(prime, 'base64url'))
  const spellings = (bytes) => [
    bytes.toString('base64url'),
    bytes.toString('base64'),
    bytes.toString('hex'),
    `${BigInt(`0x${bytes.toString('hex')}`)}`,
  ]
  return [...texts].flatMap((text) => {
    const packed = text.replace(/\s|%20/g, '').toUpperCase()
    const genders = GENDERS.filter((gender) => word(gender).test(text.replaceAll('\\n', ' ')))
    const found = {
      // The rest of a code is the poll's public digest.
      code: codes.some((code) => packed.includes(code.slice(0, 25))),
      key: primes.flatMap(spellings).some((spelling) => text.includes(spelling.slice(0, 40))),
      pay: PEOPLE.some(([, , pay]) => word(`${pay / 1000}[ ,.]?000`).test(text)),
      // What has all the options is the question, or the result.
      gender: genders.length > 0 && genders.length < GENDERS.length,
    }
    return Object.keys(found).flatMap((kind) => (found[kind] ? [`${kind} in ${text.split('\n')[0]}`] : []))
  })
}

async function answerInFirefox(link, proxyPort, [, gender, pay]) {
  const profile = mkdtempSync(join(folder, 'firefox-'))
  const firefox = await puppeteer.launch({
    browser: 'firefox',
    executablePath: output('which', [FIREFOX]).trim(),
    userDataDir: profile,
    env: livingIn(profile),
    extraPrefsFirefox: firefoxPreferences(proxyPort),
    timeout: 120_000,
  })
  try {
    const page = await firefox.newPage()
    page.setDefaultTimeout(90_000)
    await page.goto(link)
    for (const option of [gender, 'Agree']) await page.locator(`input[value="${option}"]`).click()
    await page.type('.question [type=text]', `${pay}`)
    for (const name of ['Review my answers', 'Send my answers'])
      await page.locator(`button::-p-text(${name})`).click()
    await page.waitForSelector('::-p-text(Your response is stored)')
  } finally {
    await firefox.close()
  }
}

test('a pay survey, from an empty site to an audited result, and no secret reaches the server', {
  timeout: 900_000,
}, async () => {
  const { site, port, origin, link, texts, readFolder } = await watchedSite()
  const elsewhere = []
  const before = (context) =>
    context.on(
      'request',
      (sent) =>
        /^(file|blob|data):/.test(sent.url()) ||
        sent.url().startsWith(`${origin}/`) ||
        elsewhere.push(sent.url()),
    )
  const arrive = (url) => person(url, { before })
  let stages = 0
  async function stage(page, name, text) {
    await sees(page, text)
    await inspect(page, `journey-${`${++stages}`.padStart(2, '0')}-${name}`)
    readFolder()
  }
  /** For a stage that someone else's page has been inspected at. */
  const pass = (page, _name, text) => sees(page, text)

  // The organiser writes the poll.
  const organiser = await arrive(link)
  await stage(organiser, 'organiser-no-polls', 'Next: start a poll')
  await press(organiser, 'Start from a pay survey')
  await organiser.getByLabel('Title').fill('Pay survey 2031')
  await stage(organiser, 'organiser-questions', 'Draft saved')
  await press(organiser, 'Continue: who is invited')
  await press(organiser, 'Split into groups')
  for (const [i, name] of ['Engineering', 'Sales'].entries()) {
    await organiser.getByLabel(`Name of group ${i + 1}`).fill(name)
    await organiser.getByLabel(`People in group ${i + 1}`).fill('5')
  }
  await organiser.getByLabel('Fewest people in any total').fill('3')
  await organiser.getByLabel('Closing date').fill('2031-05-17')
  await stage(organiser, 'organiser-people', 'Next: say who is invited')
  await press(organiser, 'Continue: the trustees')
  const trustees = {}
  for (const name of TRUSTEES) {
    await organiser.getByLabel('A trustee’s name').fill(name)
    await press(organiser, 'Add')
    trustees[name] = { link: await organiser.getByRole('textbox', { name: `Link for ${name}` }).inputValue() }
  }
  await stage(organiser, 'organiser-trustees', 'Next: ask Ada, Ben, Cem and Dee to make a key')

  // Each trustee makes a key. Ben uses the package's file, from disk.
  const { Ada: ada, Ben: ben, Cem: cem, Dee: dee } = trustees
  for (const trustee of [ada, ben, cem, dee]) {
    const page = await arrive(
      trustee === ben ? pathToFileURL(installed('dist/site/trustee.html')).href : trustee.link,
    )
    const reach = trustee === ada ? stage : pass
    if (trustee === ben) {
      await stage(page, 'trustee-from-disk', 'Next: paste your link')
      await page.getByLabel('The link that the organiser sent you').fill(ben.link)
      await press(page, 'Continue')
    }
    await reach(page, 'trustee-make-key', 'Next: make your key')
    const keyFile = await save(page, 'Make my key and save it')
    await reach(page, 'trustee-load-back', 'to show that it is saved')
    await giveFile(page, 'Load my key file', keyFile)
    await reach(page, 'trustee-key-ready', 'Your key is ready')
    Object.assign(trustee, { page, keyFile, bookmark: page.url() })
    await page.goto('about:blank')
  }
  expect(ben.bookmark).toMatch(/^file:/)

  // The organiser's browser makes the poll.
  await stage(organiser, 'organiser-make', 'Next: make the poll')
  await press(organiser, 'Make the poll')
  await stage(organiser, 'organiser-invitations', 'Next: save the 10 invitations')
  const rows = parse(readFileSync(await save(organiser, 'Save codes.csv')), { bom: true, columns: true })
  await press(organiser, 'Show the slips to print')
  await stage(organiser, 'organiser-slips', 'Print 10 slips')
  const slips = await organiser.locator('.invitation').allInnerTexts()
  expect(slips.map((slip) => slip.replace(/\s/g, ''))).toEqual(rows.map(({ code }) => code))
  await press(organiser, 'Back to the poll')
  await press(organiser, 'I have them all: continue')
  await stage(organiser, 'organiser-notice', 'Next: post the notice')
  const digest = await checkNumberOn(organiser, POLL_NUMBER)
  const keyList = (page) => page.locator('.rows code').allInnerTexts()

  // Each trustee compares their page with the notice.
  for (const trustee of [ada, ben, cem, dee]) {
    const { page, bookmark, keyFile } = trustee
    const reach = trustee === ada ? stage : pass
    await page.goto(bookmark)
    await reach(page, 'trustee-load-to-confirm', 'to check the poll')
    await giveFile(page, 'Load my key file', keyFile)
    await reach(page, 'trustee-compare', 'Next: compare this poll')
    expect([await checkNumberOn(page, POLL_NUMBER), await keyList(page)]).toEqual([
      digest,
      await keyList(organiser),
    ])
    await press(page, 'They match: confirm the poll')
    await reach(page, 'trustee-confirmed', 'You have confirmed')
    if (trustee !== dee) await page.goto('about:blank')
  }
  await stage(organiser, 'organiser-to-open', 'Next: open the poll')
  await organiser.getByLabel('One of the invitations').fill(slips[9])
  await press(organiser, 'Open the poll')
  await stage(organiser, 'organiser-open', 'The poll is open')
  await stage(dee.page, 'trustee-open', 'People are answering')
  // Dee is never seen again, nor is her key.
  await dee.page.context().close()

  // People answer, the last of them in Firefox.
  const unused = [...rows]
  const invitationFor = ([group]) =>
    unused.splice(
      unused.findIndex((row) => row.group === group),
      1,
    )[0].link
  let first
  for (const answers of PEOPLE.slice(0, -1)) {
    const page = await arrive(invitationFor(answers))
    const reach = first ? pass : stage
    await page.getByRole('radio', { name: answers[1], exact: true }).check()
    await page.getByRole('textbox', { name: 'yearly pay' }).fill(`${answers[2]}`)
    await page.getByRole('radio', { name: 'Agree', exact: true }).check()
    await reach(page, 'respondent-form', '17 May 2031')
    expect((await page.textContent('main')).replace(/\s/g, '')).toContain(digest)
    await press(page, 'Review my answers')
    await reach(page, 'respondent-review', 'Are these your answers?')
    await press(page, 'Send my answers')
    await reach(page, 'respondent-receipt', 'Your response is stored')
    if (first) await page.context().close()
    first ??= { page, receipt: await checkNumberOn(page, 'Your receipt') }
  }
  await answerInFirefox(invitationFor(PEOPLE[7]), port, PEOPLE[7])

  await sees(organiser, '8 of 10')
  await press(organiser, 'Close the poll')
  await stage(organiser, 'organiser-closing', 'Closing is final')
  await press(organiser, 'Yes, close it for good')
  await stage(organiser, 'organiser-closed', 'Next: ask 3 of Ada, Ben, Cem and Dee to approve')

  const reader = first.page
  await reader.goto(await organiser.getByRole('textbox', { name: 'The results page' }).inputValue())
  await reader.getByLabel('Enter the receipt').fill(first.receipt)
  await press(reader, 'Find my receipt')
  await stage(reader, 'results-receipt', 'Your response is in the count')
  const fingerprint = await checkNumberOn(reader, COUNT_NUMBER)

  // Three approve. Only Ben stays, and his page begins to decrypt.
  for (const trustee of [ada, cem, ben]) {
    const { page, bookmark, keyFile } = trustee
    const reach = trustee === ada ? stage : pass
    await page.goto(bookmark)
    await giveFile(page, 'Load my key file, to approve', keyFile)
    await page.getByLabel('The other trustees have the same check number').check()
    await reach(page, 'trustee-approve', '8 of 10')
    expect(await checkNumberOn(page, COUNT_NUMBER)).toBe(fingerprint)
    await press(page, 'Approve this count')
    await reach(page, 'trustee-approved', /^Waiting for/)
    if (trustee !== ben) await page.goto('about:blank')
  }
  await stage(ben.page, 'trustee-first-round', 'Waiting for Ada, Cem or Dee to come back')
  await stage(organiser, 'organiser-decrypting', 'Next: ask Ada, Cem or Dee to come back with their key')

  // Ada comes back for both rounds, and Ben's page does the second by itself.
  await ada.page.goto(ada.bookmark)
  await stage(ada.page, 'trustee-come-back', 'to decrypt the totals')
  await giveFile(ada.page, 'Load my key file', ada.keyFile)
  await stage(ada.page, 'trustee-done', 'delete your key file')
  await sees(ben.page, 'delete your key file')
  await stage(organiser, 'organiser-done', 'Next: share the result')
  await organiser.getByRole('link', { name: 'All polls' }).click()
  await stage(organiser, 'organiser-list', 'Finished')

  // Anyone reads the charts, audits them, and takes the record to the command line.
  await reader.reload()
  await stage(reader, 'results-charts', 'The average for “Woman” is 16,500')
  await press(reader, 'Check the results')
  await stage(reader, 'results-audit', 'The results are true: the 8 responses')
  await reader.locator('summary', { hasText: 'Download the record' }).click()
  const record = []
  for (const name of ['poll.json', 'responses.jsonl', 'part-1.json', 'part-2.json'])
    record.push(await save(reader, name))
  expect(record.slice(2).map((path) => JSON.parse(readFileSync(path, 'utf8')).rounds.length)).toEqual([2, 2])
  const result = JSON.parse(
    output(process.execPath, [cli, 'poll', 'open', ...record, '--json'], { cwd: dirname(record[0]) }),
  )
  expect(Object.values(result.answers)[1]).toMatchObject({
    answered: 8,
    sum: 484_000,
    by: [
      { options: ['Woman'], answered: 4, sum: 209_000 },
      { options: ['Man'], answered: 4, sum: 275_000 },
    ],
  })

  // Nothing secret went anywhere.
  const secrets = {
    codes: rows.map(({ code }) => code),
    keys: Object.values(trustees).map(({ keyFile }) => JSON.parse(readFileSync(keyFile, 'utf8'))),
  }
  const responses = [...texts].filter((text) => /^POST \S+\/responses\n/.test(text))
  expect(responses.map((text) => text.includes('Firefox/'))).toEqual(PEOPLE.map((_, i) => i === 7))
  expect([...texts].some((text) => /^FILE \S+responses\.jsonl\n./.test(text))).toBe(true)
  expect([elsewhere, leaksIn(texts, secrets)]).toEqual([[], []])

  // And the watcher would have seen it.
  await reader.evaluate(
    async ([code, key]) => {
      await fetch(`/slip?${code.toLowerCase()}`)
      await fetch('/header', { headers: { 'X-Key': key.q } })
      await fetch('/body', { method: 'POST', body: '{"pay":61000,"gender":"Woman"}' })
    },
    [secrets.codes[3], secrets.keys[3]],
  )
  writeFileSync(join(site.data, 'stray'), slips[0])
  readFolder()
  expect(leaksIn(texts, secrets)).toEqual([
    `code in GET /slip?${secrets.codes[3].toLowerCase()}`,
    'key in GET /header',
    'pay in POST /body',
    'gender in POST /body',
    'code in FILE stray',
  ])
})
