// A poll before it is made: its questions, its people and its trustees. This browser then makes it.
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { createPoll } from '../../../poll/create.js'
import { readPoll } from '../../../poll/document.js'
import { createCommittee } from '../../../poll/own-keys/committee.js'
import type { TrusteePublicKey } from '../../../poll/own-keys/keys.js'
import { approvalsFor } from '../../../poll/quorum.js'
import { Card, Live, Notice } from '../common/parts.js'
import { withPool } from '../common/record.js'
import { Ask, listOf, Steps, TextField } from '../common/roles.js'
import { call } from '../common/server.js'
import { Loading, sentenceOf, useLoaded, useTask } from '../common/task.js'
import { isGrouped, NEW_GROUP, problemsOfPeople, problemsOfQuestions, settingsOf } from './draft.js'
import type { Invitations } from './invitations.js'
import { useDraft } from './kept.js'
import { PROPOSED_TRUSTEES, Protection, riskOf, termsOf } from './protection.js'
import { type EditorProps, Questions, Select } from './questions.js'
import { type PollProps, Trustees } from './trustees.js'

export const STEPS = ['Questions', 'People', 'Trustees', 'Invitations', 'Answers', 'Result']

/** Each page but the last: what must hold before the next, and the button that leads there. */
const PAGES = [
  { problemsOf: problemsOfQuestions, onward: 'Continue: who is invited' },
  { problemsOf: problemsOfPeople, onward: 'Continue: the trustees' },
]

type MakeProps = PollProps & { onMade(invitations: Invitations): void }

export function Editor(props: MakeProps): VNode {
  const { draft, stored, edit, save, isSaved, failure } = useDraft(props.address)
  const [hasTried, setTried] = useState(false)
  if (!draft) return <Loading of={stored} label="Loading your draft…" />
  const { page } = draft
  const problems = PAGES[page]?.problemsOf(draft) ?? []
  const protection = <Protection draft={draft} named={props.status.trustees.length} />
  function turnTo(page: number): void {
    setTried(false)
    edit({ page })
  }
  return (
    <>
      <Steps names={STEPS} at={page} />
      {page === 0 ? (
        <>
          <Questions draft={draft} edit={edit} />
          {protection}
        </>
      ) : (
        <div class="beside">
          {page === 1 ? (
            <People {...props} draft={draft} edit={edit} />
          ) : (
            <Committee {...props} draft={draft} edit={edit} save={save} />
          )}
          {protection}
        </div>
      )}
      <div class="stack">
        <Live>
          {hasTried && problems.length > 0 && (
            <Notice tone="bad">
              {problems.map((problem) => (
                <p key={problem}>{problem}</p>
              ))}
            </Notice>
          )}
          {Boolean(failure) && <Notice tone="bad">Your draft is not saved yet. {sentenceOf(failure)}</Notice>}
        </Live>
        <div class="actions">
          {page > 0 && (
            <button type="button" class="plain" onClick={() => turnTo(page - 1)}>
              Back
            </button>
          )}
          {PAGES[page] && (
            <button type="button" onClick={() => (problems.length > 0 ? setTried(true) : turnTo(page + 1))}>
              {PAGES[page].onward}
            </button>
          )}
          <span class="note">{isSaved ? 'Draft saved' : 'Saving…'}</span>
        </div>
      </div>
    </>
  )
}

export function ClosingDate({ address, status, onStatus }: PollProps): VNode {
  const [day, setDay] = useState(status.closingDate ?? '')
  const saved = useLoaded(async () => {
    // While a year is typed, it passes through 0002 and 0020.
    if (day === (status.closingDate ?? '') || !/^(2\d{3}-|$)/.test(day)) return
    onStatus(await call('setClosingDate', address, { closingDate: day || null }))
  }, [day])
  return (
    <>
      <TextField
        label="Closing date"
        note="People see it on their invitation and on the form. The poll does not close by itself: you close it."
        type="date"
        value={day}
        onText={setDay}
      />
      <Live>{Boolean(saved.error) && <Notice tone="bad">{sentenceOf(saved.error)}</Notice>}</Live>
    </>
  )
}

function People(props: PollProps & EditorProps): VNode {
  const { draft, edit } = props
  const { groups } = draft
  const change = (i: number, changes: object) =>
    edit({ groups: groups.map((group, k) => (k === i ? { ...group, ...changes } : group)) })
  function remove(i: number): void {
    const rest = groups.filter((_, k) => k !== i)
    edit({ groups: rest.length > 1 ? rest : [{ name: '', size: (rest[0] ?? groups[0]).size }] })
  }
  const headcount = (label: string, i: number) => (
    <TextField label={label} type="number" value={groups[i].size} onText={(size) => change(i, { size })} />
  )
  const small = groups.filter(({ size }) => Number(size) > 0 && Number(size) < 2 * Number(draft.minimum))
  return (
    <Card title="Next: say who is invited" focus>
      <p>
        Each person gets one <strong>invitation</strong>, which works once. None can be added later, so count
        a spare or two, and tell the trustees. With groups, such as departments, you also get each group’s
        totals.
      </p>
      {isGrouped(draft)
        ? groups.map(({ name }, i) => (
            <div class="joined" key={i}>
              <TextField
                label={`Name of group ${i + 1}`}
                value={name}
                onText={(name) => change(i, { name })}
              />
              {headcount(`People in group ${i + 1}`, i)}
              <button
                type="button"
                class="plain"
                aria-label={`Remove group ${i + 1}`}
                onClick={() => remove(i)}
              >
                ✕
              </button>
            </div>
          ))
        : headcount('Number of people', 0)}
      <div>
        <button type="button" class="plain small" onClick={() => edit({ groups: [...groups, NEW_GROUP] })}>
          {isGrouped(draft) ? 'Add a group' : 'Split into groups'}
        </button>
      </div>
      {small.length > 0 && (
        <Notice tone="warning">
          Among as few people as{' '}
          {isGrouped(draft) ? `in ${listOf(small.map(({ name }) => `“${name}”`))}` : 'these'}, totals can
          still give answers away: if all say the same, or if the others compare what they said.
        </Notice>
      )}
      <TextField
        label="Fewest people in any total"
        note="No total is shown for fewer. Choose more than the number of people who might gang up on a colleague."
        type="number"
        value={draft.minimum}
        onText={(minimum) => edit({ minimum })}
      />
      <ClosingDate {...props} />
    </Card>
  )
}

function Committee(props: MakeProps & EditorProps & { save(): Promise<void> }): VNode {
  const { address, status, draft, edit, save, onMade, onStatus } = props
  const { run, report } = useTask()
  const named = status.trustees.length
  const terms = termsOf(draft, named)
  const { threshold, approvals, trustees } = terms
  const { least, recommended } = approvalsFor(terms)
  const missing = status.trustees.filter(({ keyId }) => !keyId).map(({ name }) => name)
  const isReady = named >= 2 && missing.length === 0
  const risk = riskOf(terms)
  const waiting = named < PROPOSED_TRUSTEES ? 'name the trustees' : `ask ${listOf(missing)} to make a key`
  const next = isReady ? 'make the poll' : waiting
  // A key may arrive while a name is being typed, and must not take the focus away.
  const [first] = useState(next)

  const make = () =>
    run('Checking the keys, and making the invitations…', async (onProgress) => {
      const [problem] = PAGES.flatMap(({ problemsOf }) => problemsOf(draft))
      if (problem) throw new Error(problem)
      await save()
      const keys = (await call('keys', address)).keys as TrusteePublicKey[]
      const { poll, codes } = await withPool(async (pool) => {
        const committee = await createCommittee({ threshold, trustees: keys, pool })
        return createPoll({ ...settingsOf(draft), committee, approvals, pool, onProgress })
      })
      const view = readPoll(poll)
      const namesIn = (list: { name: string }[] = []) => JSON.stringify(list.map(({ name }) => name))
      if (namesIn(view.keys) !== namesIn(status.trustees)) {
        throw new Error('The server sent keys of other trustees than are listed here, so no poll was made.')
      }
      // First, in case the poll arrives and the answer is lost.
      onMade({ digest: view.digest, codes })
      onStatus(await call('upload', address, poll))
    })

  const counts = (from: number, best: number) =>
    Array.from({ length: trustees - from + 1 }, (_, i): [number, string] => [
      from + i,
      `${from + i} of ${trustees}${from + i === best ? ' (recommended)' : ''}`,
    ])

  return (
    <Card title={`Next: ${next}`} focus={next === first}>
      <p>
        We propose <strong>four trustees</strong>, of whom any two can decrypt the totals. Each keeps a key,
        and is needed for a few minutes before and after the poll. Choose people whom everyone trusts, and who
        would not plot together. You can be one of them.
      </p>
      {missing.length > 0 && (
        <p>
          Send each one their own link, in private. It shows them how to make their key. Copy the links now:
          once this tab is closed, you can only make new ones.
        </p>
      )}
      <Trustees {...props} />
      {named >= 2 && (
        <details>
          <summary>Change how many trustees are needed</summary>
          <div class="columns">
            <Select
              label="To decrypt the totals"
              value={threshold}
              options={counts(2, 2)}
              onPick={(count) => edit({ threshold: Number(count), approvals: 0 })}
            />
            <Select
              label="To approve first"
              value={approvals}
              options={counts(least, recommended)}
              onPick={(count) => edit({ approvals: Number(count) === recommended ? 0 : Number(count) })}
            />
          </div>
        </details>
      )}
      {isReady ? (
        <>
          <p>
            Every trustee has a key. Your browser now makes the poll and its invitations. It does not open
            yet.
          </p>
          {risk ? (
            <Ask label="Make the poll" yes="Make it all the same" onYes={make}>
              {risk}
            </Ask>
          ) : (
            <div>
              <button type="button" onClick={make}>
                Make the poll
              </button>
            </div>
          )}
        </>
      ) : (
        named > 0 && (
          <p class="note">You can make the poll once every trustee has a key. This page updates by itself.</p>
        )
      )}
      {report}
    </Card>
  )
}
