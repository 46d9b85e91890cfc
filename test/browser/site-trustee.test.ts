// The trustee's page, against a server that lies and in a browser that fails.
import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { approveCount, countResponses, createPoll, readPoll } from '../../src/entries/poll.js'
import {
  committeeOf,
  newLedger,
  PAY_SURVEY,
  PRIVATE_KEYS,
  PUBLIC_KEYS,
  pollAt,
} from '../processes/site-support.js'
import { inProject } from '../run.js'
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
const at = (stage, options) => pollAt(site, stage, options)
const loadKey = (page, i, label = 'Load my key file') => giveFile(page, label, asFile(PRIVATE_KEYS[i]))
const trusteeOf = async (poll, i) => (await poll.status()).trustees[i]

/** Trustee i opens their link on a new device, loads their key and confirms the poll. */
async function arrive(poll, i, options = {}) {
  const page = await person(poll.trustees[i].link, options)
  await loadKey(page, i)
  await press(page, 'They match: confirm the poll')
  return page
}

async function tickAll(page) {
  await page.getByLabel('The other trustees have the same check number').check()
  await page.getByLabel('I have not approved this poll anywhere else').check()
}

async function approve(page) {
  await tickAll(page)
  await press(page, 'Approve this count')
}

/** The record without its last response, and what a server would have to say to go with it. */
async function shortened(poll) {
  const responses = poll.sent.slice(0, -1).map(({ response }) => JSON.stringify(response))
  const { fingerprint } = await countResponses(poll.document, responses)
  return {
    responses,
    fingerprint,
    files: { 'responses.jsonl': `${responses.join('\n')}\n` },
    status: (status) => Object.assign(status, { fingerprint }),
  }
}

const withoutApprovals = (lie) => (status) => {
  lie(status)
  status.files = status.files.filter((name) => !name.startsWith('approval'))
}

describe('a key', () => {
  test('is sent only once its file has been loaded back, and can be tested and replaced', async () => {
    const poll = await at('draft')
    const page = await person(poll.trustees[0].link)
    const file = await save(page, 'Make my key and save it')
    await giveFile(page, 'Load my key file', asFile(readFileSync(file, 'utf8').slice(0, -40)))
    await sees(page, 'This is not a key file, or it is damaged')
    await loadKey(page, 0)
    await sees(page, 'another key than the one you have just made')
    expect((await trusteeOf(poll, 0)).keyId).toBe(null)

    // The file is enough, even if the page was closed in between.
    await page.reload()
    await page.getByText('I already have a key file').click()
    await loadKey(page, 1, 'Use my key file')
    await sees(page, `This key is for “${NAMES[1]}”`)
    await giveFile(page, 'Use my key file', file)
    await sees(page, 'Your key is ready')

    await page.getByText('Test or replace my key').click()
    await giveFile(page, 'Test my key file', file)
    await sees(page, 'This file works')
    await loadKey(page, 0, 'Test my key file')
    await sees(page, 'not the one that this poll has for you')
    await inspect(page, 'trustee-test-key')

    // Someone else uses the link.
    await poll.site.ok('sendKey', poll.as(0), PUBLIC_KEYS[0])
    await sees(page, 'Stop: the server has another key under your name')
    await page.reload()
    await sees(page, 'someone else has used your link: tell')
    await page.getByText('Test or replace my key').click()
    await press(page, 'Replace my key')
    await sees(page, 'Next: make your key')
  })

  test('is not made on plain http, nor without storage', async () => {
    const poll = await at('draft')
    const { origin } = poll.site
    // The browser is answered from our server, and looks up no name.
    const overHttp = (context) =>
      context.route('http://poll.test/**', (route) =>
        route
          .fetch({ url: route.request().url().replace('http://poll.test', origin) })
          .then((response) => route.fulfill({ response }))
          .catch(() => route.abort()),
      )
    const plain = await person(poll.trustees[0].link.replace(origin, 'http://poll.test'), {
      before: overHttp,
    })
    await sees(plain, 'This connection is not secure')
    await sees(plain, 'The cause is that your link starts with http')
    await inspect(plain, 'trustee-plain-http')

    const before = (context) =>
      context.addInitScript('IDBFactory.prototype.open = () => { throw new Error() }')
    const blocked = await person(poll.trustees[0].link, { before })
    await sees(blocked, 'Allow this site to store data')
    expect([await plain.getByRole('button').count(), await blocked.getByRole('button').count()]).toEqual([
      0, 0,
    ])
  })
})

test('a link that is cut short or replaced says so, served and from disk', async () => {
  const poll = await at('draft')
  const { link, seat } = poll.trustees[0]
  const page = await person(link.split('#')[0])
  await sees(page, 'This link is incomplete')
  await page.goto(pathToFileURL(inProject('dist/site/trustee.html')).href)
  await page.getByRole('textbox').fill(link.split('#')[0])
  await press(page, 'Continue')
  await sees(page, 'This is not a trustee’s link')
  await page.getByRole('textbox').fill(link)
  await press(page, 'Continue')
  await sees(page, 'Load your key only in this file')
  await poll.site.ok('replaceToken', { poll: poll.id, seat })
  await sees(page, 'This link does not work')
})

describe('a server that lies', () => {
  const pollOf = async (keys) =>
    (await createPoll({ ...PAY_SURVEY, approvals: 3, committee: committeeOf(keys) })).poll

  test('shows a poll without the trustee’s key', async () => {
    const poll = await at('confirming')
    const swapped = await pollOf([{ ...PUBLIC_KEYS[3], name: NAMES[0] }, ...PUBLIC_KEYS.slice(1, 3)])
    const page = await person(poll.trustees[0].link, liedTo({ files: { 'poll.json': swapped } }))
    await loadKey(page, 0)
    await sees(page, 'Stop: your key is not in this poll')
    await inspect(page, 'trustee-key-missing')
    expect(await button(page, /confirm/).count()).toBe(0)
  })

  test('shows a decoy that has the key, with the true poll’s digest in its status', async () => {
    const poll = await at('confirming')
    const decoy = await pollOf(PUBLIC_KEYS)
    const lies = { files: { 'poll.json': decoy } }
    const page = await person(poll.trustees[0].link, liedTo(lies))
    await loadKey(page, 0)
    expect(await checkNumberOn(page, 'check number')).toBe(readPoll(decoy).digest)
    expect(readPoll(decoy).digest).not.toBe(poll.digest)
    await press(page, 'They differ')
    await sees(page, 'Stop: this is not the organiser’s poll')
    await inspect(page, 'trustee-decoy')
    expect((await trusteeOf(poll, 0)).confirmed).toBe(false)

    // Nor can it change the poll after the trustee has confirmed the true one.
    lies.files = {}
    await page.reload()
    await loadKey(page, 0)
    await press(page, 'They match: confirm the poll')
    await sees(page, 'You have confirmed')
    await poll.advance('approving')
    lies.files = { 'poll.json': decoy }
    await page.reload()
    await sees(page, 'This is not the poll that you confirmed before')
  })

  test('shows each trustee another count', async () => {
    const poll = await at('approving')
    const { fingerprint, files, status } = await shortened(poll)
    const honest = await arrive(poll, 0)
    // Its figures are ignored: it claims a full turnout.
    const lies = { files, status: (given) => Object.assign(status(given), { counted: 8 }) }
    const deceived = await arrive(poll, 1, liedTo(lies))
    await sees(honest, '6 of 8')
    await sees(deceived, '5 of 8')
    expect(await checkNumberOn(honest, 'count')).toBe((await poll.status()).fingerprint)
    expect(await checkNumberOn(deceived, 'count')).toBe(fingerprint)

    await approve(honest)
    await sees(deceived, `${NAMES[0]} approved other responses`)
    await inspect(deceived, 'trustee-split')
    expect(await button(deceived, /Approve/).count()).toBe(0)

    // It cannot take that back.
    lies.status = withoutApprovals(status)
    for (let i = 0; i < 2; i++) await deceived.waitForResponse(/trustee$/)
    expect(await button(deceived, /Approve/).count()).toBe(0)
  })

  test('lets another count’s approval be seen only at the last moment, after a forged one', async () => {
    const poll = await at('approving')
    const { responses } = await shortened(poll)
    const other = await approveCount(poll.document, responses, PRIVATE_KEYS[1], { ledger: newLedger() })
    const lies = {
      files: { 'approval-2.json': { ...other, fingerprint: 'f'.repeat(64) } },
      status: (status) => status.files.push('approval-2.json'),
    }
    const page = await arrive(poll, 0, liedTo(lies))
    await tickAll(page)
    lies.files = { 'approval-2.json': other }
    await press(page, 'Approve this count')
    await sees(page, 'Stop: another count has been approved')
    expect((await trusteeOf(poll, 0)).approved).toBe(false)
  })

  test('removes a response after approval', async () => {
    const poll = await at('approving')
    const { files, status } = await shortened(poll)
    const lies = {}
    const page = await arrive(poll, 0, liedTo(lies))
    await approve(page)
    await sees(page, /^Waiting for 2 of .* to approve/)
    // With the approval hidden, only the ledger knows.
    Object.assign(lies, { files, status: withoutApprovals(status) })
    await page.reload()
    await sees(page, 'You approved other responses')
    expect(await button(page, /approve/i).count()).toBe(0)

    const newcomer = await arrive(poll, 1, liedTo({ files, status: withoutApprovals(() => {}) }))
    await sees(newcomer, 'Stop: the responses are not those that the poll closed with')
  })

  test('sends a false part, and says that the result is out', async () => {
    const poll = await at('second round')
    const part = structuredClone(poll.parts[1])
    part.rounds[0][0].sum = `${BigInt(part.rounds[0][0].sum) + 1n}`
    const lies = {
      files: { 'part-2.json': part },
      status: (status) => Object.assign(status, { stage: 'done' }),
    }
    const page = await arrive(poll, 0, liedTo(lies))
    await sees(page, 'The server has sent a false share')
    await sees(page, `Waiting for ${NAMES[1]}, ${NAMES[2]} or ${NAMES[3]} to come back`)
    await inspect(page, 'trustee-false-part')
    expect(await page.getByText('delete your key').count()).toBe(0)
    expect((await trusteeOf(poll, 0)).rounds).toBe(1)
  })

  test('pads the record, empties it, renames the poll, or sends nonsense', async () => {
    const poll = await at('approving')
    const lines = poll.sent.map(({ response }) => JSON.stringify(response))
    const lies = { files: { 'responses.jsonl': [...lines, lines[0]].join('\n') } }
    const page = await arrive(poll, 0, liedTo(lies))
    await sees(page, 'also sent 1 response that cannot count')
    lies.files = { 'responses.jsonl': lines[0] }
    await page.reload()
    await sees(page, 'Stop: the responses cannot be counted')
    lies.status = (status) => Object.assign(status, { title: 'Another' })
    await sees(page, 'Stop: this poll has another title')
    lies.status = (status) => delete status.trustees
    await sees(page, 'This page has stopped')
  })
})

describe('the ledger', () => {
  test('lets only one of two tabs approve, when each is shown another count', async () => {
    const poll = await at('approving')
    const { files, status } = await shortened(poll)
    const first = await arrive(poll, 0)
    await tickAll(first)
    const second = await first.context().newPage()
    await liedTo({ files, status: withoutApprovals(status) }).before(second)
    await second.goto(poll.trustees[0].link)
    await loadKey(second, 0, 'Load my key file, to approve')
    await tickAll(second)

    const sent = []
    first
      .context()
      .on('request', (request) => request.method() === 'PUT' && sent.push(request.postDataJSON()))
    // Both wait behind this lock, and are then let go at once.
    await first.evaluate(
      "new Promise((held) => navigator.locks.request('zerok-wasm-trustee', () => new Promise((free) => held(void (window.free = free)))))",
    )
    for (const [i, tab] of [first, second].entries()) {
      await press(tab, 'Approve this count')
      await expect
        .poll(() => first.evaluate('navigator.locks.query().then(({ pending }) => pending.length)'), {
          timeout: 60_000,
        })
        .toBe(i + 1)
    }
    await first.evaluate('free()')
    await sees(first, /^Waiting for/)
    await sees(second, 'You approved other responses')
    expect(sent.map(({ fingerprint }) => fingerprint)).toEqual([(await poll.status()).fingerprint])
  })

  test('approves nothing until it is told that the key has not approved elsewhere, nor if storage fails', async () => {
    const poll = await at('approving')
    const page = await person(poll.trustees[0].link, { colorScheme: 'dark' })
    await sees(page, 'this browser has no note of it')
    await loadKey(page, 0)
    await press(page, 'They match: confirm the poll')
    await press(page, 'Approve this count')
    await sees(page, 'First compare the check number')
    await page.getByLabel('The other trustees have the same check number').check()
    await sees(page, 'approving here is unsafe')
    await press(page, 'Approve this count')
    await sees(page, 'First say whether you have approved this poll elsewhere')
    await inspect(page, 'trustee-new-device')

    // As on a full disk: the write seems to succeed, and its transaction is then undone.
    await page.evaluate(`window.put = IDBObjectStore.prototype.put
      IDBObjectStore.prototype.put = function (value, key) {
        const request = put.call(this, value, key)
        if (key.startsWith('poll:')) request.addEventListener('success', () => this.transaction.abort())
        return request
      }; 0`)
    await approve(page)
    await sees(page, 'nothing was approved')
    expect((await trusteeOf(poll, 0)).approved).toBe(false)

    await page.evaluate('IDBObjectStore.prototype.put = put; 0')
    await press(page, 'Approve this count')
    await sees(page, /^Waiting for/)
    expect((await trusteeOf(poll, 0)).approved).toBe(true)
  })
})

test('a late trustee finishes the poll by keyboard alone, and markup stays text', async () => {
  const markup = '<img src=x onerror=alert(1)>'
  const settings = {
    ...PAY_SURVEY,
    title: markup,
    text: markup,
    invite: { [markup]: 8 },
    questions: PAY_SURVEY.questions.map((question) => ({ ...question, text: markup })),
  }
  const poll = await at('second round', { settings })
  const page = await person(poll.trustees[3].link)
  async function use(control, key) {
    await tabTo(page, control)
    await page.keyboard.press(key)
  }
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    use(button(page, 'Load my key file'), 'Enter'),
  ])
  await chooser.setFiles(asFile(PRIVATE_KEYS[3]))
  await sees(page, 'What you are confirming')
  expect((await page.innerText('main')).split(markup)).toHaveLength(7)
  await use(button(page, 'They match: confirm the poll'), 'Enter')
  for (const label of ['the same check number', 'I have not approved'])
    await use(page.getByLabel(label), 'Space')
  expect(await page.locator('img').count()).toBe(0)
  await use(button(page, 'Approve this count'), 'Enter')
  await sees(page, 'delete your key file')
  expect((await poll.status()).stage).toBe('done')
})
