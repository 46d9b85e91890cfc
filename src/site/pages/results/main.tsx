// The page for anyone with the poll's address: the turnout, a receipt's fate and, in the end, the result and its audit.
import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useErrorBoundary, useState } from 'preact/hooks'
import { type PollStatus, pathOf, type Result } from '../../protocol.js'
import { formatNumber, useCommonTexts } from '../common/language.js'
import { BarChart, Card, Notice, Page } from '../common/parts.js'
import {
  ClosingDate,
  type LoadedPoll,
  PollNumber,
  startPage,
  trusteesOf,
  Unavailable,
} from '../common/public-page.js'
import { call } from '../common/server.js'
import * as de from '../languages/de.js'
import * as en from '../languages/en.js'
import * as fr from '../languages/fr.js'
import { type Findings, filesOf } from './audit.js'
import { Charts, type Texts } from './charts.js'
import { Audit, FindReceipt, receiptIn } from './checks.js'
import './results.css'

const REFRESH_MS = 5000

/** What the server says now. */
interface News {
  status: PollStatus
  published?: Result
}

async function withResult(poll: string, status: PollStatus): Promise<News> {
  return { status, published: status.stage === 'done' ? await call('result', { poll }) : undefined }
}

/** Follows the poll until its result is out. */
function useNews({ id: poll, view }: LoadedPoll, first: News): News {
  const [news, setNews] = useState(first)
  const isOver = news.status.stage === 'done'
  useEffect(() => {
    if (isOver) return undefined
    async function refresh(): Promise<void> {
      const status = await call('status', { poll })
      // Until it opens, a poll can be discarded and made again.
      if (status.terms && status.terms.digest !== view.digest) location.reload()
      else setNews(await withResult(poll, status))
    }
    const timer = setInterval(() => document.hidden || refresh().catch(() => {}), REFRESH_MS)
    return () => clearInterval(timer)
  }, [isOver])
  return news
}

function Results({ first, texts, news }: { first: LoadedPoll; texts: Texts; news: News }): VNode {
  const common = useCommonTexts()
  const { status, published } = useNews(first, news)
  const [findings, setFindings] = useState<Findings>()
  const loaded = { ...first, status }
  const { view } = loaded
  const { stage } = status
  const frame = { title: view.title, label: texts.label, site: status.site }
  if (status.damaged || stage === 'draft' || stage === 'confirming') {
    return (
      <Page {...frame}>
        <Unavailable why={status.damaged ? 'damaged' : 'notOpen'} />
      </Page>
    )
  }

  const linked = receiptIn(location.hash)
  const finder = (
    <div class="screen-only">
      <FindReceipt loaded={loaded} texts={texts} linked={linked} />
    </div>
  )
  const result = findings?.result ?? published
  const { counted, groups } = findings?.result ? findings.count : status
  const invited = view.invited ?? 0
  const turnout = [{ name: texts.everyone, counted, invited }, ...groups].map(
    ({ name, counted, invited }) => ({
      label: name,
      share: counted / invited,
      figure: texts.outOf(formatNumber(counted), formatNumber(invited)),
    }),
  )
  return (
    <Page {...frame}>
      <p class="lead" role="status">
        {stage === 'done' ? texts.done(counted, invited) : texts[stage]}{' '}
        {stage === 'open' && <ClosingDate day={status.closingDate} />}
      </p>
      {linked && finder}
      {findings && findings.faults.length > 0 && <Notice tone="bad">{texts.failed}</Notice>}
      {result && (
        <Guarded key={result === published} instead={texts.unreadable}>
          <Charts view={view} result={result} texts={texts} />
        </Guarded>
      )}
      <Card title={texts.turnout}>
        <BarChart bars={turnout} />
      </Card>
      {!linked && finder}
      {stage === 'done' && (
        <Audit loaded={loaded} texts={texts} published={published as Result} onFindings={setFindings} />
      )}
      <Card title={texts.aboutTitle}>
        {view.text && (
          <p class="lead" dir="auto">
            {view.text}
          </p>
        )}
        <p>{common.trustees(trusteesOf(view))}</p>
        <PollNumber view={view} />
        {stage !== 'open' && <RecordFiles loaded={loaded} texts={texts} />}
      </Card>
    </Page>
  )
}

/** A result that does not fit the poll must not take the audit down with it. */
function Guarded({ instead, children }: { instead: string; children: ComponentChildren }): ComponentChildren {
  const [error] = useErrorBoundary()
  return error ? <Notice tone="bad">{instead}</Notice> : children
}

function RecordFiles({ loaded: { id, status }, texts }: { loaded: LoadedPoll; texts: Texts }): VNode {
  const isDone = status.stage === 'done'
  const needed = ['poll.json', 'responses.jsonl', ...(isDone ? filesOf(status, 'part') : [])]
  return (
    <details class="screen-only">
      <summary>{texts.record}</summary>
      <div class="stack">
        <p>{texts.recordWhy}</p>
        <code class="block">{`zerok-wasm poll ${isDone ? 'open' : 'count'} ${needed.join(' ')}`}</code>
        <div class="actions">
          {[...needed, ...filesOf(status, 'approval')].map((file) => (
            <a
              key={file}
              class="button plain small"
              href={pathOf('file', { poll: id, file })}
              download={file}
            >
              {file}
            </a>
          ))}
        </div>
      </div>
    </details>
  )
}

startPage({ en, de, fr }, async (loaded, { results }) => (
  <Results first={loaded} texts={results} news={await withResult(loaded.id, loaded.status)} />
))
