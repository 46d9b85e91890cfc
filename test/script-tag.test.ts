// The minified scripts are held to the source's answers on all that they offer.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import OldZerok from 'zerok'
import * as credential from '../src/entries/credential.js'
import * as main from '../src/entries/index.js'
import * as paillier from '../src/entries/paillier.js'
import * as poll from '../src/entries/poll.js'
import certificates from './fixtures/certificates-v1.json' with { type: 'json' }
import proofs from './fixtures/proofs-v1.json' with { type: 'json' }
import { inProject } from './run.js'
import { SLOW } from './support.js'

const [CORE, FULL] = ['dist/zerok.core.min.js', 'dist/zerok.min.js']

function load(path, globals) {
  const script = readFileSync(inProject(path), 'utf8')
  return runInNewContext(`${script}; Zerok`, { crypto, setTimeout, console: { warn() {} }, ...globals })
}

test.each([CORE, FULL])('the package exports %s', (path) => {
  expect(createRequire(import.meta.url).resolve(`zerok-wasm/${path}`)).toBe(inProject(path))
})

test("the small script's global is the class alone", () => {
  const Zerok = load(CORE)
  expect(Object.keys(Zerok)).toEqual([])
  expect(Object.getOwnPropertyNames(Zerok.prototype)).toEqual(
    Object.getOwnPropertyNames(main.Zerok.prototype),
  )
})

function classTour(Zerok) {
  const zerok = new Zerok({ privateKey: certificates.privateKey })
  const { publicKey } = zerok.keypair
  const [message, context] = [{ note: 'two\nlines', seen: new Map([[1n, new Date(0)]]) }, 'tour']
  const certificate = zerok.proof(message, { hidden: true, context })
  const options = { context, opening: zerok.opening(certificate, { context }) }
  return {
    keypair: JSON.stringify(zerok.keypair),
    own: [message, 'other'].map((each) => zerok.verify(each, certificate, options)),
    bySource: main.verify(message, certificate, JSON.stringify(publicKey), options),
    decrypted: zerok.decrypt(zerok.proof('short')).message,
    stored: certificates.certificates.map((each) =>
      new Zerok().verifySecret(each.certificate, publicKey, each.options),
    ),
  }
}

test.for([
  ['WebAssembly', {}],
  ['bigint', { WebAssembly: undefined }],
])('the small script answers as the source does, on %s', SLOW, ([, globals]) => {
  const answers = classTour(load(CORE, globals))
  expect(answers).toMatchObject({ own: [true, false], bySource: true, decrypted: 'short' })
  expect(answers).toEqual(classTour(main.Zerok))
})

test('the small script makes keys, on the kernel', async () => {
  let instances = 0
  class Instance extends WebAssembly.Instance {
    number = ++instances
  }
  const Zerok = load(CORE, { WebAssembly: Object.create(WebAssembly, { Instance: { value: Instance } }) })
  const zerok = await Zerok.create(512)
  const certificate = zerok.proof('hello')
  expect(zerok.verify('hello', certificate)).toBe(true)
  zerok.newKey()
  expect(zerok.verify('hello', certificate)).toBe(false)
  expect(instances).toBeGreaterThan(0)
})

test("the full script's global also has every export, paillier, credential, poll and createPool", () => {
  const Zerok = load(FULL)
  expect([Zerok.Zerok, Zerok.default]).toEqual([Zerok, Zerok])
  expect(Object.keys(Zerok).sort()).toEqual(
    [...Object.keys(main), 'paillier', 'credential', 'poll', 'createPool'].sort(),
  )
  expect(Object.keys(Zerok.paillier).sort()).toEqual(Object.keys(paillier).sort())
  expect(Object.keys(Zerok.credential).sort()).toEqual(Object.keys(credential).sort())
  expect(Object.keys(Zerok.poll).sort()).toEqual(Object.keys(poll).sort())
})

const old = new OldZerok(256)
const oldCertificate = old.proof('old')

async function tour(api, math, backend) {
  api.setBackend(backend)
  const zerok = new api.Zerok({ privateKey: certificates.privateKey })
  const { publicKey, privateKey } = zerok.keypair
  const message = { b: new Map([[1n, Float32Array.of(0.5)]]), a: [new Date(0), /x/, 1e21, Object('é')] }
  const context = 'tour'
  const certificate = zerok.proof(message, { hidden: true, context })
  const item = { message, certificate, context, opening: zerok.opening(certificate, { context }) }
  const claim = { oneOf: [message, 1] }
  const claimOptions = { opening: item.opening, certificateContext: context }
  const claimed = api.proveClaim(claim, message, certificate, publicKey, claimOptions)
  const streamed = await api.digestStream(new Blob(['bytes']))

  const small = (await api.Zerok.create({ bits: 320 })).newKey()
  const [x, y] = [2, 4].map((m) => small.publicKey.encryptWithWitness(m))
  const items = [
    [{ type: 'knowledge', cipher: x.cipher }, x.witness],
    [{ type: 'value', cipher: x.cipher, value: 2 }, small.privateKey],
    [{ type: 'range', cipher: x.cipher, min: 0, max: 2n ** 60n }, x.witness],
    [{ type: 'equal', ciphers: [x.cipher, small.publicKey.rerandomize(x.cipher)] }, small.privateKey],
    [{ type: 'product', ciphers: [x.cipher, x.cipher, y.cipher] }, [x.witness, x.witness, y.witness]],
  ].map(([statement, secret]) => ({ statement, proof: math.prove(statement, secret, small.publicKey) }))
  const number = math.multiplyNumber(math.encryptNumber(1.5, publicKey), -0.25, publicKey)
  const c = publicKey.encrypt(5n, 7n)
  const rebuilt = new math.PrivateKey(privateKey.lambda, privateKey.mu, new math.PublicKey(publicKey.n))

  const results = [
    api.backend(),
    JSON.stringify(api.importPrivateKey(JSON.stringify(zerok.keypair))),
    Object.keys(certificate),
    main.explain({ ...item, publicKey: JSON.stringify(publicKey) }),
    api.canonicalize(message),
    api.canonicalize(zerok.decrypt(certificate, { context }).message),
    api.verify(Buffer.from('bytes'), zerok.proof(streamed), publicKey),
    api.verifyBatch([item, { certificate, context, secret: true }, { ...item, message: 1 }], publicKey),
    api.explain({ ...item, publicKey, message: { f() {} } }),
    certificates.certificates.map((each) => api.verifySecret(each.certificate, publicKey, each.options)),
    api.verifyClaim(claim, claimed, certificate, publicKey, claimOptions),
    proofs.claims.map((each) =>
      api.verifyClaim(each.claim, each.proof, each.certificate, publicKey, each.options),
    ),
    api.verifyLegacy('old', oldCertificate, old.keypair.publicKey),
    api.modPow(-2n, -3n, 1001n),
    math.verifyProofs(items, small.publicKey, { allowWeakKey: true }),
    math.verifyProof(items[0].statement, items[0].proof, small.publicKey, { allowWeakKey: true }),
    Object.keys(x.witness),
    [math.proveKey(privateKey), math.verifyKey(proofs.keyProof, publicKey)],
    math.decryptNumber(math.addNumbers(number, number, publicKey), privateKey),
    rebuilt.decryptSigned(publicKey.subtraction(c, publicKey.plaintextAddition(publicKey.multiply(c, 3), 1))),
    rebuilt.decrypt(publicKey.addition(c, c, c, math.cipherOf(zerok.proof(9)))),
  ]
  api.setBackend('auto')
  return JSON.stringify(results, (_, value) => (typeof value === 'bigint' ? `${value}` : value), 1)
}

test.each(['wasm', 'bigint'])('the full script answers as the source does, on %s', SLOW, async (backend) => {
  const Zerok = load(FULL)
  expect(await tour(Zerok, Zerok.paillier, backend)).toBe(await tour(main, paillier, backend))
})
