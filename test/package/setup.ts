// Packs the project once, and installs the tarball in a folder outside it.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export default function setup({ provide }) {
  const app = mkdtempSync(join(tmpdir(), 'zerok-wasm-app-'))
  const packed = execFileSync('npm', ['pack', '--json', '--pack-destination', app], { encoding: 'utf8' })
  const [{ filename, files }] = JSON.parse(packed)
  writeFileSync(join(app, 'package.json'), '{ "private": true }')
  execFileSync('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', `./${filename}`], {
    cwd: app,
  })
  provide('installed', { app, tarball: join(app, filename), files: files.map(({ path }) => path) })
  return () => rmSync(app, { recursive: true })
}
