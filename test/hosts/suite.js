// The one suite. It runs on the host, so it only reports: hosts.test.ts has the right answers.
import committees from './committees.mjs'

const codeOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.code ?? error,
  )

async function showCredential({ issue, present, accept, generateHolderKeys, exportHolderKey }, keys) {
  const holderKeys = await generateHolderKeys()
  const holder = await exportHolderKey(holderKeys)
  const card = await issue({ tier: 'gold', age: 34 }, keys.privateKey, { type: 'card', holder })
  const request = { type: 'card', reveal: ['tier'], claims: { age: { min: 18 } } }
  const options = { audience: 'shop', nonce: 'once' }
  const shown = await present(card, request, holderKeys, options)
  return {
    revealed: { ...(await accept(shown, request, keys.publicKey, options)) },
    replayed: await codeOf(accept(shown, request, keys.publicKey, { ...options, nonce: 'twice' })),
  }
}

function logInBySrp({ generateVerifier, Client, Server }, password) {
  const options = { identity: 'user' }
  const [client, server] = [
    new Client(password, options),
    new Server(generateVerifier('right', options), options),
  ]
  const response = client.respondToChallenge(server.issueChallenge(client.startExchange()))
  return client.verifyConfirmation(server.verifyResponse(response))
}

async function logInBySasl({ createStoredKey, SaslClient, SaslServer }, password) {
  const stored = await createStoredKey('right')
  const server = new SaslServer({ lookup: () => stored, secret: new Uint8Array(32).fill(7) })
  const client = new SaslClient({ credentials: { username: 'user', password } })
  const { mechanism, message } = await client.start(server.mechanisms)
  let step = await server.start(mechanism, message)
  while (!step.done) step = await server.step(await client.step(step.message))
  await client.finish(step.message)
}

/** `isOurs` says whether the client holds the server's true key. */
async function logInByAttest({ Authenticator, ed25519: curve }, isOurs) {
  const [serverKeys, keys] = [curve.generateKeyPair(), curve.generateKeyPair()]
  const server = new Authenticator(serverKeys, { curve })
  const challenge = server.createServerLogin().getChallenge()
  const client = Authenticator.createClientLogin(keys, (isOurs ? serverKeys : keys).publicKey, challenge, {
    curve,
  })
  client.verify(server.verify(client.request).response)
}

function logInByNuid(nuid, secret) {
  const challenge = nuid.defaultChallengeFromCredential(
    nuid.credentialFromVerifiable(nuid.verifiableFromSecret('right')),
  )
  const proof = nuid.proofFromSecretAndChallenge(secret, challenge)
  return nuid.isVerified(nuid.verifiableFromProofAndChallenge(proof, challenge))
}

function proveCompactly({ prove, verifyProof }, publicKey) {
  const { cipher, witness } = publicKey.encryptWithWitness(61_000)
  const statement = { type: 'range', cipher, min: 0, max: 500_000 }
  const proof = prove(statement, witness, publicKey, { compact: true })
  const verdicts = [statement, { ...statement, max: 499_999 }].map((each) =>
    verifyProof(each, proof, publicKey),
  )
  return { verdicts, isSmall: JSON.stringify(proof).length < 5000 }
}

async function runPoll(
  { createPoll, respond, approveCount, decryptPoll, openPoll },
  { committee, shares },
  pool,
) {
  const questions = [{ name: 'age', type: 'number', min: 0, max: 99 }]
  const { poll, codes } = await createPoll({ title: 'Ages', committee, questions, invite: 3, minimum: 3 })
  const responses = [20, 30, 41].map((age, i) => respond(poll, { age }, codes[i]).response)
  responses.push(responses[0])
  const approvals = await Promise.all(
    shares
      .slice(0, poll.approvals)
      .map((share) => approveCount(poll, responses, share, { ledger: new Map() })),
  )
  const parts = await Promise.all(
    shares.slice(0, 2).map((share) => decryptPoll(poll, responses, share, approvals)),
  )
  const { answers, rejected } = await openPoll(poll, responses, parts, { pool })
  return { sum: answers.age.sum, rejected: rejected.map(({ code }) => code) }
}

async function usePool(pool, { main, paillier }, { publicKey, privateKey }) {
  // Only a thread that lets its timers run can abort this.
  const controller = new AbortController()
  setTimeout(() => controller.abort('aborted'), 50)
  const many = Array.from({ length: 2000 }, (_, i) => i)
  const aborted = await codeOf(pool.certify(many, privateKey, { signal: controller.signal }))

  const messages = [new Date(0), await main.digestStream(new Blob(['file'])), 'text']
  const certificates = await pool.certify(messages, privateKey)
  const items = [messages[0], messages[1], 'other'].map((message, i) => ({
    message,
    certificate: certificates[i],
  }))
  const { cipher, witness } = publicKey.encryptWithWitness(5)
  const statement = { type: 'range', cipher, min: 0, max: 9 }
  const proof = await pool.prove(statement, witness, publicKey)
  const vector = await pool.encryptVector([1, 2, 3], publicKey, { min: 0, max: 9 })
  return {
    aborted,
    certificates: await pool.verifyBatch(items, publicKey),
    proofs: await pool.verifyProofs(
      [
        { statement, proof },
        { statement: { ...statement, max: 8 }, proof },
      ],
      publicKey,
    ),
    refused: await codeOf(pool.prove({ ...statement, max: 4 }, witness, publicKey)),
    vector: await pool.decryptVector(paillier.addVectors([vector, vector], publicKey), privateKey),
    workers: pool.workers,
  }
}

export default async function suite(api) {
  const { main, paillier } = api
  // This one is never closed: the process has to end all the same.
  const pool = await api.pool.createPool({ workers: 2 })
  const alone = await api.pool.createPool({ workers: 0 })
  const closed = await api.pool.createPool({ workers: 1 })
  const keys = await closed.generateRandomKeys(2048)
  await closed.close()

  const { publicKey, privateKey } = keys
  const certificate = new main.Zerok({ privateKey }).proof({ text: 'é😀' })
  const vector = paillier.encryptVector([-1.5, 2], publicKey, { min: -8, max: 8, step: 0.5 })
  return {
    backend: main.backend(),
    kernel: main.kernel(),
    certificate: [{ text: 'é😀' }, 'other'].map((message) => main.verify(message, certificate, publicKey)),
    credential: await showCredential(api.credential, keys),
    vector: paillier.decryptVector(paillier.addVectors([vector, vector], publicKey), privateKey),
    pools: [await usePool(pool, api, keys), await usePool(alone, api, keys)],
    compact: proveCompactly(paillier, publicKey),
    polls: [
      await runPoll(api.poll, committees.dealt, pool),
      await runPoll(api.poll, committees.ownKeys, pool),
    ],
    srp: ['right', 'wrong'].map((password) => logInBySrp(api.srp, password)),
    sasl: await Promise.all(['right', 'wrong'].map((password) => codeOf(logInBySasl(api.sasl, password)))),
    nuid: ['right', 'wrong'].map((secret) => logInByNuid(api.nuid, secret)),
    attest: await Promise.all([true, false].map((isOurs) => codeOf(logInByAttest(api.attest, isOurs)))),
    required: api.required && api.required === main.Zerok,
    defaults: [main.default === main.Zerok, api.nuid.default.isVerified === api.nuid.isVerified],
    made: { certificate, publicKey },
  }
}
