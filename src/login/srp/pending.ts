import { isRecord, unexpected } from '../../errors.js'
import { DIALECTS } from './dialects.js'
import type { Proofs } from './engine.js'
import type { DialectName } from './options.js'

const FORMAT = 'zerok-wasm/srp/1'
const MAX_SAVED = 16384

/** All that a server keeps between its challenge and the response: neither the verifier nor b. */
export class PendingLogin {
  constructor(
    readonly dialect: DialectName,
    readonly identity: string,
    readonly proofs: Proofs,
  ) {}

  save(): string {
    const { dialect, identity, proofs } = this
    const [M1, M2, K] = [proofs.M1, proofs.M2, proofs.K].map(DIALECTS[dialect].wire.write)
    return JSON.stringify({ format: FORMAT, dialect, identity, M1, M2, K })
  }

  static restore(saved: unknown): PendingLogin {
    const { format, dialect, identity, ...values } = parse(saved)
    const wire = Object.entries(DIALECTS).find(([name]) => name === dialect)?.[1].wire
    const [M1, M2, K] = [values.M1, values.M2, values.K].map((text) =>
      typeof text === 'string' && text !== '' ? wire?.read(text) : undefined,
    )
    if (format !== FORMAT || typeof identity !== 'string' || !M1 || !M2 || !K) {
      throw unexpected('the saved state', `what save() returned, in the format ${FORMAT}`, saved)
    }
    return new PendingLogin(dialect as DialectName, identity, { M1, M2, K })
  }
}

/** No fields unless `saved` is a JSON object. JSON.parse's own error would quote the secrets. */
function parse(saved: unknown): Record<string, unknown> {
  if (typeof saved !== 'string' || saved.length > MAX_SAVED) return {}
  try {
    const fields: unknown = JSON.parse(saved)
    return isRecord(fields) ? fields : {}
  } catch {
    return {}
  }
}
