// The credit that inlined packages are owed, worked out from what esbuild says it put into a bundle.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'

function packageIn(folder) {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'))
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
  return { name, license, text: readFileSync(`${folder}/${file}`, 'utf8').trim() }
}

function inlinedPackages(metafiles) {
  const folders = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [])
  return [...new Set(folders)].sort().map(packageIn)
}

/** A comment with the licence and the copyright lines of this project, and of each package in the bundle. */
export function bannerOf(metafile) {
  const lines = [packageIn('.'), ...inlinedPackages([metafile])].map(({ name, license, text }) => {
    const copyrights = text.match(/^Copyright .*/gm)
    if (!copyrights) throw new Error(`the licence of ${name} has no copyright line`)
    return ` * ${name} | ${license} | ${copyrights.join(', ')}`
  })
  return ['/*!', ...lines, ' */'].join('\n')
}

export function writeLicences(metafiles) {
  const notices = inlinedPackages(metafiles).map(({ name, text }) => `# ${name}\n\n${text}\n`)
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n'))
}
