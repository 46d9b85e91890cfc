// The commands keygen, prove, opening and verify. FILE is read last, so that a mistyped key costs no long read.
import type { Explanation } from '../arguments/verdicts.js'
import { explain } from '../certificate/explain.js'
import { decodeCertificate } from '../certificate/format.js'
import { Zerok } from '../certificate/zerok.js'
import { type ErrorCode, ZerokError } from '../errors.js'
import { parseJson } from '../message/strict-json.js'
import { importGroup, importPrivateKey, importPublicKey } from '../paillier/import.js'
import { OutOfRange } from '../proofs/fields.js'
import type { Flags } from './arguments.js'
import { fileError, misuse, naming, shown } from './errors.js'
import { required } from './flags.js'
import { inputAt, readJsonFile, readMessage, readTextFile } from './input.js'
import { jsonText, requireNew, writeNew } from './output.js'

export async function keygen(flags: Flags): Promise<void> {
  const name = required(flags, 'out')
  const label = shown(name, 'NAME')
  const { bits } = flags
  if (bits !== undefined && !/^\d{1,9}$/.test(bits))
    throw misuse('--bits must be a whole number, such as 3072')
  const zerok = new Zerok(bits === undefined ? {} : Number(bits))
  try {
    for (const ending of ['.json', '.pub.json']) requireNew(name + ending, label + ending)
    const { privateKey, publicKey } = zerok.keypair
    await writeNew([
      { path: `${name}.json`, content: jsonText(privateKey), isSecret: true },
      { path: `${name}.pub.json`, content: jsonText(publicKey) },
    ])
  } catch (error) {
    throw fileError(`cannot write the key ${label}`, error)
  }
  console.log(
    `wrote ${label}.json (private) and ${label}.pub.json: ${zerok.keypair.publicKey.bitLength} bits`,
  )
}

/** From a file or from the environment. Never from an argument, which other users of a machine can see. */
async function readKey<Key>(flags: Flags, importKey: (json: object) => Key): Promise<Key> {
  const { key: path, 'key-env': variable } = flags
  if (path !== undefined && variable !== undefined) throw misuse('give --key or --key-env, not both')
  const { name, json } = variable === undefined ? await fromFile(path) : fromVariable(variable)
  return naming(name, () => importKey(json as object))
}

async function fromFile(path?: string): Promise<{ name: string; json: unknown }> {
  if (!path) throw misuse('--key is required, or else --key-env')
  if (/^\s*{\s*"/.test(path)) {
    throw misuse(
      '--key takes a path, not the key itself: to use an environment variable, give its name to --key-env',
    )
  }
  const input = inputAt(path, '--key')
  return { name: input.name, json: await readJsonFile(input) }
}

function fromVariable(variable: string): { name: string; json: unknown } {
  const name = `the variable ${shown(variable, '') || 'of --key-env'}`
  // Trimming also drops a byte-order mark, which `$(cat key.json)` keeps.
  const text = Object.hasOwn(process.env, variable) && process.env[variable]?.trim()
  if (!text) throw misuse(`${name} is empty or not exported: --key-env takes its name, with no $`)
  return { name, json: parseJson(text, name) }
}

/** The library takes a context that is present but undefined for a failed look-up. */
function contextOf({ context }: Flags): { context?: string } {
  return context === undefined ? {} : { context }
}

async function readIssuer(flags: Flags): Promise<Zerok> {
  return new Zerok({ privateKey: await readKey(flags, importPrivateKey) })
}

export async function prove(flags: Flags, file?: string): Promise<void> {
  if (file === undefined) throw misuse('prove needs a FILE, or - for standard input')
  const zerok = await readIssuer(flags)
  const message = await readMessage(inputAt(file, 'FILE'), flags.json === true)
  console.log(JSON.stringify(zerok.proof(message, { ...contextOf(flags), hidden: flags.hidden }), null, 2))
}

export async function opening(flags: Flags): Promise<void> {
  const cert = inputAt(required(flags, 'cert'), '--cert')
  const zerok = await readIssuer(flags)
  console.log(zerok.opening(await readJsonFile(cert), contextOf(flags)))
}

export async function verify(flags: Flags, file?: string): Promise<void> {
  const { json = false, opening: given, 'opening-file': openingFile, 'no-content': noContent } = flags
  const cert = inputAt(required(flags, 'cert'), '--cert')
  if (given !== undefined && openingFile !== undefined)
    throw misuse('give --opening or --opening-file, not both')
  if (file !== undefined && noContent) throw misuse('give a FILE or --no-content, not both')
  // Whoever gives one of these expects content to be checked.
  if (file === undefined && (json || (given ?? openingFile) !== undefined)) {
    throw misuse('--json and the opening need a FILE to check')
  }
  const publicKey = await readKey(flags, importPublicKey)
  const certificate = await readJsonFile(cert)
  const result = explain({
    publicKey,
    certificate,
    allowWeakKey: flags['allow-weak-key'],
    opening: (openingFile === undefined
      ? given
      : await readTextFile(inputAt(openingFile, '--opening-file'))
    )?.trim(),
    ...contextOf(flags),
    ...(file === undefined ? { secret: true } : { message: await readMessage(inputAt(file, 'FILE'), json) }),
  })

  if (!result.valid) {
    if (!VERDICTS.includes(result.code) && !isOutOfRange(certificate, publicKey))
      throw new ZerokError(result.code, `cannot verify ${cert.name}: ${result.reason}`)
    console.log(`not valid: ${reasonOf(result, json)} [${result.code}]`)
    process.exitCode = 1
  } else if (file === undefined) {
    // The shell drops an empty $FILE that has no quotes.
    if (!noContent) console.error(NO_FILE_WARNING)
    console.log("valid: the key's holder made this certificate; no content was checked")
  } else console.log("valid: the key's holder certified this content")
}

const NO_FILE_WARNING =
  'zerok-wasm: warning: there is no FILE, so no content was checked. If that is meant, give --no-content.'

/** Any other code means that an input is not what it should be, so that nothing was decided. */
const VERDICTS: ErrorCode[] = ['WEAK_KEY', 'WRONG_KEY', 'MISSING_OPENING', 'WRONG_MESSAGE', 'BAD_PROOF']

/** A certificate whose numbers were altered is still a certificate, though its code is MALFORMED. */
function isOutOfRange(certificate: unknown, publicKey: object): boolean {
  try {
    decodeCertificate(importGroup(publicKey, 0), certificate)
    return false
  } catch (error) {
    return error instanceof OutOfRange
  }
}

/** The library's reason, in terms of flags. */
function reasonOf({ code, reason }: Explanation & { valid: false }, json: boolean): string {
  if (code === 'MISSING_OPENING') return `${reason}: give --opening or --opening-file`
  if (code === 'WRONG_MESSAGE') return `${reason}, or was made ${json ? 'without' : 'with'} --json`
  return reason.replace('allowWeakKey', '--allow-weak-key')
}
