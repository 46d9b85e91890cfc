import type { FlagsOf } from '../flags.js'

export const OPTIONS = {
  name: { type: 'string' },
  trustees: { type: 'string' },
  threshold: { type: 'string' },
  bits: { type: 'string' },
  committee: { type: 'string' },
  link: { type: 'string' },
  code: { type: 'string' },
  'code-file': { type: 'string' },
  answers: { type: 'string' },
  receipt: { type: 'string' },
  key: { type: 'string' },
  share: { type: 'string' },
  fingerprint: { type: 'string' },
  csv: { type: 'string' },
  out: { type: 'string' },
  cores: { type: 'string' },
  data: { type: 'string' },
  host: { type: 'string' },
  port: { type: 'string' },
  url: { type: 'string' },
  demo: { type: 'boolean' },
  'new-link': { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const

export type Flags = FlagsOf<typeof OPTIONS>

export const OVERVIEW = `Runs a poll whose answers nobody reads, and whose result anyone can check.

  zerok-wasm poll serve      Starts a web site for the whole poll. Nobody else then needs a terminal.

Or take these steps, in order:
  zerok-wasm poll keygen     Each trustee makes a key. Together they will unlock the totals.
  zerok-wasm poll committee  The organiser forms a committee from their public keys.
  zerok-wasm poll create     The organiser makes the poll, and a code for each person invited.
  zerok-wasm poll show       Each trustee reads the poll, and finds their key in it.
  zerok-wasm poll respond    Each person turns their answers into an encrypted response.
  zerok-wasm poll gather     The organiser gathers the responses into one file.
  zerok-wasm poll count      Anyone checks the responses, and sees the turnout.
  zerok-wasm poll approve    The trustees agree on which responses count.
  zerok-wasm poll decrypt    The trustees each make a part of the result.
  zerok-wasm poll open       Anyone checks everything, and sees the result.

For a very large poll, in place of the first two:
  zerok-wasm poll deal       A dealer, who could read every answer, shares out one key (version 1).

Add --help to a step for its files and flags. The manual is docs/poll-commands.md, in the package.
With npx, write npx --no zerok-wasm: --no keeps it from downloading another program of this name.
Exit status: 0 done, 1 a check said no, 2 misuse or an unreadable or malformed input.`

const CORES = '  --cores N           How many cores to use: all by default.'
const FOLDER =
  '  --out FOLDER        Where the files go: the current folder by default. None is ever overwritten.'
const SECRET = `  --key FILE          Your private key.
  --share FILE        In its place, your share of a dealer's key.`
const RESPONSES = 'RESPONSES is a file with one response on each line.'

export const USAGE = {
  serve: `zerok-wasm poll serve [--data FOLDER] [--url ADDRESS] [--demo]

Starts a web site for polls, and prints the organiser's link. From then on, everyone needs only a browser.
Before a real poll, read docs/poll-site.md, in the package.

  --data FOLDER       Where the polls are kept: zerok-polls by default. It is made private.
  --url ADDRESS       The public address, such as https://poll.example.org. Without it, links work only here.
  --host ADDRESS      Where it listens: 127.0.0.1 by default, which only this machine can reach.
  --port N            8080 by default, or 0 for any that is free.
  --new-link          Prints a new link for the organiser. The old one stops working.
  --demo              Starts a rehearsal with made-up answers, and prints every role's link. It keeps no secret.
  --cores N           How many cores check responses: 2 by default.`,

  deal: `zerok-wasm poll deal --trustees N --threshold N [--out FOLDER]

Writes committee.json, which is public, and a secret share for each trustee: share-1.json and so on.
That makes polls of version 1. Their responses are smaller and quicker to count, but the dealer could read every
answer, an optional number has no minimum, and there are no breakdowns. Prefer poll keygen and poll committee.

  --trustees N        How many people hold a share. 4 is a good choice.
  --threshold N       How many of them it takes to decrypt. 2 is a good choice.
${FOLDER}
  --bits N            The key's size: 3072 by default, and at least 2048.
${CORES}`,

  keygen: `zerok-wasm poll keygen --name NAME [--out FOLDER]

Makes a trustee's key. Writes NAME.private.json, which never leaves you, and NAME.public.json, for the organiser.

  --name NAME         What respondents and the other trustees know you by. Put quotes round it if it has a space.
${FOLDER}
  --bits N            The key's size: 3072 by default, and from 2048 to 4096.
${CORES}`,

  committee: `zerok-wasm poll committee PUBLIC_KEY... --threshold N [--out FOLDER]

Checks the trustees' public keys, shows each key's id, and writes committee.json. Four trustees are a good choice.

  --threshold N       How many of them it takes to decrypt. 2 is a good choice.
${FOLDER}`,

  create: `zerok-wasm poll create QUESTIONS --committee committee.json [--out FOLDER]

Writes poll.json, which is public, and codes.csv, with a secret code for each person invited.
QUESTIONS is a file like this one:

  {
    "title": "Staff survey",
    "invite": { "Sales": 12, "Engineering": 40 },
    "questions": [
      { "name": "salary", "type": "number", "min": 0, "max": 500000, "step": 100 },
      { "name": "office", "type": "choice", "options": ["Berlin", "Lyon"], "text": "Where do you work?" },
      { "name": "perks", "type": "choices", "options": ["gym", "bike", "lunch"], "max": 2 },
      { "name": "happy", "type": "boolean", "optional": true }
    ]
  }

A number with "by": "office" is also broken down by the options of that choice. Beside "title" may stand "text",
an introduction, "language", such as "de", "minimum" and "approvals".

  --committee FILE    The committee that poll committee or poll deal wrote.
  --link URL          The address of a page with the poll's form. codes.csv then has a link for each code.
${FOLDER}
${CORES}`,

  show: `zerok-wasm poll show POLL [--key KEY]

Prints the poll's questions, invitations, trustees and digest. With your key, it also checks that you are a trustee.

${SECRET}`,

  respond: `zerok-wasm poll respond POLL [--out FILE]

Asks for your code and your answers, and makes a response in which nobody can read them.

  --out FILE          A new file for the response: response.json by default, unless the output is redirected.
  --code-file FILE    Takes the code from a file, instead of asking.
  --code CODE         Takes the code as it stands. Other users of this machine could see it.
  --answers FILE      Takes the answers from a file, such as { "salary": 61000, "perks": ["bike"] }.`,

  gather: `zerok-wasm poll gather POLL FILE... [--out FILE]

Gathers the responses that count into one file, and names each file that it leaves out. A FILE may be a folder.
It finds a response in a saved mail too, and mends one whose lines were wrapped or quoted.
Of two responses with one code, it keeps the first: in the order given, and by name within a folder.

  --out FILE          A new file for the responses: responses.jsonl by default, unless the output is redirected.
${CORES}`,

  count: `zerok-wasm poll count POLL RESPONSES [--receipt RECEIPT] [--json]

Checks the responses, and prints the turnout and the count's fingerprint. It decrypts nothing.
${RESPONSES}

  --receipt RECEIPT   Also says whether the response with this receipt counts. If not, the exit status is 1.
  --json              Prints JSON, with every receipt and every rejected line.
${CORES}`,

  approve: `zerok-wasm poll approve POLL RESPONSES --key KEY [--fingerprint FINGERPRINT] [--out FILE]

Shows the title, the turnout and the fingerprint, and asks whether you approve that count.
You can approve only one count of a poll, ever. A ledger beside your key remembers which.
${RESPONSES}

${SECRET}
  --fingerprint TEXT  The fingerprint that the trustees agreed on, instead of asking. Any other is refused.
  --out FILE          A new file for the approval: approval-N.json by default, unless the output is redirected.
${CORES}`,

  decrypt: `zerok-wasm poll decrypt POLL RESPONSES APPROVAL... [PART...] --key KEY [--out FILE]

Makes your part of the result, if enough trustees approved these responses. Name each approval's file,
and each part that has been published so far. It says whether a second round is needed, and from whom.
${RESPONSES}

${SECRET}
  --out FILE          A new file for the part: part-N.json by default, unless the output is redirected.
                      A second run with a key writes part-N-2.json.
${CORES}`,

  open: `zerok-wasm poll open POLL RESPONSES PART... [--json] [--csv FILE]

Checks every response and every part, and prints the result. Name each part's file.
This is the audit: the exit status is 0 if it passed, and 1 if it failed.
${RESPONSES}

  --json              Prints JSON, instead of bars.
  --csv FILE          Also writes the result to a new file, for a spreadsheet.
${CORES}`,
}
