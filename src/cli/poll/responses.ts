// The file of responses that a command is given.
import { type ResponsesFile, readResponses } from '../../poll/responses-file.js'
import { type Input, inputAt, streamFile } from '../input.js'
import { plural } from './report.js'
import { showProgress } from './terminal.js'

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

  /** The responses so far tell how many the file holds, since all of a poll's are equally long. */
  readonly onProgress = (done: number): void => {
    const { bytesRead, responsesRead } = this.responses
    const percent = Math.floor((100 * done * bytesRead) / (responsesRead * this.size))
    showProgress(`Checked ${plural(done, 'response')}${percent <= 100 ? ` (${percent}%)` : ''}`)
  }
}
