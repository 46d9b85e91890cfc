// A form's field for each type of question. Its inputs have the question's name, as `answersFromForm` expects.
import type { ComponentChildren, VNode } from 'preact'
import { useId } from 'preact/hooks'
import type { FullQuestion } from '../../../poll/types.js'
import { formatNumber, type Language, useCommonTexts } from './language.js'

type Texts = Language['common']

export const wordingOf = ({ text, name }: FullQuestion): string => text ?? name

/** Which answers are allowed, where the options alone do not show it. */
export function hintOf(question: FullQuestion, texts: Texts): string {
  if (question.type === 'number') {
    const [min, max, step] = [question.min, question.max, question.step].map((each) => formatNumber(each))
    return question.step === 1 ? texts.range(min, max) : texts.rangeInSteps(min, max, step)
  }
  if (question.type !== 'choices') return ''
  const { min, max, options } = question
  if (min === max) return texts.chooseExactly(min)
  if (max === options.length) return min === 0 ? texts.chooseAny : texts.chooseAtLeast(min)
  return min === 0 ? texts.chooseUpTo(max) : texts.chooseBetween(min, max)
}

/** Each is a value and its label. A radio button cannot be cleared, so skipping is an option of its own. */
function optionsOf(question: Exclude<FullQuestion, { type: 'number' }>, texts: Texts): string[][] {
  const options =
    question.type === 'boolean'
      ? Object.entries({ yes: texts.yes, no: texts.no })
      : question.options.map((option) => [option, option])
  return question.optional && question.type !== 'choices' ? [...options, ['', texts.skip]] : options
}

interface FieldProps {
  question: FullQuestion
  /** What is wrong with the answer. */
  problem?: string
  /** Shown last, such as a button that mends the answer. */
  children?: ComponentChildren
}

export function QuestionField({ question, problem, children }: FieldProps): VNode {
  const texts = useCommonTexts()
  const id = useId()
  const hint = `${question.optional ? texts.optional : ''} ${hintOf(question, texts)}`.trim()
  const shared = {
    name: question.name,
    // Or the browser would keep the answer on disk, to suggest or restore it.
    autocomplete: 'off',
    'aria-describedby':
      [hint && `${id}-hint`, problem && `${id}-problem`].filter(Boolean).join(' ') || undefined,
    'aria-invalid': Boolean(problem),
  }
  return (
    <fieldset class={problem ? 'card question wrong' : 'card question'}>
      <legend id={id} dir="auto">
        {wordingOf(question)}
      </legend>
      {hint && (
        <p id={`${id}-hint`} class="note">
          {hint}
        </p>
      )}
      {problem && (
        <p id={`${id}-problem`} class="problem">
          {problem}
        </p>
      )}
      {question.type === 'number' ? (
        // Text, since browsers read `61,000` in a number field in different ways. A phone's keypad has no minus.
        <input
          {...shared}
          type="text"
          inputMode={question.min < 0 ? 'text' : 'decimal'}
          aria-labelledby={id}
        />
      ) : (
        optionsOf(question, texts).map(([value, label]) => (
          <label class="option" key={value}>
            <input {...shared} type={question.type === 'choices' ? 'checkbox' : 'radio'} value={value} />
            <bdi>{label}</bdi>
          </label>
        ))
      )}
      {children}
    </fieldset>
  )
}
