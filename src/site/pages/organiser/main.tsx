// The organiser's page: a list of polls, and then one poll, each with its one next step.
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { PollStatus, Site, Stage } from '../../protocol.js'
import { Card, Notice, Page } from '../common/parts.js'
import { mountRole } from '../common/roles.js'
import { call } from '../common/server.js'
import { Loading, useLoaded, useTask } from '../common/task.js'
import { EMPTY_POLL, PAY_SURVEY, type PollDraft } from './draft.js'
import { Editor } from './editor.js'
import type { Invitations } from './invitations.js'
import { useKept } from './kept.js'
import { MadePoll, nextStepOf, Removal } from './stages.js'
import './organiser.css'

const STAGES: Record<Stage, string> = {
  draft: 'Draft',
  confirming: 'Not open yet',
  open: 'Open',
  approving: 'Closed',
  decrypting: 'Closed',
  done: 'Finished',
}

const token = location.hash.slice(1)
const addressOf = (poll?: string): string => `/${poll ? `?poll=${encodeURIComponent(poll)}` : ''}#${token}`
const titleOf = ({ title }: PollStatus): string => title.trim() || 'A new poll'

function App(): VNode {
  const poll = new URLSearchParams(location.search).get('poll')
  if (/^[\w-]+$/.test(token)) return poll ? <OnePoll poll={poll} /> : <AllPolls />
  return (
    <Page title="Private polls">
      <Card title="You need a link to go on">
        <p>To answer a poll, use the link or the slip that you were given as your invitation.</p>
        <p>If you are the organiser or a trustee, open your own link, with all that follows its #.</p>
      </Card>
    </Page>
  )
}

function LocalOnly({ site }: { site?: Site }): VNode | null {
  if (!site?.localOnly) return null
  return (
    <div class="screen-only">
      <Notice tone="warning">
        <p>
          This site’s links work on this computer alone, which is fine for trying it out. Before you invite
          anyone, ask whoever started the site to give it a public address, with <code>--url</code>.
        </p>
      </Notice>
    </div>
  )
}

function AllPolls(): VNode {
  const loaded = useLoaded((signal) => call('listPolls', { token, signal }), [], 'again and again')
  const { run, report } = useTask()
  const { site, polls } = loaded.value ?? {}
  const start = (content: PollDraft) =>
    run('Starting…', async () => {
      location.assign(addressOf((await call('newPoll', { token }, { title: content.title, content })).id))
    })
  return (
    <Page title="Your polls" label="Organiser" site={site}>
      <LocalOnly site={site} />
      <Loading of={loaded} label="Loading…" />
      {polls?.map((status) => (
        <section class="card" key={status.id}>
          <div class="actions apart">
            <h2 dir="auto">
              <a href={addressOf(status.id)}>{titleOf(status)}</a>
            </h2>
            <span class="badge">{STAGES[status.stage]}</span>
          </div>
          <p>Next: {nextStepOf(status)}.</p>
        </section>
      ))}
      {polls && (
        <Card title={polls.length > 0 ? 'Start another poll' : 'Next: start a poll'}>
          <p>
            You are the <strong>organiser</strong>: you write the questions and hand out the invitations. You
            will see totals, and never one person’s answers. Keep this page’s link to yourself, and bookmark
            it: it is your only way in.
          </p>
          <div class="actions">
            <button type="button" onClick={() => start(PAY_SURVEY)}>
              Start from a pay survey
            </button>
            <button type="button" class="plain" onClick={() => start(EMPTY_POLL)}>
              Start from an empty poll
            </button>
          </div>
          {report}
        </Card>
      )}
    </Page>
  )
}

function OnePoll({ poll }: { poll: string }): VNode {
  const address = { poll, token }
  // Through the list, since that is refused to a link that no longer works.
  const loaded = useLoaded(
    async (signal) => {
      const status = (await call('listPolls', { token, signal })).polls.find(({ id }) => id === poll)
      if (!status) throw new Error('This poll has been deleted.')
      return status
    },
    [],
    'again and again',
  )
  const [invitations, setInvitations] = useState<Invitations>()
  const [ownDigest, setOwnDigest] = useKept<string>('localStorage', `made:${poll}`)
  const status = loaded.value
  useEffect(() => {
    if (status?.stage === 'open') setInvitations(undefined)
  }, [status?.stage])

  function made(invitations: Invitations): void {
    setInvitations(invitations)
    setOwnDigest(invitations.digest)
  }
  async function remove(): Promise<void> {
    await call('deletePoll', address)
    setOwnDigest(undefined)
    location.assign(addressOf())
  }
  function content(status: PollStatus): VNode {
    const props = { address, status, onStatus: loaded.set }
    if (status.damaged) return <Notice tone="bad">Next: {nextStepOf(status)}.</Notice>
    if (status.stage === 'draft') return <Editor {...props} onMade={made} />
    return (
      <MadePoll
        key={status.terms?.digest}
        {...props}
        invitations={invitations}
        ownDigest={ownDigest}
        onOwnDigest={setOwnDigest}
      />
    )
  }

  return (
    <Page
      title={status ? titleOf(status) : 'Your poll'}
      label="Organiser"
      nav={<a href={addressOf()}>All polls</a>}
      wide={status?.stage === 'draft'}
      site={status?.site}
    >
      {(status?.stage === 'draft' || status?.stage === 'confirming') && <LocalOnly site={status.site} />}
      <Loading of={loaded} label="Loading…" />
      {status && content(status)}
      {status && (
        <Removal
          summary="Delete this poll"
          label="Delete the poll"
          yes="Yes, delete it for good"
          remove={remove}
        >
          Its questions, its responses and any result are removed from the server, and all its links stop
          working. This cannot be undone.
        </Removal>
      )}
    </Page>
  )
}

mountRole(<App />)
