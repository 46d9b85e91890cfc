// What the organiser's page and the trustee's have in common.
import type { ComponentChildren, VNode } from 'preact'
import { useErrorBoundary, useId, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { loadPollInSteps, type PollView, readPoll } from '../../../poll/document.js'
import { runCall } from '../../../work/call.js'
import { common } from '../languages/en.js'
import { formatNumber } from './language.js'
import { BarChart, inGroups, mount, Notice, Page } from './parts.js'
import { type Address, fileText } from './server.js'
import './roles.css'

export const DIGEST_LABEL = common.pollNumber

/** A poll's document, and what this browser has read from it. */
export interface KnownPoll {
  document: string
  view: PollView & Required<Pick<PollView, 'keys'>>
}

export async function fetchPoll(address: Address): Promise<KnownPoll> {
  const document = await fileText(address, 'poll.json')
  // In slices, since a poll can have very many invitations. `readPoll` then finds it checked.
  await runCall({}, (call) => call.here(loadPollInSteps(document)))
  const { keys, ...view } = readPoll(document)
  if (keys && view.invited !== null) return { document, view: { ...view, keys } }
  throw new Error('The server sent a kind of poll that this site never makes. Do not go on with it.')
}

export const plural = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`

export const listOf = (names: string[], joint: 'and' | 'or' = 'and'): string =>
  new Intl.ListFormat('en-GB', { type: joint === 'and' ? 'conjunction' : 'disjunction' }).format(names)

/** As in "1 of Ada, Ben and Cem", or just the names if all are needed. */
export function someOf(count: number, names: string[]): string {
  if (count >= names.length) return listOf(names)
  return count === 1 ? listOf(names, 'or') : `${count} of ${listOf(names)}`
}

export const dayOf = (date: string, language = 'en'): string =>
  new Date(date).toLocaleDateString(language === 'en' ? 'en-GB' : language, {
    dateStyle: 'long',
    timeZone: 'UTC',
  })

/** A server's answer can have any shape. One that breaks the page must not leave it blank. */
function Guarded({ children }: { children: ComponentChildren }): VNode {
  const [error] = useErrorBoundary()
  if (!error) return <>{children}</>
  return (
    <Page title="This page has stopped">
      <Notice tone="bad">
        It could not make sense of what the server sent. Reload it. If that does not help, tell whoever runs
        the server.
      </Notice>
    </Page>
  )
}

export function mountRole(page: VNode): void {
  // Another link in the same tab changes only what follows the #, and must inherit nothing from this one.
  addEventListener('hashchange', () => location.reload())
  mount(<Guarded>{page}</Guarded>)
}

export function Steps({ names, at }: { names: string[]; at: number }): VNode {
  return (
    <ol class="steps screen-only" aria-label="The steps of a poll">
      {names.map((name, i) => (
        <li key={name} class={i < at ? 'past' : undefined} aria-current={i === at ? 'step' : undefined}>
          {name}
        </li>
      ))}
    </ol>
  )
}

interface AskProps {
  label: string
  /** The label of the button that goes ahead. */
  yes: string
  kind?: string
  onYes(): void
  /** What will follow. */
  children: ComponentChildren
}

/** A button for what cannot be undone. It asks once. */
export function Ask({ label, yes, kind, onYes, children }: AskProps): VNode {
  const [isAsking, setAsking] = useState<boolean>()
  const [question, opener] = [useRef<HTMLFieldSetElement>(null), useRef<HTMLButtonElement>(null)]
  useLayoutEffect(() => {
    if (isAsking !== undefined) (isAsking ? question : opener).current?.focus()
  }, [isAsking])
  const id = useId()
  if (!isAsking) {
    return (
      <div>
        <button ref={opener} type="button" class={kind} onClick={() => setAsking(true)}>
          {label}
        </button>
      </div>
    )
  }
  function goAhead(): void {
    setAsking(false)
    onYes()
  }
  return (
    <fieldset ref={question} class="notice warning" tabIndex={-1} aria-labelledby={id}>
      <p id={id}>{children}</p>
      <div class="actions">
        <button type="button" class="danger" onClick={goAhead}>
          {yes}
        </button>
        <button type="button" class="plain" onClick={() => setAsking(false)}>
          Cancel
        </button>
      </div>
    </fieldset>
  )
}

interface FileProps {
  label: string
  kind?: string
  onFile(file: File): void
}

export function FileButton({ label, kind, onFile }: FileProps): VNode {
  const input = useRef<HTMLInputElement>(null)
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const file = currentTarget.files?.[0]
    if (file) onFile(file)
    // Or the same file could not be chosen twice.
    currentTarget.value = ''
  }
  return (
    <div>
      <button type="button" class={kind} onClick={() => input.current?.click()}>
        {label}
      </button>
      <input ref={input} type="file" hidden onChange={take} />
    </div>
  )
}

interface FieldProps {
  label: string
  note?: ComponentChildren
  /** Gives the control, which must take these attributes. */
  children(attributes: { id: string; 'aria-describedby'?: string }): VNode
}

export function Field({ label, note, children }: FieldProps): VNode {
  const id = useId()
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': note ? `${id}-note` : undefined })}
      {note && (
        <p id={`${id}-note`} class="note">
          {note}
        </p>
      )}
    </div>
  )
}

interface TextProps extends Omit<FieldProps, 'children'> {
  value: string
  /** With `lines`, the text may have several. */
  type?: 'text' | 'number' | 'date' | 'lines'
  onText(text: string): void
  /** Keeps the text from the browser's history of forms, and from a spelling service. */
  secret?: boolean
}

export function TextField({ value, type = 'text', onText, secret, ...field }: TextProps): VNode {
  const shared = {
    value,
    dir: 'auto' as const,
    autocomplete: 'off',
    spellcheck: !secret,
    onInput: (event: { currentTarget: { value: string } }) => onText(event.currentTarget.value),
  }
  return (
    <Field {...field}>
      {(named) =>
        type === 'lines' ? (
          <textarea {...named} {...shared} rows={Math.min(Math.max(3, value.split('\n').length), 12)} />
        ) : (
          <input {...named} {...shared} type={type as 'text'} step={type === 'number' ? 'any' : undefined} />
        )
      }
    </Field>
  )
}

interface TickProps {
  label: string
  note?: string
  checked: boolean
  onTick(checked: boolean): void
}

export function Tick({ label, note, checked, onTick }: TickProps): VNode {
  const id = useId()
  return (
    <div class="tight">
      <label class="tick">
        <input
          type="checkbox"
          checked={checked}
          aria-describedby={note && id}
          onChange={(event) => onTick(event.currentTarget.checked)}
        />
        {label}
      </label>
      {note && (
        <p id={id} class="note">
          {note}
        </p>
      )}
    </div>
  )
}

/** Enter in a field does what the form's button does. */
export function Form({ onSend, children }: { onSend(): void; children: ComponentChildren }): VNode {
  function submit(event: Event): void {
    event.preventDefault()
    onSend()
  }
  return (
    <form class="stack" onSubmit={submit}>
      {children}
    </form>
  )
}

/** Each trustee with their key's number. `own` is the id of the reader's key. */
export function KeyList({ keys, own }: { keys: KnownPoll['view']['keys']; own?: string }): VNode {
  return (
    <div class="tight">
      <strong>The trustees, and the numbers of their keys</strong>
      <ul class="rows">
        {keys.map(({ name, keyId }) => (
          <li key={keyId}>
            <span>
              <bdi>{name}</bdi>
              {keyId === own && <strong> (your key)</strong>}
            </span>
            <code translate={false}>{inGroups(keyId)}</code>
          </li>
        ))}
      </ul>
    </div>
  )
}

interface TurnoutProps {
  counted: number
  invited: number
  groups: { name: string; counted: number; invited: number }[]
}

export function Turnout({ groups, ...all }: TurnoutProps): VNode {
  const bars = [{ name: 'Everyone', ...all }, ...groups].map(({ name, counted, invited }) => ({
    label: name,
    share: counted / invited,
    figure: `${formatNumber(counted)} of ${formatNumber(invited)}`,
  }))
  return <BarChart caption="Invitations that have been used" bars={bars} />
}
