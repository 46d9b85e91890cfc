// The file of responses that a command is given, and its count.
import { type ClosedCount, closePoll } from '../../poll/closed-count.js'
import { countResponses } from '../../poll/count.js'
import { type ResponsesFile, readResponses } from '../../poll/responses-file.js'
import { type Count, readFingerprint } from '../../poll/tally.js'
import { misuse } from '../errors.js'
import { type Input, inputAt, streamFile } from '../input.js'
import type { Cores } from './cores.js'
import { type PollFile, refuseOtherKind } from './documents.js'
import { plural, rejectionsOf } from './report.js'
import { showProgress } from './terminal.js'
import type { Flags } from './usage.js'

export class ResponsesInput {
  readonly input: Input
  /** It is read once, as fast as the library takes them. */
  readonly responses: ResponsesFile
  /** 0 for a pipe. */
  private size = 0

  constructor(path: string) {
    this.input = inputAt(path, 'RESPONSES')
    this.responses = readResponses(
      streamFile(this.input, Infinity, (chunks, size) => {
        showProgress('Checking the responses')
        this.size = size
        return chunks
      }),
    )
  }

  async count({ document }: PollFile, cores: Cores): Promise<Count> {
    const count = await countResponses(document, this.responses, { ...cores, onProgress: this.onProgress })
    if (count.counted === 0) refuseOtherKind(this.input, 'a file of responses')
    return count
  }

  /** The count of a poll that has closed. It throws if there are too few responses. */
  close({ document }: PollFile, cores: Cores): Promise<ClosedCount> {
    return closePoll(document, this.responses, { ...cores, onProgress: this.onProgress }).catch((error) => {
      if (error.count?.counted === 0) refuseOtherKind(this.input, 'a file of responses')
      throw error
    })
  }

  rejectionsIn({ rejected }: Pick<Count, 'rejected'>): string[] {
    return rejectionsOf(this.responses.withLines(rejected), this.input.name)
  }

  /** The responses so far tell how many the file holds, since all of a poll's are equally long. */
  readonly onProgress = (done: number): void => {
    const { bytesRead, responsesRead } = this.responses
    const percent = Math.floor((100 * done * bytesRead) / (responsesRead * this.size))
    showProgress(`Checked ${plural(done, 'response')}${percent <= 100 ? ` (${percent}%)` : ''}`)
  }
}

/** A count's fingerprint or a response's receipt, which have one form. */
export function hashIn(flags: Flags, flag: 'fingerprint' | 'receipt'): string | undefined {
  try {
    return flags[flag] === undefined ? undefined : readFingerprint(flags[flag])
  } catch {
    throw misuse(`--${flag} must be the whole ${flag}: 64 characters, each from 0 to 9 or a to f`)
  }
}
