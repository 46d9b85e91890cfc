// The trustee's page, served or opened from disk. It says what is needed of them now, or whom it is waiting for.
// The server's status chooses what is shown. Whatever a trustee acts on is worked out here, from the poll's own files.
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { type PollStatus, readLink, type Stage } from '../../protocol.js'
import { Card, Digest, Notice, Page } from '../common/parts.js'
import {
  DIGEST_LABEL,
  dayOf,
  Form,
  fetchPoll,
  type KnownPoll,
  listOf,
  mountRole,
  Steps,
  TextField,
} from '../common/roles.js'
import { call } from '../common/server.js'
import { Loading, useLoaded, useTask } from '../common/task.js'
import { Closed } from './closed.js'
import { Confirm, Stop } from './confirm.js'
import { confirmedDigest, noteConfirmed, wasMadeHere } from './device.js'
import { IS_FROM_DISK, type Key, LoadKey, MakeKey } from './key.js'

const STEPS = ['Key', 'Confirm', 'Answers', 'Approve', 'Decrypt', 'Result']
const STAGES: Stage[] = ['draft', 'confirming', 'open', 'approving', 'decrypting', 'done']

interface Link {
  origin: string
  poll: string
  token: string
}

function linkFrom(text: string): Link | undefined {
  const link = readLink(text)
  if (!link || !/^[\w-]+$/.test(link.secret)) return undefined
  return { origin: link.origin, poll: link.poll, token: link.secret }
}

/** From disk, the link is kept behind the file's own `#`, so that a reload or a bookmark has it. */
function App(): VNode {
  const address = linkFrom(IS_FROM_DISK ? location.hash.slice(1) : location.href)
  if (address) return <Trustee address={address} />
  return (
    <Page title="Be a trustee of a poll" label="Trustee">
      {IS_FROM_DISK ? (
        <EnterLink />
      ) : (
        <Notice tone="bad">This link is incomplete. Copy all of it from the organiser’s message.</Notice>
      )}
    </Page>
  )
}

function EnterLink(): VNode {
  const [text, setText] = useState('')
  const { run, report } = useTask()
  async function enter(): Promise<void> {
    if (!linkFrom(text))
      throw new Error('This is not a trustee’s link. Copy all of it, with the part after the #.')
    location.hash = text.trim()
  }
  return (
    <Card title="Next: paste your link">
      <p>
        This file keeps your key out of reach of the poll’s server. That holds only if the file came from the
        zerok-wasm package and not from that server, and only for a key that is made here and never loaded
        anywhere else.
      </p>
      <Form onSend={() => run('Opening…', enter)}>
        <TextField label="The link that the organiser sent you" value={text} onText={setText} secret />
        <div>
          <button type="submit">Continue</button>
        </div>
      </Form>
      {report}
    </Card>
  )
}

interface StageProps {
  address: Link
  status: PollStatus
  me: PollStatus['trustees'][number]
  own?: Key
  onKey(key: Key): void
  onStatus(status: PollStatus): void
}

function Trustee({ address }: { address: Link }): VNode {
  const loaded = useLoaded((signal) => call('trustee', { ...address, signal }), [], 'again and again')
  const [own, setOwn] = useState<Key>()
  const { seat = 0, status } = loaded.value ?? {}
  const me = status?.trustees.find((each) => each.seat === seat)
  const onStatus = (status: PollStatus) => loaded.set({ seat, status })
  const props = status && me && { address, status, me, own, onKey: setOwn, onStatus }
  return (
    <Page title={status?.title || 'A private poll'} label="Trustee" site={status?.site}>
      {props && (
        <>
          <p class="lead">
            This page is for <bdi>{props.me.name}</bdi> alone.
            {IS_FROM_DISK &&
              ' To come back, always open this file and paste your link. Never click the link.'}
          </p>
          <Steps names={STEPS} at={STAGES.indexOf(props.status.stage)} />
        </>
      )}
      <Loading of={loaded} label="Loading…" />
      {status?.damaged && (
        <Notice tone="bad">
          This poll’s files on the server are damaged. Keep your key, and tell the organiser.
        </Notice>
      )}
      {props &&
        !status.damaged &&
        (status.stage === 'draft' ? (
          <BeforePoll {...props} />
        ) : (
          <WithPoll key={status.terms?.digest} {...props} />
        ))}
    </Page>
  )
}

function BeforePoll({ address, status, me, own, onKey, onStatus }: StageProps): VNode {
  const [isReplacing, setReplacing] = useState(false)
  const isKnownHere = useLoaded(() => wasMadeHere(me.keyId ?? ''), [me.keyId]).value
  function sent(key: Key, status: PollStatus): void {
    onKey(key)
    onStatus(status)
    setReplacing(false)
  }
  if (me.keyId === null || isReplacing) return <MakeKey address={address} name={me.name} onSent={sent} />
  const missing = status.trustees.filter(({ keyId }) => keyId === null).map(({ name }) => name)
  const who = missing.length > 0 ? listOf(missing) : 'the organiser'
  return (
    <>
      {own && own.keyId !== me.keyId ? (
        <Stop title="the server has another key under your name">
          Unless you have made a new key since, someone else has used your link, or the server is not honest.
        </Stop>
      ) : (
        <Card title={`Your key is ready. Waiting for ${who}`} focus>
          <p>
            Once every trustee has a key, the organiser makes the poll and asks you to come back here and
            confirm it. You can close this page until then. Keep your link and your key file.
          </p>
          {!own && isKnownHere === false && (
            <Notice tone="warning">
              That key was not made in this browser. If you did not make it elsewhere, someone else has used
              your link: tell the organiser and the other trustees, and replace the key below.
            </Notice>
          )}
        </Card>
      )}
      <TestKey keyId={me.keyId}>
        <p class="note">
          If it is lost, you can still make another. That ends when the organiser makes the poll.
        </p>
        <div>
          <button type="button" class="plain small" onClick={() => setReplacing(true)}>
            Replace my key
          </button>
        </div>
      </TestKey>
    </>
  )
}

function WithPoll(props: StageProps): VNode {
  const { address, status, me, own, onKey, onStatus } = props
  const loaded = useLoaded((signal) => fetchPoll({ ...address, signal }), [])
  const noted = useLoaded(async () => ({ digest: await confirmedDigest(address.poll) }), [])
  const poll = loaded.value
  if (!poll || !noted.value) return <Loading of={loaded} label="Loading the poll…" />

  const { digest, keys, title } = poll.view
  const place = 1 + keys.findIndex(({ name, keyId }) => (own ? keyId === own.keyId : name === me.name))
  if (place === 0 || keys[place - 1].name !== me.name || title !== status.title) {
    return <Mismatch isRetitled={title !== status.title} own={own} name={me.name} onKey={onKey} />
  }

  async function confirm(): Promise<void> {
    if (status.stage === 'confirming') onStatus(await call('confirm', address, { digest }))
    await noteConfirmed(address.poll, digest)
    noted.set({ digest })
  }

  function step(poll: KnownPoll, confirmed: unknown): VNode {
    const isAsked = status.stage === 'confirming' && !me.confirmed
    if (confirmed !== digest || isAsked) {
      const hasChanged = confirmed !== undefined && confirmed !== digest
      const doubt = hasChanged ? 'changed' : isAsked ? undefined : 'unknown here'
      return <Confirm view={poll.view} own={own} doubt={doubt} onKey={onKey} onConfirm={confirm} />
    }
    if (status.stage === 'confirming' || status.stage === 'open')
      return <Confirmed status={status} digest={digest} />
    return <Closed {...props} poll={poll} place={place} />
  }

  return (
    <>
      {step(poll, noted.value.digest)}
      {status.stage !== 'done' && <TestKey keyId={keys[place - 1].keyId} />}
    </>
  )
}

function Mismatch(props: Pick<StageProps, 'own' | 'onKey'> & { isRetitled: boolean; name: string }): VNode {
  const { isRetitled, own, name, onKey } = props
  if (isRetitled)
    return <Stop title="this poll has another title">The server sent another poll than it names.</Stop>
  const isOthers = own && own.name !== name
  return (
    <>
      <Stop title="your key is not in this poll">
        {isOthers
          ? `You have loaded the key of “${own.name}”, and this link is for “${name}”.`
          : 'Unless you have loaded an old file, someone has put another key in the place of yours, and might read people’s answers with it. Nobody should answer this poll.'}
      </Stop>
      {own && <LoadKey label="Load another key file" kind="plain" onKey={onKey} />}
    </>
  )
}

function Confirmed({ status, digest }: { status: PollStatus; digest: string }): VNode {
  const missing = status.trustees.filter(({ confirmed }) => !confirmed).map(({ name }) => name)
  const who = missing.length > 0 ? `${listOf(missing)} to confirm` : 'the organiser to open the poll'
  const isOpen = status.stage === 'open'
  return (
    <Card
      title={isOpen ? 'People are answering. Nothing to do yet' : `You have confirmed. Waiting for ${who}`}
      focus
    >
      <p>
        You are needed again when the organiser closes the poll
        {status.closingDate && `, which is planned for ${dayOf(status.closingDate)}`}. Then open your link in
        this browser, and have your key file at hand. You can close this page until then.
      </p>
      <Digest label={DIGEST_LABEL} value={digest}>
        The organiser’s notice and the form that people fill in must show the same.
      </Digest>
    </Card>
  )
}

function TestKey({ keyId, children }: { keyId: string; children?: VNode[] }): VNode {
  function test(key: Key): string {
    if (key.keyId === keyId) return 'This file works, and it is your key for this poll.'
    throw new Error('This is a key, but not the one that this poll has for you.')
  }
  return (
    <details>
      <summary>{children ? 'Test or replace my key' : 'Test my key'}</summary>
      <div class="stack">
        <LoadKey label="Test my key file" kind="plain" onKey={test} />
        {children}
      </div>
    </details>
  )
}

mountRole(<App />)
