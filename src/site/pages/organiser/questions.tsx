// The editor's first page: the title and the questions, each beside what the form will show.
import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { readQuestionsFile, writeQuestionsFile } from '../../../poll/questions-file.js'
import { LIMITS } from '../../protocol.js'
import { QuestionField } from '../common/fields.js'
import { Card, Notice, saveFile } from '../common/parts.js'
import { Field, FileButton, TextField, Tick } from '../common/roles.js'
import { useTask } from '../common/task.js'
import {
  canBreakDown,
  checkQuestion,
  type DraftQuestion,
  draftFrom,
  NEW_QUESTIONS,
  type PollDraft,
  settingsOf,
} from './draft.js'

export interface EditorProps {
  draft: PollDraft
  edit(changes: Partial<PollDraft>): void
}

const LANGUAGES = { '': 'That of each person’s browser', en: 'English', de: 'Deutsch', fr: 'Français' }
const TYPES = { number: 'number', boolean: 'yes or no', choice: 'one choice', choices: 'several choices' }

interface SelectProps {
  label: string
  note?: string
  value: string | number
  /** Each is a value and its words. */
  options: [string | number, string][]
  onPick(value: string): void
}

export function Select({ value, options, onPick, ...field }: SelectProps): VNode {
  return (
    <Field {...field}>
      {(named) => (
        <select {...named} value={value} onChange={(event) => onPick(event.currentTarget.value)}>
          {options.map(([each, words]) => (
            <option key={each} value={each}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Field>
  )
}

/** The keyboard skips it: it has nothing that the fields beside it lack. */
function Preview({ children }: { children: ComponentChildren }): VNode {
  return (
    <div class="preview tight" inert>
      <span class="note">Preview</span>
      {children}
    </div>
  )
}

export function Questions({ draft, edit }: EditorProps): VNode {
  const { questions } = draft
  const [added, setAdded] = useState(0)
  const [removed, setRemoved] = useState<{ question: DraftQuestion; at: number }>()
  const languages = Object.entries({ [draft.language]: draft.language, ...LANGUAGES }).sort()
  const without = (question: DraftQuestion) => questions.filter((other) => other !== question)
  function place(question: DraftQuestion, at: number): void {
    const others = without(question)
    edit({ questions: [...others.slice(0, at), question, ...others.slice(at)] })
    setRemoved(undefined)
  }
  function add(question: DraftQuestion): void {
    // A breakdown may still point at one that was removed.
    const id = 1 + Math.max(0, ...questions.flatMap(({ id, by }) => [id, by]))
    place({ ...question, id }, questions.length)
    setAdded(id)
  }
  function load(draft: PollDraft): void {
    edit(draft)
    setRemoved(undefined)
  }

  const rows = questions.map((question, i) => (
    <QuestionEditor
      key={question.id}
      question={question}
      draft={draft}
      isNew={question.id === added}
      change={(changes) =>
        edit({ questions: questions.map((each) => (each === question ? { ...each, ...changes } : each)) })
      }
      move={(by) => place(question, Math.max(0, i + by))}
      remove={() => {
        edit({ questions: without(question) })
        setRemoved({ question, at: i })
        setAdded(0)
      }}
    />
  ))
  if (removed) {
    const undo = (
      <Undo key={`removed ${removed.question.id}`} onUndo={() => place(removed.question, removed.at)}>
        The question was removed.
      </Undo>
    )
    rows.splice(removed.at, 0, undo)
  }

  return (
    <>
      <div class="beside">
        <Card title="Next: write your questions" focus>
          <TextField label="Title" value={draft.title} onText={(title) => edit({ title })} />
          <TextField
            label="Introduction"
            note="Say who is asking, and why. You can leave it empty."
            type="lines"
            value={draft.text}
            onText={(text) => edit({ text })}
          />
          <Select
            label="Language of the form’s buttons and hints"
            value={draft.language}
            options={languages}
            onPick={(language) => edit({ language })}
          />
        </Card>
        <Preview>
          <p class="title" dir="auto">
            {draft.title}
          </p>
          <p class="lead" dir="auto">
            {draft.text}
          </p>
        </Preview>
      </div>
      {rows}
      <Card title="Add a question">
        <div class="actions">
          {Object.entries(NEW_QUESTIONS).map(([words, question]) => (
            <button key={words} type="button" class="plain" onClick={() => add(question)}>
              {words}
            </button>
          ))}
        </div>
        <InFile draft={draft} onDraft={load} />
      </Card>
    </>
  )
}

function Undo({ onUndo, children }: { onUndo(): void; children: ComponentChildren }): VNode {
  const button = useRef<HTMLButtonElement>(null)
  useLayoutEffect(() => button.current?.focus(), [])
  return (
    <Notice>
      <div class="actions">
        {children}
        <button ref={button} type="button" class="plain small" onClick={onUndo}>
          Undo
        </button>
      </div>
    </Notice>
  )
}

function InFile({ draft, onDraft }: { draft: PollDraft; onDraft(draft: PollDraft): void }): VNode {
  const { run, report } = useTask()
  const [before, setBefore] = useState<PollDraft>()
  async function load(file: File): Promise<void> {
    if (file.size > LIMITS.bytes.draft / 2) throw new Error('This file is too large to be a questions file.')
    onDraft(draftFrom(readQuestionsFile(new Uint8Array(await file.arrayBuffer()), 'this file'), draft))
    setBefore(draft)
  }
  function undo(before: PollDraft): void {
    onDraft(before)
    setBefore(undefined)
  }
  const save = () => saveFile('questions.json', writeQuestionsFile(settingsOf(draft)), 'application/json')
  return (
    <details>
      <summary>Keep the questions in a file, or load some</summary>
      <div class="stack">
        <p class="note">
          The file has the title, the questions and the groups. The poll commands use the same file.
        </p>
        <div class="actions">
          <button type="button" class="plain small" onClick={save}>
            Save a questions file
          </button>
          <FileButton
            label="Load a questions file"
            kind="plain small"
            onFile={(file) => run('Reading…', () => load(file))}
          />
        </div>
        {report}
        {before && <Undo onUndo={() => undo(before)}>The file has replaced your questions and groups.</Undo>}
      </div>
    </details>
  )
}

interface QuestionProps {
  question: DraftQuestion
  draft: PollDraft
  isNew: boolean
  change(changes: Partial<DraftQuestion>): void
  move(by: number): void
  remove(): void
}

function QuestionEditor(props: QuestionProps): VNode {
  const { question, draft, isNew, change, move, remove } = props
  const { type, optional } = question
  const card = useRef<HTMLFieldSetElement>(null)
  useLayoutEffect(() => {
    if (isNew) card.current?.querySelector('input')?.focus()
  }, [isNew])
  const checked = checkQuestion(question, draft.questions)
  const number = (label: string, name: 'min' | 'max' | 'step') => (
    <TextField
      label={label}
      type="number"
      value={question[name]}
      onText={(text) => change({ [name]: text })}
    />
  )
  const givenAway =
    type === 'number'
      ? `Its total is withheld if fewer than ${draft.minimum} people give it. But a few who agree to answer could subtract their own numbers, and learn the only other one.`
      : 'The result shows how many chose each answer, even if only one person answers at all.'
  const actions = { 'Move up': () => move(-1), 'Move down': () => move(1), Remove: remove }

  return (
    <div class="beside">
      <fieldset ref={card} class="card">
        <legend>
          Question {draft.questions.indexOf(question) + 1}: {TYPES[type]}
        </legend>
        <TextField label="Wording" value={question.text} onText={(text) => change({ text })} />
        {type.startsWith('choice') && (
          <TextField
            label="Options, one on each line"
            type="lines"
            value={question.options}
            onText={(options) => change({ options })}
          />
        )}
        {type === 'choices' && (
          <div class="columns">
            {number('Fewest to choose', 'min')}
            {number('Most to choose', 'max')}
          </div>
        )}
        {type === 'number' && (
          <>
            <div class="columns">
              {number('Lowest', 'min')}
              {number('Highest', 'max')}
              {number('In steps of', 'step')}
            </div>
            <Breakdown {...props} />
          </>
        )}
        <Tick
          label="Optional: people may skip it"
          note={optional ? givenAway : undefined}
          checked={optional}
          onTick={(optional) => change({ optional })}
        />
        <div class="actions">
          {Object.entries(actions).map(([words, act]) => (
            <button key={words} type="button" class="plain small" onClick={act}>
              {words}
            </button>
          ))}
        </div>
        {typeof checked === 'string' && question.text && <Notice tone="warning">{checked}</Notice>}
      </fieldset>
      <Preview>
        {typeof checked === 'string' ? (
          <p class="card note">The question appears here once it is complete.</p>
        ) : (
          <QuestionField question={checked} />
        )}
      </Preview>
    </div>
  )
}

function Breakdown({ question, draft, change }: QuestionProps): VNode {
  const { by, spread } = question
  const choices = draft.questions.filter(canBreakDown).map(({ id, text }): [number, string] => [id, text])
  const lost: [number, string][] =
    by && !choices.some(([id]) => id === by) ? [[by, 'No longer possible']] : []
  const note = by
    ? 'The result gives an average for each option. Whoever already knows the numbers, as an employer knows pay, can often work out who chose which, so never use a choice that is itself a secret. And a few people who pick someone’s option on purpose could work out that person’s number.'
    : 'To get an average for each option of a “one choice” question, such as pay by gender.'
  return (
    <>
      <Select
        label="Break down by"
        note={note}
        value={by}
        options={[[0, 'Nothing'], ...choices, ...lost]}
        onPick={(id) => change({ by: Number(id) })}
      />
      {!by && (
        <Tick
          label="Also show how far the answers spread"
          note={
            spread
              ? 'Among very few people, the spread and the average nearly give the answers away.'
              : undefined
          }
          checked={spread}
          onTick={(spread) => change({ spread })}
        />
      )}
    </>
  )
}
