// Sign-up and login over HTTP on loopback. The secret never leaves the client, and the API key never
// reaches it:  client  ->  application  ->  Auth API
import { randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { Readable } from 'node:stream'
import { decodeJwt } from 'jose'
import { createAuthHandler, proofFromSecretAndChallenge, verifiableFromSecret } from 'zerok-wasm/nuid'

/** Serves a Fetch-API handler with node:http, on a free port. */
async function serve(handler) {
  const server = createServer(async (incoming, outgoing) => {
    try {
      const { method, headers, url } = incoming
      const body = method === 'POST' ? Readable.toWeb(incoming) : undefined
      const response = await handler(new Request(origin + url, { method, headers, body, duplex: 'half' }))
      outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text())
    } catch {
      outgoing.writeHead(500).end()
    }
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  return {
    call: (path, body, headers) =>
      fetch(origin + path, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) }),
    close: () => server.close(),
  }
}

// The Auth API. A Map forgets every account on exit: a real service passes a Keyv on a database.
const apiKey = randomUUID()
const auth = await serve(
  createAuthHandler({ apiKeys: [apiKey], jwtSecret: randomBytes(32), store: new Map() }),
)
const callAuth = (path, body) => auth.call(path, body, { 'X-API-Key': apiKey })

// The application, which knows whose credential is whose.
const accounts = new Map()
const attempts = new Map()
const status = (code) => new Response(null, { status: code })
const routes = {
  async '/sign-up'({ name, verifiable }) {
    const response = await callAuth('/credential', { 'nuid.credential/verified': verifiable })
    if (!response.ok) return status(response.status)
    const { 'nu/id': id } = await response.json()
    if (accounts.has(name)) return status(409)
    accounts.set(name, id)
    return status(201)
  },
  async '/challenge'({ name }) {
    if (!accounts.has(name)) return status(404)
    const credential = await (await callAuth(`/credential/${accounts.get(name)}`)).json()
    const { 'nuid.credential.challenge/jwt': jwt } = await (await callAuth('/challenge', credential)).json()
    // The Auth API only says that a proof fits a challenge. Remember whose challenge it is.
    attempts.set(jwt, name)
    setTimeout(() => attempts.delete(jwt), 300_000).unref()
    return Response.json({ jwt })
  },
  async '/login'({ jwt, proof }) {
    const name = attempts.get(jwt)
    if (name === undefined) return status(401)
    const body = { 'nuid.credential.challenge/jwt': jwt, 'nuid.credential/proof': proof }
    return (await callAuth('/challenge/verify', body)).ok ? Response.json({ name }) : status(401)
  },
}
const app = await serve(async (request) => {
  const route = routes[new URL(request.url).pathname]
  return route ? route(await request.json()) : status(404)
})

// The client.
async function answer(name, secret) {
  const { jwt } = await (await app.call('/challenge', { name })).json()
  return { jwt, proof: proofFromSecretAndChallenge(secret, decodeJwt(jwt)) }
}

const secret = 'a long and random passphrase'
const signUp = await app.call('/sign-up', { name: 'user', verifiable: verifiableFromSecret(secret) })
console.log('sign-up:', signUp.status)

const login = await answer('user', secret)
console.log('logged in as:', (await (await app.call('/login', login)).json()).name)
console.log('the same proof again:', (await app.call('/login', login)).status)
console.log('a wrong secret:', (await app.call('/login', await answer('user', 'a guess'))).status)

app.close()
auth.close()
