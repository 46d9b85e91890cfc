// The code in the manual. test/docs.test.ts runs the README's examples.
import { test } from 'vitest'
import { blocksOf, expectPrintsWhatItSays, pages } from '../pages.js'

const otherPages = pages.filter((page) => page !== 'README.md')

test.each(blocksOf('js', otherPages))('$page: example $i prints what it says', expectPrintsWhatItSays)
