import { spawnSync } from 'node:child_process'
import { existsSync, openSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { importPrivateKey, importPublicKey, verify } from '../../src/entries/index.js'
import { privateKey, publicKey, zerok } from '../keys.js'
import { codeBlocks, output } from '../run.js'
import { answer, CLI, interfering, refusal, workplace } from './cli-support.js'

const { folder, at, read, save, cli } = workplace()

const content = Buffer.from([0xef, 0xbb, 0xbf, 0xff, 13, 10])
save('key.json', privateKey)
save('key.pub.json', publicKey)
save('file', content)
save('other', 'other content')
save('cert', zerok.proof(content))
const check = '--cert cert --key key.pub.json'

test('--help and --version', () => {
  expect(cli('--help')).toEqual(answer(0, /keygen.*prove.*verify.*Exit status/s))
  expect(cli('--version').stdout).toBe(`${manifest.version}\n`)
})

describe('keygen', () => {
  test('writes a pair, the private half for its owner alone', () => {
    expect(cli('keygen --bits 2048 --out new')).toEqual(answer(0, /new\.json.*new\.pub\.json/))
    expect(importPrivateKey(read('new.json')).publicKey).toEqual(importPublicKey(read('new.pub.json')))
    expect(Object.keys(JSON.parse(read('new.pub.json')))).toEqual(['kty', 'alg', 'key_ops', 'n'])
    expect(statSync(at('new.json')).mode & 0o777).toBe(0o600)
  })

  test('never overwrites, follows a link or leaves half a pair', () => {
    save('half.pub.json', 'precious')
    symlinkSync(at('target'), at('link.json'))
    for (const name of ['key', 'half', 'link']) expect(cli(`keygen --out ${name}`)).toEqual(refusal(/exists/))
    // NAME.json is short enough for a file name, and NAME.pub.json is not.
    expect(cli(`keygen --out ${'x'.repeat(248)}`)).toEqual(refusal(/too long/))
    expect([read('half.pub.json'), JSON.parse(read('key.json'))]).toEqual(['precious', privateKey.toJSON()])
    expect(['half.json', 'target', `${'x'.repeat(248)}.json`].filter((name) => existsSync(at(name)))).toEqual(
      [],
    )
  })

  test('removes what it began if a write fails', () => {
    // With a size limit of 0, a file can be created but not written.
    const command = [process.execPath, CLI, 'keygen', '--out', 'full']
    const result = spawnSync('sh', ['-c', 'ulimit -f 0; exec "$@"', 'sh', ...command], {
      cwd: folder,
      encoding: 'utf8',
    })
    expect(result).toMatchObject(refusal(/cannot write the key full/))
    expect(existsSync(at('full.json'))).toBe(false)
  })

  test('a weak key warns, and verifies only on request', () => {
    expect(cli('keygen --bits 512 --out weak').stderr).toMatch(/weak/)
    save('weak.cert', cli('prove file --key weak.json').stdout)
    const line = 'verify file --cert weak.cert --key weak.pub.json'
    expect(cli(line)).toEqual(answer(1, /--allow-weak-key/))
    expect(cli(`${line} --allow-weak-key`).status).toBe(0)
  })
})

test('prove certifies the exact bytes of a file or of standard input', () => {
  for (const { stdout } of [
    cli('prove file --key key.json'),
    cli('prove - --key key.json', { input: content }),
  ]) {
    expect(verify(content, JSON.parse(stdout), publicKey)).toBe(true)
  }
})

test('verify exits 0 or 1, and says what it checked', () => {
  expect(cli(`verify file ${check}`)).toEqual(answer(0, /^valid/))
  expect(cli(`verify - ${check}`, { input: content })).toEqual(answer(0, /^valid/))
  expect(cli(`verify other ${check}`)).toEqual(answer(1, /^not valid.*another message/))
  const certificate = JSON.parse(read('cert'))
  save('altered', { ...certificate, cipher: certificate.cipher.replace(/^.{12}/, '_'.repeat(12)) })
  expect(cli('verify file --cert altered --key key.pub.json')).toEqual(answer(1, /^not valid.*out of range/))
})

test('the words of a reason do not decide the exit status', () => {
  save('worded', '{ "out of range": "\\ud800" }')
  expect(cli(`verify worded --json ${check}`)).toEqual(refusal(/out of range.*lone surrogate/))
})

test('verify with no FILE warns, unless that is meant', () => {
  const unchecked = answer(0, /no content was checked/)
  expect(cli(`verify ${check}`)).toEqual({
    ...unchecked,
    stderr: expect.stringMatching(/warning.*--no-content/),
  })
  expect(cli(`verify ${check} --no-content`)).toEqual(unchecked)
  expect(cli(['verify', '', ...check.split(' ')])).toEqual(refusal(/FILE is an empty path/))
})

test('a key may come from the environment', () => {
  const env = { PRIVATE: `\ufeff${read('key.json')}`, PUBLIC: read('key.pub.json') }
  const input = cli('prove file --key-env PRIVATE', { env }).stdout
  expect(cli('verify file --cert - --key-env PUBLIC', { env, input })).toEqual(answer(0, /^valid/))
})

test('no argument that could be a secret is printed', () => {
  const opening = zerok.opening(zerok.proof(content, { hidden: true }))
  const key = read('key.json')
  const { p } = privateKey.toJSON()
  for (const [line, secret, cause] of [
    ['prove file --key @', key, /not the key itself/],
    ['prove file --key=@', Buffer.from(key).toString('base64'), /cannot read --key .*not shown/],
    ['prove file --key-env @', key, /takes its name/],
    ['prove @ --key key.json', opening.replace(/^-/, 'A'), /cannot read FILE/],
    ['verify file --cert @ --key key.pub.json', key, /cannot read --cert/],
    [`verify file ${check} --opening-file=@`, opening, /cannot read --opening-file/],
    [`verify file ${check} --opening@`, opening, /unknown option/],
    [`verify file ${check} -x@`, opening, /unknown option \(not shown/],
    [`verify file ${check} --openin=@`, opening, /unknown option --openin /],
    ['keygen --out missing/@', p, /cannot write the key NAME/],
    ['keygen --out k --bits @', `${privateKey.lambda}`.slice(0, 300), /whole number/],
  ]) {
    const result = cli(line.split(' ').map((word) => word.replace('@', () => secret)))
    expect(result, line).toEqual(refusal(cause))
    const leaked = (secret === key ? p : secret).match(/.{8}/g).filter((part) => result.stderr.includes(part))
    expect(leaked, line).toEqual([])
  }
})

test('a hidden certificate with a context', () => {
  save('hidden', cli('prove file --key key.json --hidden --context invoice').stdout)
  save('opening', cli('opening --cert hidden --key key.json --context invoice').stdout)
  const line = 'verify file --cert hidden --key key.pub.json'
  expect(cli(`${line} --context invoice --opening-file opening`).status).toBe(0)
  expect(cli(`${line} --context invoice`)).toEqual(answer(1, /give --opening/))
  expect(cli(`${line} --opening-file opening`)).toEqual(answer(1, /context/))
})

test('an opening may start with a hyphen', () => {
  let certificate
  do certificate = zerok.proof(content, { hidden: true })
  while (!zerok.opening(certificate).startsWith('-'))
  save('hyphen', certificate)
  expect(
    cli(`verify file --opening ${zerok.opening(certificate)} --cert hyphen --key key.pub.json`).status,
  ).toBe(0)
})

test('--json certifies the value, however each file was saved', () => {
  save('value', '{"b": [1.0, "é😀"], "a": null}')
  const certificate = cli('prove value --json --key key.json').stdout
  expect(verify({ a: null, b: [1, 'é😀'] }, JSON.parse(certificate), publicKey)).toBe(true)

  const utf16 = (text) => Buffer.from(text, 'utf16le')
  for (const encode of [
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => utf16(`\ufeff${text}`),
    (text) => utf16(`\ufeff${text}`).swap16(),
    utf16,
    (text) => utf16(text).swap16(),
  ]) {
    const texts = { value: '{\n"a":null,\n"b":[1,"é😀"]}\n', cert: certificate, key: read('key.pub.json') }
    for (const [name, text] of Object.entries(texts))
      save(`saved.${name}`, encode(text.replaceAll('\n', '\r\n')))
    expect(cli('verify saved.value --json --cert saved.cert --key saved.key').status).toBe(0)
  }
})

save('latin1', Buffer.from('"caf\xe9"', 'latin1'))
save('utf32', Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]))
save('twice', '{"a": 1, "a": 1}')
save('lone', '"\\ud800"')
save('empty', '')
save('closed', zerok.proof(content, { hidden: true }))
save('text-v', { ...zerok.proof(content), v: '1' })
save('short', { ...zerok.proof(content), cipher: 'AAAA' })
save('many', `[${'{},'.repeat(1e7)}{}]`)
save('huge', '')
truncateSync(at('huge'), 2 ** 28 + 1)

test.each([
  ['', /command must be/],
  ['constructor', /command must be/],
  ['keygen', /--out is required/],
  ['keygen --out k --bits 2k', /whole number/],
  ['keygen --out k --bits 9000', /LIMIT_EXCEEDED/],
  ['keygen --out missing/k --bits 2048', /no such file/],
  ['prove --key key.json', /needs a FILE/],
  ['prove file other --key key.json', /one FILE/],
  ['prove file --key key.pub.json', /key\.pub\.json: expected a private key/],
  ['prove file --key key.json --hiden', /--hiden/],
  ['prove - --key -', /only one input/],
  ['prove /dev/stdin --key -', /only one input/],
  ['prove file --key key.json --key-env KEY', /not both/],
  ['prove file --key-env toString', /variable toString is empty or not exported/],
  ['prove latin1 --json --key key.json', /save it as UTF-8/],
  ['prove utf32 --json --key key.json', /save it as UTF-8/],
  ['prove twice --json --key key.json', /duplicate key "a"/],
  ['prove huge --json --key key.json', /limit of 256 MiB/],
  ['opening --cert cert --key key.json', /NOT_HIDDEN/],
  [`verify missing ${check}`, /cannot read missing: no such file/],
  [`verify . ${check}`, /is a directory/],
  [`verify file ${check} --hidden`, /does not take --hidden/],
  [`verify file ${check} --key key.json`, /twice/],
  [`verify file ${check} -v`, /takes no command/],
  [`verify ${check} --json`, /need a FILE/],
  [`verify file ${check} --opening a --opening-file b`, /not both/],
  [`verify file ${check} --no-content`, /not both/],
  [`verify lone ${check} --json`, /lone surrogate/],
  ['verify file --cert closed --key key.pub.json --opening-file empty', /opening must be 32 bytes/],
  ['verify file --cert text-v --key key.pub.json', /text-v: v must be the number 1/],
  ['verify file --cert short --key key.pub.json', /MALFORMED/],
  ['verify file --cert other --key key.pub.json', /other, line 1, column 1: not JSON/],
  ['verify file --cert huge --key key.pub.json', /limit of 1 MiB/],
])('exits 2: %s', (line, cause) => {
  expect(cli(line)).toEqual(refusal(cause))
})

test('too many values are refused before they can fill the memory', () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=128' }
  expect(cli('prove many --json --key key.json', { env })).toEqual(refusal(/limit of 10000000 values/))
})

test('a file of many chunks is read whole, by its path or as standard input', () => {
  const numbers = Array.from({ length: 100_000 }, (_, i) => i)
  save('long', numbers)
  const asBytes = cli('prove - --key key.json', { stdio: [openSync(at('long'), 'r'), 'pipe', 'pipe'] })
  expect(verify(readFileSync(at('long')), JSON.parse(asBytes.stdout), publicKey)).toBe(true)
  expect(verify(numbers, JSON.parse(cli('prove long --json --key key.json').stdout), publicKey)).toBe(true)
})

test('standard input is held to the limit too', () => {
  expect(cli('verify --cert - --key key.pub.json', { input: ' '.repeat(2 ** 20 + 1) })).toEqual(
    refusal(/limit/),
  )
})

test('a damaged private key is not quoted', () => {
  save('damaged', read('key.json').replace('"p": "', '"p": '))
  const result = cli('prove file --key damaged')
  expect(result).toEqual(refusal(/line 6, column \d+: not JSON/))
  expect(result.stderr).not.toContain(privateKey.toJSON().p.slice(0, 6))
})

test('a certificate that cannot be written is a failure', () => {
  const readOnly = openSync(at('other'), 'r')
  const { status, stderr } = cli('prove file --key key.json', { stdio: ['ignore', readOnly, 'pipe'] })
  expect([status, stderr]).toEqual([2, expect.stringMatching(/cannot write to standard output/)])
})

test.each(['SIGTERM', 'SIGHUP'])('%s during a write takes effect once the files are whole', (signal) => {
  const ended = spawnSync(process.execPath, [CLI, 'keygen', '--bits', '512', '--out', signal], {
    cwd: folder,
    ...interfering(signal),
  })
  expect(ended.signal).toBe(signal)
  expect(JSON.parse(read(`${signal}.pub.json`)).n).toBeDefined()
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
})

test('each example in the manual ends in a valid certificate', () => {
  const [cwd, blocks] = [workplace().folder, codeBlocks('docs/cli.md', 'sh')]
  const env = { ...process.env, NODE: process.execPath, CLI }
  expect(blocks.length).toBeGreaterThan(0)
  for (const block of blocks) {
    const script = block.replaceAll('npx --no zerok-wasm', '"$NODE" "$CLI"')
    expect(output('sh', ['-ec', script], { cwd, env })).toMatch(/^valid: .*\n$/m)
  }
})
