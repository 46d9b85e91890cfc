// npm start [-- FILE]: the three things that zerok-wasm does.
import { createReadStream } from 'node:fs'
import { basename, resolve } from 'node:path'
import { backend, digestStream, verify, verifySecret, Zerok } from 'zerok-wasm'
import { accept, generateHolderKeys, issue, present } from 'zerok-wasm/credential'
import {
  approveCount,
  checkResponse,
  createCommittee,
  createPoll,
  decryptPoll,
  generateTrusteeKeys,
  openPoll,
  respond,
} from 'zerok-wasm/poll'

const say = (label, text) => console.log(`   ${label.padEnd(32)}${text}`)
const kilobytes = (json) => `${(JSON.stringify(json).length / 1000).toFixed(1)} kB`

async function timed(work) {
  const start = performance.now()
  return [await work(), `${(performance.now() - start).toFixed(0)} ms`]
}

/** The code of the error that `work` must end in. */
async function refusal(work) {
  try {
    await work()
  } catch (error) {
    return `refused (${error.code})`
  }
  throw new Error('this should have been refused')
}

async function certifyAValue(zerok, file) {
  console.log('\n1. Certify any value')
  const { publicKey } = zerok.keypair
  const verdict = (message, certificate) => (verify(message, certificate, publicKey) ? 'valid' : 'not valid')
  const order = { item: 'book', price: 12.5 }
  const certificate = zerok.proof(order)
  for (const message of [order, { ...order, price: 1.25 }])
    say(JSON.stringify(message), verdict(message, certificate))
  say('Who made it, with no message', verifySecret(certificate, publicKey) ? "the key's holder" : 'unknown')
  if (file) say(file.name, verdict(file.message, zerok.proof(file.message)))
}

async function proveAFact({ publicKey, privateKey }) {
  console.log('\n2. Prove a fact without showing it')
  const record = { name: 'Ada', birthDate: '2001-04-12', tier: 'gold' }
  const holder = await generateHolderKeys()
  const card = await issue(record, privateKey, { type: 'membership', holder })
  say('A club certifies', JSON.stringify(record))

  const request = { type: 'membership', reveal: ['tier'], claims: { birthDate: { max: '2008-01-01' } } }
  const occasion = {
    audience: 'https://shop.example',
    nonce: crypto.getRandomValues(new Uint32Array(4)).join(),
  }
  const shown = await present(card, request, holder, occasion)
  const [fields, time] = await timed(() => accept(shown, request, publicKey, occasion))
  say('A shop learns only', `${JSON.stringify(fields)}, born by 2008 (${kilobytes(shown)}, ${time})`)
  const friend = await generateHolderKeys()
  say('A friend with a copy of it', await refusal(() => present(card, request, friend, occasion)))
}

async function runAPoll() {
  console.log('\n3. Run a poll of which only the totals are decrypted')
  // Each trustee makes a key alone. Outside a trial, leave bits out: the default is 3072.
  const names = ['Ada', 'Ben', 'Cem', 'Dee']
  const keys = await Promise.all(names.map((name) => generateTrusteeKeys({ name, bits: 2048 })))
  const [ada, ben, cem] = keys.map(({ privateKey }) => privateKey)
  const committee = await createCommittee({ threshold: 2, trustees: keys.map(({ publicKey }) => publicKey) })
  const questions = [
    { name: 'gender', type: 'choice', options: ['woman', 'man', 'prefer not to say'] },
    { name: 'salary', type: 'number', min: 0, max: 500_000, step: 1000, by: 'gender' },
  ]
  const { poll, codes } = await createPoll({ title: 'Pay', committee, questions, invite: 10 })

  const send = (answers, code) => checkResponse(poll, respond(poll, answers, code).response).line
  const responses = [61, 48, 52, 55, 54, 72, 58, 63, 49, 58].map((thousands, i) =>
    send({ gender: i < 5 ? 'woman' : 'man', salary: 1000 * thousands }, codes[i]),
  )
  const first = JSON.parse(responses[0])
  say('Ten people encrypt a salary', `${first.ciphers[0].slice(0, 24)}… (${kilobytes(first)} each)`)
  responses.push(send({ gender: 'woman', salary: 500_000 }, codes[0]))

  // A real trustee keeps their ledger on disk, so that they never approve a second count of one poll.
  const approve = (key) => approveCount(poll, responses, key, { ledger: new Map() })
  const approvals = await Promise.all([ada, ben, cem].map(approve))
  const parts = [await decryptPoll(poll, responses, ada, approvals)]
  say('One of four trustees opens it', await refusal(() => openPoll(poll, responses, parts)))
  // A breakdown takes two rounds, so the first trustee comes back.
  for (const key of [ben, ada]) parts.push(await decryptPoll(poll, responses, key, approvals, { parts }))
  const { answers, rejected } = await openPoll(poll, responses, parts)
  say('Three approve, and two open it', `the average is ${answers.salary.mean}`)
  say('By gender', answers.salary.by.map(({ options, mean }) => `${options.join(' or ')} ${mean}`).join(', '))
  say('Someone answers twice', `left out (${rejected[0].code})`)
}

async function readFile(path) {
  try {
    // npm runs scripts in the project's folder, and says in INIT_CWD where the user stood.
    const stream = createReadStream(resolve(process.env.INIT_CWD ?? '', path))
    return { name: basename(path), message: await digestStream(stream) }
  } catch (error) {
    console.error(error.message)
    process.exit(2)
  }
}

const file = process.argv[2] && (await readFile(process.argv[2]))
const [zerok, time] = await timed(() => Zerok.create())
console.log(`zerok-wasm, on ${backend()}. A key of ${zerok.keypair.publicKey.bitLength} bits took ${time}.`)
await certifyAValue(zerok, file)
await proveAFact(zerok.keypair)
await runAPoll()
console.log('\nTo try these in a browser, open examples/demo/index.html.')
console.log('For a whole poll site on your machine, run npm run poll:demo')
