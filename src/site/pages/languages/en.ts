// The public pages in English. The other languages have this file's type, so none can miss a text.
// A figure arrives as text, in the reader's own number format.

export const common = {
  brand: 'Private poll',
  plainHttp:
    'This connection is not secure. Anyone on the network could change this page, and so read what you type. Ask for a link that starts with https.',
  demo: 'This is a rehearsal, and it keeps no secret. Do not enter anything real.',
  checking: 'Checking the responses…',
  checkingSome: (done: string, total: string) => `Checking the responses: ${done} of ${total}…`,
  yes: 'Yes',
  no: 'No',
  skip: 'Skip this question',
  optional: 'Optional.',
  range: (min: string, max: string) => `From ${min} to ${max}.`,
  rangeInSteps: (min: string, max: string, step: string) => `From ${min} to ${max}, in steps of ${step}.`,
  chooseAny: 'Choose all that apply.',
  chooseExactly: (count: number) => `Choose ${count}.`,
  chooseAtLeast: (min: number) => `Choose at least ${min}.`,
  chooseUpTo: (max: number) => `Choose up to ${max}.`,
  chooseBetween: (min: number, max: number) => `Choose ${min} to ${max}.`,
}
