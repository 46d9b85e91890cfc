/** Less than this is read before anyone looks. */
const QUIET_BYTES = 32e6
const STEP_BYTES = 16e6

/** Passes the chunks on, and counts them on a terminal. A `total` of 0 is unknown. */
export async function* withProgress(
  chunks: AsyncIterable<Uint8Array>,
  total: number,
): AsyncIterable<Uint8Array> {
  const { stderr } = process
  const megabytes = (bytes: number) => Math.round(bytes / 1e6)
  let read = 0
  let next = QUIET_BYTES
  try {
    for await (const chunk of chunks) {
      read += chunk.length
      if (stderr.isTTY && read >= next) {
        const share = total > 0 ? ` of ${megabytes(total)} MB (${Math.floor((100 * read) / total)}%)` : ' MB'
        stderr.write(`\rread ${megabytes(read)}${share}`)
        next = read + STEP_BYTES
      }
      yield chunk
    }
  } finally {
    if (next > QUIET_BYTES) stderr.write('\r\x1b[K')
  }
}
