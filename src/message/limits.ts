// The limits of a message. docs/spec/format.md says how each is counted.

export const MOST_DEPTH = 512
export const MOST_VALUES = 10_000_000
/** Under the longest string that engines can hold. */
export const MOST_CHARACTERS = 500_000_000
