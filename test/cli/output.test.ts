import * as fs from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { writeNew } from '../../src/cli/output.js'
import { scratchFolder } from '../run.js'

vi.mock('node:fs', async (original) => {
  const real = await original()
  return { ...real, fsyncSync: vi.fn(real.fsyncSync), linkSync: vi.fn(real.linkSync) }
})
afterEach(() => vi.resetAllMocks())

const scratch = scratchFolder()
const failure = (code) => () => {
  throw Object.assign(new Error(code), { code })
}

function newSet() {
  const folder = fs.mkdtempSync(join(scratch, 'set-'))
  const files = [
    { path: join(folder, 'secret'), content: 'one', isSecret: true },
    { path: join(folder, 'public'), content: 'two' },
  ]
  const contents = () =>
    Object.fromEntries(
      fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]),
    )
  return { files, contents }
}

const fileSystems = [
  ['with links', () => {}],
  ['without links', () => fs.linkSync.mockImplementation(failure('EPERM'))],
]

test.each(fileSystems)('%s, a set is written, its secret for its owner alone', async (_, prepare) => {
  prepare()
  const { files, contents } = newSet()
  await writeNew(files)
  expect(contents()).toEqual({ secret: 'one', public: 'two' })
  expect(fs.statSync(files[0].path).mode & 0o777).toBe(0o600)
})

test.each(fileSystems)(
  '%s, a name that was taken meanwhile is kept, and no half set is left',
  async (_, prepare) => {
    prepare()
    const { files, contents } = newSet()
    fs.writeFileSync(files[1].path, 'precious')
    await expect(writeNew(files)).rejects.toThrow(/EEXIST/)
    expect(contents()).toEqual({ public: 'precious' })
  },
)

test('no file has its name until all are on disk', async () => {
  const { files, contents } = newSet()
  fs.fsyncSync.mockImplementationOnce(() => {}).mockImplementationOnce(failure('ENOSPC'))
  await expect(writeNew(files)).rejects.toThrow(/ENOSPC/)
  expect(fs.linkSync).not.toHaveBeenCalled()
  expect(contents()).toEqual({})
})
