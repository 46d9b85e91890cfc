import { existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { describe, expect, test } from 'vitest'
import { blocksOf, expectPrintsWhatItSays, pages } from './pages.js'
import { inProject } from './run.js'

const read = (path) => readFileSync(inProject(path), 'utf8')

test.each(blocksOf('js', ['README.md']))('$page: example $i prints what it says', expectPrintsWhatItSays)

describe.each(pages)('%s', (page) => {
  test('links to files and headings that exist', () => {
    const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
      ([, file, anchor]) => {
        const path = file ? posix.join(posix.dirname(page), file) : page
        if (!existsSync(inProject(path))) return true
        const headings =
          anchor &&
          read(path)
            .toLowerCase()
            .match(/(?<=^#+ ).*/gm)
        return (
          anchor && !headings.some((text) => text.replace(/[^\w -]/g, '').replaceAll(' ', '-') === anchor)
        )
      },
    )
    expect(broken.map(([link]) => link)).toEqual([])
  })
})

test('every error code is documented', () => {
  const codes = read('src/errors.ts').match(/(?<=\| ')[A-Z_]+/g)
  expect(codes).toContain('MALFORMED')
  expect(codes.filter((code) => !read('docs/api.md').includes(`\`${code}\``))).toEqual([])
})

test('the files that the soundness page names exist', () => {
  const paths = read('docs/spec/soundness.md').match(/(?<=`)(src|test)\/[^`]*/g)
  expect(paths.length).toBeGreaterThan(20)
  expect(paths.filter((path) => !existsSync(inProject(path)))).toEqual([])
})
