// A headless browser with no driver: the page posts its outcome to the server that it came from.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'

const TIMEOUT_MS = 150_000

/** Turns on wide arithmetic in Chromium. */
export const WIDE_FLAG = '--js-flags=--wasm-wide-arithmetic'

export const FIREFOX = process.env.FIREFOX ?? 'firefox-esr'

/** Sends all that Firefox asks of other hosts to a proxy on this port of loopback. */
export function firefoxPreferences(port) {
  return {
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': port,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': port,
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
    'network.dns.disabled': true,
    'network.trr.mode': 5,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'datareporting.policy.dataSubmissionEnabled': false,
  }
}

// Our server is also each browser's proxy, and serves no other host: so what a browser asks of its maker stays here.
const BROWSERS = {
  chromium: {
    command: process.env.CHROMIUM ?? 'chromium',
    flags: (profile, port) => [
      ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'],
      ...['--disable-background-networking', '--disable-component-update'],
      // As root, it does not start otherwise.
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      `--proxy-server=127.0.0.1:${port}`,
      `--user-data-dir=${profile}`,
    ],
  },
  firefox: {
    command: FIREFOX,
    flags(profile, port) {
      const lines = Object.entries(firefoxPreferences(port)).map(
        (pair) => `user_pref(${pair.map((x) => JSON.stringify(x))});\n`,
      )
      writeFileSync(join(profile, 'user.js'), lines.join(''))
      return ['--headless', '--no-remote', '--profile', profile]
    },
  },
}

const newProfile = () => mkdtempSync(join(tmpdir(), 'zerok-wasm-profile-'))

/** As root, Firefox refuses a HOME that another user owns, which is what a CI job in a container has. */
export const livingIn = (profile) => ({ ...process.env, HOME: profile })

export function browserVersion(name) {
  const { command } = BROWSERS[name]
  const profile = newProfile()
  try {
    const options = { encoding: 'utf8', stdio: 'pipe', env: livingIn(profile) }
    return execFileSync(command, ['--version'], options).match(/\d+/)[0]
  } catch (cause) {
    throw new Error(`${command} does not run: install it, or set ${name.toUpperCase()} to its path`, {
      cause,
    })
  } finally {
    rmSync(profile, { recursive: true })
  }
}

/** Opens the folder's index.html, and gives the result that it posts. */
export async function visit(name, folder, moreFlags = []) {
  const server = createServer(async ({ url }, response) => {
    const path = join(folder, url)
    if (url === '/outcome') server.emit('outcome', await json(response.req))
    if (!/^\/[\w/-]+(\.min)?\.(html|js)$/.test(url) || !existsSync(path)) return response.writeHead(404).end()
    response.setHeader('Content-Type', url.endsWith('.js') ? 'text/javascript' : 'text/html')
    response.end(readFileSync(path))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  const profile = newProfile()
  const { command, flags } = BROWSERS[name]
  const url = `http://127.0.0.1:${port}/index.html`
  const logPath = join(profile, 'errors.log')
  const log = openSync(logPath, 'w')
  // In a process group of its own, so that its helpers end with it.
  const browser = spawn(command, [...flags(profile, port), ...moreFlags, url], {
    stdio: ['ignore', 'ignore', log],
    env: livingIn(profile),
    detached: true,
  })
  closeSync(log)
  const exited = once(browser, 'exit')
  try {
    const [{ result, error }] = await Promise.race([
      once(server, 'outcome', { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => [
        { error: 'the page never answered' },
      ]),
      exited.then(([code]) => [{ error: `it exited with ${code}` }]),
    ])
    if (error) throw new Error(`${name}: ${error}\n${readFileSync(logPath, 'utf8')}`)
    return result
  } finally {
    if (browser.exitCode === null && browser.signalCode === null) process.kill(-browser.pid, 'SIGKILL')
    await exited
    server.close().closeAllConnections()
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 })
  }
}
