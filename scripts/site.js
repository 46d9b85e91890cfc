// Builds the poll site's pages into dist/site/. `node scripts/site.js` does that alone, after one whole build.
import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build, transform } from 'esbuild'
import { BUNDLE, minifyAgain } from './bundling.js'
import { bannerOf } from './licences.js'

const PAGES = 'src/site/pages'
const OUT = 'dist/site'
const FOLDERS = { organiser: 'organiser', trustee: 'trustee', form: 'respondent', results: 'results' }

const ICON = readFileSync(`${PAGES}/common/icon.svg`)

const documentWith = (head, body = '') => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>Private poll</title>
${head.join('\n')}
</head>
<body>
<noscript>This page needs JavaScript. · Diese Seite braucht JavaScript. · Cette page a besoin de JavaScript.</noscript>
<div id="page"></div>
${body}
</body>
</html>
`

/** A page's script, and its styles: the common sheet, and then any that the page imports. */
async function bundle(folder) {
  const { outputFiles, metafile } = await build({
    ...BUNDLE,
    entryPoints: [`${PAGES}/${folder}/main.tsx`],
    outfile: 'page.js',
    format: 'iife',
    minify: true,
    legalComments: 'none',
    metafile: true,
    write: false,
  })
  const textOf = (ending) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? ''
  const common = await transform(readFileSync(`${PAGES}/common/style.css`), { loader: 'css', minify: true })
  const code = folder === FOLDERS.form ? await minifyAgain('form.js', textOf('.js')) : textOf('.js')
  return { script: `${bannerOf(metafile)}\n${code}`, style: common.code + textOf('.css'), metafile }
}

function writeServed(name, { script, style }) {
  writeFileSync(`${OUT}/assets/${name}.js`, script)
  writeFileSync(`${OUT}/assets/${name}.css`, style)
  const head = [
    '<link rel="icon" href="/assets/icon.svg">',
    `<link rel="stylesheet" href="/assets/${name}.css">`,
    `<script defer src="/assets/${name}.js"></script>`,
  ]
  writeFileSync(`${OUT}/${name}.html`, documentWith(head))
}

/** One file that works from disk, where no server sends a policy. It may call any server: the link says which. */
function writeSelfContained(name, { script, style }) {
  // esbuild escapes `</script`. After `<!--`, a `<script` would hide the closing tag from the parser.
  if (/<!--.*<script/is.test(script)) throw new Error(`the script of ${name}.html cannot be inlined`)
  const hashOf = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    'worker-src blob:',
    'connect-src http: https:',
    "base-uri 'none'",
    "form-action 'none'",
  ]
  const head = [
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    `<link rel="icon" href="data:image/svg+xml;base64,${ICON.toString('base64')}">`,
    `<style>${style}</style>`,
  ]
  writeFileSync(`${OUT}/${name}.html`, documentWith(head, `<script>${script}</script>`))
}

/** Gives esbuild's account of each bundle, for the list of licences. */
export async function buildSite() {
  const pages = Object.entries(FOLDERS)
  const bundles = await Promise.all(pages.map(([, folder]) => bundle(folder)))
  rmSync(OUT, { recursive: true, force: true })
  mkdirSync(`${OUT}/assets`, { recursive: true })
  writeFileSync(`${OUT}/assets/icon.svg`, ICON)
  for (const [i, [name]] of pages.entries()) {
    if (name === 'trustee') writeSelfContained(name, bundles[i])
    else writeServed(name, bundles[i])
  }
  return bundles.map(({ metafile }) => metafile)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildSite()
