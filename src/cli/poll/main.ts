// `zerok-wasm poll …`. It is loaded only when asked for, so that the other commands start quickly.

import { setFlagsFromString } from 'node:v8'
import { isFailedCheck, misuse, reportFailure } from '../errors.js'
import { parseFlags, refuseOtherFlags, requireOneStandardInput } from '../flags.js'
import { count, open } from './audit.js'
import { committee, deal, keygen } from './committee.js'
import { create, show } from './create.js'
import { gather } from './gather.js'
import { respond } from './respond.js'
import { clearProgress } from './terminal.js'
import { approve, decrypt } from './trustee.js'
import { type Flags, OPTIONS, OVERVIEW, USAGE } from './usage.js'

interface Command {
  run(flags: Flags, paths: string[]): Promise<void>
  flags: (keyof Flags)[]
  /** The last may end in `...`, for one or more. */
  files: string[]
}

const COMMANDS: Record<keyof typeof USAGE, Command> = {
  serve: {
    run: async (flags) => (await import('./serve.js')).serve(flags),
    files: [],
    flags: ['data', 'url', 'host', 'port', 'new-link', 'demo', 'cores'],
  },
  keygen: { run: keygen, files: [], flags: ['name', 'bits', 'out', 'cores'] },
  committee: { run: committee, files: ['PUBLIC_KEY...'], flags: ['threshold', 'out'] },
  create: { run: create, files: ['QUESTIONS'], flags: ['committee', 'link', 'out', 'cores'] },
  show: { run: show, files: ['POLL'], flags: ['key', 'share'] },
  respond: { run: respond, files: ['POLL'], flags: ['code', 'code-file', 'answers', 'out'] },
  gather: { run: gather, files: ['POLL', 'FILE...'], flags: ['out', 'cores'] },
  count: { run: count, files: ['POLL', 'RESPONSES'], flags: ['receipt', 'json', 'cores'] },
  approve: {
    run: approve,
    files: ['POLL', 'RESPONSES'],
    flags: ['key', 'share', 'fingerprint', 'out', 'cores'],
  },
  decrypt: {
    run: decrypt,
    files: ['POLL', 'RESPONSES', 'APPROVAL...'],
    flags: ['key', 'share', 'out', 'cores'],
  },
  open: { run: open, files: ['POLL', 'RESPONSES', 'PART...'], flags: ['json', 'csv', 'cores'] },
  deal: { run: deal, files: [], flags: ['trustees', 'threshold', 'bits', 'out', 'cores'] },
}

function isCommand(name: string): name is keyof typeof COMMANDS {
  return Object.hasOwn(COMMANDS, name)
}

function checkFiles(paths: string[], { files }: Command, name: string): void {
  if (paths.length === files.length || (paths.length > files.length && files.at(-1)?.endsWith('...'))) return
  const wanted = files.length > 0 ? `the files ${files.join(' ')}` : 'no files'
  const hint = paths.length > files.length ? '. Put quotes round anything that has a space in it' : ''
  throw misuse(`poll ${name} takes ${wanted}, and was given ${paths.length}${hint}`)
}

/**
 * A count keeps little and throws much away. On a machine with memory to spare, V8 would let that pile up to several
 * times what is kept. The process is ours, so it may be told to collect sooner.
 */
function collectSooner(): void {
  try {
    setFlagsFromString('--heap-growing-percent=100')
  } catch {
    // Not every host has V8.
  }
}

async function run(args: string[]): Promise<void> {
  const { flags, positionals } = parseFlags(args, OPTIONS)
  const [name, ...paths] = positionals
  if (flags.help) return console.log(isCommand(name) ? USAGE[name] : OVERVIEW)
  if (!isCommand(name)) throw misuse(`poll must be followed by one of ${Object.keys(COMMANDS).join(', ')}`)
  const command = COMMANDS[name]
  refuseOtherFlags(flags, command.flags, `poll ${name}`)
  checkFiles(paths, command, name)
  requireOneStandardInput([
    ...paths,
    flags.committee,
    flags['code-file'],
    flags.answers,
    flags.key,
    flags.share,
  ])
  collectSooner()
  await command.run(flags, paths)
}

export async function poll(args: string[]): Promise<void> {
  try {
    await run(args)
  } catch (error) {
    clearProgress()
    reportFailure(error, isCommand(args[0]) ? `poll ${args[0]} --help` : 'poll --help')
    if (isFailedCheck(error)) process.exitCode = 1
  }
}
