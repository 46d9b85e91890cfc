// The flags of the commands for certificates.
import { type FlagsOf, parseFlags, requireOneStandardInput } from './flags.js'

export const USAGE = `Certifies files with a Paillier zero-knowledge proof, and runs private polls.

Usage:
  zerok-wasm keygen [--bits N] --out NAME
      Writes NAME.json (private, mode 600) and NAME.pub.json. Never overwrites.
  zerok-wasm prove FILE --key NAME.json [--json] [--context TEXT] [--hidden]
      Prints the certificate.
  zerok-wasm verify FILE --cert CERT --key NAME.pub.json [--json] [--context TEXT]
                    [--opening TEXT | --opening-file PATH] [--allow-weak-key]
      Checks that the key's holder certified FILE.
  zerok-wasm verify --no-content --cert CERT --key NAME.pub.json [--context TEXT]
      Checks who made the certificate, and no content.
  zerok-wasm opening --cert CERT --key NAME.json [--context TEXT]
      Prints the opening of a hidden certificate.
  zerok-wasm poll --help
      Lists the commands of a private poll. zerok-wasm poll serve starts its web site.

Options:
  --bits N            The key's size: 3072 by default. Under 2048 is weak.
  --key-env VARIABLE  In place of --key: the environment variable that holds the key.
  --json              Reads FILE as a JSON value, so spacing and key order do not matter.
  --context TEXT      What the certificate is for. It verifies with that context alone.
  --hidden            Closes the certificate to guesses: verifying FILE needs the opening.
  --opening TEXT      The opening. --opening-file keeps it off the command line.
  --no-content        Says that FILE is left out on purpose.
  --allow-weak-key    Accepts a key under 2048 bits.
  -h, --help          Prints this.
  -v, --version       Prints the version.

With npx, write npx --no zerok-wasm: --no keeps it from downloading another program of this name.
Any one input may be -, for standard input.
Exit status: 0 done or valid, 1 not valid, 2 misuse or an unreadable or malformed input.`

const OPTIONS = {
  bits: { type: 'string' },
  out: { type: 'string' },
  key: { type: 'string' },
  'key-env': { type: 'string' },
  cert: { type: 'string' },
  context: { type: 'string' },
  opening: { type: 'string' },
  'opening-file': { type: 'string' },
  json: { type: 'boolean' },
  hidden: { type: 'boolean' },
  'no-content': { type: 'boolean' },
  'allow-weak-key': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

export type Flags = FlagsOf<typeof OPTIONS>

/** One opening in 64 starts with `-`, which parseArgs takes as a value only behind `=`. */
function joinOpening(args: string[]): string[] {
  const at = args.indexOf('--opening')
  if (at < 0 || !/^-[\w-]{42}$/.test(args[at + 1])) return args
  return [...args.slice(0, at), `--opening=${args[at + 1]}`, ...args.slice(at + 2)]
}

export function readArguments(args: string[]): { flags: Flags; positionals: string[] } {
  const { flags, positionals } = parseFlags(joinOpening(args), OPTIONS)
  requireOneStandardInput([...positionals, flags.key, flags.cert, flags['opening-file']])
  return { flags, positionals }
}
