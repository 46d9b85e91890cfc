// The questions, and the review of the answers as they were read. Answers live in this page's memory alone.
import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { AnswerError, Problem } from '../../../poll/answers.js'
import { answersFromForm } from '../../../poll/form.js'
import { readTypedNumber, separatorsOf } from '../../../poll/typed-number.js'
import type { Answers, FullQuestion } from '../../../poll/types.js'
import { hintOf, QuestionField, wordingOf } from '../common/fields.js'
import { formatNumber, type Language, NUMBER_LOCALE, useCommonTexts } from '../common/language.js'
import { Card, Live, Notice } from '../common/parts.js'
import type { form } from '../languages/en.js'

export type Texts = typeof form

/** What is wrong with an answer, and the numbers that the person may have meant. */
interface Complaint {
  message: string
  offers?: number[]
}

function complaintOf(
  problem: Problem,
  question: FullQuestion,
  typed: string,
  texts: Texts,
  common: Language['common'],
): Complaint {
  const read = (text: string, range: FullQuestion) =>
    readTypedNumber(text, range as FullQuestion & { type: 'number' }, separatorsOf(NUMBER_LOCALE))
  switch (problem.code) {
    case 'OUT_OF_RANGE':
      return { message: texts.outOfRange(formatNumber(problem.min), formatNumber(problem.max)) }
    case 'OFF_STEP': {
      const [below, above] = problem.nearest
      const nearest = read(typed, question) < (below + above) / 2 ? below : above
      return { message: texts.offStep(formatNumber(problem.step)), offers: [nearest] }
    }
    case 'AMBIGUOUS_NUMBER':
      return { message: texts.ambiguous, offers: problem.spellings.map((text) => read(text, question)) }
    case 'NOT_A_NUMBER':
    case 'TOO_MANY_DIGITS':
      return { message: texts.notANumber }
    case 'TOO_FEW_OPTIONS':
    case 'TOO_MANY_OPTIONS':
      return { message: hintOf(question, common) }
    default:
      return { message: texts.missing }
  }
}

interface QuestionnaireProps {
  poll: string
  questions: FullQuestion[]
  texts: Texts
  /** Above and below the questions, but not the review. */
  before: VNode
  after: VNode
  onSend: (answers: Answers) => void
}

/** It is no <form>: so Enter submits nothing, and a question's name cannot hide one of the element's properties. */
export function Questionnaire({ poll, questions, texts, before, after, onSend }: QuestionnaireProps): VNode {
  const common = useCommonTexts()
  const fields = useRef<HTMLDivElement>(null)
  const [complaints, setComplaints] = useState(new Map<string, Complaint>())
  const [answers, setAnswers] = useState<Answers>()
  /** The question to go to. It is a new object each time. */
  const [target, setTarget] = useState<{ name: string }>()

  const inputs = () => [...(fields.current as HTMLElement).querySelectorAll('input')]
  const inputOf = (name: string) => inputs().find((input) => input.name === name) as HTMLInputElement

  useLayoutEffect(() => {
    if (!target) return
    inputOf(target.name).focus()
    inputOf(target.name).closest('fieldset')?.scrollIntoView({ block: 'nearest' })
  }, [target])

  function review(): void {
    // With no value at all, a question of yes or no would be read as a box that is not ticked.
    const values = new URLSearchParams(questions.map(({ name }) => [name, '']))
    for (const { type, checked, name, value } of inputs())
      if (type === 'text' || checked) values.append(name, value)
    try {
      setAnswers(answersFromForm(poll, values, { locale: NUMBER_LOCALE }))
    } catch (error) {
      const { problems } = error as AnswerError
      const entries = problems.map((problem): [string, Complaint] => {
        const question = questions.find(({ name }) => name === problem.question) as FullQuestion
        return [question.name, complaintOf(problem, question, inputOf(question.name).value, texts, common)]
      })
      setComplaints(new Map(entries))
      setTarget({ name: problems[0].question })
    }
  }

  function withdrawComplaint(name: string): void {
    if (complaints.has(name)) setComplaints(new Map([...complaints].filter(([other]) => other !== name)))
  }

  function accept(name: string, number: number): void {
    inputOf(name).value = formatNumber(number)
    withdrawComplaint(name)
    setTarget({ name })
  }

  function goBack(): void {
    setAnswers(undefined)
    setTarget({ name: questions[0].name })
  }

  return (
    <>
      <div
        ref={fields}
        class="stack"
        hidden={Boolean(answers)}
        onInput={({ target }) => withdrawComplaint((target as HTMLInputElement).name)}
      >
        {before}
        {questions.map((question) => {
          const { message, offers } = complaints.get(question.name) ?? {}
          return (
            <QuestionField key={question.name} question={question} problem={message}>
              {offers && (
                <div class="actions">
                  {offers.map((number) => (
                    <button
                      key={number}
                      type="button"
                      class="plain small"
                      onClick={() => accept(question.name, number)}
                    >
                      {texts.use(formatNumber(number))}
                    </button>
                  ))}
                </div>
              )}
            </QuestionField>
          )
        })}
        <Live>{complaints.size > 0 && <Notice tone="bad">{texts.toCorrect(complaints.size)}</Notice>}</Live>
        <div class="actions">
          <button type="button" onClick={review}>
            {texts.review}
          </button>
          {complaints.size === 0 && <span class="note">{texts.nothingSent}</span>}
        </div>
        {after}
      </div>
      {answers && (
        <Card title={texts.reviewTitle} focus>
          <dl class="review">
            {questions.map((question) => (
              <div key={question.name}>
                <dt dir="auto">{wordingOf(question)}</dt>
                {linesOf(answers, question.name, texts, common).map((line) => (
                  <dd key={line} dir="auto">
                    {line}
                  </dd>
                ))}
              </div>
            ))}
          </dl>
          <p>{texts.once}</p>
          <div class="actions">
            {/* The second half of a double click may land here. */}
            <button type="button" onClick={({ detail }) => detail < 2 && onSend(answers)}>
              {texts.send}
            </button>
            <button type="button" class="plain" onClick={goBack}>
              {texts.change}
            </button>
          </div>
        </Card>
      )}
    </>
  )
}

function linesOf(
  answers: Answers,
  name: string,
  texts: Texts,
  common: Language['common'],
): readonly string[] {
  if (!Object.hasOwn(answers, name)) return [texts.skipped]
  const answer: unknown = answers[name]
  if (typeof answer === 'number') return [formatNumber(answer)]
  if (typeof answer === 'boolean') return [answer ? common.yes : common.no]
  const chosen = [answer].flat() as string[]
  return chosen.length > 0 ? chosen : [texts.noneChosen]
}
