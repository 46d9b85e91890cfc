// The public pages in English. The other languages have this file's type, so none can miss a text.
// A figure that arrives as text is in the reader's own number format.

type Stops = Record<string, [title: string, advice: string]>

const list = (items: string[]) => new Intl.ListFormat('en-GB').format(items)
const some = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`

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
  loading: 'Loading…',
  tryAgain: 'Try again',
  unavailable: {
    offline: ['The poll cannot be reached', 'Check your internet connection, or try again in a few minutes.'],
    notFound: [
      'There is no poll at this address',
      'Check that you have the whole link. If you do, ask the organiser: the poll may have been deleted.',
    ],
    notOpen: [
      'This poll has not opened yet',
      'Keep your link, and come back when the organiser says that it is open.',
    ],
    damaged: [
      'This poll cannot be shown',
      'Its files on this site are damaged, or have been changed. Please tell the organiser.',
    ],
  } satisfies Stops,
  closes: (day: string) => `The last day to answer is ${day}.`,
  trustees: (names: string[]) =>
    `The people who keep the keys, one each, are called trustees. They are ${list(names)}.`,
  pollNumber: "The poll's check number",
  pollNumberWhy:
    "Compare it with the notice that the organiser has posted. If they are the same, nobody has swapped the questions or the trustees' keys. If not, tell a trustee.",
}

export const form = {
  promise: (minimum: number, threshold: number) =>
    `Your answers are encrypted on this device, and only totals of at least ${minimum} people are published. Your own answers stay secret, unless ${threshold} of the people who keep the keys misuse them together, or someone tampers with this page.`,
  privacy: 'Who can read my answers?',
  limits: 'What can others still find out?',
  limitUse:
    'The organiser can see which invitations have been used. If yours was sent to you by name, that shows whether you have answered.',
  limitTotals:
    'Totals can say something about you. They may show that just one person chose an option. And people who pool their own answers can subtract them from a total.',
  limitKnown:
    'Whoever knows the numbers already, as an employer knows pay, may work out from the averages who answered, or who chose which option.',
  group: (name: string) => `Your invitation is for the group “${name}”.`,
  review: 'Review my answers',
  nothingSent: 'Nothing is sent yet.',
  toCorrect: (count: number) => `Please correct ${some(count, 'answer')}. Nothing is sent yet.`,
  missing: 'Please answer this question.',
  notANumber: 'Write only a number, in digits, with no unit or currency.',
  outOfRange: (min: string, max: string) => `The number must be from ${min} to ${max}.`,
  offStep: (step: string) => `This question takes numbers in steps of ${step}.`,
  ambiguous: 'This number can be read in two ways. Which do you mean?',
  use: (number: string) => `Use ${number}`,
  reviewTitle: 'Are these your answers?',
  skipped: 'Skipped',
  noneChosen: 'None of these',
  once: 'You can answer only once. After you send, nothing can be changed.',
  send: 'Send my answers',
  change: 'Change them',
  sendingTitle: 'Sending your response',
  encrypting: 'Encrypting your answers…',
  sending: 'Sending…',
  busy: 'Many people are answering just now. Keep this page open: it will try again in a moment.',
  offline:
    'The site has not confirmed your response yet. Keep this page open: it will keep trying. Your response cannot count twice.',
  tryNow: 'Try now',
  thanks: 'Thank you. Your response is stored.',
  receipt: 'Your receipt',
  receiptWhy:
    'Keep it. It does not show your answers. When the poll has closed, it lets you check that your response was counted.',
  usedReceipt: 'The receipt of that response',
  saveReceipt: 'Save the receipt',
  findReceipt: 'Find it in the count',
  answerAgain: 'Answer again',
  seeResults: 'Go to the results',
  typeInvitation: 'Or type the letters and digits of your invitation here',
  goOn: 'Continue',
  stops: {
    noCode: [
      'You need your invitation to answer',
      'Open the whole link in your invitation, or scan its QR code. If you have none, ask the organiser.',
    ],
    damaged: [
      'This invitation is damaged',
      'A part of it is missing or mistyped. Copy the whole link from your invitation, or scan its QR code. If that fails, ask the organiser.',
    ],
    wrongPoll: [
      'This is not the poll that you were invited to',
      'Either the invitation is mistyped, or the poll on this site has been replaced. Check it letter by letter. If it is right, tell the organiser and one of the trustees named on the posted notice.',
    ],
    used: [
      'This invitation has been used',
      'If that was you, there is nothing more to do. If it was not, tell the organiser and a trustee: only the first response counts.',
    ],
    closed: [
      'This poll has closed',
      'It takes no more responses, and none with this invitation is in the count.',
    ],
    tooLate: ['The poll closed before your response arrived', 'We are sorry: it is not in the count.'],
    lost: [
      'This site no longer has your response',
      'It gave you the receipt below, but now says that your invitation is unused. Save the receipt, and tell a trustee at once.',
    ],
    refused: [
      'Your response was not stored',
      'Something went wrong that is not your fault. Try again, and if it happens again, tell the organiser.',
    ],
  } satisfies Stops,
}

export const results = {
  label: 'Results',
  open: 'The poll is open. There are no results until it has closed, not even for the organiser.',
  approving:
    'The poll has closed. The trustees now check the responses and approve the count. If you answered, this is the time to look for your receipt.',
  decrypting:
    'The trustees have approved the count, and are decrypting the totals. The results will appear here.',
  done: (counted: number, invited: number) =>
    `${counted} of the ${invited} people invited have answered. Only totals were decrypted.`,
  unreadable:
    'The results that this site gives cannot be shown. The check below works them out from the responses.',
  turnout: 'Turnout',
  everyone: 'Everyone',
  outOf: (part: string, whole: string) => `${part} of ${whole}`,
  showFor: 'Show the results for',
  answers: (count: number) => some(count, 'answer'),
  skippedBy: (count: number) => `${count} skipped`,
  severalAllowed: 'more than one could be chosen',
  average: 'Average',
  deviation: 'Typical distance from the average (standard deviation)',
  gap: 'Gap',
  gapIs: (lower: string, higher: string, amount: string) =>
    `The average for “${lower}” is ${amount} lower than for “${higher}”.`,
  noGap: (one: string, other: string) => `The averages for “${one}” and “${other}” are about the same.`,
  averageBy: (question: string) => `Average by the answer to “${question}”`,
  averageByGroup: 'Average by group',
  withheld: 'withheld',
  onlyForEveryone: (question: string) =>
    `The breakdown by “${question}” is shown only for everyone together.`,
  groupsEmpty: (groups: string[]) => `Nobody has answered in ${list(groups)}.`,
  groupsMerged: (groups: string[], minimum: number) =>
    `${list(groups)} are shown together, since a group with fewer than ${minimum} responses is never shown alone.`,
  tooFewAnswers: (answered: number, minimum: number) =>
    `The average is withheld: it takes ${minimum} answers, and this question got ${answered}.`,
  protectsOthers: (minimum: number) =>
    `The average is withheld: with it, one could work out a total of fewer than ${minimum} people in other groups.`,
  optionsMerged: (options: string[], minimum: number) =>
    `${list(options.map((option) => `“${option}”`))} are shown together, so that nobody can work out a total of fewer than ${minimum} people.`,
  noBreakdown: (question: string, minimum: number) =>
    `There is no breakdown by “${question}”: it would give away a total of fewer than ${minimum} people, or all chose the same option.`,
  saveCsv: 'Download as a spreadsheet (CSV)',

  findTitle: 'Was my response counted?',
  findLabel: 'Enter the receipt that you got when you answered',
  find: 'Find my receipt',
  notAReceipt: 'That is not a whole receipt. It has 64 characters: digits, and the letters a to f.',
  stored:
    'The site says that your response is stored. Come back when the poll has closed: your browser can then check that for itself.',
  notStored:
    'The site has no response with this receipt. Check that you entered it correctly. If you did, tell a trustee.',
  counted: (count: number) =>
    `Your response is in the count. Your browser has checked all ${count} responses, and found yours among them.`,
  notCounted:
    'Your response is not in the count. Check that you entered the receipt correctly. If you did, tell a trustee at once.',
  approvedBy: (names: string[]) => `This count is approved by ${list(names)}.`,
  countNumber: "The count's check number",
  countNumberWhy:
    'Ask a trustee for theirs. If it is the same, you and the trustees were shown the same responses.',

  auditTitle: 'Are these results true?',
  auditWhy:
    "Your browser can check every encrypted response and the trustees' work, and add up the results again. It learns nobody's answers. If you doubt this page too, have the record below checked elsewhere.",
  audit: 'Check the results',
  stop: 'Stop',
  passed: (count: number) => `The results are true: the ${count} responses add up to exactly these figures.`,
  comparePoll:
    "To be sure that this is the real poll, compare the poll's check number below with the organiser's notice.",
  interrupted:
    'The check could not finish, because a download failed. That says nothing about the poll. Please try again.',
  failed: 'The check failed. Do not rely on this site, and tell the trustees.',
  otherCount: (names: string[]) =>
    `The responses on this site are not the ones that ${list(names)} approved. Some have been removed, added or changed.`,
  otherTurnout: 'The responses on this site are not the ones that it claims to have counted.',
  tooFewApprovals: 'The site cannot show that enough trustees approved this count.',
  falseParts: (names: string[]) => `The decryption that this site shows from ${list(names)} is false.`,
  tooFewParts: 'The results cannot be worked out from what the trustees are said to have decrypted.',
  othersSuffice: "The other trustees' work is enough, and the figures shown here follow from it.",
  falseResult:
    'The results that this site showed are false. The charts now show the true ones, which your browser has worked out.',

  aboutTitle: 'About this poll',
  record: 'Download the record, to check it elsewhere',
  recordWhy:
    'The record is the questions, the encrypted responses and the work of the trustees. It is public. With these files, anyone can repeat the check without this site:',
}

/** A printed invitation. The address goes after `scan`, and the code after `type`. */
export const slip = {
  scan: 'Scan the square with your phone. Or go to',
  type: 'and type this invitation:',
  once: 'It works once. Show it to nobody.',
}
