// The two checks that a visitor can run: of their own receipt, and of the whole result.
import type { VNode } from 'preact'
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { Result } from '../../protocol.js'
import { useCommonTexts } from '../common/language.js'
import { Card, Digest, inGroups, Live, Notice } from '../common/parts.js'
import type { LoadedPoll } from '../common/public-page.js'
import { CountProgress } from '../common/record.js'
import { call, ServerError } from '../common/server.js'
import { audit, type Fault, type Findings, recount, type Watcher } from './audit.js'
import type { Texts } from './charts.js'

interface Props {
  loaded: LoadedPoll
  texts: Texts
}

interface Check {
  /** Its progress, and then its verdict. */
  report: VNode
  /** Stops any run before it, so that a verdict is always about what is on the screen. */
  start(run: (watcher: Watcher) => Promise<VNode>): void
  clear(): void
}

function useCheck({ loaded, texts }: Props): Check {
  const { checking } = useCommonTexts()
  const latest = useRef(new AbortController())
  const [{ done, verdict }, setState] = useState<{ done?: number; verdict?: VNode }>({})

  function clear(): void {
    latest.current.abort()
    latest.current = new AbortController()
    setState({})
  }

  async function start(run: (watcher: Watcher) => Promise<VNode>): Promise<void> {
    clear()
    const { signal } = latest.current
    setState({ done: 0 })
    const verdict = await run({ signal, onProgress: (done) => setState({ done }) }).catch((error) =>
      error instanceof ServerError && error.code !== 'RECORD_CHANGED' ? (
        <Notice tone="warning">{texts.interrupted}</Notice>
      ) : (
        <Notice tone="bad">{texts.failed}</Notice>
      ),
    )
    if (!signal.aborted) setState({ verdict })
  }

  const report = (
    <>
      {done !== undefined && (
        <>
          <CountProgress done={done} total={loaded.status.counted} />
          <div class="actions">
            <button type="button" class="plain small" onClick={clear}>
              {texts.stop}
            </button>
          </div>
        </>
      )}
      <Live>{done === undefined ? verdict : <span class="unseen">{checking}</span>}</Live>
    </>
  )
  return { report, start, clear }
}

function Failure({ faults, texts, more }: { faults: Fault[]; texts: Texts; more?: string | false }): VNode {
  return (
    <Notice tone="bad">
      <strong>{texts.failed}</strong>
      {faults.map((fault) => (
        <p key={fault.code}>{'trustees' in fault ? texts[fault.code](fault.trustees) : texts[fault.code]}</p>
      ))}
      {more && <p>{more}</p>}
    </Notice>
  )
}

function Success({
  says,
  findings: { count, approvedBy },
  texts,
  more,
}: {
  says: string
  more?: string
  findings: Findings
  texts: Texts
}): VNode {
  return (
    <>
      <Notice tone="good">
        <strong>{says}</strong>
        {approvedBy.length > 0 && <p>{texts.approvedBy(approvedBy)}</p>}
        {more && <p>{more}</p>}
      </Notice>
      <Digest label={texts.countNumber} value={count.fingerprint}>
        {texts.countNumberWhy}
      </Digest>
    </>
  )
}

/** With any spaces, and also within the link or the whole text of a saved receipt. */
export function receiptIn(text: string): string | undefined {
  const [, ...fragments] = text.split('#')
  const receipt = (fragments.at(-1) ?? text).replace(/\s/g, '').toLowerCase()
  return /^[0-9a-f]{64}$/.test(receipt) ? receipt : undefined
}

/** `linked` is a receipt from the page's address, which is looked for at once. */
export function FindReceipt({ loaded, texts, linked }: Props & { linked?: string }): VNode {
  const id = useId()
  const [typed, setTyped] = useState(inGroups(linked ?? ''))
  const { report, start, clear } = useCheck({ loaded, texts })
  const isOpen = loaded.status.stage === 'open'

  async function find(watcher: Watcher): Promise<VNode> {
    const receipt = receiptIn(typed)
    if (!receipt) return <Notice tone="warning">{texts.notAReceipt}</Notice>
    // The record is not served while the poll is open.
    if (isOpen) {
      const { stored } = await call('receipt', { poll: loaded.id, signal: watcher.signal }, { receipt })
      return stored ? (
        <Notice tone="good">{texts.stored}</Notice>
      ) : (
        <Notice tone="bad">{texts.notStored}</Notice>
      )
    }
    const findings = await recount(loaded, watcher)
    const { count, faults } = findings
    const isCounted = count.receipts.includes(receipt)
    if (faults.length > 0)
      return <Failure faults={faults} texts={texts} more={!isCounted && texts.notCounted} />
    if (!isCounted) return <Notice tone="bad">{texts.notCounted}</Notice>
    return <Success says={texts.counted(count.counted)} findings={findings} texts={texts} />
  }

  // What was said while the poll was open no longer holds once it has closed.
  useLayoutEffect(() => {
    if (linked) start(find)
    else clear()
  }, [isOpen])

  return (
    <Card title={texts.findTitle}>
      <div class="field">
        <label for={id}>{texts.findLabel}</label>
        <textarea
          id={id}
          class="typed"
          rows={3}
          spellcheck={false}
          autocapitalize="off"
          autocomplete="off"
          value={typed}
          onInput={({ currentTarget }) => {
            setTyped(currentTarget.value)
            clear()
          }}
        />
      </div>
      <div class="actions">
        <button type="button" onClick={() => start(find)}>
          {texts.find}
        </button>
      </div>
      {report}
    </Card>
  )
}

export function Audit({
  loaded,
  texts,
  published,
  onFindings,
}: Props & { published: Result; onFindings: (findings: Findings) => void }): VNode {
  const { report, start } = useCheck({ loaded, texts })

  async function check(watcher: Watcher): Promise<VNode> {
    const findings = await audit(loaded, published, watcher)
    const { count, faults, result } = findings
    onFindings(findings)
    if (faults.length === 0)
      return (
        <Success
          says={texts.passed(count.counted)}
          findings={findings}
          texts={texts}
          more={texts.comparePoll}
        />
      )
    return (
      <Failure
        faults={faults}
        texts={texts}
        more={result && faults[0].code === 'falseParts' && texts.othersSuffice}
      />
    )
  }

  return (
    <Card title={texts.auditTitle}>
      <p>{texts.auditWhy}</p>
      <div class="actions">
        <button type="button" onClick={() => start(check)}>
          {texts.audit}
        </button>
      </div>
      {report}
    </Card>
  )
}
