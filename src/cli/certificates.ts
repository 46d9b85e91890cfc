// The commands prove, opening and verify. FILE is read last, so that a mistyped key or path costs no long read.
import { type Explanation, explain } from '../certificate/verify.js'
import { Zerok } from '../certificate/zerok.js'
import { importPrivateKey, importPublicKey } from '../paillier/import.js'
import { type Flags, required } from './arguments.js'
import { misuse } from './errors.js'
import { readJson, readKey, readMessage, readText } from './input.js'

/** The library takes a context that is present but undefined for a failed look-up. */
function contextOf({ context }: Flags): { context?: string } {
  return context === undefined ? {} : { context }
}

async function readIssuer(flags: Flags): Promise<Zerok> {
  return new Zerok({ privateKey: await readKey(required(flags, 'key'), importPrivateKey) })
}

export async function prove(flags: Flags, file?: string): Promise<void> {
  if (file === undefined) throw misuse('prove needs a FILE, or - for standard input')
  const zerok = await readIssuer(flags)
  const message = await readMessage(file, flags.json === true)
  console.log(JSON.stringify(zerok.proof(message, { ...contextOf(flags), hidden: flags.hidden }), null, 2))
}

export async function opening(flags: Flags): Promise<void> {
  const path = required(flags, 'cert')
  const zerok = await readIssuer(flags)
  console.log(zerok.opening(await readJson(path), contextOf(flags)))
}

export async function verify(flags: Flags, file?: string): Promise<void> {
  const { json = false, opening: given, 'opening-file': openingFile } = flags
  const [certPath, keyPath] = [required(flags, 'cert'), required(flags, 'key')]
  if (given !== undefined && openingFile !== undefined)
    throw misuse('give --opening or --opening-file, not both')
  // Whoever gives one of these expects content to be checked.
  if (file === undefined && (json || (given ?? openingFile) !== undefined)) {
    throw misuse('--json and the opening need a FILE to check')
  }
  const result = explain({
    publicKey: await readKey(keyPath, importPublicKey),
    certificate: await readJson(certPath),
    allowWeakKey: flags['allow-weak-key'],
    opening: (openingFile === undefined ? given : await readText(openingFile))?.trim(),
    ...contextOf(flags),
    ...(file === undefined ? { secret: true } : { message: await readMessage(file, json) }),
  })

  if (!result.valid) {
    console.log(`not valid: ${reasonOf(result, json)} [${result.code}]`)
    process.exitCode = 1
  } else if (file === undefined)
    console.log("valid: the key's holder made this certificate; no content was checked")
  else console.log("valid: the key's holder certified this content")
}

/** The library's reason, in terms of flags. */
function reasonOf({ code, reason }: Explanation & { valid: false }, json: boolean): string {
  if (code === 'MISSING_OPENING') return `${reason}: give --opening or --opening-file`
  if (code === 'WRONG_MESSAGE') return `${reason}, or was made ${json ? 'without' : 'with'} --json`
  return reason.replace('allowWeakKey', '--allow-weak-key')
}
