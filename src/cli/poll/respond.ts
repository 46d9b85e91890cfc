import { isRecord, ZerokError } from '../../errors.js'
import { type AnswerError, readAnswers } from '../../poll/answers.js'
import { labelOf } from '../../poll/questions.js'
import { parseTypedJson } from '../../poll/questions-file.js'
import { checkCode, respond as respondTo } from '../../poll/respond.js'
import type { Answers } from '../../poll/types.js'
import { misuse, named, naming } from '../errors.js'
import { type Input, inputAt, readTextFile } from '../input.js'
import { outlet } from './destination.js'
import { expecting, MOST_POLL_MIB, type PollFile, readPollFile } from './documents.js'
import { askAnswers, reviewOf } from './interview.js'
import { headingOf, introductionOf } from './report.js'
import { type Ask, asking, canAsk, say } from './terminal.js'
import type { Flags } from './usage.js'

async function askCode(poll: PollFile, ask: Ask): Promise<string> {
  for (;;) {
    const code = await ask('Your code:')
    try {
      checkCode(poll.document, code)
      return code
    } catch (error) {
      if (!(error instanceof ZerokError)) throw error
      say([`  Not accepted: ${error.message}.`])
    }
  }
}

async function readCode(poll: PollFile, { code, 'code-file': path }: Flags): Promise<string | undefined> {
  function checked(text: string, name: string): string {
    naming(name, () => checkCode(poll.document, text))
    return text
  }
  if (path === undefined) return code === undefined ? undefined : checked(code, '--code')
  const input = inputAt(path, '--code-file')
  return expecting(input, 'a code', async () => checked(await readTextFile(input), input.name))
}

async function readAnswersFile({ view }: PollFile, input: Input): Promise<Answers> {
  const isWhole = ([name]: readonly unknown[]) =>
    view.questions.some((each) => each.name === name && 'step' in each && Number.isInteger(each.step))
  const answers = parseTypedJson(await readTextFile(input, MOST_POLL_MIB), input.name, isWhole)
  const refusal = (cause: string) => new ZerokError('INVALID_ANSWER', `${input.name}: ${cause}`)
  if (!isRecord(answers)) throw refusal("it must be one { … }, with an answer behind each question's name")
  try {
    readAnswers(view.questions, answers)
    return answers as Answers
  } catch (error) {
    const { problems } = error as Partial<AnswerError>
    if (!problems) throw named(input.name, error)
    throw refusal(problems.map(({ question, message }) => `${labelOf(question)} ${message}`).join('; '))
  }
}

export async function respond(flags: Flags, [path]: string[]): Promise<void> {
  const sources = [flags.code, flags['code-file']].filter((each) => each !== undefined).length
  if (sources > 1) throw misuse('give --code or --code-file, not both')
  if (!canAsk() && (sources === 0 || flags.answers === undefined))
    throw misuse(
      `there is no terminal to ask at, so give ${sources === 0 ? '--code-file and ' : ''}--answers`,
    )
  const poll = await readPollFile(path)
  const out = outlet(flags, 'response.json')
  const givenCode = await readCode(poll, flags)
  const input = flags.answers === undefined ? undefined : inputAt(flags.answers, '--answers')
  const givenAnswers =
    input && (await expecting(input, 'a file of answers', () => readAnswersFile(poll, input)))

  say([...headingOf(poll.view), ...introductionOf(poll.view), ''])
  const { code, answers } = await asking(async (ask) => ({
    code: givenCode ?? (await askCode(poll, ask)),
    answers: givenAnswers ?? (await askAnswers(poll, ask)),
  }))
  // Only on a terminal: a script's log must not get the answers.
  if (process.stderr.isTTY) say(reviewOf(poll.view, answers))
  const { response, receipt } = respondTo(poll.document, answers, code)
  await out.put([JSON.stringify(response)])
  say([
    `Your receipt: ${receipt}`,
    '',
    `Next: send ${out.name} to whoever collects the responses. Nobody can read your answers in it.`,
    'If an answer is wrong, do not send it: answer again, with the same code.',
    'Keep the receipt. Once the poll has closed, zerok-wasm poll count --receipt shows that you were counted.',
  ])
}
