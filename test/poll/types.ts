// Compiled, and never run. Each expected error fails the test if it does not occur.
import {
  type Answers,
  type Approval,
  type ApprovalV2,
  answersFromForm,
  approveCount,
  type Committee,
  type CommitteeV2,
  createPoll,
  decryptPoll,
  openPoll,
  type Poll,
  type PollV2,
  type Question,
  readPoll,
  respond,
  type Share,
  type TrusteePrivateKey,
} from '../../src/entries/poll.js'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function typeOf<Actual>(value: Actual): { is<Expected>(proof: Same<Actual, Expected>): void }
declare const committee: Committee

const { poll, codes } = await createPoll({
  title: 'Pay',
  committee,
  invite: { sales: 5, legal: 5 },
  questions: [
    { name: 'salary', type: 'number', min: 0, max: 9, spread: true },
    { name: 'age', type: 'number', min: 0, max: 9, optional: false },
    { name: 'office', type: 'choice', options: ['Berlin', 'Lyon'] },
    { name: 'perks', type: 'choices', options: ['gym', 'bike'], optional: true },
    { name: 'happy', type: 'boolean', optional: true },
  ],
})
typeOf(codes).is<{ sales: string[]; legal: string[] }>(true)

const [code] = codes.sales
const good = { salary: 1, age: 1, office: 'Lyon' } as const
respond(poll, good, code)
respond(poll, { ...good, perks: ['gym'], happy: null }, code)
respond(poll, answersFromForm(poll, new FormData()), code)
// @ts-expect-error: an answer is missing
respond(poll, { salary: 1, office: 'Lyon' }, code)
// @ts-expect-error: no such option
respond(poll, { ...good, office: 'Paris' }, code)
// @ts-expect-error: no such option
respond(poll, { ...good, perks: ['pool'] }, code)
// @ts-expect-error: text for a number
respond(poll, { ...good, salary: '1' }, code)
// @ts-expect-error: no such question
respond(poll, { ...good, hapy: true }, code)
typeOf(answersFromForm(poll, new URLSearchParams()).office).is<'Berlin' | 'Lyon'>(true)

const { answers, groups } = await openPoll(poll, [], [])
typeOf(answers.salary.deviation).is<number | null>(true)
typeOf(answers.age.deviation).is<number | null | undefined>(true)
typeOf(answers.office.counts).is<Record<'Berlin' | 'Lyon', number>>(true)
typeOf(groups[0].answers.happy.yes).is<number>(true)
// @ts-expect-error: a boolean has no mean
answers.happy.mean
// @ts-expect-error: no such question
answers.bonus
readPoll(poll)

// Questions that are known only when the program runs.
declare const questions: Question[]
const open = await createPoll({ title: 'Any', committee, invite: 'anyone', questions })
typeOf(open.codes).is<string[]>(true)
const any: Answers = { a: 1, b: true, c: 'x', d: ['x'], e: undefined, f: null }
respond(open.poll, any, code)
respond(JSON.stringify(poll), { a: 1, e: undefined }, code)
// @ts-expect-error: no question takes an object
respond('{}', { a: {} }, code)
const total = (await openPoll('{}', [], [])).answers.a
if ('counts' in total) typeOf(total.counts.x).is<number>(true)
// @ts-expect-error: a number needs its range
createPoll({ title: 'Any', committee, invite: 5, questions: [{ name: 'a', type: 'number' }] })

// Version 1 is what a poll is taken for, unless its type says otherwise.
declare const share: Share
const bonus = [{ name: 'bonus', type: 'number', min: 0, max: 9, optional: true }] as const
const dealt = await createPoll({ title: 'Pay', committee: JSON.parse('{}'), invite: 5, questions: bonus })
const asReleased: Poll<typeof bonus> = dealt.poll
typeOf((await openPoll(asReleased, [], [])).answers.bonus.sum).is<number>(true)
typeOf((await openPoll(dealt.poll, [], [])).answers.bonus.sum).is<number>(true)
typeOf(respond(asReleased, {}, code).response.v).is<1>(true)
typeOf(await approveCount('{}', [], share, { ledger: new Map() })).is<Approval>(true)
typeOf(await approveCount(JSON.parse('{}'), [], JSON.parse('{}'), { ledger: new Map() })).is<Approval>(true)
const untyped = (await openPoll(JSON.parse('{}') as Poll, [], [])).answers.a
if ('sum' in untyped) typeOf(untyped.sum).is<number>(true)
declare const inferred: Awaited<ReturnType<typeof openPoll>>['answers'][string]
if ('sum' in inferred) typeOf(inferred.sum).is<number>(true)

// Version 2.
declare const ownKeys: CommitteeV2
declare const privateKey: TrusteePrivateKey
const gap = await createPoll({
  title: 'Pay',
  language: 'de',
  committee: ownKeys,
  invite: { sales: 5, legal: 5 },
  questions: [
    { name: 'gender', type: 'choice', options: ['woman', 'man'] },
    { name: 'salary', type: 'number', min: 0, max: 9, by: 'gender' },
    { name: 'age', type: 'number', min: 0, max: 9 },
    ...bonus,
  ],
})
typeOf(respond(gap.poll, { gender: 'man', salary: 1, age: 1 }, code).response.v).is<2>(true)
typeOf(answersFromForm(gap.poll, new FormData()).gender).is<'woman' | 'man'>(true)
typeOf(await approveCount('{}', [], privateKey, { ledger: new Map() })).is<ApprovalV2>(true)
const part = await decryptPoll(gap.poll, [], '{}', [], { parts: [] })
typeOf(part.v).is<2>(true)
const opened = await openPoll(gap.poll, [], [part])
typeOf(opened.answers.age.sum).is<number>(true)
typeOf(opened.answers.bonus.sum).is<number | null>(true)
typeOf(opened.groups[0].answers.salary.sum).is<number | null>(true)
typeOf(opened.answers.salary.by[0].options).is<('woman' | 'man')[]>(true)
typeOf(opened.answers.salary.by[0].mean).is<number>(true)
// @ts-expect-error: only the overall result has a breakdown
opened.groups[0].answers.salary.by
// @ts-expect-error: this number has none
opened.answers.age.by
const stored = (await openPoll(JSON.parse('{}') as PollV2, [], [])).answers.a
if ('sum' in stored)
  typeOf([stored.sum, stored.by?.[0].options] as const).is<readonly [number | null, string[] | undefined]>(
    true,
  )
