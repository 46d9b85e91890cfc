// What a unit test imports as 'vitest' in a page: Vitest's own `expect` and `vi`, and the least that runs its tests.
export { expect, vi } from '../../../node_modules/vitest/dist/index.js'

const newSuite = (name) => ({ name, before: [], members: [], after: [] })
const root = newSuite('')
let current = root

/** `declare` takes a name and a function. Options between the two are ignored, so slow tests run too. */
function declaring(declare) {
  const plain = (name, ...rest) => declare(name, rest.at(-1))
  plain.each =
    (rows) =>
    (name, ...rest) => {
      for (const [i, row] of rows.entries())
        declare(`${name} (${i})`, () => rest.at(-1)(...(Array.isArray(row) ? row : [row])))
    }
  return plain
}

export const test = declaring((name, run) => current.members.push({ name, run }))
export const describe = declaring((name, fill) => {
  const parent = current
  current = newSuite(name)
  parent.members.push(current)
  fill()
  current = parent
})
export const beforeAll = (hook) => current.before.push(hook)
export const afterAll = (hook) => current.after.push(hook)

/** Runs all that is declared, but for the suites that `isLeftOut`. Gives each test's name, and its error if it failed. */
export async function runTests(isLeftOut, suite = root, path = '') {
  const outcomes = []
  for (const hook of suite.before) await hook()
  for (const member of suite.members) {
    const name = `${path} ${member.name}`.trim()
    if (member.members) {
      if (!isLeftOut(name)) outcomes.push(...(await runTests(isLeftOut, member, name)))
      continue
    }
    try {
      await member.run()
      outcomes.push({ name })
    } catch (error) {
      outcomes.push({ name, error: String(error?.stack ?? error) })
    }
  }
  for (const hook of suite.after) await hook()
  return outcomes
}
