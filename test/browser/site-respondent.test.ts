// The poll site's form, in Chromium, against the real server.
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { beforeAll, describe, expect, test } from 'vitest'
import { createPoll, respond } from '../../src/entries/poll.js'
import { links } from '../../src/site/protocol.js'
import { committeeOf, PAY_ANSWERS, PUBLIC_KEYS, pollAt, useSite } from '../processes/site-support.js'
import { editing, lying, MARKUP, markup, SURVEY, showsAsText } from './site-respondent-support.js'
import { button, faultsOf, inspect, press, sees, tabTo, useDownloads, usePeople } from './site-support.js'

const sites = useSite()
const person = usePeople()
const save = useDownloads()

let site
let survey
/** Two questions, so that a response is quickly made. */
let small
beforeAll(async () => {
  site = await sites.start({ keep: true })
  survey = await pollAt(site, 'open', { settings: SURVEY })
  await site.ok('setClosingDate', { poll: survey.id }, { closingDate: '2031-05-17' })
  small = await pollAt(site, 'open')
})

const RESPONSES = '**/api/polls/*/responses'
const THANKS = 'Thank you. Your response is stored.'

const pay = (page) => page.getByRole('textbox', { name: /pay/ })
const choose = (page, option) => page.getByLabel(option, { exact: true }).check()
const digestOn = async (page) => (await page.locator('.digest:visible').innerText()).replaceAll(' ', '')
const isStored = async (poll, receipt) => (await site.ok('receipt', { poll: poll.id }, { receipt })).stored

async function answerSmall(page) {
  await choose(page, 'woman')
  await pay(page).fill('61000')
  await press(page, 'Review my answers')
  await press(page, 'Send my answers')
}

/** Every response that a context sends. `meddle` gets each with its number, from 1, and settles its route. */
function watching(meddle = (route, _) => route.continue()) {
  const sent = []
  const before = (context) =>
    context.route(RESPONSES, (route) =>
      meddle(route, sent.push({ body: route.request().postData(), at: Date.now() })),
    )
  return { sent, before }
}

describe('answering', () => {
  test('by keyboard alone, from the introduction to the receipt', async () => {
    const { sent, before } = watching()
    const page = await person(survey.invitation(0), { before })
    await sees(page, SURVEY.text)
    await sees(page, 'The last day to answer is Saturday, 17 May 2031.')
    await sees(page, 'Your invitation is for the group “Engineering”.')
    await sees(page, /only totals of at least 3 people .* unless 2 of the people who keep the keys/)
    for (const { name } of PUBLIC_KEYS) await sees(page, new RegExp(`are called trustees.*${name}`))
    expect(await digestOn(page)).toBe(survey.digest)
    await inspect(page, 'form-questions')
    await page.getByText('What can others still find out?').click()
    await sees(page, 'as an employer knows pay')

    async function keys(control, ...names) {
      await tabTo(page, control)
      for (const name of names) await page.keyboard.press(name)
    }
    await keys(page.getByLabel('woman'), 'Space', 'ArrowDown', 'Enter')
    await keys(pay(page), ...'61000', 'Enter')
    await keys(page.getByLabel('Training'), 'Space')
    await keys(page.getByLabel('Yes'), 'Space')
    await keys(button(page, 'Review my answers'), 'Enter', 'Enter', 'Enter')
    expect(await page.locator(':focus').innerText()).toBe('Are these your answers?')
    expect(await page.locator('dd').allInnerTexts()).toEqual(['man', '61,000', 'Skipped', 'Training', 'Yes'])
    await inspect(page, 'form-review')
    await keys(button(page, 'Change them'), 'Enter')
    expect(await pay(page).inputValue()).toBe('61000')
    await keys(page.getByLabel('Training'), 'Space')
    await keys(button(page, 'Review my answers'), 'Enter')
    await sees(page, 'None of these')
    expect(sent).toEqual([])

    await keys(button(page, 'Send my answers'), 'Space')
    await sees(page, THANKS)
    expect(await page.locator(':focus').innerText()).toBe(THANKS)
    const receipt = await digestOn(page)
    expect(await isStored(survey, receipt)).toBe(true)
    expect(sent.length).toBe(1)
    await inspect(page, 'form-receipt')
    expect(readFileSync(await save(page, 'Save the receipt'), 'utf8')).toContain(
      `${survey.results}#${receipt}`,
    )

    expect(page.url()).toBe(links.form(site.origin, survey.id))
    await page.reload()
    expect(await digestOn(page)).toBe(receipt)
    await page.goto(survey.invitation(0))
    await page.waitForURL(links.form(site.origin, survey.id))
    await sees(page, THANKS)
    await page.getByRole('link', { name: 'Find it in the count' }).click()
    await sees(page, 'The site says that your response is stored.')
  })

  test('each wrong answer is explained beside its question, and an off-step number offers the nearest', async () => {
    const page = await person(survey.invitation(1), { colorScheme: 'dark' })
    const problems = () => page.locator('.problem').allInnerTexts()
    await pay(page).fill('61,700')
    await page.getByLabel('overtime').last().fill('41')
    for (const option of SURVEY.questions[3].options) await choose(page, option)
    await press(page, 'Review my answers')
    expect(await problems()).toEqual([
      'Please answer this question.',
      'This question takes numbers in steps of 1,000.',
      'The number must be from 0 to 40.',
      'Choose up to 2.',
      'Please answer this question.',
    ])
    await sees(page, 'Please correct 5 answers.')
    expect(await page.locator(':focus').getAttribute('name')).toBe('gender')
    await inspect(page, 'form-problems-dark')

    await press(page, 'Use 62,000')
    expect(await pay(page).inputValue()).toBe('62,000')
    await sees(page, 'Please correct 4 answers.')
    await pay(page).fill('61400')
    await page.getByLabel('overtime').last().fill('3 hours')
    await press(page, 'Review my answers')
    await sees(page, 'Use 61,000')
    await sees(page, 'Write only a number')
  })

  test('a number with two meanings is asked about', async () => {
    const questions = [{ name: 'pay', type: 'number', min: 0, max: 5000, step: 0.5 }]
    const poll = await pollAt(site, 'open', {
      settings: { title: 'Prime', language: 'fr', invite: 5, questions },
    })
    const page = await person(poll.invitation(0), { locale: 'fr-FR' })
    await pay(page).fill('1.500')
    await press(page, 'Relire mes réponses')
    await sees(page, /Utiliser 1\s500/)
    await press(page, 'Utiliser 1,5')
    await press(page, 'Relire mes réponses')
    expect(await page.innerText('dd')).toBe('1,5')

    // The poll's language comes before the browser's.
    const german = await person(poll.invitation(1), { locale: 'de-DE' })
    await sees(german, 'Relire mes réponses')
    expect(await german.getAttribute('html', 'lang')).toBe('fr')
  })

  test("a poll with no language is in the browser's, with its number format, or else in English", async () => {
    const page = await person(survey.invitation(1), { locale: 'de-AT' })
    await sees(page, 'Samstag, 17. Mai 2031')
    await inspect(page, 'form-german')
    await choose(page, 'woman')
    await pay(page).fill('61.000')
    await page.getByLabel('overtime').last().fill('2.5')
    await choose(page, 'Nein')
    await press(page, 'Antworten durchsehen')
    expect(await page.locator('dd').allInnerTexts()).toEqual([
      'woman',
      (61_000).toLocaleString('de-AT'),
      '2,5',
      'Nichts davon',
      'Nein',
    ])
    await sees(await person(survey.invitation(1), { locale: 'ja-JP' }), 'Review my answers')
  })

  test("markup in the poll's texts stays text", async () => {
    const poll = await pollAt(site, 'open', { settings: MARKUP })
    const page = await person(poll.invitation(0))
    await choose(page, markup('option'))
    await showsAsText(page, 'title', 'text', 'group', 'choice', 'option', 'name')
    expect(await faultsOf(page)).toEqual([])
    await page.getByRole('textbox').first().fill('-3')
    await press(page, 'Review my answers')
    expect(await page.locator('dd').allInnerTexts()).toEqual([markup('option'), '-3', 'Skipped'])
    await showsAsText(page, 'choice', 'name')
    await press(page, 'Send my answers')
    await sees(page, THANKS)
  })

  test('all the files that the form loads, up to the receipt, are at most 70 kB gzipped', async () => {
    const urls = new Set()
    const before = (context) => context.on('request', (request) => urls.add(request.url()))
    const page = await person(small.invitation(0), { before })
    await answerSmall(page)
    await sees(page, THANKS)
    // The poll's own document is left out: it grows with the invitations.
    const files = [...urls].filter((url) => !url.includes('/api/'))
    expect(files.filter((url) => !url.startsWith(`${site.origin}/`))).toEqual([])
    const sizes = await Promise.all(
      files.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length),
    )
    expect(Math.max(...sizes)).toBeGreaterThan(20_000)
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(70_000)
  })
})

describe('sending', () => {
  test('after a lost connection, a lost reply and a reload, it is the same response, and no answer is stored', async () => {
    let isMended = false
    const { sent, before } = watching((route) => (isMended ? route.continue() : route.abort()))
    const page = await person(small.invitation(1), { before })
    await answerSmall(page)
    await sees(page, 'The site has not confirmed your response yet.')
    await inspect(page, 'form-offline')
    await press(page, 'Try now')
    await expect.poll(() => sent.length).toBeGreaterThan(1)

    const stored = await page.evaluate(
      'JSON.stringify([localStorage, sessionStorage, history.state, document.cookie])',
    )
    expect(stored).toContain(JSON.parse(sent[0].body).key)
    for (const secret of [/\bwoman\b/, /\b61,?000\b/, small.codes[1]]) expect(stored).not.toMatch(secret)

    await page.reload()
    await sees(page, 'The site has not confirmed your response yet.')
    // It is stored, though the page does not hear so.
    const { receipt } = await site.ok('respond', { poll: small.id }, sent[0].body)
    isMended = true
    await sees(page, THANKS)
    expect(await digestOn(page)).toBe(receipt)
    expect(new Set(sent.map(({ body }) => body)).size).toBe(1)
  })

  test('it waits as long as a busy server asks, and needs no storage', async () => {
    const busy = { status: 503, headers: { 'Retry-After': '2' }, json: { code: 'BUSY', message: 'busy' } }
    const { sent, before } = watching((route, attempt) =>
      attempt === 1 ? route.fulfill(busy) : route.continue(),
    )
    const page = await person(small.invitation(2), { before })
    await page.evaluate('Storage.prototype.setItem = () => { throw new Error("full") }; 0')
    await answerSmall(page)
    await sees(page, 'Many people are answering just now.')
    expect(await button(page, 'Try now').count()).toBe(0)
    await inspect(page, 'form-busy')
    await sees(page, THANKS)
    expect(sent.map(({ body }) => body)).toEqual([sent[0].body, sent[0].body])
    expect(sent[1].at - sent[0].at).toBeGreaterThanOrEqual(2000)
  })

  test('an invitation that is used meanwhile, or before, says so with the receipt that counts', async () => {
    const page = await person(small.invitation(3))
    await sees(page, 'Review my answers')
    const { response, receipt } = respond(small.document, PAY_ANSWERS[0], small.codes[3])
    await site.ok('respond', { poll: small.id }, response)
    await answerSmall(page)
    await sees(page, 'This invitation has been used')
    expect(await digestOn(page)).toBe(receipt)
    await page.reload()
    await sees(page, 'This invitation has been used')
    expect(await page.locator('input').count()).toBe(0)
    await inspect(page, 'form-used')
  })

  test('a site that confirms a response and then denies it is caught', async () => {
    const before = lying({ invitation: () => '{"receipt":null}' })
    const page = await person(small.invitation(6), { before })
    await answerSmall(page)
    await page.waitForURL(links.form(site.origin, small.id))
    const receipt = await digestOn(page)
    // Once it is confirmed, the device keeps the receipt alone.
    expect(await page.evaluate('Object.values(localStorage)')).toEqual([JSON.stringify({ receipt })])
    await page.goto(small.invitation(6))
    await sees(page, 'This site no longer has your response')
    expect(await digestOn(page)).toBe(receipt)
    await inspect(page, 'form-lost')
    await press(page, 'Answer again')
    await sees(page, 'Review my answers')
  })

  test("a receipt that is not the response's own is no confirmation", async () => {
    const { before } = watching((route) => route.fulfill({ json: { receipt: '0'.repeat(64) } }))
    const page = await person(small.invitation(4), { before })
    await answerSmall(page)
    await sees(page, 'Your response was not stored')
    await inspect(page, 'form-refused')
  })
})

describe('a link', () => {
  async function stops(page, title, stage) {
    await sees(page, title)
    expect(await page.locator('input').count()).toBe(0)
    await inspect(page, stage)
  }

  test.each(['%23', '%2523'])(
    'whose # became %s works, and is mended before any other request',
    async (mark) => {
      const requests = []
      const before = (context) => context.on('request', (request) => requests.push(request))
      const page = await person(small.invitation(5).replace('#', mark), { before })
      await sees(page, 'Review my answers')
      expect(page.url()).toBe(small.invitation(5))
      await page.reload()
      await sees(page, 'Review my answers')
      const seen = await Promise.all(
        requests.map(async (each) =>
          JSON.stringify([each.url().split('#')[0], each.postData(), await each.allHeaders()]),
        ),
      )
      expect(seen.filter((each) => each.includes(small.codes[5]))).toEqual([seen[0]])
    },
  )

  test('that is cut short or has no code says so, and the invitation can be typed', async () => {
    const page = await person(small.invitation(5).slice(0, -9))
    await stops(page, 'This invitation is damaged', 'form-damaged')
    await page.goto(links.form(site.origin, small.id))
    await stops(page, 'You need your invitation to answer', 'form-no-code')
    await page.getByLabel('Or type').fill(small.codes[5].toLowerCase().replace(/..../g, '$& '))
    await press(page, 'Continue')
    await sees(page, 'Review my answers')
    await page.goto(links.form(site.origin, '0'.repeat(32)))
    await stops(page, 'There is no poll at this address', 'form-not-found')
  })

  test("to another poll than the invitation's shows nothing of that poll", async () => {
    const committee = committeeOf(PUBLIC_KEYS.toReversed())
    const { poll } = await createPoll({ ...SURVEY, title: 'A decoy', committee })
    const page = await person(survey.invitation(2), {
      before: lying({ 'poll.json': () => JSON.stringify(poll) }),
    })
    await stops(page, 'This is not the poll that you were invited to', 'form-wrong-poll')
    expect(await page.innerText('body')).not.toContain('A decoy')
  })

  test('to a poll that has not opened, or has closed, says so', async () => {
    const poll = await pollAt(site, 'confirmed', { answers: PAY_ANSWERS.slice(0, 3) })
    const page = await person(poll.invitation(7))
    await stops(page, 'This poll has not opened yet', 'form-unopened')
    await poll.advance('answered')
    await press(page, 'Try again')
    await sees(page, 'Review my answers')
    await poll.advance('approving')
    await answerSmall(page)
    await stops(page, 'The poll closed before your response arrived', 'form-too-late')
    await page.goto(poll.invitation(6))
    await stops(page, 'This poll has closed', 'form-closed')
  })

  test('to a site that is out of reach, or damaged, says which', async () => {
    const before = (context) => context.route('**/api/**', (route) => route.abort())
    await stops(
      await person(small.invitation(5), { before }),
      'The poll cannot be reached',
      'form-unreachable',
    )
    const damaged = lying({ 'poll.json': editing((poll) => poll.committee.trustees.splice(1)) })
    await stops(
      await person(small.invitation(5), { before: damaged }),
      'This poll cannot be shown',
      'form-broken',
    )
  })

  test('over plain http warns', async () => {
    // The name is never looked up: each request for it is answered from the server on loopback.
    const origin = 'http://poll.test'
    const before = (context) =>
      context.route(`${origin}/**`, async (route) => {
        const response = await route.fetch({ url: route.request().url().replace(origin, site.origin) })
        // Chromium logs that it ignores this header on plain http.
        const { 'cross-origin-opener-policy': _, ...headers } = response.headers()
        await route.fulfill({ response, headers })
      })
    const page = await person(small.invitation(5).replace(site.origin, origin), { before })
    await sees(page, 'Review my answers')
    await sees(page, 'This connection is not secure.')
    await inspect(page, 'form-plain-http')
    await answerSmall(page)
    await sees(page, THANKS)
  })
})
