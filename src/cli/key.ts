// The key, from a file or from the environment. Never from an argument, which other users of a machine can see.

import { parseJson } from '../message/strict-json.js'
import type { Flags } from './arguments.js'
import { misuse, naming, shown } from './errors.js'
import { inputAt, readJson } from './input.js'

export async function readKey<Key>(flags: Flags, importKey: (json: object) => Key): Promise<Key> {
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
  return { name: input.name, json: await readJson(input) }
}

function fromVariable(variable: string): { name: string; json: unknown } {
  const name = `the variable ${shown(variable, '') || 'of --key-env'}`
  // Trimming also drops a byte-order mark, which `$(cat key.json)` keeps.
  const text = Object.hasOwn(process.env, variable) && process.env[variable]?.trim()
  if (!text) throw misuse(`${name} is empty or not exported: --key-env takes its name, with no $`)
  return { name, json: parseJson(text, name) }
}
