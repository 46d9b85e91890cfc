// A slip in an option's name must never switch protection off.
import { describe, expect, test } from 'vitest'
import { readStrictOptions } from '../src/arguments/options.js'
import {
  explain,
  proveClaim,
  verify,
  verifyBatch,
  verifyClaim,
  verifySecret,
  Zerok,
} from '../src/entries/index.js'
import { prove, proveKey, verifyKey, verifyProof, verifyProofs } from '../src/entries/paillier.js'
import { privateKey, publicKey, zerok } from './keys.js'
import { coded } from './support.js'

const certificate = zerok.proof(7)
const hidden = zerok.proof(7, { hidden: true })
const opening = zerok.opening(hidden)
const claim = { oneOf: [7] }
const claimProof = proveClaim(claim, 7, hidden, publicKey, { opening })
const { cipher, witness } = publicKey.encryptWithWitness(1n)
const statement = { type: 'knowledge', cipher }
const proof = prove(statement, witness, publicKey)
const keyProof = proveKey(privateKey)

const makers = [
  (options) => zerok.proof(7, options),
  (options) => zerok.opening(hidden, options),
  (options) => proveClaim(claim, 7, hidden, publicKey, { opening, ...options }),
  (options) => prove(statement, witness, publicKey, options),
  (options) => proveKey(privateKey, options),
  (options) => new Zerok({ privateKey, ...options }),
]
const checks = [
  (options) => verify(7, certificate, publicKey, options),
  (options) => verifySecret(certificate, publicKey, options),
  (options) => zerok.verify(7, certificate, publicKey, options),
  (options) => verifyBatch([{ certificate, message: 7 }], publicKey, options)[0],
  (options) => verifyClaim(claim, claimProof, hidden, publicKey, options),
  (options) => verifyProof(statement, proof, publicKey, options),
  (options) => verifyProofs([{ statement, proof }], publicKey, options)[0],
  (options) => verifyKey(keyProof, publicKey, options),
]
const itemChecks = [
  (more) => verifyBatch([{ certificate, message: 7, ...more }], publicKey)[0],
  (more) => verifyProofs([{ statement, proof, ...more }], publicKey)[0],
  (more) => explain({ certificate, message: 7, publicKey, ...more }).valid,
]

describe('a name that is meant for context', () => {
  const slips = [
    'contex',
    'Context',
    'cotnext',
    'contexts',
    'con_text',
    'ctx',
    'nonce',
    'audience',
    'contextId',
  ]

  test.each([...slips, 'content', 'purpose'])('%s is refused by every maker and check', (name) => {
    for (const make of makers) expect(() => make({ [name]: 1 })).toThrow(coded('INVALID_ARGUMENT', /context/))
    expect(checks.map((check) => check({ [name]: 1 }))).not.toContain(true)
  })

  test.each(slips)('%s fails an item, and explain names the option', (name) => {
    expect(itemChecks.map((check) => check({ [name]: 1 }))).not.toContain(true)
    expect(explain({ certificate, message: 7, publicKey, [name]: 1 }).reason).toMatch(/did you mean context/)
  })

  test('is refused beside a context if it would have to be part of it', () => {
    expect(() => zerok.proof(7, { context: 'login', nonce: 1 })).toThrow(coded('INVALID_ARGUMENT', /context/))
  })

  test("is refused in an item that would fall back on the batch's context", () => {
    const item = { certificate: zerok.proof(7, { context: 'all' }), message: 7 }
    const items = [item, { ...item, nonce: 'a column' }, { ...item, contex: 'own' }]
    expect(verifyBatch(items, publicKey, { context: 'all' })).toEqual([true, true, false])
  })

  test('is refused inside a statement or a claim', () => {
    expect(() => prove({ ...statement, context: 1 }, witness, publicKey)).toThrow(coded('INVALID_ARGUMENT'))
    expect(verifyProof({ ...statement, context: 1 }, proof, publicKey)).toBe(false)
    expect(verifyClaim({ ...claim, context: 1 }, claimProof, hidden, publicKey)).toBe(false)
  })
})

test.each(['hiden', 'Hidden', 'hidded', 'hide', 'isHidden', 'secret', 'private'])(
  '%s is taken for hidden',
  (name) => {
    expect(() => zerok.proof('4921', { [name]: true })).toThrow(
      coded('INVALID_ARGUMENT', /did you mean hidden/),
    )
  },
)

test.each(['certContext', 'certificateContex', 'certificate_context'])(
  '%s is taken for certificateContext',
  (name) => {
    const options = { opening, context: 1, [name]: 2 }
    expect(() => proveClaim(claim, 7, hidden, publicKey, options)).toThrow(/did you mean certificateContext/)
    expect(verifyClaim(claim, claimProof, hidden, publicKey, { [name]: 2 })).toBe(false)
  },
)

test.each([
  { privateKey, hidden: true },
  { privateKey, context: 1 },
  { bits: 2048, hiden: true },
])("the constructor refuses proof's options, case %#", (options) => {
  expect(() => new Zerok(options)).toThrow(coded('INVALID_ARGUMENT', /give (hidden|context) to .*proof/))
})

test('options in a Map or a promise are not lost', () => {
  for (const options of [new Map([['hidden', true]]), Promise.resolve({ hidden: true })]) {
    expect(() => zerok.proof(7, options)).toThrow(
      coded('INVALID_ARGUMENT', /plain object, got an instance of (Map|Promise)$/),
    )
  }
})

test('other unknown names stay ignored, and so do the options of other calls', () => {
  const options = { id: 1, note: 'x', comment: 'y', label: 'z' }
  for (const make of makers) expect(make(options)).toBeTruthy()
  expect(checks.map((check) => check({ ...options, hidden: true, opening }))).not.toContain(false)
  expect(itemChecks.map((check) => check({ ...options, content: 'a column' }))).not.toContain(false)
})

test('new calls refuse every unknown name, and show no long one', () => {
  const read = (options) => () => readStrictOptions(options, ['audience', 'nonce'])
  expect(read({ nonce: 1 })()).toEqual({ nonce: 1 })
  expect(read({ audiance: 1 })).toThrow(coded('INVALID_ARGUMENT', /did you mean audience/))
  expect(read({ note: 1 })).toThrow(coded('INVALID_ARGUMENT', /"note".*audience, nonce/))
  expect(read({ [opening]: 1 })).toThrow(coded('INVALID_ARGUMENT', /^unknown name in/))
})

describe('a hint never names an opposite', () => {
  test.each([
    ['noneOf', 'oneOf'],
    ['none_of', 'oneOf'],
    ['noneof', 'oneOf'],
    ['maximum', 'minimum'],
    ['oneOf', 'noneOf'],
    ['maxResponses', 'minResponses'],
    ['minResponses', 'maxResponses'],
    ['unextractable', 'extractable'],
    ['inextractable', 'extractable'],
    ['noAllowWeakKey', 'allowWeakKey'],
    ['excludeEmpty', 'includeEmpty'],
    ['decryption', 'encryption'],
  ])('%s is not taken for %s', (given, name) => {
    expect(() => readStrictOptions({ [given]: 1 }, [name])).toThrow(
      coded('INVALID_ARGUMENT', /: expected only/),
    )
  })

  test('nor one of two that are equally near', () => {
    const read = (name) => () => readStrictOptions({ [name]: 1 }, ['min', 'max', 'oneOf', 'nonce'])
    expect(read('mix')).toThrow(/expected only min, max/)
    const slips = { Max: 'max', mn: 'min', oneof: 'oneOf', onOf: 'oneOf', noonce: 'nonce' }
    for (const [slip, name] of Object.entries(slips)) expect(read(slip)).toThrow(`did you mean ${name}?`)
  })

  test.each(['notHidden', 'unhidden', 'isNotHidden', 'noContext', 'skip_context'])(
    '%s is still refused where other names are ignored',
    (name) => {
      const refusal = coded('INVALID_ARGUMENT', /if you meant the opposite, leave it out/)
      expect(() => zerok.proof(7, { [name]: true })).toThrow(refusal)
      expect(() => new Zerok({ privateKey, [name]: true })).toThrow(refusal)
    },
  )
})
