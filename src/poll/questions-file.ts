// The file in which an organiser writes a poll, by hand or in the site's editor. Nothing here needs Node.
import { decodeTextFile } from '../arguments/text-file.js'
import { isRecord, ZerokError } from '../errors.js'
import { type JsonPath, parseJson } from '../message/strict-json.js'

const SETTINGS = ['title', 'text', 'language', 'invite', 'minimum', 'approvals', 'questions'] as const

/** The options of `createPoll`, but for the committee. Their values are for that to check, so a draft can be saved. */
export type QuestionsFile = { [Name in (typeof SETTINGS)[number]]?: unknown }

/** `name` is what errors call the file. */
export function readQuestionsFile(content: string | Uint8Array, name: string): QuestionsFile {
  const text = typeof content === 'string' ? content.replace(/^\ufeff/, '') : decodeTextFile(content, name)
  const file = parseTypedJson(text, name, isCounted)
  const refusal = (cause: string) => new ZerokError('INVALID_POLL', `${name} ${cause}`)
  if (!isRecord(file)) throw refusal('must be one { … }, with a "title", an "invite" and "questions"')
  if ('committee' in file) throw refusal('must not have "committee", which is given apart from the questions')
  const stray = Object.keys(file).find((key) => !SETTINGS.some((setting) => setting === key))
  if (stray === undefined) return file
  throw refusal(`has ${JSON.stringify(stray.slice(0, 60))}, which is none of ${SETTINGS.join(', ')}`)
}

/** Whether the number at a path counts people, or belongs to a question with a whole step. */
function isCounted([setting, index]: JsonPath, file: unknown): boolean {
  if (setting !== 'questions') return true
  const { step = 1 } = Object(Object(file).questions[index])
  return Number.isInteger(step)
}

export function writeQuestionsFile(settings: QuestionsFile): string {
  const file = Object.fromEntries(SETTINGS.map((name) => [name, settings[name]]))
  return `${JSON.stringify(file, null, 2)}\n`
}

/** JSON takes this point for a decimal one. */
const THOUSANDS_BY_POINT = /^-?[1-9]\d{0,2}\.\d{3}$/
/** A string, or else a number with its thousands set off in a way that is not JSON at all. */
const STRING_OR_GROUPED =
  /"(?:[^"\\]|\\.)*"?|:\s*(-?[1-9]\d{0,2}(?:(?:,\d\d)*[,'’_\s]\d{3}|\.\d{3}\.\d{3})(?!\d))/g

/**
 * JSON that a person typed, who may have written 500000 as 500.000. That is refused wherever `isWhole` says that no
 * decimals are expected. An error gives the place and not the number, which may be an answer.
 */
export function parseTypedJson(
  text: string,
  name: string,
  isWhole: (path: JsonPath, value: unknown) => boolean,
): unknown {
  function refusal(offset: number, cause: string): ZerokError {
    const line = text.slice(0, offset).split(/\r\n?|\n/).length
    const cure = 'Write digits alone, such as 500000'
    return new ZerokError('MALFORMED', `${name}, line ${line}: ${cause}. ${cure}`)
  }
  for (const { 1: grouped, index } of text.matchAll(STRING_OR_GROUPED)) {
    if (grouped) throw refusal(index, 'a number in JSON cannot have marks between its thousands')
  }
  const suspects: { path: JsonPath; offset: number }[] = []
  const value = parseJson(text, name, (numeral, path, offset) => {
    if (THOUSANDS_BY_POINT.test(numeral)) suspects.push({ path: [...path], offset })
  })
  const misread = suspects.find(({ path }) => isWhole(path, value))
  if (!misread) return value
  const key = JSON.stringify(`${misread.path.at(-1)}`.slice(0, 60))
  throw refusal(
    misread.offset,
    `the point in ${key} could mark thousands, but JSON reads it as a decimal point`,
  )
}
