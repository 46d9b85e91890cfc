#!/usr/bin/env node
import { type Flags, readArguments, USAGE } from './arguments.js'
import { keygen, opening, prove, verify } from './certificates.js'
import { fileError, misuse, reportFailure } from './errors.js'
import { refuseOtherFlags } from './flags.js'

/** From package.json, by the build. */
declare const VERSION: string

interface Command {
  run(flags: Flags, file?: string): Promise<void>
  flags: (keyof Flags)[]
  takesFile: boolean
}

const COMMANDS: Record<string, Command> = {
  keygen: { run: keygen, takesFile: false, flags: ['bits', 'out'] },
  prove: { run: prove, takesFile: true, flags: ['key', 'key-env', 'json', 'context', 'hidden'] },
  verify: {
    run: verify,
    takesFile: true,
    flags: [
      'cert',
      'key',
      'key-env',
      'json',
      'context',
      'opening',
      'opening-file',
      'no-content',
      'allow-weak-key',
    ],
  },
  opening: { run: opening, takesFile: false, flags: ['cert', 'key', 'key-env', 'context'] },
}

async function main(args: string[]): Promise<void> {
  if (args[0] === 'poll') return (await import('./poll/main.js')).poll(args.slice(1))
  const { flags, positionals } = readArguments(args)
  if (flags.help || flags.version) {
    // `verify -v`, meant as "verbose", must not exit 0 with nothing checked.
    if (flags.version && positionals.length > 0) throw misuse('--version takes no command')
    return console.log(flags.help ? USAGE : VERSION)
  }
  const [name, ...files] = positionals
  if (!Object.hasOwn(COMMANDS, name))
    throw misuse(`the command must be one of ${Object.keys(COMMANDS).join(', ')}, poll`)
  const command = COMMANDS[name]
  refuseOtherFlags(flags, command.flags, name)
  if (files.length > Number(command.takesFile))
    throw misuse(`${name} takes ${command.takesFile ? 'one' : 'no'} FILE`)
  await command.run(flags, files[0])
}

// console.log alone would lose a certificate to a full disk without a word.
process.stdout.on('error', (error) => reportFailure(fileError('cannot write to standard output', error)))
main(process.argv.slice(2)).catch(reportFailure)
