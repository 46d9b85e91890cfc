// A poll of six people, from their invitations to its result. The page plays every party.

function setUpPoll() {
  const {
    approveCount,
    countResponses,
    createCommittee,
    createPoll,
    decryptPoll,
    generateTrusteeKeys,
    openPoll,
  } = Zerok.poll
  const PLACES = ['at home', 'in the office']
  const QUESTIONS = [
    { name: 'place', type: 'choice', options: PLACES },
    { name: 'happy', type: 'number', min: 0, max: 10, by: 'place' },
  ]
  /** The lowest that is allowed, so that six people can show a breakdown. */
  const MINIMUM = 3
  const [happy, home, boxes] = ['happy', 'home', 'trustees'].map((id) => [...byId(id).elements])
  /** The public record. */
  let held

  /** The same keys serve every poll on this page. */
  const whenTrustees = once(async () => {
    const pool = await whenPool
    const keys = await Promise.all(
      boxes.map(({ value }) => generateTrusteeKeys({ name: `Trustee ${value}`, bits: 2048, pool })),
    )
    const committee = await createCommittee({
      threshold: 2,
      trustees: keys.map((key) => key.publicKey),
      pool,
    })
    return { committee, trustees: keys.map(({ privateKey }) => ({ privateKey, ledger: new Map() })) }
  })

  const result = new Verdict('result-verdict')
  const verdict = new Verdict('poll-verdict', () => {
    byId('responses').replaceChildren()
    byId('trustees').disabled = true
    for (const box of boxes) box.checked = false
    result.clear()
  })

  function showResponses(responses, rejected) {
    const lines = responses.map((response, i) => {
      const fate = rejected.some(({ index }) => index === i) ? 'rejected' : 'counts'
      return element(
        'li',
        {},
        element('span', { className: 'value cipher' }, shortened(response.ciphers[0], 60)),
        element('span', { className: 'note' }, kilobytes(response)),
        element('span', { className: `tag ${fate}` }, fate),
      )
    })
    byId('responses').replaceChildren(...lines)
  }

  async function collect(answers, senders, options) {
    const { committee } = await whenTrustees()
    const { poll, codes } = await createPoll(
      { title: 'At work', committee, questions: QUESTIONS, invite: answers.length, minimum: MINIMUM },
      options,
    )
    const { pool, signal } = options
    const sent = await Promise.all(senders.map((i) => pool.respond(poll, answers[i], codes[i], { signal })))
    return { poll, responses: sent.map(({ response }) => response) }
  }

  async function open({ poll, responses }, helpers, options) {
    const approvals = await Promise.all(
      helpers.map(({ privateKey, ledger }) =>
        approveCount(poll, responses, privateKey, { ...options, ledger }),
      ),
    )
    // A breakdown takes two rounds, so the first trustee comes back.
    const [first, second = first] = helpers
    const parts = []
    for (const { privateKey } of [first, second, first])
      parts.push(await decryptPoll(poll, responses, privateKey, approvals, { ...options, parts }))
    return openPoll(poll, responses, parts, options)
  }

  function describe({ happy, place }) {
    const rounded = (mean) => Number(mean.toFixed(1))
    const overall = `Opened: the average is ${rounded(happy.mean)}.`
    const means = happy.by.map(({ options, mean }) => `${rounded(mean)} ${options[0]}`)
    if (means.length > 0) return `${overall} It is ${means.join(', and ')}.`
    const fewer = PLACES.find((each) => place.counts[each] < MINIMUM)
    return `${overall} The breakdown stays encrypted, since fewer than ${MINIMUM} people work ${fewer}.`
  }

  byId('poll-form').addEventListener('input', () => verdict.clear())
  onSubmit('poll-form', () =>
    verdict.run({ busy: 'Encrypting…', failed: 'Not sent' }, async (signal) => {
      const answers = happy.map((input, i) => ({
        happy: readWholeNumber(input, `${input.name}'s answer`),
        place: PLACES[home[i].checked ? 0 : 1],
      }))
      const senders = [...answers.keys(), ...(byId('twice').checked ? [1] : [])]
      const options = { pool: await whenPool, signal }
      const [record] = await step(signal, () => collect(answers, senders, options))
      const [{ counted, rejected }] = await step(signal, () =>
        countResponses(record.poll, record.responses, options),
      )

      held = record
      showResponses(record.responses, rejected)
      byId('trustees').disabled = false
      const leftOut = rejected.map(({ message }) => ` One is left out: ${message}.`).join('')
      verdict.show('good', `Counted: ${counted} responses, and none was decrypted.${leftOut}`)
      result.show('idle', 'Tick the trustees one by one.')
    }),
  )

  byId('trustees').addEventListener('input', () =>
    result.run({ busy: 'Trying to open the poll…', failed: 'Not opened' }, async (signal) => {
      const [{ trustees }] = await step(signal, whenTrustees)
      const helpers = trustees.filter((_, i) => boxes[i].checked)
      if (helpers.length === 0) return result.show('idle', 'Locked: no trustee is helping.')
      try {
        const [{ answers }] = await step(signal, async () =>
          open(held, helpers, { pool: await whenPool, signal }),
        )
        result.show('good', describe(answers))
      } catch (error) {
        if (error.code !== 'TOO_FEW_APPROVALS' || signal.aborted) throw error
        result.show('bad', `Locked: the library says “${error.message}”.`)
      }
    }),
  )
}

setUpPoll()
