export const MOST_QUESTIONS = 256
/** The options of a choice that a number is broken down by. Each takes a plaintext. */
export const MOST_OPTIONS_OF_BY = 8
export const MOST_CODES = 100_000
export const MOST_GROUPS = 256
/** Rejected ones count too. It is also how many a slot has room for in a poll for anyone. */
export const MOST_RESPONSES = 2 ** 20

export const LEAST_MINIMUM = 3
export const DEFAULT_MINIMUM = 5

// In characters.
/** The name of a question or a group, or an option. */
export const LONGEST_NAME = 256
/** The title, the introduction, or a question's text. */
export const LONGEST_TEXT = 4096
/** The JSON of a poll, of which the longest roster takes an eighth. */
export const LONGEST_POLL = 2 ** 24
/** The JSON of a response. The largest poll's takes under two thirds of this. */
export const LONGEST_RESPONSE = 2 ** 20
/** The JSON of an array of responses, approvals or parts. */
export const LONGEST_LIST = 2 ** 28
