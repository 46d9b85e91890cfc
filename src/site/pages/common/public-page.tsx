// What the form and the results share: loading the poll at their address, its language, and why it cannot be shown.
import type { ComponentChildren, VNode } from 'preact'
import { useContext } from 'preact/hooks'
import { type PollView, readPoll } from '../../../poll/document.js'
import { type PollStatus, readLink } from '../../protocol.js'
import { chooseLanguage, type Language, LanguageContext, type Tag, useCommonTexts } from './language.js'
import { Card, Digest, mount, Page, Progress } from './parts.js'
import { call, fileText, ServerError } from './server.js'

export interface LoadedPoll {
  id: string
  /** The poll's document, as text. */
  poll: string
  /** Worked out here, unlike `status`. */
  view: PollView
  status: PollStatus
}

export type Obstacle = keyof Language['common']['unavailable']

function obstacleOf(error: unknown): Obstacle {
  if (!(error instanceof ServerError) || error.code === 'RECORD_CHANGED') return 'damaged'
  return error.code === 'NOT_FOUND' ? 'notFound' : 'offline'
}

async function load(): Promise<LoadedPoll | Obstacle> {
  const id = readLink(location.href)?.poll
  if (!id) return 'notFound'
  const status = await call('status', { poll: id })
  if (status.damaged) return 'damaged'
  if (status.stage === 'draft') return 'notOpen'
  const poll = await fileText({ poll: id }, 'poll.json')
  return { id, poll, view: readPoll(poll), status }
}

/** Loads the poll, and shows what `open` makes of it. */
export async function startPage<Texts extends { common: Language['common'] }>(
  languages: Record<Tag, Texts>,
  open: (loaded: LoadedPoll, texts: Texts) => Promise<VNode>,
): Promise<void> {
  let tag = chooseLanguage()
  function show(page: VNode): void {
    mount(
      <LanguageContext.Provider value={{ tag, common: languages[tag].common }}>
        {page}
      </LanguageContext.Provider>,
    )
  }
  function showAlone(content: VNode): void {
    show(<Page title={languages[tag].common.brand}>{content}</Page>)
  }
  // Another link to the same poll changes only what follows the #, which loads nothing by itself.
  addEventListener('hashchange', () => location.reload())
  showAlone(<Progress label={languages[tag].common.loading} />)
  try {
    const loaded = await load()
    if (typeof loaded === 'string') return showAlone(<Unavailable why={loaded} />)
    tag = chooseLanguage(loaded.view.language)
    show(await open(loaded, languages[tag]))
  } catch (error) {
    showAlone(<Unavailable why={obstacleOf(error)} />)
  }
}

/** Why one cannot go on, and what to do. */
export function Stop({
  says: [title, advice],
  children,
}: {
  says: [string, string]
  children?: ComponentChildren
}): VNode {
  return (
    <Card title={title} focus>
      <p>{advice}</p>
      {children}
    </Card>
  )
}

export function TryAgain(): VNode {
  return (
    <div class="actions">
      <button type="button" onClick={() => location.reload()}>
        {useCommonTexts().tryAgain}
      </button>
    </div>
  )
}

export function Unavailable({ why }: { why: Obstacle }): VNode {
  return (
    <Stop says={useCommonTexts().unavailable[why]}>
      {(why === 'offline' || why === 'notOpen') && <TryAgain />}
    </Stop>
  )
}

export function ClosingDate({ day }: { day: string | null }): VNode | null {
  const { tag, common } = useContext(LanguageContext)
  if (!day) return null
  // The reader's own variety of the page's language, so that Americans and Britons each get their order.
  const locale = navigator.language.startsWith(`${tag}-`) ? undefined : tag
  const written = new Date(day).toLocaleDateString(locale, { dateStyle: 'full', timeZone: 'UTC' })
  return <strong>{common.closes(written)}</strong>
}

export const trusteesOf = ({ keys = [] }: PollView): string[] => keys.map(({ name }) => name)

export function PollNumber({ view }: { view: PollView }): VNode {
  const { pollNumber, pollNumberWhy } = useCommonTexts()
  return (
    <Digest label={pollNumber} value={view.digest}>
      {pollNumberWhy}
    </Digest>
  )
}
