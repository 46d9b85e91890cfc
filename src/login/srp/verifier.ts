import { bytesToHex, isBytes } from '../../encoding/bytes.js'
import { randomBytes } from '../../math/random.js'
import { passwordKey, publicKey } from './engine.js'
import { readAccount, type VerifierRecord } from './messages.js'
import { type Options, readSuite } from './options.js'
import { readText } from './text.js'
import { hexDigits } from './wire.js'

/** The record that a server stores. It does not name its options: every login must be given the same. */
export function generateVerifier(password: string, options: Options = {}): VerifierRecord {
  readText('password', password)
  const suite = readSuite(options)
  const { wire } = suite.dialect
  const { identity = bytesToHex(randomBytes(16)), salt: given = randomBytes(suite.dialect.salt.bytes) } =
    options
  // Meteor's salt is text, so bytes are put in hex for it too.
  const salt = isBytes(given) ? (wire === hexDigits ? bytesToHex(given) : wire.write(given)) : given
  const x = passwordKey(suite, readAccount(suite, identity, salt, 'INVALID_ARGUMENT'), password)
  return { identity, salt, verifier: wire.write(publicKey(suite, x).bytes) }
}
