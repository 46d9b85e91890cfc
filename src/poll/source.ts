// Where a poll's responses come from: a list, or a stream that is read once.
import { asText, readJson } from '../arguments/json.js'
import { isBytes } from '../encoding/bytes.js'
import { unexpected, ZerokError } from '../errors.js'
import { LONGEST_LIST, MOST_RESPONSES } from './limits.js'

/** Responses in the order of their arrival, each an object or its JSON text. An array may be JSON text too. */
export type Responses = Iterable<unknown> | AsyncIterable<unknown>

const NAME = 'the list of responses'

export class Source {
  /** Unknown, unless it is an array. */
  readonly total?: number
  private readonly items: Iterable<unknown> & Partial<ReadableStream>
  /** Until it is read. */
  private stream?: AsyncIterator<unknown>

  /** Make it before the first `await`: Node's readline drops every line that comes before it has an iterator. */
  constructor(given: unknown) {
    if (typeof Blob === 'function' && given instanceof Blob) throw notResponses(given)
    const text = asText(given, NAME, LONGEST_LIST, 'INVALID_ARGUMENT')
    if (typeof text === 'string' && !/^\s*\[/.test(text)) throw notResponses(given)
    const items = Object(readJson(text, NAME, LONGEST_LIST, 'INVALID_ARGUMENT'))
    if (Array.isArray(items) && items.length > MOST_RESPONSES) throw tooMany()
    // A stream of bytes is cut at any place, so most of its pieces would be rejected, and some would count.
    if (items.readableObjectMode === false) throw notResponses(given)
    if (Symbol.asyncIterator in items) this.stream = items[Symbol.asyncIterator]()
    else if (!(Symbol.iterator in items)) throw notResponses(given)
    this.items = items
    if (Array.isArray(items)) this.total = items.length
  }

  /** Each goes through `read` as it comes, so nothing holds on to a huge one. */
  async *map<Result>(read: (response: unknown) => Result): AsyncGenerator<Result> {
    const { items, stream } = this
    this.stream = undefined
    let seen = 0
    function next(response: unknown): Result {
      if (++seen > MOST_RESPONSES) throw tooMany()
      // A web stream shows only now that it is one of bytes.
      if (items.getReader && isBytes(response)) throw notResponses(items)
      return read(response)
    }
    // In a list, an item that is a promise is only a bad item: `for await` would wait for it.
    if (stream) for await (const response of { [Symbol.asyncIterator]: () => stream }) yield next(response)
    else for (const response of items) yield next(response)
  }

  /** For a call that ends before it reads. */
  async release(): Promise<void> {
    try {
      await this.stream?.return?.()
    } catch {}
  }
}

function notResponses(given: unknown): ZerokError {
  const expected =
    "an array, an iterable that gives one response at a time, or readResponses of a file's bytes"
  return unexpected(NAME, expected, given)
}

function tooMany(): ZerokError {
  const limit = `a poll has at most ${MOST_RESPONSES} responses, rejected ones included`
  return new ZerokError('LIMIT_EXCEEDED', limit)
}
