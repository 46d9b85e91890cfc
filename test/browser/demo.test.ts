// The demo, opened from disk as a visitor would.
import { readdirSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { Zerok } from '../../src/entries/index.js'
import { privateKey } from '../keys.js'
import { inProject } from '../run.js'
import { projectFiles, useBrowser, useServer } from './support.js'

const PAGE = 'examples/demo/index.html'
const filesIn = (folder) => readdirSync(inProject(folder)).map((file) => `${folder}/${file}`)
const open = useBrowser()
const urlOf = useServer(
  projectFiles(...filesIn('examples/demo'), ...filesIn('dist/demo'), 'dist/zerok.min.js'),
)

async function openDemo(options?, url = pathToFileURL(inProject(PAGE)).href, expectedNoise?) {
  const page = await open(url, options, expectedNoise)
  const says = (selector, text) =>
    expect.poll(() => page.textContent(selector), { timeout: 60_000 }).toMatch(text)
  const lines = async (selector) =>
    (await page.locator(`${selector} li`).allInnerTexts()).map((text) => text.replace(/\s+/g, ' '))
  await says('#key-status', /ready/)
  return { page, says, lines }
}

/** Does all of these in one task, so that no worker can answer in between. A value is typed, and else it clicks. */
function atOnce(page, ...steps) {
  return page.evaluate(`for (const [selector, value] of ${JSON.stringify(steps)}) {
    const node = document.querySelector(selector)
    if (value === undefined) node.click()
    else Object.assign(node, { value }).dispatchEvent(new Event('input', { bubbles: true }))
  }`)
}

/** Gives a function that lists each text that the node has had since. */
async function watch(page, selector) {
  const texts = await page.evaluateHandle(`(() => {
    const texts = []
    new MutationObserver((changes) => {
      for (const { addedNodes } of changes) for (const node of addedNodes) texts.push(node.textContent)
    }).observe(document.querySelector(${JSON.stringify(selector)}), { childList: true })
    return texts
  })()`)
  return () => texts.jsonValue()
}

const LOOSE_JSON = [
  ['{"a":1,"a":2}', /duplicate key "a"/],
  ['{"a":9007199254740993}', /lose digits/],
  ['{"a":1} // note', /not JSON/],
  [`{"a":${'['.repeat(600)}${']'.repeat(600)}}`, /nesting is past the limit/],
]
const MARKUP = '<img src=x>'

describe('certificates', () => {
  test('text is certified, each change fails with its reason, and the hint stays', async () => {
    const { page, says } = await openDemo()
    await says('#key-status', /runs on WebAssembly/)
    await page.fill('#message', 'one')
    await page.click('#certify-button')
    await says('#verdict', /^Valid/)
    await page.fill('#message', 'two')
    await says('#verdict', /^Not valid.*another message/)
    await page.fill('#message', 'one')
    await says('#verdict', /^Valid/)
    expect(await page.isVisible('#hint')).toBe(true)

    const certificate = JSON.parse(await page.inputValue('#certificate'))
    for (const [text, reason] of [
      [JSON.stringify({ ...certificate, salt: 'A'.repeat(43) }), /proof does not hold/],
      [JSON.stringify({ ...certificate, cipher: 'short' }), /cipher must be 512 bytes/],
      [`{"${MARKUP}":1,"${MARKUP}":2}`, /^Not checked: the certificate.*duplicate key "<img/],
    ]) {
      await page.fill('#certificate', text)
      await says('#verdict', reason)
    }
    expect(await page.locator('img').count()).toBe(0)
    await page.fill('#certificate', '')
    await says('#verdict', /^No certificate/)
  })

  test('a pasted certificate is checked under a pasted key, with its context and opening', async () => {
    const issuer = new Zerok({ privateKey })
    const certificate = issuer.proof('4921', { hidden: true, context: 'order 7' })
    const key = JSON.stringify(issuer.keypair.publicKey)
    const { page, says } = await openDemo()
    await page.fill('#message', '4921')
    await page.fill('#certificate', JSON.stringify(certificate))
    await says('#verdict', /^Not valid.*made under key/)
    await page.fill('#public-key', key)
    await says('#verdict', /^Not valid.*opening is needed/)
    await page.fill('#opening', issuer.opening(certificate, { context: 'order 7' }))
    await says('#verdict', /^Not valid.*another context/)
    await page.fill('#context', 'order 7')
    await says('#verdict', /^Valid/)
    await page.fill('#public-key', key.replace('{', '{"n":"AQ",'))
    await says('#verdict', /^Not checked: the public key.*duplicate key "n"/)
    await page.click('#certify-button')
    await says('#verdict', /^Valid/)
  })

  test('JSON is certified as a value, and read strictly', async () => {
    const { page, says } = await openDemo()
    await page.check('[value=json]')
    await page.click('#certify-button')
    await says('#verdict', /^Not certified: the message.*not JSON/)
    await page.fill('#message', '{"a":1,"b":2}')
    await page.click('#certify-button')
    await says('#verdict', /^Valid/)
    for (const [text, verdict] of [
      ['{ "b": 3, "a": 1 }', /^Not valid/],
      ['{ "b": 2, "a": 1 }', /^Valid/],
      ...LOOSE_JSON,
    ]) {
      await page.fill('#message', text)
      await says('#verdict', verdict)
    }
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
    await page.click('#certify-button')
    await says('#verdict', /^Valid/)
    const choose = (text) =>
      page.setInputFiles('#file', { name: 'chosen', mimeType: 'text/plain', buffer: Buffer.from(text) })
    await choose(`${content}!`)
    await says('#verdict', /^Not valid/)
    await choose(content)
    await says('#verdict', /^Valid/)
  })
})

describe('credentials', () => {
  const control = (page, field, name) =>
    page.getByRole('group', { name: field, exact: true }).locator(`[name=${name}]`)

  test('the verifier receives what was chosen and no more, and refuses a change to it', async () => {
    const { page, says, lines } = await openDemo()
    await control(page, 'country', 'choice').selectOption('hide')
    await control(page, 'points', 'choice').selectOption('range')
    await control(page, 'points', 'min').fill('1000.5')
    await page.click('#ask')
    await says('#credential-verdict', /^Issued/)
    expect([await lines('#preview'), await page.inputValue('#presentation')]).toEqual([
      [/"birthDate".*2007-12-31/, /"points".*1000\.5/, /"tier": "gold"/].map((text) =>
        expect.stringMatching(text),
      ),
      '',
    ])
    await page.click('#present')
    await says('#credential-verdict', /^Accepted/)
    expect(await lines('#holder-fields')).toEqual([
      'name "Ada Example" hidden',
      'birthDate "2001-04-12" proved',
      'country "DE" hidden',
      'tier "gold" revealed',
      'points 1250 proved',
    ])
    expect(await lines('#verifier-fields')).toEqual([
      'birthDate is 2007-12-31 or earlier proved',
      'points is at least 1000.5 proved',
      'tier "gold" revealed',
      'No other field is sent, not even by name.',
    ])

    const text = await page.inputValue('#presentation')
    const sent = JSON.parse(text)
    expect(sent.fields.map((field) => [field.name, 'payload' in field])).toEqual([
      ['birthDate', false],
      ['points', false],
      ['tier', true],
    ])
    await page.click('#verifier summary')
    sent.fields[2].payload = Buffer.from('platinum').toString('base64url')
    for (const [changed, reason] of [
      [JSON.stringify(sent), /^Refused: .*tier/],
      [text.replace('{', '{"v":1,'), /^Refused: .*duplicate key "v"/],
    ]) {
      await page.fill('#presentation', changed)
      await says('#credential-verdict', reason)
      expect(await lines('#verifier-fields')).toEqual([])
    }
    await page.fill('#presentation', text)
    await says('#credential-verdict', /^Accepted/)
  })

  test('an edit clears both sides, and a false or unreadable claim sends nothing', async () => {
    const { page, says, lines } = await openDemo()
    await page.click('#ask')
    await page.click('#present')
    await says('#credential-verdict', /^Accepted/)
    const { fields } = JSON.parse(await page.inputValue('#presentation'))
    expect(fields.find(({ name }) => name === 'country').proof.v).toBe(2)
    await control(page, 'country', 'list').fill('["FR"]')
    expect(await page.textContent('#credential-verdict')).toMatch(/^Try/)
    expect([await lines('.fields'), await page.inputValue('#presentation')]).toEqual([[], ''])
    expect(await page.isVisible('#preview')).toBe(false)
    await page.click('#ask')
    await says('#preview .unmet', /country/)

    for (const [field, name, value, reason] of [
      ['country', 'list', '["FR"]', /cannot meet this request/],
      ['country', 'list', 'DE', /the list for country.*not JSON/],
      ['birthDate', 'max', '', /needs at least one end/],
      ['birthDate', 'max', '9007199254740993', /lose digits/],
    ]) {
      await control(page, field, name).fill(value)
      await page.click('#ask')
      await says('#credential-verdict', reason)
      expect(await page.isVisible('#present')).toBe(false)
      expect([await lines('#verifier-fields'), await page.inputValue('#presentation')]).toEqual([[], ''])
    }
  })

  test('the record is read strictly, and its names and values stay text', async () => {
    const { page, says, lines } = await openDemo()
    for (const [text, reason] of [
      ...LOOSE_JSON,
      ['[1]', /must be a JSON object/],
      [JSON.stringify({ ...Array(33).fill(0) }), /up to 32 fields/],
      [JSON.stringify({ a: 'x'.repeat(20_000) }), /up to 20000 characters/],
    ]) {
      await page.fill('#record', text)
      await says('#credential-verdict', reason)
    }
    await page.fill('#record', `{"${MARKUP}":"${MARKUP}","__proto__":5,"tier":{"a":[1]}}`)
    await control(page, MARKUP, 'choice').selectOption('reveal')
    await control(page, '__proto__', 'choice').selectOption('list')
    await control(page, '__proto__', 'list').fill(`[5, "${MARKUP}"]`)
    await page.click('#ask')
    await page.click('#present')
    await says('#credential-verdict', /^Accepted/)
    expect((await lines('#verifier-fields')).slice(0, -1)).toEqual([
      `__proto__ is one of 5, "${MARKUP}" proved`,
      `${MARKUP} "${MARKUP}" revealed`,
      'tier {"a":[1]} revealed',
    ])
    expect(await page.locator('img').count()).toBe(0)
  })

  test('an age is proved, and a bad one leaves no trace of the last', async () => {
    const { page, says, lines } = await openDemo()
    await page.press('#age', 'Enter')
    await says('#age-verdict', /accepts/)
    await page.fill('#age', '146')
    expect([await page.textContent('#age-verdict'), await lines('#age-steps')]).toEqual([
      'Try 34, and then 17.',
      [],
    ])
    for (const age of ['146', '', '18.5', '-1', '17']) {
      await page.fill('#age', age)
      await page.press('#age', 'Enter')
      await says('#age-verdict', age === '17' ? /statement is false/ : /whole number from 0 to 145/)
    }
  })
})

test('a second response is left out, any three trustees open the poll, and an edit locks it again', async () => {
  const { page, says, lines } = await openDemo()
  const trustee = (number) => page.getByLabel(`Trustee ${number}`)
  await page.fill('[name=Ben]', '10')
  await page.check('#twice')
  await page.click('#send')
  await says('#poll-verdict', /^Counted: 6.*One is left out/)
  expect(await lines('#responses')).toEqual([
    ...Array(6).fill(expect.stringMatching(/^[\w-]{60}… [\d.]+ kB counts$/)),
    expect.stringMatching(/ rejected$/),
  ])
  for (const [number, verdict] of [
    [1, /^Locked.*approv/],
    [3, /^Locked.*approv/],
    [4, /average is 7\. It is 8 at home, and 6 in the office\./],
    [1, /^Locked.*approv/],
    [2, /average is 7\./],
  ]) {
    await trustee(number).click()
    await says('#result-verdict', verdict)
  }

  await page.fill('[name=Ben]', '11')
  expect([await lines('#responses'), await page.textContent('#result-verdict')]).toEqual([
    [],
    'Encrypt and count the responses first.',
  ])
  await page.click('#send')
  await says('#poll-verdict', /Ben's answer must be a whole number from 0 to 10/)
  expect([await trustee(2).isDisabled(), await trustee(2).isChecked()]).toEqual([true, false])
})

test('a breakdown is withheld when too few people chose one option', async () => {
  const { page, says } = await openDemo()
  await page.locator('#home').getByLabel('Ada').uncheck()
  await page.click('#send')
  await says('#poll-verdict', /^Counted: 6/)
  await atOnce(page, ...[1, 2, 3].map((number) => [`#trustees [value="${number}"]`]))
  await says(
    '#result-verdict',
    /average is 6\. The breakdown stays encrypted.*fewer than 3 people work at home/,
  )
})

test('a run that is overtaken never shows its result', async () => {
  const { page, says, lines } = await openDemo()
  await page.click('#ask')
  await says('#credential-verdict', /^Issued/)
  const [verdicts, responses] = [await watch(page, '#credential-verdict'), await watch(page, '#responses')]
  // The edit comes while a worker is on the first run's proof.
  await page.evaluate(`document.getElementById('present').click()
    setTimeout(() => {
      const record = document.getElementById('record')
      record.value = record.value.replace('2001', '2019')
      document.getElementById('ask').click()
    })`)
  await atOnce(page, ['#send'], ['[name=Ada]', '0'], ['#send'])
  await says('#credential-verdict', /cannot meet/)
  await says('#poll-verdict', /^Counted/)
  expect((await verdicts()).filter((text) => /^(Accepted|Nothing)/.test(text))).toHaveLength(1)
  expect([await lines('#verifier-fields'), await page.inputValue('#presentation')]).toEqual([[], ''])
  expect(await responses()).toHaveLength(6)
})

test('all of it works by keyboard, at phone width', async () => {
  const { page, says } = await openDemo({ viewport: { width: 320, height: 640 } })
  async function use(selector, key = 'Enter') {
    const hasFocus = () => page.evaluate(`document.activeElement.matches(${JSON.stringify(selector)})`)
    for (let tabs = 0; !(await hasFocus()); tabs++) {
      expect(tabs).toBeLessThan(20)
      await page.keyboard.press('Tab')
    }
    await page.keyboard.press(key)
  }
  await use('#certify-button')
  await says('#verdict', /^Valid/)
  await use('#request select', 'ArrowDown')
  await use('#ask')
  await says('#credential-verdict', /^Issued/)
  await use('#present')
  await says('#verifier-fields', /Ada Example/)
  await use('#age')
  await says('#age-verdict', /accepts/)
  await use('#send')
  await says('#poll-verdict', /^Counted/)
  await use('#trustees [value="1"]', 'Space')
  await use('#trustees [value="2"]', 'Space')
  await use('#trustees [value="3"]', 'Space')
  await says('#result-verdict', /average is 6\. It is 8 at home, and 4 in/)
  await use('#bench')
  await says('#bench-status', /^Done/)
  expect(await page.evaluate('[document.activeElement.id, document.documentElement.scrollWidth]')).toEqual([
    'bench',
    320,
  ])
  const unlabelled = `[...document.querySelectorAll('input, select, textarea')]
    .filter((control) => control.labels.length === 0 && !control.ariaLabel).length`
  expect(await page.evaluate(unlabelled)).toBe(0)
})

test('the benchmark draws both backends, the encryptor and the pool, which has workers', async () => {
  const { page, says } = await openDemo()
  await page.click('#bench')
  await says('#bench-status', /^Done.*2048 bits.*SIMD kernel/)
  expect(await page.locator('.row > :first-child').allTextContents()).toEqual([
    ...Array(4).fill(['WASM', 'bigint']).flat(),
    ...['encryptor', 'encrypt', expect.stringMatching(/^[1-9]\d* workers?$/), '1 thread'],
  ])
  expect(await page.locator('.row > :last-child').allTextContents()).toEqual(
    Array(12).fill(expect.stringMatching(/^[\d.]+ ms$/)),
  )
  expect(await page.isHidden('#no-workers')).toBe(true)
  await page.selectOption('#bits', '3072')
  expect([await page.locator('.bar').count(), await page.textContent('#bench-status')]).toEqual([
    0,
    expect.stringMatching(/^It takes a few seconds/),
  ])
})

test('under a strict policy it runs on bigint and without workers, and says so', async () => {
  const url = urlOf(`/${PAGE}?csp=default-src 'self'; img-src data:`)
  const { page, says } = await openDemo({}, url, /Content Security Policy|a worker did not start/)
  await says('#key-status', /bigint/)
  expect(await page.isVisible('#no-workers')).toBe(true)
  await page.click('#certify-button')
  await says('#verdict', /^Valid/)
  await page.click('#ask')
  await page.click('#present')
  await says('#credential-verdict', /^Accepted/)
  await page.click('#bench')
  await says('#bench-status', /WASM cannot run here/)
})
