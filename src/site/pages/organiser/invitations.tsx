// What the organiser hands out: the invitations, as slips or as a table, and the notice.
import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useMemo, useState } from 'preact/hooks'
import { encode } from 'uqr'
import type { Codes } from '../../../poll/create.js'
import { codesCsv } from '../../../poll/csv.js'
import { links, type PollStatus } from '../../protocol.js'
import { chooseLanguage, formatNumber } from '../common/language.js'
import { Card, Digest, inGroups, Progress, saveFile } from '../common/parts.js'
import { DIGEST_LABEL, dayOf, KeyList, type KnownPoll, plural } from '../common/roles.js'
import * as de from '../languages/de.js'
import * as en from '../languages/en.js'
import * as fr from '../languages/fr.js'

/** They exist only in this page's memory, and wherever the organiser saves them. */
export interface Invitations {
  digest: string
  codes: Codes
}

interface SheetProps {
  status: PollStatus
  view: KnownPoll['view']
}

/** More would make a browser's print preview crawl. */
const SLIPS_IN_A_BATCH = 200
const SLIPS_IN_A_STEP = 8

const SLIP_TEXTS = {
  en: { ...en.slip, closes: en.common.closes },
  de: { ...de.slip, closes: de.common.closes },
  fr: { ...fr.slip, closes: fr.common.closes },
}

const formOf = ({ site, id }: PollStatus): string => links.form(site.origin, id)

export function saveCodes(codes: Codes, status: PollStatus): void {
  saveFile('codes.csv', codesCsv(codes, formOf(status)), 'text/csv')
}

function qrCodeOf(text: string): VNode {
  const { size, data } = encode(text, { ecc: 'M', border: 4 })
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')))
  return (
    <svg
      class="qr"
      viewBox={`0 0 ${size} ${size}`}
      role="img"
      aria-label="QR code"
      shape-rendering="crispEdges"
    >
      <rect width={size} height={size} fill="#fff" />
      <path d={squares.join('')} fill="#000" />
    </svg>
  )
}

/** It is in the form's language. */
function Slip({ status, view, group, code }: SheetProps & { group: string; code: string }): VNode {
  const language = chooseLanguage(view.language)
  const texts = SLIP_TEXTS[language]
  return (
    <li class="slip" lang={language}>
      {useMemo(() => qrCodeOf(`${formOf(status)}#${code}`), [code])}
      <div class="tight">
        <strong dir="auto">{group ? `${view.title} · ${group}` : view.title}</strong>
        <p>
          {texts.scan} <code>{formOf(status)}</code> {texts.type}
        </p>
        <code class="invitation" translate={false}>
          {inGroups(code)}
        </code>
        <p>
          {texts.once} {status.closingDate && texts.closes(dayOf(status.closingDate, language))}
        </p>
      </div>
    </li>
  )
}

/** Takes the whole page, so that nothing else is printed. */
function Sheet(props: { title: string; onBack(): void; tools: ComponentChildren; children: VNode }): VNode {
  return (
    <>
      <div class="screen-only">
        <Card title={props.title} focus>
          {props.tools}
          <div>
            <button type="button" class="plain" onClick={props.onBack}>
              Back to the poll
            </button>
          </div>
        </Card>
      </div>
      {props.children}
    </>
  )
}

export function Slips({ codes, onBack, ...poll }: SheetProps & { codes: Codes; onBack(): void }): VNode {
  const [all] = useState(() =>
    Object.entries(Array.isArray(codes) ? { '': codes } : codes).flatMap(([group, list]) =>
      list.map((code) => ({ group, code })),
    ),
  )
  const [{ start, drawn }, setPlace] = useState({ start: 0, drawn: 0 })
  const batch = all.slice(start, start + SLIPS_IN_A_BATCH)
  const end = start + batch.length
  // A few at a time, since each QR code takes some milliseconds.
  useEffect(() => {
    if (drawn >= batch.length) return undefined
    const timer = setTimeout(() => setPlace({ start, drawn: drawn + SLIPS_IN_A_STEP }))
    return () => clearTimeout(timer)
  }, [start, drawn])

  const isWhole = batch.length === all.length
  const tools = (
    <>
      <p>
        Cut them apart, fold them and shuffle them{Array.isArray(codes) ? '' : ', group by group'}. Let each
        person draw one. Use a printer that keeps no copies, and hand them out only once the poll is open.
      </p>
      {drawn < batch.length ? (
        <Progress label="Drawing the slips…" done={drawn} total={batch.length} />
      ) : (
        <div class="actions">
          <button type="button" onClick={() => print()}>
            {isWhole
              ? `Print ${plural(all.length, 'slip')}`
              : `Print slips ${formatNumber(start + 1)} to ${formatNumber(end)} of ${formatNumber(all.length)}`}
          </button>
          {!isWhole && (
            <button
              type="button"
              class="plain"
              onClick={() => setPlace({ start: end % all.length, drawn: 0 })}
            >
              {end < all.length ? 'Show the next slips' : 'Show the first slips again'}
            </button>
          )}
        </div>
      )}
    </>
  )
  return (
    <Sheet title="Next: print the slips" tools={tools} onBack={onBack}>
      <ul class="slips">
        {batch.slice(0, drawn).map((slip) => (
          <Slip key={slip.code} {...poll} {...slip} />
        ))}
      </ul>
    </Sheet>
  )
}

export function PollNotice({ status, view }: SheetProps): VNode {
  return (
    <Card title="Notice: how to recognise this poll">
      <p>
        “<bdi>{view.title}</bdi>” has {plural(view.invited ?? 0, 'invitation')}.
        {status.closingDate && ` It closes on ${dayOf(status.closingDate)}.`}
      </p>
      <Digest label={DIGEST_LABEL} value={view.digest}>
        Everyone: the form must show this same number. If it does not, it is not our poll, so do not answer.
      </Digest>
      <KeyList keys={view.keys} />
      <p class="note">
        Trustees: your page must show the same check number, and the same number for your key. If it does not,
        someone may have swapped the keys, so do not confirm.
      </p>
      <p>
        When you answer, you get a receipt. After the poll closes, look for it in the count, and read the
        result, at <code>{links.results(status.site.origin, status.id)}</code>
      </p>
    </Card>
  )
}

export function NoticeSheet({ onBack, ...poll }: SheetProps & { onBack(): void }): VNode {
  const tools = (
    <>
      <p>Post it where everyone sees the same copy, such as a notice board. It has nothing secret.</p>
      <div>
        <button type="button" onClick={() => print()}>
          Print the notice
        </button>
      </div>
    </>
  )
  return (
    <Sheet title="Next: print the notice" tools={tools} onBack={onBack}>
      <PollNotice {...poll} />
    </Sheet>
  )
}
