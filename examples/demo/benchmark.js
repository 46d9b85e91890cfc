// Time WASM against bigint, the encryptor against `encrypt`, and the pool against one thread.

function operationsWith(privateKey) {
  const zerok = new Zerok({ privateKey })
  const { publicKey } = zerok.keypair
  const [certificate, cipher] = [zerok.proof('message'), publicKey.encrypt(42)]
  // As a sender has it: with the public key alone.
  const senderKey = Zerok.paillier.importPublicKey(JSON.stringify(publicKey))
  const encryptor = Zerok.paillier.createEncryptor(senderKey)
  return {
    proof: () => zerok.proof('message'),
    verify: () => zerok.verify('message', certificate),
    decrypt: () => privateKey.decrypt(cipher),
    encrypt: () => senderKey.encrypt(42),
    encryptor: () => encryptor.encrypt(42),
  }
}

/** The milliseconds that one call takes on a backend. */
function timeOn(backend, operation) {
  // Long enough for a clock that ticks in whole milliseconds.
  const SAMPLE_MS = 20
  Zerok.setBackend(backend)
  try {
    const start = performance.now()
    let calls = 0
    for (; performance.now() - start < SAMPLE_MS; calls++) operation()
    return (performance.now() - start) / calls
  } finally {
    Zerok.setBackend('auto')
  }
}

function setUpBenchmark() {
  const ROUNDS = 5
  /** A key builds its tables within its first four calls, which are not timed. */
  const WARM_ROUNDS = 4
  const BACKENDS = { wasm: 'WASM', bigint: 'bigint' }
  const KERNELS = {
    wide: 'WASM ran the wide kernel, since this browser has 64-bit multiplies.',
    simd: 'WASM ran the SIMD kernel, since this browser lacks the 64-bit multiplies of the faster wide one.',
  }
  const chartOf = (name) => byId(`chart-${name}`)
  const median = (samples) => samples.toSorted((a, b) => a - b)[samples.length >> 1]
  const verdict = new Verdict('bench-status', () => {
    for (const chart of document.querySelectorAll('.chart')) chart.replaceChildren()
  })

  /** `rows` are [label, ms]. The first is the one that the chart is about. */
  function draw(name, rows) {
    const longest = Math.max(...rows.map(([, ms]) => ms))
    const lines = rows.map(([label, ms], i) => {
      const bar = element('span', { className: i === 0 ? 'bar ours' : 'bar' })
      bar.style.width = `${(100 * ms) / longest}%`
      const [title, time] = [element('span', {}, label), element('span', {}, milliseconds(ms))]
      return element('div', { className: 'row' }, title, bar, time)
    })
    const ratio = rows.slice(1).map(([, ms]) => `${(ms / rows[0][1]).toFixed(1)} times as fast`)
    chartOf(name).replaceChildren(
      ...ratio.map((text) => element('p', { className: 'ratio' }, text)),
      ...lines,
    )
  }

  /** `contenders` are [label, a function that takes one sample]. They take turns, so a busy moment hits all. */
  async function race(name, contenders) {
    verdict.show('busy', `Timing ${name}…`)
    const samples = contenders.map(() => [])
    for (let round = 0; round < WARM_ROUNDS + ROUNDS; round++) {
      for (const [i, [, sample]] of contenders.entries()) samples[i].push(await sample())
    }
    draw(
      name,
      contenders.map(([label], i) => [label, median(samples[i].slice(WARM_ROUNDS))]),
    )
  }

  async function measure(pool, bits, signal) {
    const [{ privateKey }] = await step(signal, () => pool.generateRandomKeys(bits, { signal }))
    const operations = operationsWith(privateKey)
    const backends = Zerok.backend() === 'wasm' ? ['wasm', 'bigint'] : ['bigint']
    const [best] = backends
    const sampler = (name, backend) => async () =>
      (await step(signal, () => timeOn(backend, operations[name])))[0]

    for (const operation of ['proof', 'verify', 'encrypt', 'decrypt']) {
      await race(
        operation,
        backends.map((backend) => [BACKENDS[backend], sampler(operation, backend)]),
      )
    }
    await race('encryptor', [
      ['encryptor', sampler('encryptor', best)],
      ['encrypt', sampler('encrypt', best)],
    ])

    const messages = Array.from({ length: 12 * Math.max(1, pool.workers) }, (_, i) => `message ${i}`)
    async function samplePool() {
      const [, ms] = await step(signal, () => pool.certify(messages, privateKey, { signal }))
      return ms / messages.length
    }
    await race('pool', [
      [pool.workers === 1 ? '1 worker' : `${pool.workers} workers`, samplePool],
      ['1 thread', sampler('proof', best)],
    ])
    const ran = KERNELS[Zerok.kernel()] ?? 'WASM cannot run here.'
    verdict.show(
      'good',
      `Done: each bar is one call at ${bits} bits, as the median of ${ROUNDS} rounds. ${ran}`,
    )
  }

  byId('bits').addEventListener('input', () => verdict.clear())
  onSubmit('bench-form', () =>
    verdict.run({ busy: 'Making a key…', failed: 'Not measured' }, async (signal) =>
      measure(await whenPool, Number(byId('bits').value), signal),
    ),
  )
}

setUpBenchmark()
