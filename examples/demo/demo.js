// Everything that a visitor types or drops reaches the page as textContent or a field's value, never as HTML.
const byId = (id) => document.getElementById(id)
const milliseconds = (ms) => `${ms.toFixed(1)} ms`
/** Lets the page paint and take input. */
const pause = () => new Promise((resume) => setTimeout(resume))

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className })
  node.append(...children)
  return node
}

function timed(work) {
  const start = performance.now()
  return [work(), performance.now() - start]
}

function parse(text, name) {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new Error(`the ${name} is not JSON (${error.message})`)
  }
}

function setUpCertificates(zerok) {
  const kindInput = (selector) => byId('kinds').querySelector(selector)
  const digests = new WeakMap()
  let latest = 0

  function show(text, tone = '') {
    Object.assign(byId('verdict'), { textContent: text, className: `verdict ${tone}` })
  }

  function readMessage() {
    const kind = kindInput(':checked').value
    if (kind === 'text') return byId('message').value
    if (kind === 'json') return parse(byId('message').value, 'message')
    const [file] = byId('file').files
    if (!file) throw new Error('no file is chosen')
    if (!digests.has(file)) {
      show(`Reading ${file.name}…`)
      digests.set(file, Zerok.digestStream(withPauses(file)))
    }
    return digests.get(file)
  }

  async function update({ certify }) {
    const turn = ++latest
    const isFile = kindInput(':checked').value === 'file'
    byId('message-field').hidden = isFile
    byId('file-field').hidden = !isFile
    if (!certify && byId('certificate').value === '')
      return show('Certify the message, then change it or the certificate.')
    try {
      const message = await readMessage()
      // The visitor may have moved on while a file was read.
      if (turn !== latest) return
      if (certify) byId('certificate').value = JSON.stringify(zerok.proof(message), null, 2)
      const certificate = parse(byId('certificate').value, 'certificate')
      const [result, ms] = timed(() =>
        Zerok.explain({ message, certificate, publicKey: zerok.keypair.publicKey }),
      )
      if (result.valid)
        show(`Valid: this key certified this message. Checked in ${milliseconds(ms)}.`, 'good')
      else show(`Not valid: ${result.reason}.`, 'bad')
    } catch (error) {
      if (turn === latest) show(`${certify ? 'Not certified' : 'Not valid'}: ${error.message}.`, 'bad')
    }
  }

  byId('certify').addEventListener('click', () => update({ certify: true }))
  for (const id of ['kinds', 'message', 'file', 'certificate'])
    byId(id).addEventListener('input', () => update({}))
  document.addEventListener('dragover', (event) => event.preventDefault())
  document.addEventListener('drop', (event) => {
    if (event.dataTransfer.files.length === 0) return
    event.preventDefault()
    byId('file').files = event.dataTransfer.files
    kindInput('[value=file]').checked = true
    update({})
  })
  update({})
}

/** A file in pieces, so that hashing a large one does not hold the page. */
async function* withPauses(file) {
  const PIECE = 1 << 21
  for (let start = 0; start < file.size; start += PIECE) {
    yield new Uint8Array(await file.slice(start, start + PIECE).arrayBuffer())
  }
}

function setUpAgeCheck(issuer) {
  const { publicKey } = issuer.keypair
  const adult = { min: 18, max: 145 }
  const context = 'age'

  byId('age-form').addEventListener('submit', (event) => {
    event.preventDefault()
    byId('age-steps').replaceChildren()
    const say = (text, tone = '') => byId('age-steps').append(element('li', tone, text))

    const age = byId('age').valueAsNumber
    const certificate = issuer.proof(age, { hidden: true, context })
    const opening = issuer.opening(certificate, { context })
    say('The issuer certifies the age, hidden, and gives its holder the opening.')

    const visit = { certificateContext: context, context: crypto.getRandomValues(new Uint8Array(16)) }
    try {
      const [proof, proving] = timed(() =>
        Zerok.proveClaim(adult, age, certificate, publicKey, { ...visit, opening }),
      )
      const size = Math.round(JSON.stringify(proof).length / 1000)
      say(`The holder proves that it is from 18 to 145: ${size} kB, made in ${milliseconds(proving)}.`)
      const [valid, checking] = timed(() => Zerok.verifyClaim(adult, proof, certificate, publicKey, visit))
      say(
        `The verifier, who never sees the age, ${valid ? 'accepts' : 'refuses'} in ${milliseconds(checking)}.`,
        valid ? 'good' : 'bad',
      )
    } catch (error) {
      say(`The holder cannot go on: ${error.message}.`, 'bad')
    }
  })
}

// On the page's own thread, one operation at a time: a page opened from disk cannot load a Worker's script.
function setUpBenchmark(zerok) {
  const ROUNDS = 9
  const { publicKey, privateKey } = zerok.keypair
  const backends = Zerok.backend() === 'wasm' ? ['wasm', 'bigint'] : ['bigint']
  const button = byId('bench')

  async function measure(work) {
    const samples = backends.map(() => [])
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, backend] of backends.entries()) {
        await pause()
        Zerok.setBackend(backend)
        samples[i].push(timed(work)[1])
        Zerok.setBackend('auto')
      }
    }
    return samples.map((all) => all.sort((a, b) => a - b)[ROUNDS >> 1])
  }

  function draw(results) {
    const longest = Math.max(...results.flatMap(({ times }) => times))
    const groups = results.map(({ name, times }) => {
      const rows = times.map((ms, i) => {
        const bar = element('div', `bar ${backends[i]}`)
        bar.style.width = `${(100 * ms) / longest}%`
        return element(
          'div',
          'row',
          element('span', '', backends[i]),
          bar,
          element('span', '', milliseconds(ms)),
        )
      })
      const ratio = times.length > 1 ? `: WASM is ${(times[1] / times[0]).toFixed(1)} times as fast` : ''
      return element('div', '', element('h3', '', name, element('span', 'note', ratio)), ...rows)
    })
    byId('chart').replaceChildren(...groups)
  }

  button.addEventListener('click', async () => {
    // Not `disabled`, which would take the keyboard's focus away.
    if (button.getAttribute('aria-disabled') === 'true') return
    button.setAttribute('aria-disabled', 'true')
    const [certificate, cipher] = [zerok.proof('message'), publicKey.encrypt(42)]
    const operations = {
      proof: () => zerok.proof('message'),
      verify: () => zerok.verify('message', certificate),
      encrypt: () => publicKey.encrypt(42),
      decrypt: () => privateKey.decrypt(cipher),
    }
    const results = []
    for (const [name, work] of Object.entries(operations)) {
      byId('bench-status').textContent = `Timing ${name}…`
      results.push({ name, times: await measure(work) })
      draw(results)
    }
    const missing = backends.length > 1 ? '' : ' WASM cannot run here.'
    byId('bench-status').textContent =
      `Done: the median of ${ROUNDS} runs at 2048 bits. Shorter is faster.${missing}`
    button.removeAttribute('aria-disabled')
  })
}

async function start() {
  const zerok = await Zerok.create(2048)
  for (const setUp of [setUpCertificates, setUpAgeCheck, setUpBenchmark]) setUp(zerok)
  for (const button of document.querySelectorAll('button')) button.disabled = false
  return `A new 2048-bit key is ready. Backend: ${Zerok.backend()}.`
}

start()
  .catch((error) => `The demo could not start: ${error.message}`)
  .then((text) => {
    byId('key-status').textContent = text
  })
