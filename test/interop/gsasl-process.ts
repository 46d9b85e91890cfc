import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { onTestFinished } from 'vitest'

/** Comes with no line end, so the next message shares its line. */
const BINDING_PROMPT = /Enter base64 encoded [\w-]+ channel binding: /

/** One side of a login in GNU SASL's tool, which sends a line of base64 for each message. */
export async function startGsasl(args, binding) {
  // --application-data is a toggle: it turns off the relaying that would follow the login.
  const flags = ['--quiet', '--application-data', ...(binding ? [] : ['--no-cb'])]
  const child = spawn('gsasl', [...flags, ...args], { env: { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' } })
  await once(child, 'spawn')
  onTestFinished(() => void child.kill())
  const closed = once(child, 'close')
  let errors = ''
  child.stderr.on('data', (chunk) => {
    errors += chunk
  })
  const send = (message) => child.stdin.write(`${Buffer.from(message).toString('base64')}\n`)

  async function* readLines() {
    let unread = ''
    for await (const chunk of child.stdout) {
      unread += chunk
      if (BINDING_PROMPT.test(unread)) send(binding)
      const lines = unread.replace(BINDING_PROMPT, '').split('\n')
      unread = lines.pop()
      yield* lines
    }
  }
  const lines = readLines()

  /** Resolves if gsasl exits content, and otherwise throws its complaint. */
  async function succeeded() {
    const [status] = await closed
    if (status !== 0) throw new Error(errors)
  }
  async function receive() {
    const { done, value } = await lines.next()
    if (!done) return Buffer.from(value, 'base64')
    await succeeded()
    throw new Error('gsasl ended early')
  }

  await receive() // the mechanism's name
  return { send, receive, succeeded }
}
