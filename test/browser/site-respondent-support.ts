// The polls that the tests of the form and of the results use, and a server that is made to lie.
import { expect } from 'vitest'

export const SURVEY = {
  title: 'Pay and work 2031',
  text: 'The works council wants to know whether pay here is fair. It takes two minutes.',
  minimum: 3,
  invite: { Engineering: 8, Sales: 6, Support: 12, Board: 3 },
  questions: [
    {
      name: 'gender',
      text: 'What is your gender?',
      type: 'choice',
      options: ['woman', 'man', 'non-binary', 'prefer not to say'],
    },
    {
      name: 'pay',
      text: 'What is your yearly pay, in euros?',
      type: 'number',
      min: 0,
      max: 250_000,
      step: 1000,
      by: 'gender',
    },
    {
      name: 'hours',
      text: 'How many hours of overtime do you work in a week?',
      type: 'number',
      min: 0,
      max: 40,
      step: 0.5,
      optional: true,
      spread: true,
    },
    {
      name: 'perks',
      text: 'Which benefits matter most to you?',
      type: 'choices',
      options: ['More holidays', 'Training', 'Child care'],
      max: 2,
    },
    { name: 'fair', text: 'Do you think that your pay is fair?', type: 'boolean' },
  ],
}

/** A text that would run, or make an element, if a page took it for markup. A spreadsheet would take it for a formula. */
export const markup = (word) => `=<img src=x onerror=alert(1)><b>${word}</b>`

/** Its names are also those of properties of a form, or of any object. */
export const MARKUP = {
  title: markup('title'),
  text: markup('text'),
  minimum: 3,
  invite: { [markup('group')]: 4, ['w'.repeat(60)]: 3 },
  questions: [
    { name: 'firstChild', text: markup('choice'), type: 'choice', options: [markup('option'), '__proto__'] },
    { name: markup('name'), type: 'number', min: -5, max: 5, by: 'firstChild' },
    { name: 'constructor', type: 'number', min: 0, max: 5, optional: true },
  ],
}

export async function showsAsText(page, ...words) {
  const text = await page.innerText('main')
  for (const word of words) expect(text).toContain(markup(word))
  expect(await page.locator('img, b').count()).toBe(0)
}

/** For `before`: each path's ending has a function, from the text that the server gives to the one that the page gets. */
export const lying = (lies) => async (context) => {
  for (const [ending, lie] of Object.entries(lies)) {
    await context.route(`**/api/**/${ending}`, async (route) => {
      const response = await route.fetch()
      await route.fulfill({ body: lie(await response.text()) })
    })
  }
}

/** A lie that changes a JSON document in place. */
export const editing = (edit) => (text) => {
  const value = JSON.parse(text)
  edit(value)
  return JSON.stringify(value)
}
