import { expect, inject, test } from 'vitest'
import { verify } from '../../src/entries/index.js'
import { inProject } from '../run.js'
import { HOSTS } from './hosts.js'

const pooled = (workers) => ({
  aborted: 'aborted',
  certificates: [true, true, false],
  proofs: [true, false],
  refused: 'FALSE_STATEMENT',
  vector: [2, 4, 6],
  workers,
})

test.each(HOSTS.map((host) => [host.name, host]))('%s', async (name, { run, threads, kernel = 'simd' }) => {
  const { made, ...answers } = await run(inject('installed').app, inProject('test/hosts/suite.js'))
  expect(answers).toEqual({
    backend: 'wasm',
    kernel,
    certificate: [true, false],
    credential: { revealed: { tier: 'gold' }, replayed: expect.stringMatching(/^[A-Z_]+$/) },
    vector: [-3, 4],
    pools: [pooled(threads ? 2 : 0), pooled(0)],
    compact: { verdicts: [true, false], isSmall: true },
    polls: new Array(2).fill({ sum: 91, rejected: ['DUPLICATE_RESPONSE'] }),
    srp: [true, false],
    sasl: ['accepted', 'AUTHENTICATION_FAILED'],
    nuid: [true, false],
    attest: ['accepted', 'AUTHENTICATION_FAILED'],
    ...(/build/.test(name) && { required: true }),
    defaults: [true, true],
  })
  expect(verify({ text: 'é😀' }, made.certificate, made.publicKey)).toBe(true)
})
