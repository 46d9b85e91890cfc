// A result as charts, with the reason beside every figure that is withheld or merged.
import type { VNode } from 'preact'
import { useId, useState } from 'preact/hooks'
import type { PollView } from '../../../poll/document.js'
import {
  type Figures,
  notesOn,
  type Result,
  type ResultNote,
  resultCsv,
  type Shown,
} from '../../../poll/result-table.js'
import type { FullQuestion } from '../../../poll/types.js'
import { wordingOf } from '../common/fields.js'
import { formatNumber, NUMBER_LOCALE, useCommonTexts } from '../common/language.js'
import { type Bar, BarChart, Card, Notice, saveFile } from '../common/parts.js'
import type { results } from '../languages/en.js'

export type Texts = typeof results

interface Props {
  view: PollView
  result: Result
  texts: Texts
}

const together = (names: string[]) => names.join(' + ')

function percent(share: number, maximumFractionDigits = 0): string {
  return share.toLocaleString(NUMBER_LOCALE, {
    style: 'percent',
    maximumFractionDigits,
    numberingSystem: 'latn',
  })
}

function wordingFor(view: PollView, name: string): string {
  return wordingOf(view.questions.find((question) => question.name === name) as FullQuestion)
}

function describe(note: ResultNote, view: PollView, texts: Texts): string {
  switch (note.code) {
    case 'GROUPS_EMPTY':
      return texts.groupsEmpty(note.groups)
    case 'GROUPS_MERGED':
      return texts.groupsMerged(note.groups, note.minimum)
    case 'TOO_FEW_ANSWERS':
      return texts.tooFewAnswers(note.answered, note.minimum)
    case 'PROTECTS_OTHERS':
      return texts.protectsOthers(note.minimum)
    case 'OPTIONS_MERGED':
      return texts.optionsMerged(note.options, note.minimum)
    case 'NO_BREAKDOWN':
      return texts.noBreakdown(wordingFor(view, note.by), note.minimum)
  }
}

export function Charts({ view, result, texts }: Props): VNode {
  const { yes, no } = useCommonTexts()
  const id = useId()
  const [position, setPosition] = useState(0)
  const choices = [{ ...result, names: [] }, ...(result.groups.length > 1 ? result.groups : [])]
  const shown: Shown = choices[position] ?? choices[0]
  const notes = notesOn(view, result)
  const onGroups = notes.filter((note) => !('question' in note)).map((note) => describe(note, view, texts))

  function saveCsv(): void {
    const words = {
      everyone: `(${texts.everyone})`,
      yes,
      no,
      describe: (note: ResultNote) => describe(note, view, texts),
    }
    saveFile('results.csv', resultCsv(view, result, undefined, words), 'text/csv')
  }

  return (
    <>
      {choices.length > 1 && (
        <div class="field chooser">
          <label for={id}>{texts.showFor}</label>
          <select id={id} onChange={({ currentTarget }) => setPosition(currentTarget.selectedIndex)}>
            {choices.map(({ names }, i) => (
              <option key={i}>{together(names) || texts.everyone}</option>
            ))}
          </select>
        </div>
      )}
      {onGroups.length > 0 && <p class="note">{onGroups.join(' ')}</p>}
      {view.questions.map((question) => {
        const figures = shown.answers[question.name]
        const skipped = shown.counted - figures.answered
        const facts = [
          together(shown.names),
          texts.answers(figures.answered),
          skipped > 0 && texts.skippedBy(skipped),
          question.type === 'choices' && question.max > 1 && texts.severalAllowed,
        ]
        return (
          <Card key={question.name} title={wordingOf(question)}>
            <p class="note facts">{facts.filter(Boolean).join(' · ')}</p>
            {question.type === 'number' ? (
              <Averages {...{ view, result, texts, question, shown, notes }} />
            ) : (
              <Counts question={question} figures={figures} />
            )}
          </Card>
        )
      })}
      <div class="actions">
        <button type="button" class="plain" onClick={saveCsv}>
          {texts.saveCsv}
        </button>
      </div>
    </>
  )
}

function Counts({ question, figures }: { question: FullQuestion; figures: Figures }): VNode | null {
  const texts = useCommonTexts()
  if (figures.answered === 0 || 'sum' in figures) return null
  const counts: [string, number][] =
    'yes' in figures
      ? [
          [texts.yes, figures.yes],
          [texts.no, figures.no],
        ]
      : (question as FullQuestion & { type: 'choice' }).options.map((option) => [
          option,
          figures.counts[option],
        ])
  const bars = counts.map(([label, count]) => {
    const share = count / figures.answered
    return { label, share, figure: `${formatNumber(count)} (${percent(share)})` }
  })
  return <BarChart bars={bars} />
}

type Sum = Extract<Figures, { sum: unknown }>

interface Average {
  label: string
  answered: number
  mean: number | null
}

interface AveragesProps extends Props {
  question: FullQuestion & { type: 'number' }
  shown: Shown
  notes: ResultNote[]
}

function Averages({ view, result, texts, question, shown, notes }: AveragesProps): VNode {
  const sumOf = ({ answers }: Shown) => answers[question.name] as Sum
  const { mean, deviation, by = [] } = sumOf(shown)
  const isEveryone = shown.names.length === 0
  const breakdown = question.by && wordingFor(view, question.by)
  const classes = by.map((each) => ({ ...each, label: together(each.options) }))
  const groups = isEveryone && mean !== null && result.groups.length > 1 ? result.groups : []
  const reasonsFor = ({ names }: Shown) =>
    notes
      .filter((note) => 'question' in note && note.question === question.name && note.groups[0] === names[0])
      .map((note) => describe(note, view, texts))

  // Two digits finer than the question's step.
  const digits = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(question.step))))
  const rounded = (number: number) => formatNumber(number, digits)
  function barsOf(averages: Average[]): Bar[] {
    // Bars start at 0, or at the lowest average if that is negative.
    const means = averages.map((each) => each.mean ?? 0)
    const low = Math.min(0, ...means)
    const span = Math.max(0, ...means) - low
    return averages.map(({ label, answered, mean }) => ({
      label,
      note: texts.answers(answered),
      share: mean === null ? 0 : (mean - low) / span,
      figure: mean === null ? texts.withheld : rounded(mean),
    }))
  }
  const gap = gapIn(classes, question.min >= 0, rounded, texts)

  return (
    <>
      {mean !== null && (
        <dl class="figures">
          <Figure label={texts.average} value={rounded(mean)} />
          {gap && <Figure label={texts.gap} value={gap.figure} />}
          {typeof deviation === 'number' && <Figure label={texts.deviation} value={rounded(deviation)} />}
        </dl>
      )}
      {gap && <p>{gap.sentence}</p>}
      {breakdown && classes.length > 0 && (
        <BarChart caption={texts.averageBy(breakdown)} bars={barsOf(classes)} />
      )}
      {reasonsFor(shown).map((reason) => (
        <Notice key={reason}>{reason}</Notice>
      ))}
      {breakdown && !isEveryone && <p class="note">{texts.onlyForEveryone(breakdown)}</p>}
      {groups.length > 0 && (
        <BarChart
          caption={texts.averageByGroup}
          bars={barsOf(groups.map((group) => ({ ...sumOf(group), label: together(group.names) })))}
        />
      )}
      {groups.flatMap((group) =>
        reasonsFor(group).map((reason) => (
          <Notice key={group.names[0]}>
            <p>
              <strong>{together(group.names)}.</strong> {reason}
            </p>
          </Notice>
        )),
      )}
    </>
  )
}

function Figure({ label, value }: { label: string; value: string }): VNode {
  return (
    <div>
      <dt class="note">{label}</dt>
      <dd>{value}</dd>
    </div>
  )
}

/**
 * Between the two classes with the most answers, as a share of the higher average: so a pay gap is usually given. A
 * share means nothing where answers can be negative.
 */
function gapIn(
  classes: Average[],
  asShare: boolean,
  rounded: (number: number) => string,
  texts: Texts,
): { figure: string; sentence: string } | undefined {
  const [lower, higher] = classes
    .flatMap(({ mean, ...rest }) => (mean === null ? [] : [{ mean, ...rest }]))
    .sort((a, b) => b.answered - a.answered)
    .slice(0, 2)
    .sort((a, b) => a.mean - b.mean)
  if (!higher) return undefined
  const difference = higher.mean - lower.mean
  const amount = rounded(difference)
  const figure = asShare ? percent(difference / higher.mean || 0, 1) : amount
  if (amount === rounded(0)) return { figure, sentence: texts.noGap(lower.label, higher.label) }
  return {
    figure,
    sentence: texts.gapIs(lower.label, higher.label, asShare ? `${amount} (${figure})` : amount),
  }
}
