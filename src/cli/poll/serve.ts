// `zerok-wasm poll serve`: the poll site. Its server and the router are loaded by this command alone.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { ZerokError } from '../../errors.js'
import { openPool } from '../../pool/pool.js'
import { countCores } from '../../pool/threads.js'
import { WORKER_SOURCE } from '../../pool/worker-source.js'
import { links } from '../../site/protocol.js'
import { fileError, misuse, printable, reportFailure } from '../errors.js'
import { wholeNumber } from '../flags.js'
import { coresIn } from './cores.js'
import type { Flags } from './usage.js'

/** Enough for hundreds who answer at once. Each worker keeps tables of its own, for as long as the server runs. */
const DEFAULT_CORES = 2

const loadServer = () => import('../../site/server/start.js')
type RunningSite = Awaited<ReturnType<Awaited<ReturnType<typeof loadServer>>['startSite']>>

export async function serve(flags: Flags): Promise<void> {
  const { host = '127.0.0.1', demo = false } = flags
  // Node would take an empty host for every address of the machine.
  for (const name of ['host', 'data'] as const)
    if (flags[name] === '') throw misuse(`--${name} must not be empty`)
  const port = wholeNumber(flags.port ?? '8080', 'port', [0, 65_535])
  const origin = flags.url === undefined ? undefined : readOrigin(flags.url)
  const workers = coresIn(flags) ?? Math.min(countCores(), DEFAULT_CORES)

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit())
  const data = resolve(flags.data ?? (demo ? temporaryFolder() : 'zerok-polls'))
  keepWorkersSmall()
  // Even one core gets a worker, so that this thread is free for the pages.
  const [{ startSite }, pool] = await Promise.all([loadServer(), openPool({ workers }, WORKER_SOURCE)])
  const running = await startSite({
    data,
    pages: join(__dirname, '..', 'site'),
    host,
    port,
    origin,
    demo,
    newLink: flags['new-link'] ?? false,
    pool,
    warn,
    onLockLost(error) {
      reportFailure(error)
      process.exit()
    },
  }).catch((error) => Promise.reject(explainFailedStart(error, data, port)))
  process.prependListener('exit', running.stop)

  for (const warning of warningsFor(running)) warn(warning)
  console.log(greeting(running, data))
}

/** V8 would give each worker twice this room for its newest objects, nearly all of which are garbage at once. */
function keepWorkersSmall(): void {
  try {
    setFlagsFromString('--max-semi-space-size=8')
  } catch {
    // Not every host has V8.
  }
}

function warn(message: string): void {
  console.error(message.split('\n').map(printable).join('\n'))
}

function readOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin
  throw misuse('--url must be an address with no path, such as https://poll.example.org')
}

function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'zerok-wasm-demo-'))
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
  return folder
}

function explainFailedStart(error: NodeJS.ErrnoException, data: string, port: number): unknown {
  if (error.code === 'EADDRINUSE') {
    return new ZerokError(
      'INVALID_ARGUMENT',
      `port ${port} is in use: stop what uses it, or give another --port`,
    )
  }
  if (error.syscall === 'listen' || error.syscall === 'getaddrinfo') {
    return fileError('cannot listen at that --host and --port', error)
  }
  return fileError(`cannot use ${error.path ?? data}`, error)
}

function warningsFor({ site, isExposed, address }: RunningSite): string[] {
  if (site.plainHttp) {
    return [
      'Warning: this is plain http. Anyone on the network can change the pages and read what people type, and ' +
        "trustees' pages will not work. Use HTTPS, as docs/poll-site.md shows.",
    ]
  }
  return isExposed ? [`Warning: ${address} is plain http. Let nothing but your HTTPS proxy reach it.`] : []
}

/** The last line says that it is ready. */
function greeting({ site, token, rehearsal, address }: RunningSite, data: string): string {
  const { origin } = site
  const paragraphs = [
    site.demo && 'This is a rehearsal, with made-up answers. It keeps no secret: its keys lie in its folder.',
    token
      ? `Organiser: ${links.organiser(origin, token)}${site.demo ? '' : '\nSave that link, and keep it secret. It is not shown again.'}`
      : "The organiser's link is the one that was shown before. If it is lost, start with --new-link.",
    ...(rehearsal
      ? [
          rehearsal.codes
            .map((code) => `Respondent: ${links.form(origin, rehearsal.poll)}#${code}`)
            .join('\n'),
          rehearsal.trustees
            .map(
              (each) =>
                `${each.name}: ${links.trustee(origin, rehearsal.poll, each.token)}\n  Key file: ${each.keyFile}`,
            )
            .join('\n'),
          `Results: ${links.results(origin, rehearsal.poll)}`,
          'Answer as a respondent, close the poll as the organiser, and then approve it as three of the trustees.',
        ]
      : []),
    site.localOnly &&
      'Its links work on this computer alone. To invite others, give --url: see docs/poll-site.md.',
    `The polls are kept in ${data}\nListening on ${address} (Ctrl-C stops it)`,
  ]
  return paragraphs.filter(Boolean).join('\n\n')
}
