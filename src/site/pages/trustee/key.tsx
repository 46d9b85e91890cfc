// A trustee's key: making it, saving it and loading it. Its private half stays in this page's memory and in their file.
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { decodeTextFile } from '../../../arguments/text-file.js'
import {
  generateTrusteeKeys,
  identifyPrivateKey,
  type TrusteePublicKey,
  trusteePublicKey,
} from '../../../poll/own-keys/keys.js'
import type { PollStatus } from '../../protocol.js'
import { Card, Notice, Progress, saveFile } from '../common/parts.js'
import { withPool } from '../common/record.js'
import { FileButton } from '../common/roles.js'
import { type Address, call } from '../common/server.js'
import { useLoaded, useTask } from '../common/task.js'
import { canKeepLedger, noteKeyMadeHere } from './device.js'

/** Far more than a key's file has. */
const MOST_BYTES = 2 ** 16

export const IS_FROM_DISK = location.protocol === 'file:'

export interface Key {
  /** The text of its file. */
  privateKey: string
  name: string
  keyId: string
}

async function readKeyFile(file: File): Promise<Key> {
  try {
    const privateKey =
      file.size > MOST_BYTES ? '' : decodeTextFile(new Uint8Array(await file.arrayBuffer()), 'it')
    return { privateKey, ...identifyPrivateKey(privateKey) }
  } catch {
    throw new Error(
      'This is not a key file, or it is damaged. Look for a name that starts with “secret-key”.',
    )
  }
}

interface LoadProps {
  label?: string
  kind?: string
  /** It may refuse the key by throwing, or resolve to a sentence for the reader. */
  onKey(key: Key): unknown
}

export function LoadKey({ label = 'Load my key file', kind, onKey }: LoadProps): VNode {
  const { run, report } = useTask()
  const load = (file: File) => run('Checking your key…', async () => onKey(await readKeyFile(file)))
  return (
    <>
      <FileButton label={label} kind={kind} onFile={load} />
      {report}
    </>
  )
}

interface MakeProps {
  address: Address
  name: string
  onSent(key: Key, status: PollStatus): void
}

export function MakeKey({ address, name, onSent }: MakeProps): VNode {
  const canKeep = useLoaded(canKeepLedger, []).value
  const [made, setMade] = useState<Key & { publicKey: TrusteePublicKey }>()
  const { run, report } = useTask()
  const save = (key: Key) => saveFile(`secret-key-${name}.json`, key.privateKey, 'application/json')

  const make = () =>
    run('Making your key. This can take a minute…', async (onProgress) => {
      const keys = await withPool((pool) => generateTrusteeKeys({ name, pool, onProgress }))
      const privateKey = `${JSON.stringify(keys.privateKey)}\n`
      const key = { ...identifyPrivateKey(privateKey), privateKey, publicKey: keys.publicKey }
      await noteKeyMadeHere(key.keyId)
      save(key)
      setMade(key)
    })

  /** The one way by which a public half is sent: from a file that has been seen to load. */
  async function send(key: Key): Promise<void> {
    if (made && key.keyId !== made.keyId) {
      throw new Error('This is another key than the one you have just made. Choose the newest file.')
    }
    if (key.name !== name) throw new Error(`This key is for “${key.name}”, and this link is for “${name}”.`)
    const publicKey =
      made?.publicKey ?? (await withPool((pool) => trusteePublicKey(key.privateKey, { pool })))
    onSent(key, await call('sendKey', address, publicKey))
  }

  if (canKeep === undefined) return <Progress label="Checking this browser…" />
  if (!canKeep) return <NoLedger />
  if (made) {
    return (
      <Card key="load" title="Next: load your key file, to show that it is saved" focus>
        <p>
          Your browser has saved your key as a file whose name starts with “secret-key”, most likely in
          Downloads. Move it to a place that only you can open, and put a copy on a USB stick.{' '}
          <strong>Nobody can replace it once the poll is made.</strong> Never send it to anyone, not even the
          organiser.
        </p>
        <p>
          Then load it here. Only its public half is sent, which can encrypt answers but not decrypt them.
        </p>
        <LoadKey onKey={send} />
        <div>
          <button type="button" class="plain small" onClick={() => save(made)}>
            Save the file again
          </button>
        </div>
      </Card>
    )
  }
  return (
    <Card key="make" title="Next: make your key" focus>
      <p>
        You are one of this poll’s <strong>trustees</strong>. People’s answers are encrypted before they are
        sent, and each trustee holds one <strong>key</strong>, which is a small file. No key decrypts anything
        alone. When the poll is over, several trustees together decrypt the totals, and never one person’s
        answers.
      </p>
      <p>
        You are needed three times, for a few minutes each: now, before the poll opens, and after it closes.
        Keep your link, and use this same browser each time. Use a device of your own, and not a private or
        incognito window.
      </p>
      <div>
        <button type="button" onClick={make}>
          Make my key and save it
        </button>
      </div>
      {report}
      <WhichPage />
      <details>
        <summary>I already have a key file</summary>
        <div class="stack">
          <LoadKey label="Use my key file" kind="plain" onKey={send} />
        </div>
      </details>
    </Card>
  )
}

function NoLedger(): VNode {
  return (
    <Card title="This browser cannot be used by a trustee" focus>
      <Notice tone="bad">
        A trustee’s browser must remember what it has approved, and this one cannot. So no key is made here.
      </Notice>
      <p>
        {isSecureContext
          ? 'Allow this site to store data, and reload the page. Or open your link in another browser.'
          : 'The cause is that your link starts with http. Ask the organiser for one that starts with https.'}
      </p>
    </Card>
  )
}

function WhichPage(): VNode {
  if (IS_FROM_DISK) {
    return (
      <p class="note">
        Load your key only in this file, trustee.html, and never in the page that your link opens. Once a key
        has been there, this file no longer protects it.
      </p>
    )
  }
  return (
    <details>
      <summary>If you do not trust whoever runs this site</summary>
      <p>
        They could change this page so that it copies your key. To rule that out, make no key here. Ask
        someone you trust for the file trustee.html from the zerok-wasm package, open it on your computer, and
        give it your link. A copy from this site does not help. The file protects only a key that was made in
        it, and never loaded here.
      </p>
    </details>
  )
}
