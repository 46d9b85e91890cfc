// What a poll will protect with its present settings, and what it will not.
import type { VNode } from 'preact'
import { approvalsFor, toleranceOf } from '../../../poll/quorum.js'
import { Card, Notice } from '../common/parts.js'
import { listOf, plural } from '../common/roles.js'
import { isGrouped, type PollDraft } from './draft.js'

export const PROPOSED_TRUSTEES = 4

interface Terms {
  trustees: number
  threshold: number
  approvals: number
  /** How many keys may be lost. */
  spare: number
  /** How many trustees may cheat together. */
  cheats: number
}

/** The draft's choices, as far as this many trustees allow them. Until there are two, it is the proposal. */
export function termsOf(draft: PollDraft, named: number): Terms {
  const trustees = named < 2 ? PROPOSED_TRUSTEES : named
  const threshold = Math.max(2, Math.min(draft.threshold, trustees))
  const { least, recommended } = approvalsFor({ threshold, trustees })
  const approvals = draft.approvals >= least && draft.approvals <= trustees ? draft.approvals : recommended
  return { trustees, threshold, approvals, ...toleranceOf({ threshold, trustees }, approvals) }
}

/** What is dangerous about these terms, if anything. */
export function riskOf({ spare, cheats, threshold }: Terms): string | undefined {
  const cure = `To avoid that, have at least ${threshold + 2} trustees, and the recommended number to approve.`
  if (spare === 0)
    return `If even one key is lost, or one trustee refuses, nobody will ever see the result. ${cure}`
  if (cheats === 0) return `A single trustee who cheats could read a person’s answers. ${cure}`
  return undefined
}

function withheldIn(draft: PollDraft): string[] {
  const minimum = Number(draft.minimum) || 'the minimum of'
  const numbers = draft.questions.filter(({ type }) => type === 'number')
  const quoted = (questions: typeof numbers) => listOf(questions.map(({ text }) => `“${text}”`))
  const [optional, brokenDown] = [numbers.filter((each) => each.optional), numbers.filter((each) => each.by)]
  return [
    `Everything, if fewer than ${minimum} people answer.`,
    isGrouped(draft) &&
      `A group’s own totals, if fewer than ${minimum} of it answer. It is then joined to another.`,
    optional.length > 0 && `The total of ${quoted(optional)}, wherever fewer than ${minimum} people give it.`,
    brokenDown.length > 0 &&
      `The averages by option for ${quoted(brokenDown)}, where they would single out fewer than ${minimum} people. Options are then shown together.`,
  ].filter((line) => line !== false)
}

export function Protection({ draft, named }: { draft: PollDraft; named: number }): VNode {
  const terms = termsOf(draft, named)
  const { trustees, threshold, approvals, spare, cheats } = terms
  const risk = riskOf(terms)
  return (
    <Card title="What this poll will protect">
      <p>
        Answers are encrypted on each person’s own device, before the server gets them. A few people, the{' '}
        <strong>trustees</strong>, each hold a <strong>key</strong>. With{' '}
        {named < 2 ? 'the proposed' : 'your'} {trustees} trustees, {approvals} must approve when the poll has
        closed, and then any {threshold} together decrypt the totals.
      </p>
      <ul class="points">
        <li>
          <strong>{spare > 0 ? `${plural(spare, 'key')} may be lost,` : 'No key may be lost.'}</strong>
          {spare > 0 && ' and you still get the result.'}
        </li>
        <li>
          <strong>{cheats > 0 ? `${plural(cheats, 'trustee')} may cheat,` : 'No trustee may cheat.'}</strong>
          {cheats > 0 && ` and answers stay secret. If ${cheats + 1} cheat together, they could read them.`}
        </li>
      </ul>
      {risk && <Notice tone="warning">{risk}</Notice>}
      <h3>Totals that could be withheld</h3>
      <ul class="points">
        {withheldIn(draft).map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </Card>
  )
}
