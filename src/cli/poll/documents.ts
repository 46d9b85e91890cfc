// The documents that the poll commands read. An error names the file that caused it.
import { closeSync, openSync, readSync, statSync } from 'node:fs'
import { type DocumentKind, kindOfDocument } from '../../arguments/kinds.js'
import { encodingOf } from '../../arguments/text-file.js'
import { isRecord, ZerokError } from '../../errors.js'
import { parseJson } from '../../message/strict-json.js'
import { type PollView, readPoll } from '../../poll/document.js'
import type { AnyPoll } from '../../poll/types.js'
import type { Rejection } from '../../trustees/check-part.js'
import { named } from '../errors.js'
import { type Input, inputAt, readJsonFile, readTextFile } from '../input.js'

/** A poll of the largest size, in UTF-16. */
export const MOST_POLL_MIB = 32

/** What a command may want, and where to find it. */
const SOURCES = {
  'a poll': 'the poll.json that poll create wrote',
  'a questions file': 'one as poll create --help shows',
  'a committee': 'the committee.json that poll committee or poll deal wrote',
  'a share': "your share-N.json from poll deal, since this poll's committee had a dealer",
  "a trustee's private key": 'your NAME.private.json from poll keygen',
  "a trustee's public key": 'the NAME.public.json that poll keygen wrote',
  'a file of responses': 'the file that poll gather wrote, right after the poll',
  'a code': 'a file with your own code alone',
  'a file of answers': 'one as poll respond --help shows',
}

type Kind = DocumentKind | keyof typeof SOURCES | 'a table of codes' | 'a ledger'

function parsed(text: string): unknown {
  try {
    return JSON.parse(text.trim())
  } catch {
    return undefined
  }
}

function kindOfText(text: string): Kind | undefined {
  if (/^"?(group"?[,;]"?)?code"?[,;\r\n]/.test(text)) return 'a table of codes'
  if (text.startsWith('{"v":1,"poll":"poll:')) return 'a ledger'
  const [firstLine] = text.trimStart().split(/[\r\n]/, 1)
  if (kindOfDocument(parsed(firstLine)) === 'a response' && firstLine !== text.trim())
    return 'a file of responses'
  return kindOfDocument(parsed(text))
}

/** By its start. Only a plain file can be read a second time. */
function kindOfFile({ path }: Input): Kind | undefined {
  try {
    if (path === '-' || !statSync(path).isFile()) return undefined
    const [file, start] = [openSync(path, 'r'), new Uint8Array(MOST_POLL_MIB << 20)]
    try {
      const bytes = start.subarray(0, readSync(file, start))
      return kindOfText(new TextDecoder(encodingOf(bytes)).decode(bytes))
    } finally {
      closeSync(file)
    }
  } catch {
    return undefined
  }
}

/** One file for another is the likeliest slip. Call this once a file has failed, before any other cause is given. */
export function refuseOtherKind(input: Input, wanted: keyof typeof SOURCES): void {
  const kind = kindOfFile(input)
  if (!kind || kind === wanted || (wanted === 'a file of responses' && kind.startsWith('a response'))) return
  throw new ZerokError('MALFORMED', `${input.name} is not ${wanted}, but ${kind}: give ${SOURCES[wanted]}`)
}

export async function expecting<Result>(
  input: Input,
  wanted: keyof typeof SOURCES,
  read: () => Promise<Result>,
): Promise<Result> {
  try {
    return await read()
  } catch (error) {
    refuseOtherKind(input, wanted)
    throw error
  }
}

/** `check` is the library's reader of that kind. */
export function readDocument<Result>(
  input: Input,
  wanted: keyof typeof SOURCES,
  check: (document: never) => Result | Promise<Result>,
): Promise<Result> {
  return expecting(input, wanted, async () => {
    const document = await readJsonFile(input, MOST_POLL_MIB)
    // The library would also take a string of JSON, whose fields the commands could not read.
    if (!isRecord(document))
      throw new ZerokError('MALFORMED', `${input.name} is not ${wanted}: give ${SOURCES[wanted]}`)
    try {
      return await check(document as never)
    } catch (error) {
      throw named(input.name, error)
    }
  })
}

export interface PollFile {
  document: AnyPoll
  view: PollView
  name: string
}

export function readPollFile(path: string): Promise<PollFile> {
  const input = inputAt(path, 'POLL')
  return readDocument(input, 'a poll', (document: AnyPoll) => ({
    document,
    view: readPoll(document),
    name: input.name,
  }))
}

/** An approval or a part, or whatever was given for one. */
export interface Item {
  name: string
  text: string
  kind?: Kind
  /** Why it is not even JSON. */
  fault?: string
}

/** One that is damaged is for the library to leave out, and stops nothing. */
export async function readItems(paths: string[], role: string): Promise<Item[]> {
  const items: Item[] = []
  for (const input of paths.map((path) => inputAt(path, role))) {
    try {
      const text = await readTextFile(input, MOST_POLL_MIB)
      // The library's reader decides what is JSON. This one only names the slip.
      if (parsed(text) === undefined) parseJson(text, input.name)
      items.push({ name: input.name, text, kind: kindOfText(text) })
    } catch (error) {
      if (!(error instanceof ZerokError) || error.code === 'INVALID_ARGUMENT') throw error
      items.push({ name: input.name, text: '', kind: kindOfFile(input), fault: error.message })
    }
  }
  return items
}

export const textsOf = (items: Item[]): string[] => items.map(({ text }) => text)

/** A line for each item that was left out. */
export function leftOut(rejected: Rejection[], items: Item[], wanted: 'an approval' | 'a part'): string[] {
  function causeOf({ kind, fault }: Item, otherwise: string): string {
    return kind && kind !== wanted ? `it is ${kind}, not ${wanted}` : (fault ?? otherwise)
  }
  return rejected.map(
    ({ index, code, message }) =>
      `${items[index].name} is left out: ${causeOf(items[index], message)} [${code}]`,
  )
}
