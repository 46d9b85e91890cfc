// RFC 4616: authorizationId ‖ NUL ‖ username ‖ NUL ‖ password. The one mechanism here that sends the password.

import { equalBytes } from '../../encoding/bytes.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { type Accounts, findKey, wrongCredentials } from '../scram/accounts.js'
import { checkLength } from '../scram/inputs.js'
import { deriveKeys, type HashName } from '../scram/keys.js'
import { decodeMessage, malformed } from '../scram/messages.js'
import { type Profile, tryPrepare } from '../scram/saslprep.js'
import type { Credentials, Script } from './mechanism.js'

export function plainMessage({ authorizationId = '', username, password }: Credentials): Uint8Array {
  return encodeUtf8(`${authorizationId}\0${username}\0${password}`)
}

/** Checks the password against the user's SCRAM key, so that a server needs one kind of record. */
export async function* plainServer(
  initial: Uint8Array | undefined,
  accounts: Accounts,
  hash: HashName,
  profile: Profile,
): Script {
  const fields = decodeMessage(initial ?? (yield new Uint8Array())).split('\0')
  const [authorizationId, name, typed] = fields
  if (fields.length !== 3 || !name || !typed) {
    throw malformed('an optional identity, a user name and a password, with NUL between them')
  }
  for (const field of fields) checkLength('a name or password', field)
  const password = tryPrepare(typed, profile)
  if (password === undefined) throw wrongCredentials()

  const username = accounts.normalizeUsername(name)
  const key = await findKey(accounts, username, hash)
  const { storedKey } = await deriveKeys(password, key)
  if (!equalBytes(storedKey, key.storedKey)) throw wrongCredentials()
  return { identity: { username, authorizationId } }
}
