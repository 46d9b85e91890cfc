// The organiser's page, beside the whole journey: its editor, its warnings, and a server that lies to it.
import { readFileSync } from 'node:fs'
import { parse } from 'csv-parse/sync'
import jsQR from 'jsqr'
import { describe, expect, test } from 'vitest'
import { createPoll, readPoll } from '../../src/entries/poll.js'
import { committeeOf, PAY_SURVEY, PRIVATE_KEYS, PUBLIC_KEYS, pollAt } from '../processes/site-support.js'
import {
  asFile,
  button,
  checkNumberOn,
  giveFile,
  inspect,
  liedTo,
  press,
  sees,
  tabTo,
  useDownloads,
  useOneSite,
  usePeople,
} from './site-support.js'

const site = useOneSite()
const person = usePeople()
const save = useDownloads()

const NAMES = PUBLIC_KEYS.map(({ name }) => name)
const at = (stage) => pollAt(site, stage)
const organiserOf = (poll, options = {}) => person(poll.site.link.replace('#', `?poll=${poll.id}#`), options)
const question = (page, number) => page.getByRole('group', { name: `Question ${number}:` })
const unfold = (page, text) => page.locator('summary', { hasText: text }).click()
const shows = async (page, text) => (await page.getByText(text).count()) > 0

const rowOf = (page, name) => page.locator('details li', { hasText: name })

async function newDraft(from) {
  const page = await person(site.link)
  await press(page, `Start from ${from}`)
  await sees(page, 'Next: write your questions')
  return page
}

/** Takes a draft to its last page, with these settings. */
async function fillIn(page, settings = PAY_SURVEY) {
  await unfold(page, 'Keep the questions in a file')
  await giveFile(page, 'Load a questions file', asFile(settings))
  await sees(page, 'The file has replaced')
  await press(page, 'Continue: who is invited')
  await press(page, 'Continue: the trustees')
}

/** Gives the rows of codes.csv. */
async function makePoll(page) {
  await press(page, 'Make the poll')
  const rows = parse(readFileSync(await save(page, 'Save codes.csv')), { bom: true, columns: true })
  await press(page, 'I have them all: continue')
  return rows
}

describe('the editor', () => {
  test('writes every kind of question, previews it, and saves the command line’s file', async () => {
    const page = await newDraft('an empty poll')
    await press(page, 'Continue: who is invited')
    await sees(page, 'Give the poll a title.')
    await page.getByLabel('Title').fill('Canteen')
    for (const kind of ['Number', 'Yes or no', 'One choice', 'Several choices', 'Five-point scale']) {
      await press(page, kind)
      await page.keyboard.type(`${kind}?`)
    }
    await question(page, 1).getByLabel('In steps of').fill('30')
    await sees(page, 'Steps of 30 from 0 do not land on 100')
    await question(page, 3).getByLabel('Options').fill('Tea\n\nTea ')
    await sees(page, 'The option “Tea” is there twice')
    await inspect(page, 'organiser-mistakes')
    await question(page, 1).getByLabel('In steps of').fill('2.5')
    await question(page, 3).getByLabel('Options').fill('Tea\nCoffee')
    await question(page, 4).getByLabel('Options').fill('Soup\nSalad\nCake')
    await question(page, 4).getByLabel('Most to choose').fill('2')
    await question(page, 1).getByLabel('Break down by').selectOption('One choice?')
    await sees(question(page, 1), 'can often work out who chose which')
    await question(page, 2).getByLabel('Optional').check()
    await sees(question(page, 2), 'even if only one person answers')
    expect(await page.locator('.preview').allTextContents()).toEqual(
      ['Canteen', 'in steps of 2.5', 'YesNoSkip', 'TeaCoffee', 'up to 2.Soup', 'Strongly agree'].map((text) =>
        expect.stringContaining(text),
      ),
    )

    // A breakdown follows its question through a move, and does not lose it silently.
    await press(question(page, 3), 'Move up')
    await press(question(page, 2), 'Remove')
    await sees(question(page, 1), 'It can be broken down only by')
    await press(page, 'Undo')
    await unfold(page, 'Keep the questions in a file')
    const file = JSON.parse(readFileSync(await save(page, 'Save a questions file'), 'utf8'))
    const { poll } = await createPoll({ ...file, invite: 5, committee: committeeOf(PUBLIC_KEYS) })
    expect(readPoll(poll).questions).toMatchObject([
      { type: 'number', min: 0, max: 100, step: 2.5, by: 'One choice?' },
      { type: 'choice', options: ['Tea', 'Coffee'] },
      { type: 'boolean', optional: true },
      { type: 'choices', min: 0, max: 2 },
      { type: 'choice', options: { length: 5 } },
    ])
  })

  test('gives a questions file back as it came, and loses nothing to a bad one', async () => {
    const page = await newDraft('a pay survey')
    const settings = {
      title: 'Lohn',
      text: 'Zwei\nZeilen',
      language: 'de-CH',
      invite: { Lager: 6, Büro: 30 },
      minimum: 4,
      approvals: 4,
      questions: [
        { name: 'g', text: 'Wer?', type: 'choice', options: ['a', 'b'] },
        {
          name: 'pay',
          text: 'Wie viel?',
          type: 'number',
          optional: true,
          min: -1,
          max: 1,
          step: 0.25,
          by: 'g',
        },
        { name: 'age', text: 'Wie alt?', type: 'number', min: 16, max: 70, step: 1, spread: true },
      ],
    }
    await unfold(page, 'Keep the questions in a file')
    await giveFile(page, 'Load a questions file', asFile(settings))
    await sees(page, 'The total of “Wie viel?”, wherever fewer than 4 people give it')
    for (const [content, refusal] of [
      ['{ "title": ', /This file.*line 1/],
      [{ ...settings, invite: 'anyone' }, 'could answer many times'],
      [{ ...settings, title: 7 }, 'the title must be text'],
      [{ questions: [{ name: 'a', type: 'boolean', optinal: true }] }, 'question 1 has a type or a setting'],
      [PRIVATE_KEYS[0], 'which is none of'],
    ]) {
      await giveFile(page, 'Load a questions file', asFile(content))
      await sees(page, refusal)
    }
    expect(JSON.parse(readFileSync(await save(page, 'Save a questions file'), 'utf8'))).toEqual(settings)
    await press(page, 'Undo')
    await sees(page, 'Prefer not to say')
  })

  test('keeps a draft over a reload, even while the server does not take it', async () => {
    const page = await newDraft('a pay survey')
    await page.route('**/draft', (route) =>
      route.request().method() === 'PUT' ? route.abort() : route.continue(),
    )
    page.on('dialog', (dialog) => dialog.accept())
    await question(page, 2).getByLabel('Highest').fill('')
    await page.getByLabel('Title').fill('Half done')
    await sees(page, 'Your draft is not saved yet')
    await page.reload()
    expect(await page.getByLabel('Title').inputValue()).toBe('Half done')
    await page.unroute('**/draft')
    await sees(page, 'Draft saved')

    const elsewhere = await person(site.link)
    await elsewhere.getByRole('link', { name: 'Half done' }).click()
    await sees(question(elsewhere, 2), 'Give a lowest answer, and a highest above it')
  })

  test('says what a committee survives, and asks before making one that a lost key voids', async () => {
    const poll = await at('keys')
    const page = await organiserOf(poll)
    await sees(page, 'links work on this computer alone')
    await fillIn(page, { ...PAY_SURVEY, invite: { Tiny: 3, Large: 30 } })
    await sees(page, '1 key may be lost')
    await sees(page, '1 trustee may cheat')
    await unfold(page, 'remove a trustee')
    await press(rowOf(page, NAMES[3]), 'Remove')
    await press(page, 'Yes, remove')
    await sees(page, 'No key may be lost')
    await unfold(page, 'Change how many trustees are needed')
    await page.getByLabel('To approve first').selectOption('2')
    await sees(page, 'A single trustee who cheats could read')
    await page.getByLabel('To approve first').selectOption('3')

    await press(page, 'Back')
    await sees(page, 'Among as few people as in “Tiny”')
    await page.getByLabel('Fewest people in any total').fill('4')
    await press(page, 'Continue: the trustees')
    await sees(page, '“Tiny” needs at least 4 people')
    await page.getByLabel('People in group 1').fill('4')
    await press(page, 'Continue: the trustees')

    await press(page, 'Make the poll')
    await sees(page.getByRole('group', { name: 'If even one key is lost' }), 'Make it all the same')
    await inspect(page, 'organiser-fragile')
    expect((await poll.status()).stage).toBe('draft')
    await press(page, 'Make it all the same')
    await sees(page, 'Next: save the 34 invitations')
    expect((await poll.status()).terms).toMatchObject({ threshold: 2, approvals: 3, minimum: 4 })
  })
})

test('a poll opens only with one of its own invitations, and can be made again until then', async () => {
  const poll = await at('keys')
  const page = await organiserOf(poll)
  await fillIn(page)
  const [old] = await makePoll(page)
  await unfold(page, 'Found a mistake')
  await press(page, 'Discard the poll')
  await press(page, 'Yes, discard it')
  const rows = await makePoll(page)
  await page.reload()
  const digest = await checkNumberOn(page, 'check number')
  expect(await shows(page, 'One of the invitations')).toBe(false)
  const stored = await page.evaluate('JSON.stringify([localStorage, sessionStorage])')
  expect([stored.includes(digest), rows.some(({ code }) => stored.includes(code.slice(0, 25)))]).toEqual([
    true,
    false,
  ])

  for (const i of NAMES.keys()) await poll.site.ok('confirm', poll.as(i), { digest })
  await page.getByLabel('One of the invitations').fill(old.link)
  await press(page, 'Open the poll')
  await sees(page, 'This is not an invitation to this poll')
  expect((await poll.status()).stage).toBe('confirming')
  await page.getByLabel('One of the invitations').fill(rows[0].link)
  await press(page, 'Open the poll')

  // With too few responses, it can only be deleted.
  await sees(page, 'it can only be deleted')
  expect(await button(page, 'Close the poll').count()).toBe(0)
  await unfold(page, 'The closing date, and the trustees')
  await unfold(page, 'lost link')
  await press(rowOf(page, NAMES[0]), 'Make a new link')
  await press(page, 'Yes, replace the link')
  const token = (await page.getByRole('textbox', { name: `Link for ${NAMES[0]}` }).inputValue()).split('#')[1]
  expect(await poll.site.refusal('trustee', poll.as(0))).toBe('401 UNAUTHORISED')
  await poll.site.ok('trustee', { poll: poll.id, token })
  await unfold(page, 'Delete this poll')
  await press(page, 'Delete the poll')
  await inspect(page, 'organiser-deleting')
  await press(page, 'Yes, delete it for good')
  await sees(page, 'Your polls')
  expect(await site.refusal('status', { poll: poll.id })).toBe('404 NOT_FOUND')
})

test('slips come in batches and in the poll’s language, and their QR codes scan', async () => {
  const poll = await at('keys')
  await poll.site.ok('setClosingDate', { poll: poll.id }, { closingDate: '2031-05-17' })
  const page = await organiserOf(poll)
  await fillIn(page, { ...PAY_SURVEY, language: 'de', invite: 203 })
  const rows = await makePoll(page)
  await unfold(page, 'Print or save the invitations again')
  await press(page, 'Show the slips to print')
  await sees(page, 'Print slips 1 to 200 of 203')
  await press(page, 'Show the next slips')
  await sees(page, 'Print slips 201 to 203 of 203')
  await page.emulateMedia({ media: 'print' })
  expect(await page.innerText('body')).toMatch(/^Pay survey\s+Scannen.*17\. Mai 2031\.\s*$/s)

  const SIDE = 285
  const pixels = await page
    .locator('.qr')
    .last()
    .evaluate(async (svg, side) => {
      const image = new Image()
      image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`
      await image.decode()
      const context = new OffscreenCanvas(side, side).getContext('2d')
      context.drawImage(image, 0, 0, side, side)
      return context.getImageData(0, 0, side, side).data
    }, SIDE)
  expect(jsQR(Uint8ClampedArray.from(pixels), SIDE, SIDE).data).toBe(rows[202].link)
})

describe('a server that lies', () => {
  test('swaps a key, and the notice gives it away', async () => {
    const poll = await at('keys')
    const page = await organiserOf(poll)
    await fillIn(page)
    // A key's proofs do not cover its name.
    const renamed = (i, from) => ({ ...PUBLIC_KEYS[from], name: NAMES[i] })
    let keys = [
      PUBLIC_KEYS[0],
      PUBLIC_KEYS[1],
      PUBLIC_KEYS[2],
      { ...PUBLIC_KEYS[3], roots: PUBLIC_KEYS[3].roots.toReversed() },
    ]
    await page.route('**/keys', (route) => route.fulfill({ json: { keys } }))
    await press(page, 'Make the poll')
    await sees(page, new RegExp(`proof.*${NAMES[3]}|${NAMES[3]}.*proof`))
    keys = PUBLIC_KEYS.slice(1)
    await press(page, 'Make the poll')
    await sees(page, 'keys of other trustees than are listed here')

    // It takes another key in the first trustee's name, and shows that trustee a decoy with their own.
    await poll.site.ok('removeTrustee', { poll: poll.id, seat: poll.trustees[3].seat })
    keys = [renamed(0, 3), PUBLIC_KEYS[1], PUBLIC_KEYS[2]]
    await poll.site.ok('sendKey', poll.as(0), keys[0])
    await sees(page, 'No key may be lost')
    await press(page, 'Make the poll')
    await press(page, 'Make it all the same')
    await save(page, 'Save codes.csv')
    await press(page, 'I have them all: continue')
    const decoy = await createPoll({
      ...PAY_SURVEY,
      approvals: 3,
      committee: committeeOf(PUBLIC_KEYS.slice(0, 3)),
    })
    const trustee = await person(poll.trustees[0].link, liedTo({ files: { 'poll.json': decoy.poll } }))
    await giveFile(trustee, 'Load my key file', asFile(PRIVATE_KEYS[0]))
    expect(await checkNumberOn(trustee, 'check number')).not.toBe(await checkNumberOn(page, 'check number'))
    const [onNotice, onPage] = await Promise.all(
      [page, trustee].map((each) => each.locator('.rows code').allInnerTexts()),
    )
    expect(onNotice.map((id, i) => id === onPage[i])).toEqual([false, true, true])
  })

  test('changes the poll after it was made, and gets no notice for it on any device', async () => {
    const poll = await at('keys')
    const lies = {}
    const page = await organiserOf(poll, liedTo(lies))
    await fillIn(page)
    const [{ code }] = await makePoll(page)
    const digest = await checkNumberOn(page, 'check number')
    lies.files = {
      'poll.json': (await createPoll({ ...PAY_SURVEY, committee: committeeOf(PUBLIC_KEYS) })).poll,
    }
    await page.reload()
    await sees(page, 'Stop: this is not the poll that you made here')
    await inspect(page, 'organiser-changed')

    const other = await organiserOf(poll, liedTo(lies))
    await other.getByLabel('One of the invitations').fill(code)
    await press(other, 'Check the poll')
    await sees(other, 'This is not an invitation to this poll')
    expect([await shows(page, 'check number'), await shows(other, 'check number')]).toEqual([false, false])
    lies.files = {}
    await other.reload()
    await other.getByLabel('One of the invitations').fill(code)
    await press(other, 'Check the poll')
    expect(await checkNumberOn(other, 'check number')).toBe(digest)
  })
})

test('without its token, or with another, the page shows no poll', async () => {
  await at('draft')
  const page = await person(site.origin)
  await sees(page, 'You need a link to go on')
  await inspect(page, 'organiser-no-link')
  await page.goto(`${site.origin}/#${'A'.repeat(43)}`)
  await sees(page, 'This link does not work')
  expect(await shows(page, PAY_SURVEY.title)).toBe(false)
})

test('by keyboard alone, with markup in every text, which stays text', async () => {
  const page = await person(site.link)
  const markup = (what) => `<img src=x onerror=alert(1)>${what}`
  async function use(name) {
    await tabTo(page, button(page, name))
    await page.keyboard.press('Enter')
  }
  async function type(label, text) {
    await tabTo(page, page.getByLabel(label))
    await page.keyboard.type(text)
  }
  async function showsAsText(...texts) {
    for (const what of texts) await sees(page, markup(what))
    expect(await page.locator('img').count()).toBe(0)
  }

  await use('Start from an empty poll')
  await type('Title', markup('title'))
  await type('Introduction', markup('text'))
  await use('One choice')
  await type('Wording', markup('question'))
  await type('Options', `${markup('a')}\n${markup('b')}`)
  await showsAsText('title', 'text', 'question', 'a')
  await use('Continue: who is invited')
  await use('Split into groups')
  for (const i of [1, 2]) {
    await type(`Name of group ${i}`, markup(`group ${i}`))
    await type(`People in group ${i}`, '5')
  }
  await showsAsText('group 1')
  await use('Continue: the trustees')
  const { id } = (await site.ok('listPolls')).polls[0]
  const trustees = []
  for (const i of [0, 1]) {
    await type('A trustee’s name', `${markup(i)}\n`)
    const link = await page.getByRole('textbox', { name: `Link for ${markup(i)}` }).inputValue()
    trustees.push({ poll: id, token: link.split('#')[1] })
  }
  for (const [i, trustee] of trustees.entries())
    await site.ok('sendKey', trustee, { ...PUBLIC_KEYS[i], name: markup(i) })
  await use('Make the poll')
  await use('Make it all the same')
  await use('Show the slips to print')
  await showsAsText('group 2')
  const code = await page.locator('.invitation').first().innerText()
  await use('Back to the poll')
  await use('I have them all: continue')
  await use('Show the notice to print')
  await showsAsText('title', 0)
  await inspect(page, 'organiser-markup')
  const digest = await checkNumberOn(page, 'check number')
  await use('Back to the poll')
  for (const trustee of trustees) await site.ok('confirm', trustee, { digest })
  await type('One of the invitations', `${code}\n`)
  await sees(page, 'The poll is open')
  await showsAsText('group 1')
})
