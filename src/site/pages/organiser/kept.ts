// What outlives a reload: the draft, on the server, and a few notes in the browser. Never an invitation.
import { useEffect, useRef, useState } from 'preact/hooks'
import { type Address, call } from '../common/server.js'
import { useLoaded } from '../common/task.js'
import { type PollDraft, readDraft } from './draft.js'

const TYPING_MS = 500

/** State with a copy in the browser's storage. Where that fails, it lasts as long as the page. */
export function useKept<Value>(
  storage: 'localStorage' | 'sessionStorage',
  name: string,
): [Value | undefined, (value?: Value) => void] {
  const [value, setValue] = useState<Value | undefined>(() => {
    try {
      return JSON.parse(window[storage].getItem(name) ?? 'null') ?? undefined
    } catch {
      return undefined
    }
  })
  function keep(next?: Value): void {
    setValue(next)
    try {
      if (next === undefined) window[storage].removeItem(name)
      else window[storage].setItem(name, JSON.stringify(next))
    } catch {}
  }
  return [value, keep]
}

/** While `isNeeded`, the browser asks before the page is left. */
export function useWarningOnLeaving(isNeeded: boolean): void {
  useEffect(() => {
    const warn = (event: Event) => event.preventDefault()
    if (isNeeded) addEventListener('beforeunload', warn)
    return () => removeEventListener('beforeunload', warn)
  }, [isNeeded])
}

/** The draft, which is saved as it changes. This tab holds what the server does not have yet. */
export function useDraft(address: Address) {
  const [unsaved, setUnsaved] = useKept<PollDraft>('sessionStorage', `draft:${address.poll}`)
  const stored = useLoaded(async (signal) => {
    const { content, title } = await call('draft', { ...address, signal })
    return readDraft(content, title)
  }, [])
  const draft = unsaved ?? stored.value
  const latest = useRef(draft)
  latest.current = draft
  // One save at a time, or an older one could arrive last.
  const lastSave = useRef<Promise<unknown>>(Promise.resolve())

  function save(): Promise<void> {
    const turn = lastSave.current.then(async () => {
      const content = latest.current as PollDraft
      await call('saveDraft', address, { title: content.title, content })
      stored.set(content)
      if (latest.current === content) setUnsaved(undefined)
    })
    lastSave.current = turn.catch(() => {})
    return turn
  }
  const saving = useLoaded(
    async (signal) => {
      if (!unsaved) return
      await new Promise((resolve) => setTimeout(resolve, TYPING_MS))
      if (!signal.aborted) await save()
    },
    [unsaved],
  )
  useWarningOnLeaving(Boolean(saving.error))

  function edit(changes: Partial<PollDraft>): void {
    latest.current = { ...(latest.current as PollDraft), ...changes }
    setUnsaved(latest.current)
  }
  return { draft, stored, edit, save, isSaved: !unsaved, failure: saving.error }
}
