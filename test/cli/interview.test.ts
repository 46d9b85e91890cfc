import { expect, test } from 'vitest'
import { reviewOf, valuesOf } from '../../src/cli/poll/interview.js'

const options = ['Lyon', 'New York', 'Zürich', 'Paris, Texas', 'a', 'US', 'us']

test.each([
  ['Lyon', ['Lyon']],
  ['new  york', ['New York']],
  ['zurich', ['Zürich']],
  ['Paris, Texas', ['Paris, Texas']],
  ['New York; lyon, c', ['New York', 'Lyon', 'Zürich']],
  ['lyon zürich', ['Lyon', 'Zürich']],
  ['a) Lyon', ['Lyon']],
  ['A', ['Lyon']],
  ['us', ['us']],
  ['Us', undefined],
  ['York', undefined],
  ['Lyon, Rome', undefined],
])('%j at a choice is %j', (typed, values) => {
  expect(valuesOf({ type: 'choices', options }, typed)).toEqual(values)
})

test('every answer is shown back, and so is a skipped one', () => {
  const questions = ['pay', 'happy', 'perks', 'cars', 'constructor'].map((name) => ({ name }))
  const lines = reviewOf({ questions }, { pay: 0, happy: false, perks: ['gym', 'bike'], cars: [] })
  expect(lines.slice(1, -1).map((line) => line.split('→')[1].trim())).toEqual([
    '0',
    'no',
    'gym, bike',
    '(none)',
    '(skipped)',
  ])
})
