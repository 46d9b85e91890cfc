// The trustees as the organiser sees them: their names, their links and how far each has come.
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { LIMITS, links, type PollStatus, type TrusteeStatus } from '../../protocol.js'
import { Ask, Form, TextField } from '../common/roles.js'
import { call } from '../common/server.js'
import { useTask } from '../common/task.js'
import { useKept } from './kept.js'

export interface PollProps {
  address: { poll: string; token: string }
  status: PollStatus
  onStatus(status: PollStatus): void
}

function progressOf(
  { keyId, confirmed, approved, rounds }: TrusteeStatus,
  { stage, round }: PollStatus,
): string {
  if (stage === 'draft') return keyId ? '✓ Has a key' : 'No key yet'
  if (stage === 'confirming' || stage === 'open')
    return confirmed ? '✓ Has confirmed' : 'Has not confirmed yet'
  if (rounds >= (round ?? 1)) return '✓ Has helped to decrypt'
  if (rounds > 0) return 'Has begun to decrypt'
  return approved ? '✓ Has approved' : 'Has not approved'
}

export function LinkToCopy({ label, link }: { label: string; link: string }): VNode {
  const { run, report } = useTask()
  const field = useRef<HTMLInputElement>(null)
  async function copy(): Promise<string> {
    field.current?.select()
    try {
      await navigator.clipboard.writeText(link)
      return 'Copied.'
    } catch {
      throw new Error('This browser does not let the page copy. The link is selected: copy it yourself.')
    }
  }
  return (
    <div class="tight link">
      <div class="joined">
        <label class="field">
          <span class="note">{label}</span>
          <input ref={field} type="text" readOnly value={link} />
        </label>
        <button type="button" class="plain" onClick={() => run('Copying…', copy)}>
          Copy<span class="unseen">: {label}</span>
        </button>
      </div>
      {report}
    </div>
  )
}

export function Trustees({ address, status, onStatus }: PollProps): VNode {
  // The server gives a token only once. This tab keeps it over a reload, and no longer.
  const [tokens, setTokens] = useKept<Record<number, string>>('sessionStorage', `links:${address.poll}`)
  const [name, setName] = useState('')
  const { run, report } = useTask()
  const isDraft = status.stage === 'draft'

  async function add(): Promise<void> {
    if (!name.trim()) throw new Error('Write the trustee’s name first.')
    const added = await call('addTrustee', address, { name: name.trim() })
    setTokens({ ...tokens, [added.seat]: added.token })
    onStatus(added.status)
    setName((typed) => (typed === name ? '' : typed))
  }
  async function replace(seat: number): Promise<string> {
    setTokens({ ...tokens, [seat]: (await call('replaceToken', { ...address, seat })).token })
    return 'The new link is shown by their name. Send it to them in private.'
  }
  const remove = async (seat: number) => onStatus(await call('removeTrustee', { ...address, seat }))

  const linkOf = ({ seat, name }: TrusteeStatus) =>
    tokens?.[seat] && (
      <LinkToCopy
        label={`Link for ${name}`}
        link={links.trustee(status.site.origin, status.id, tokens[seat])}
      />
    )

  function repairs(trustee: TrusteeStatus): VNode {
    const { seat, name, keyId } = trustee
    return (
      <li key={seat}>
        <strong dir="auto">{name}</strong>
        <div class="actions">
          <Ask
            label="Make a new link"
            yes="Yes, replace the link"
            kind="plain small"
            onYes={() => run('Making a link…', () => replace(seat))}
          >
            The old link stops working. <bdi>{name}</bdi> keeps the same key, and all that they have done.
          </Ask>
          {isDraft && (
            <Ask
              label="Remove"
              yes="Yes, remove"
              kind="danger small"
              onYes={() => run('Removing…', () => remove(seat))}
            >
              <bdi>{name}</bdi> will not be a trustee, and their link stops working.
            </Ask>
          )}
        </div>
        {keyId && linkOf(trustee)}
      </li>
    )
  }

  const hasAny = status.trustees.length > 0
  return (
    <>
      {hasAny && (
        <ul class="rows">
          {status.trustees.map((trustee) => (
            <li key={trustee.seat}>
              <strong dir="auto">{trustee.name}</strong>
              <span>{progressOf(trustee, status)}</span>
              {!trustee.keyId && linkOf(trustee)}
            </li>
          ))}
        </ul>
      )}
      {isDraft && status.trustees.length < LIMITS.trustees && (
        <Form onSend={() => run('Adding…', add)}>
          <div class="joined">
            <TextField label="A trustee’s name" value={name} onText={setName} />
            <button type="submit" class="plain">
              Add
            </button>
          </div>
        </Form>
      )}
      {hasAny && (
        <details>
          <summary>
            {isDraft ? 'Replace a lost link, or remove a trustee' : 'Replace a trustee’s lost link'}
          </summary>
          <ul class="rows">{status.trustees.map(repairs)}</ul>
        </details>
      )}
      {report}
    </>
  )
}
