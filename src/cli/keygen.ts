import { closeSync, fsyncSync, lstatSync, openSync, rmSync, writeFileSync } from 'node:fs'
import { Zerok } from '../certificate/zerok.js'
import { ZerokError } from '../errors.js'
import { type Flags, required } from './arguments.js'
import { fileError, misuse } from './errors.js'

export function keygen(flags: Flags): void {
  const name = required(flags, 'out')
  const { bits } = flags
  if (bits !== undefined && !/^\d+$/.test(bits)) throw misuse('--bits must be a whole number')
  const zerok = new Zerok(bits === undefined ? {} : Number(bits))
  const files = [
    { path: `${name}.json`, mode: 0o600, part: 'privateKey' },
    { path: `${name}.pub.json`, mode: 0o644, part: 'publicKey' },
  ] as const

  const created: string[] = []
  try {
    // Before the search for primes. The flag `wx` is what guards against a race.
    const taken = files.find(({ path }) => lstatSync(path, { throwIfNoEntry: false }))
    if (taken) throw new ZerokError('INVALID_ARGUMENT', `${taken.path} exists, and is never overwritten`)
    const { keypair } = zerok
    for (const { path, mode, part } of files) {
      const file = openSync(path, 'wx', mode)
      created.push(path)
      try {
        writeFileSync(file, `${JSON.stringify(keypair[part], null, 2)}\n`)
        fsyncSync(file)
      } finally {
        closeSync(file)
      }
    }
  } catch (error) {
    for (const path of created) rmSync(path)
    throw fileError(`cannot write the key ${name}`, error)
  }
  console.log(
    `wrote ${files[0].path} (private) and ${files[1].path}: ${zerok.keypair.publicKey.bitLength} bits`,
  )
}
