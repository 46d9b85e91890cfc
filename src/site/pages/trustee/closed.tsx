// After closing: a trustee counts the responses, approves that count, and helps to decrypt its totals.
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { ZerokError } from '../../../errors.js'
import { type ClosedCount, closePoll } from '../../../poll/closed-count.js'
import { approveClosed, decryptClosed } from '../../../poll/trustee.js'
import { links, type PollStatus } from '../../protocol.js'
import { Card, Digest, Live, Notice, Progress } from '../common/parts.js'
import { CountProgress, countRecord } from '../common/record.js'
import { type KnownPoll, listOf, plural, someOf, Tick, Turnout } from '../common/roles.js'
import { type Address, call } from '../common/server.js'
import { Loading, sentenceOf, useLoaded, useTask } from '../common/task.js'
import { results } from '../languages/en.js'
import { Stop } from './confirm.js'
import { wasMadeHere, withLedger } from './device.js'
import { type Key, LoadKey } from './key.js'
import { hasApproved, isDisputed, isPartDue, readStanding, type Standing } from './standing.js'

const NOT_RECORDED =
  'This browser could not store your approval, so nothing was approved. Allow this site to store data, free some space, and try again.'

interface ClosedProps {
  address: Required<Pick<Address, 'origin' | 'poll' | 'token'>>
  status: PollStatus
  poll: KnownPoll
  /** The trustee's place in the poll, from 1. */
  place: number
  own?: Key
  onKey(key: Key): void
}

export function Closed(props: ClosedProps): VNode {
  const { address, status, poll } = props
  const [done, setDone] = useState(0)
  const { value, error } = useLoaded(
    (signal) =>
      countRecord({ ...address, signal }, setDone, (responses, long) =>
        closePoll(poll.document, responses, long),
      ).catch((failure) => {
        // A lost connection is worth another try, and a record that the library refuses is not.
        if (failure instanceof ZerokError) return failure
        throw failure
      }),
    [],
  )
  if (value instanceof ZerokError)
    return <Stop title="the responses cannot be counted">{sentenceOf(value)}</Stop>
  if (value) return <Counted {...props} closed={value} />
  return (
    <Card title="The poll has closed" focus>
      <p>
        This page is checking and counting every response itself, without reading any. Please keep it open.
      </p>
      <CountProgress done={done} total={status.counted} />
      <Live>{Boolean(error) && <Notice tone="bad">{sentenceOf(error)}</Notice>}</Live>
    </Card>
  )
}

type CountedProps = ClosedProps & { closed: ClosedCount }

function Counted(props: CountedProps): VNode {
  const { address, status, poll, place, own, closed } = props
  const [looks, setLooks] = useState(0)
  // Once it has been seen, the server cannot take it back.
  const dispute = useRef<Standing>(undefined)
  async function look(signal?: AbortSignal): Promise<Standing> {
    const standing = dispute.current ?? (await readStanding({ ...address, signal }, poll, closed))
    if (isDisputed(standing)) dispute.current = standing
    return standing
  }
  const lookAgain = () => setLooks((count) => count + 1)
  // The server's status only says when to look.
  const loaded = useLoaded(look, [looks, JSON.stringify([status.files, status.trustees])])
  const standing = loaded.value
  const namesOf = (places: number[]) => places.map((each) => poll.view.keys[each - 1].name)

  function step(): VNode | undefined {
    if (!standing) return undefined
    if (isDisputed(standing)) {
      return (
        <Stop title="another count has been approved">
          {standing.hasChanged ? 'You' : listOf(namesOf(standing.split))} approved other responses than the
          server is showing you now. The difference between two counts could give away someone’s answers, so
          this page will neither approve nor decrypt this one.
        </Stop>
      )
    }
    if (!standing.round) return <Done address={address} />
    if (status.fingerprint !== closed.count.fingerprint) {
      return (
        <Stop title="the responses are not those that the poll closed with">
          What the server sent does not add up to the count that it has announced. This page will not go on
          with it.
        </Stop>
      )
    }
    if (!hasApproved(standing, place)) return <Approve {...props} look={look} onChange={lookAgain} />
    if (!isPartDue(standing, poll, place)) return <Waiting {...props} standing={standing} />
    if (own)
      return (
        <Decrypt key={standing.round.number} {...props} own={own} standing={standing} onSent={lookAgain} />
      )
    return (
      <Card key="load" title="Next: load your key file, to decrypt the totals" focus>
        <p>Enough trustees have approved the count. With your key, this page does the rest by itself.</p>
        <LoadKey onKey={props.onKey} />
      </Card>
    )
  }

  return (
    <>
      <Loading of={loaded} label="Checking what the other trustees have done…" />
      {standing && standing.falseParts > 0 && !isDisputed(standing) && (
        <Notice tone="warning">
          The server has sent a false share of the decrypting work in a trustee’s name. It was left out, and
          cannot change the result. Tell the organiser and the other trustees.
        </Notice>
      )}
      {step()}
    </>
  )
}

function TheCount({ poll, closed: { count } }: CountedProps): VNode {
  return (
    <>
      <Turnout counted={count.counted} invited={poll.view.invited ?? 0} groups={count.groups} />
      {count.rejected.length > 0 && (
        <Notice tone="warning">
          The server also sent {plural(count.rejected.length, 'response')} that cannot count. An honest server
          stores none such, so ask the organiser about it.
        </Notice>
      )}
      <Digest label={results.countNumber} value={count.fingerprint}>
        Compare it with the other trustees, in person or by phone. If theirs differs, the server has shown you
        different responses, which could give away someone’s answers. Then nobody should approve.
      </Digest>
    </>
  )
}

function Approve(props: CountedProps & { look(): Promise<Standing>; onChange(): void }): VNode {
  const { address, own, closed, onKey, look, onChange } = props
  const [isCompared, setCompared] = useState(false)
  const [isFirst, setFirst] = useState(false)
  const isKnownHere = useLoaded(async () => own && wasMadeHere(own.keyId), [own]).value
  const { run, report } = useTask()

  async function approve({ privateKey }: Key): Promise<void> {
    if (!isCompared)
      throw new Error('First compare the check number with the other trustees, and tick the box.')
    if (!isKnownHere && !isFirst) throw new Error('First say whether you have approved this poll elsewhere.')
    // The page may have been open for a day.
    if (isDisputed(await look())) return onChange()
    const approval = await withLedger((ledger) => approveClosed(closed, privateKey, { ledger })).catch(
      (error) => {
        // Another tab was quicker. The next look finds its entry.
        if (error.code === 'ALREADY_APPROVED') return undefined
        throw error instanceof ZerokError && error.code !== 'LEDGER_FAILED' ? error : new Error(NOT_RECORDED)
      },
    )
    if (approval) await call('approve', address, approval)
    onChange()
  }

  return (
    <Card title="Next: check the count, and approve it" focus>
      <p>
        The poll has closed, and this page has checked every response without reading it. The count is the
        list of those that will be added up. By approving, you agree that their totals may be decrypted.{' '}
        <strong>You can approve only one count, and cannot undo it.</strong>
      </p>
      <TheCount {...props} />
      <Notice>
        It is best to wait a day after closing. Everyone who answered got a receipt, and can look for it in
        the count on the poll’s results page. If someone’s is missing, or the turnout looks wrong, do not
        approve.
      </Notice>
      {own ? (
        <>
          <Tick
            label="The other trustees have the same check number"
            checked={isCompared}
            onTick={setCompared}
          />
          {isKnownHere === false && (
            <Notice tone="warning">
              <p>
                Your key was not made in this browser, so it cannot know what you have approved before. If you
                have approved this poll anywhere else, approving here is unsafe: go back to that device.
                Otherwise use only this one from now on.
              </p>
              <Tick label="I have not approved this poll anywhere else" checked={isFirst} onTick={setFirst} />
            </Notice>
          )}
          <div>
            <button type="button" onClick={() => run('Approving…', () => approve(own))}>
              Approve this count
            </button>
          </div>
        </>
      ) : (
        <LoadKey label="Load my key file, to approve" onKey={onKey} />
      )}
      {report}
    </Card>
  )
}

function Decrypt(props: CountedProps & { own: Key; standing: Standing; onSent(): void }): VNode {
  const { address, own, closed, standing, onSent } = props
  const sent = useLoaded(async (signal) => {
    const { approvals, parts } = standing
    const part = await decryptClosed(closed, own.privateKey, approvals, { parts, signal })
    await call('sendPart', { ...address, signal }, part)
    onSent()
    return true
  }, [])
  return (
    <Card title="Decrypting the totals" focus>
      <Loading of={sent} label="Doing your share of the work. Please keep this page open…" />
      {sent.value && <Progress label="Your share is sent. Waiting for the server to show it…" />}
    </Card>
  )
}

function Waiting(props: CountedProps & { standing: Standing }): VNode {
  const { poll, standing, own, onKey } = props
  const { keys, approvals, threshold } = poll.view
  const isApproving = standing.approvals.length < approvals
  const given = isApproving ? standing.approvals.map(({ trustee }) => trustee) : (standing.round?.given ?? [])
  const others = keys.filter((_, i) => !given.includes(i + 1)).map(({ name }) => name)
  const who = someOf((isApproving ? approvals : threshold) - given.length, others)
  const isLastRound = standing.round?.number === 2
  return (
    <Card title={isApproving ? `Waiting for ${who} to approve` : `Waiting for ${who} to come back`} focus>
      <p>
        {isApproving
          ? `You have approved. The totals can be decrypted once ${approvals} trustees have.`
          : 'Your share of the decrypting is done for now. Ask them to open their link, and to load their key file.'}
      </p>
      {isLastRound && <p>You can close this page. Keep your key file until the result is out.</p>}
      {!isLastRound && own && (
        <p>
          <strong>Leave this page open if you can:</strong> it then does the rest by itself. If you close it,
          you may have to come back with your key file once or twice.
        </p>
      )}
      {!isLastRound && !own && (
        <>
          <p>
            Load your key file and leave this page open, and it does the rest by itself. Or come back later.
          </p>
          <LoadKey kind="plain" onKey={onKey} />
        </>
      )}
      {isApproving && <TheCount {...props} />}
    </Card>
  )
}

function Done({ address }: Pick<ClosedProps, 'address'>): VNode {
  return (
    <Card title="The result is out. Last step: delete your key file" focus>
      <p>
        Delete every copy, and empty the bin. The encrypted answers stay public for ever, and keys that are
        stolen years from now could still decrypt them. Keep the file only if it also serves a poll that is
        not finished.
      </p>
      <div class="actions">
        <a class="button" href={links.results(address.origin, address.poll)}>
          See the result
        </a>
      </div>
    </Card>
  )
}
