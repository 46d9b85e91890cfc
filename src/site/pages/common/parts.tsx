// What every page is made of. Text from a poll or a server goes in as children, and so never becomes markup.
import { type ComponentChildren, render, type VNode } from 'preact'
import { useContext, useId, useLayoutEffect, useRef } from 'preact/hooks'
import type { Site } from '../../protocol.js'
import { LanguageContext } from './language.js'

interface Parent {
  children?: ComponentChildren
}

export function mount(page: VNode): void {
  render(page, document.getElementById('page') as HTMLElement)
}

interface PageProps extends Parent {
  title: string
  /** Beside the site's name, such as "Trustee". */
  label?: string
  /** Links for the top of the page. */
  nav?: ComponentChildren
  wide?: boolean
  /** Once the server has said it. */
  site?: Site
}

/** The frame. It sets the document's title and language, and warns on plain http and in a rehearsal. */
export function Page({ title, label, nav, wide, site, children }: PageProps): VNode {
  const { tag, common } = useContext(LanguageContext)
  useLayoutEffect(() => {
    document.title = `${title} · ${label ?? common.brand}`
    document.documentElement.lang = tag
  })
  return (
    <div class={wide ? 'frame wide' : 'frame'}>
      <header class="masthead">
        <span class="brand">
          <svg width="24" height="24" viewBox="0 0 32 32" aria-hidden="true">
            <rect width="32" height="32" rx="8" fill="#0f6b62" />
            <path d="M9 23v-6m7 6V9m7 14V13" stroke="#fff" stroke-width="4" stroke-linecap="round" />
          </svg>
          {label ? `${common.brand} · ${label}` : common.brand}
        </span>
        {nav && <nav>{nav}</nav>}
      </header>
      <main class="stack">
        <h1 dir="auto">{title}</h1>
        {(site?.plainHttp || !isSecureContext) && <Notice tone="warning">{common.plainHttp}</Notice>}
        {site?.demo && <Notice tone="warning">{common.demo}</Notice>}
        {children}
      </main>
    </div>
  )
}

/** With `focus`, the keyboard and a screen reader go to the title whenever it appears or changes. */
export function Card({ title, focus, children }: Parent & { title: string; focus?: boolean }): VNode {
  const heading = useRef<HTMLHeadingElement>(null)
  useLayoutEffect(() => {
    if (focus) heading.current?.focus()
  }, [title, focus])
  return (
    <section class="card">
      <h2 ref={heading} tabIndex={-1} dir="auto">
        {title}
      </h2>
      {children}
    </section>
  )
}

export type Tone = 'info' | 'good' | 'warning' | 'bad'

/** It holds one text, or several paragraphs. */
export function Notice({ tone = 'info', children }: Parent & { tone?: Tone }): VNode {
  return <div class={`notice ${tone}`}>{children}</div>
}

/** A screen reader announces what appears in it. So render it always, and change only its children. */
export function Live({ children }: Parent): VNode {
  return (
    <div class="live stack" role="status">
      {children}
    </div>
  )
}

/** Without `total`, the bar only shows that work goes on. */
export function Progress({ label, done, total }: { label: string; done?: number; total?: number }): VNode {
  const id = useId()
  return (
    <div class="tight">
      <span id={id}>{label}</span>
      {total ? (
        <progress aria-labelledby={id} value={done ?? 0} max={total} />
      ) : (
        <progress aria-labelledby={id} />
      )}
    </div>
  )
}

export const inGroups = (digest: string): string => digest.replace(/.{4}(?!$)/g, '$& ')

/** What two people compare. The children say with whom, and why. */
export function Digest({ label, value, children }: Parent & { label: string; value: string }): VNode {
  return (
    <div class="tight">
      <strong>{label}</strong>
      <code class="block digest" translate={false}>
        {inGroups(value)}
      </code>
      {children && <p class="note">{children}</p>}
    </div>
  )
}

export interface Bar {
  label: string
  /** In small print, under the label. */
  note?: string
  /** From 0 to 1. */
  share: number
  figure: string
}

/** A table with bars, so that a screen reader gets the same figures. */
export function BarChart({ caption, bars }: { caption?: string; bars: Bar[] }): VNode {
  return (
    <table class="chart">
      {caption && <caption>{caption}</caption>}
      <tbody>
        {bars.map(({ label, note, share, figure }, i) => (
          <tr key={i}>
            <th scope="row">
              <bdi>{label}</bdi>
              {note && <span class="note">{note}</span>}
            </th>
            <td class="track">
              <svg class="bar" aria-hidden="true">
                <rect width={`${100 * (share || 0)}%`} height="100%" rx="5" />
              </svg>
            </td>
            <td>{figure}</td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

export function saveFile(name: string, content: BlobPart, type = 'application/octet-stream'): void {
  const href = URL.createObjectURL(new Blob([content], { type }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  // A browser may ask where to save before it reads.
  setTimeout(() => URL.revokeObjectURL(href), 600_000)
}
