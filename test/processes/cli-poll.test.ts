import { spawnSync } from 'node:child_process'
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs'
import { parse } from 'csv-parse/sync'
import { describe, expect, test } from 'vitest'
import { approveCount, checkCode, checkResponse, decryptPoll, respond } from '../../src/entries/poll.js'
import { codesCsv } from '../../src/poll/csv.js'
import { committee, pollPlace, SETTINGS, shares } from './cli-poll-support.js'
import { answer, CLI, interfering, refusal } from './cli-support.js'

const { folder, at, read, save, cli, poll, codes, lines, receipts, fingerprints } = await pollPlace()
const PAY = { name: 'pay', type: 'number', min: 0, max: 500 }
const filesIn = (name) => readdirSync(at(name)).sort()
const failed = (cause) => ({ status: 1, stdout: '', stderr: expect.stringMatching(cause) })

const approvals = await Promise.all(
  shares.slice(0, 3).map((share) => approveCount(poll, lines, share, { ledger: new Map() })),
)
for (const [i, approval] of approvals.entries()) save(`approval-${i + 1}`, approval)
for (const i of [1, 2]) save(`part-${i}`, await decryptPoll(poll, lines, shares[i - 1], approvals))
save('share', shares[3])
save('questions', SETTINGS)
save('code', `\ufeff${codes.south[3]}\r\n`)
save('answers', { soup: true })
save('junk', Buffer.from([0xc3, 0x28]))

test('there is help for the whole and for each step', () => {
  expect(cli('poll --help')).toEqual(
    answer(0, /serve.*keygen.*committee.*create.*respond.*gather.*count.*approve.*decrypt.*open.*deal/s),
  )
  const example = /^ {2}\{$.*^ {2}\}$/ms.exec(cli('poll create --help').stdout)[0]
  expect(cli('poll create - --committee committee.json --out helped', { input: example }).status).toBe(0)
})

test('a dealer makes a committee, whose polls are warned of an optional number', () => {
  const { stderr } = cli('poll deal --trustees 4 --threshold 2 --bits 2048 --out dealer')
  expect(stderr).toMatch(/still opens if 1 share is lost.*secret if 1 trustee cheats.*Next:/s)
  expect([1, 2, 3, 4].map((i) => statSync(at(`dealer/share-${i}.json`)).mode & 0o777)).toEqual(
    Array(4).fill(0o600),
  )
  const input = JSON.stringify({ ...SETTINGS, questions: [{ ...PAY, optional: true }] })
  expect(cli('poll create - --committee dealer/committee.json --out dealer', { input })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/pay \(optional\): a number.*Warning: .*"pay".*version 2.*poll keygen/s),
  })
})

test('the other commands load none of this', () => {
  save('loaded.cjs', "process.on('exit', () => console.log(JSON.stringify(Object.keys(require.cache))))")
  const loadsPolls = (line) =>
    JSON.parse(cli(line, { env: { NODE_OPTIONS: '--require ./loaded.cjs' } }).stdout).some(
      (path) => /csv-stringify/.test(path) || readFileSync(path, 'utf8').includes('nothing was approved'),
    )
  expect([loadsPolls('verify'), loadsPolls('poll')]).toEqual([false, true])
})

describe('new files', () => {
  test('nothing is overwritten, or written through a link', () => {
    for (const [name, taken, line] of [
      ['dealt', 'share-3.json', 'poll deal --trustees 4 --threshold 2'],
      ['created', 'codes.csv', 'poll create questions --committee committee.json'],
    ]) {
      mkdirSync(at(name))
      symlinkSync('target', at(`${name}/${taken}`))
      expect(cli(`${line} --out ${name}`)).toEqual(refusal(`${taken} exists, and is never overwritten`))
      expect(filesIn(name)).toEqual([taken])
    }
  })

  test('if the poll cannot be written, its codes are not left either', () => {
    // Two blocks hold the codes, and not the poll.
    const command = [
      process.execPath,
      CLI,
      ...'poll create questions --committee committee.json --out full'.split(' '),
    ]
    const result = spawnSync('sh', ['-c', 'ulimit -f 2; exec "$@"', 'sh', ...command], {
      cwd: folder,
      encoding: 'utf8',
    })
    expect(result).toMatchObject(refusal(/cannot write .*poll.json: file too large/))
    expect(filesIn('full')).toEqual([])
  })

  test('Ctrl-C does not tear a set, and each link holds a code', () => {
    const line = 'poll create questions --committee committee.json --out whole --link https://example.org/a'
    expect(cli(line, interfering('SIGINT')).status).toBe(null)
    expect(filesIn('whole')).toEqual(['codes.csv', 'poll.json'])
    const [{ link }] = parse(read('whole/codes.csv'), { bom: true, columns: true }).slice(-1)
    expect(checkCode(read('whole/poll.json'), link.replace('https://example.org/a#', '')).group).toBe('south')
  })
})

describe('respond', () => {
  test('takes the code and the answers from files, and prints one line', () => {
    const { status, stdout, stderr } = cli('poll respond poll.json --code-file code --answers -', {
      input: read('answers'),
    })
    expect([status, stdout.split('\n').length]).toEqual([0, 2])
    expect(stderr).toContain(`Your receipt: ${checkResponse(poll, stdout).receipt}`)
    // It could be a log.
    expect(stderr).not.toMatch(/Soup/)
  })

  test('a poll for anyone has one code, which serves again and again', () => {
    const input = JSON.stringify({ ...SETTINGS, invite: 'anyone' })
    expect(cli('poll create - --committee committee.json --out open', { input }).stderr).toMatch(
      /one code for everybody/,
    )
    const [{ code }] = parse(read('open/codes.csv'), { bom: true, columns: true })
    const responses = [1, 2].map(
      () => cli(`poll respond open/poll.json --code ${code} --answers answers`).stdout,
    )
    expect(cli('poll count open/poll.json -', { input: responses.join('') }).stdout).toMatch(
      /Turnout: +2, .*anyone/,
    )
  })

  test('never prints a code, wherever it was put', () => {
    const [code] = codes.south
    for (const flags of ['--code-file @ --answers answers', '--code @A --answers answers', '--code@', '@']) {
      const { status, stderr } = cli(`poll respond poll.json ${flags.replace('@', code)}`)
      expect([status, stderr.includes(code.slice(0, 8))]).toEqual([2, false])
    }
  })
})

describe('gather', () => {
  test('makes the record from a folder, and names each file that it leaves out', () => {
    const files = {
      '2.json': lines[0],
      '10.txt': `Hello,\n\n${lines[1]}\n-- \nSent from my phone\n`,
      'late/3.txt': lines[2].replace(/.{76}/g, '$&\r\n'),
      'rest.jsonl': `${lines[0]}${lines[3]}${lines[4].slice(0, 999)}\n${lines[4]}\n${lines[5]}`,
      '11.json': JSON.stringify(respond(poll, { soup: false }, Object.values(codes)[0][0]).response),
      [`${'long'.repeat(9)}.txt`]: 'I forgot the attachment',
      'wrong.json': lines[0].replace(/"poll":"./, '"poll":"x'),
      '.DS_Store': '',
    }
    mkdirSync(at('inbox/late'), { recursive: true })
    for (const [name, content] of Object.entries(files)) save(`inbox/${name}`, content)
    const { status, stderr } = cli('poll gather poll.json inbox --out record --cores 1')
    expect([status, read('record')]).toEqual([0, read('all')])
    expect(stderr.match(/^ {2}.*/gm)).toEqual(
      [
        /longlong.txt: it holds no response/,
        /rest.jsonl: a response in it is cut short/,
        /11.json: .*DUPLICATE_RESPONSE/,
        /wrong.json: .*WRONG_POLL/,
      ].map((line) => expect.stringMatching(line)),
    )
  })

  test('writes nothing if no response counts', () => {
    expect(cli('poll gather poll.json junk --out nothing --cores 1')).toEqual(
      failed(/junk.*nothing was gathered/s),
    )
    expect(filesIn('.')).not.toContain('nothing')
  })
})

describe('count', () => {
  test('a damaged line is one rejected response, with its line, in a file as PowerShell writes it', () => {
    const text = ['', lines[0].slice(0, 999), ...lines, ' ', lines[1], '{}'].join('\r\n')
    save('untidy', Buffer.from(`\ufeff${text}`, 'utf16le'))
    const { fingerprint, rejected } = JSON.parse(cli('poll count poll.json untidy --json').stdout)
    expect(fingerprint).toBe(fingerprints.all)
    expect(rejected.map(({ line, code }) => [line, code])).toEqual([
      [2, 'MALFORMED'],
      [10, 'DUPLICATE_RESPONSE'],
      [11, 'MALFORMED'],
    ])
  })

  test('an endless line is not kept', () => {
    save('endless', '')
    truncateSync(at('endless'), 2 ** 28)
    appendFileSync(at('endless'), `\n${read('all')}`)
    const { stdout } = cli('poll count poll.json endless --cores 1', {
      env: { NODE_OPTIONS: '--max-old-space-size=64' },
    })
    expect(stdout).toMatch(/Turnout: +6 of 7.*line 1: it is longer than 2 MiB/s)
  })

  test('the exit status says whether a receipt counts', () => {
    const statusWith = (input) =>
      cli(`poll count poll.json - --cores 1 --receipt ${receipts[0].toUpperCase()}`, { input }).status
    expect([statusWith(read('all')), statusWith(read('fewer'))]).toEqual([0, 1])
  })
})

test('decrypt refuses too few approvals, and names the files that it left out', () => {
  expect(cli('poll decrypt poll.json all approval-1 junk approval-2 part-1 --share share')).toEqual(
    failed(
      /^junk is left out.*\npart-1 is left out.*\n.*approvals of 3 different trustees.*TOO_FEW_APPROVALS/,
    ),
  )
})

test("a share's part, from the command, opens the poll", () => {
  const line =
    'poll decrypt poll.json all approval-1 approval-2 approval-3 --share share --out part-4 --cores 1'
  expect(cli(line).status).toBe(0)
  expect(cli('poll open poll.json all part-1 part-4 --cores 1').stdout).toMatch(/Everyone: 6/)
})

describe('open', () => {
  test('passes with a bad part among enough good ones, and prints no control character', () => {
    const [bars, json] = ['', '--json'].map((flag) =>
      cli(`poll open poll.json all part-1 junk part-2 ${flag}`),
    )
    for (const { status, stdout, stderr } of [bars, json]) {
      expect([status, stderr]).toEqual([0, expect.stringMatching(/junk is left out.*The audit passed/s)])
      expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^Fingerprint: 0$/mu)
    }
    expect(bars.stdout).toMatch(
      /Everyone: 6 .*Soup\?\\u009b.* 33% {2}2 {2}yes.*north\\u202e: 3 .* 67% .*south: 3 .*░{24} {3}0%/s,
    )
    expect(JSON.parse(json.stdout)).toMatchObject({
      answers: { soup: { yes: 2, no: 4 } },
      groups: [{ names: ['north\u202e'] }, { names: ['south'] }],
      rejectedParts: [{ file: 'junk' }],
    })
  })

  test('fails if a response was taken away, or a part was altered', () => {
    expect(cli('poll open poll.json fewer part-1 part-2')).toEqual(
      failed(/part-2 is left out.*WRONG_COUNT.*audit failed/s),
    )
    save('altered', { ...JSON.parse(read('part-2')), powers: JSON.parse(read('part-1')).powers })
    expect(cli('poll open poll.json all part-1 altered --json')).toEqual(
      failed(/^altered is left out.*audit failed/s),
    )
  })
})

save('misspelt', { ...SETTINGS, 'minimun\u001b': 10 })
save('with-committee', { ...SETTINGS, committee })
save('no-max', { ...SETTINGS, questions: [{ name: 'pay\u202e', type: 'number', min: 0 }] })
save('two-of-three', { ...committee, trustees: 3, verifiers: committee.verifiers.slice(1) })
save('thousands', JSON.stringify({ ...SETTINGS, questions: [PAY] }).replace('500', '500.000'))
save('with-text', { ...SETTINGS, text: 'Hello' })
save('text-v', { ...poll, v: '1' })
save('bad-share', { ...shares[0], secret: 'A' })
save('codes.csv', codesCsv(codes))
save('wrong-answers', { soup: 'secret' })

test.each([
  ['', /one of .*keygen, committee, create/],
  ['count poll.json', /takes the files POLL RESPONSES.*poll count --help/],
  ['count poll.json all --share share', /does not take --share/],
  ['count poll.json all --cores 0', /--cores must be a whole number from 1/],
  ['count - -', /only one input/],
  ['count questions all', /^zerok-wasm: questions is not a poll/],
  ['count poll.json missing', /cannot read missing: no such file/],
  ['deal --trustees 4 --threshold 5', /--threshold must be a whole number from 1 to 4/],
  ['deal --trustees 4 --threshold 2 --bits 1024', /--bits must be a whole number from 2048/],
  ['create misspelt --committee committee.json', /misspelt has "minimun\\u001b"/],
  ['create with-committee --committee committee.json', /must not have "committee"/],
  ['create no-max --committee committee.json --out none', /no-max: max in question "pay\\u202e"/],
  ['create questions --committee share', /share is not a committee/],
  [
    'create questions --committee two-of-three',
    /"approvals": 3.*never be opened.*"approvals": 2.*could read/s,
  ],
  ['create questions --committee committee.json --link example.org', /--link must be a web address/],
  ['respond poll.json --code-file code', /no terminal to ask at, so give --answers/],
  ['respond poll.json --code A --code-file code', /not both/],
  [
    'respond poll.json --code-file code --answers wrong-answers',
    /wrong-answers: question "soup" must be true or false, not text /,
  ],
  ['count all poll.json', /all is not a poll, but a file of responses/],
  ['count poll.json poll.json --cores 1', /poll.json is not a file of responses, but a poll/],
  ['open poll.json part-1 part-2 all --cores 1', /part-1 is not a file of responses, but a part/],
  ['decrypt poll.json all approval-1 --share committee.json', /is not a share, but a committee/],
  ['create committee.json --committee questions', /is not a questions file, but a committee/],
  ['respond poll.json --code-file codes.csv --answers answers', /is not a code, but a table of codes/],
  ['respond poll.json --code-file code --answers questions', /not a file of answers, but a questions file/],
  ['show text-v', /text-v: v in a poll must be the number/],
  ['show poll.json --share bad-share', /bad-share: .*share.*secret/],
  [
    'create thousands --committee committee.json',
    /thousands, line 1: the point in "max" could mark thousands/,
  ],
  ['create with-text --committee committee.json --out none', /with-text: .*allow text: .*poll keygen/],
  ['open poll.json all part-1 missing', /cannot read missing/],
])('exits 2: poll %s', (line, cause) => {
  expect(cli(`poll ${line}`)).toEqual(refusal(cause))
})
