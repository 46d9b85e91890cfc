// The built pages and their assets. They are read and gzipped once, so no request names a file on disk.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { extname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import type { Handler } from 'hono'

/** A form's address may end in `%23` and a code. That is matched like any other, and never looked at. */
const ADDRESSES: Record<string, string> = {
  'organiser.html': '/',
  'form.html': '/p/:link',
  'results.html': '/p/:poll/results',
  'trustee.html': '/p/:poll/trustee',
}

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
}

/** The pages load and reach nothing but this server. No form can be submitted, so none can send an answer in the clear. */
function policyFor(html: string): string {
  function inline(tag: string): string {
    const elements = [...html.matchAll(new RegExp(`<${tag}\\b[^>]*>(.*?)</${tag}>`, 'gs'))]
    const texts = elements.map(([, text]) => text).filter(Boolean)
    return texts.map((text) => ` 'sha256-${createHash('sha256').update(text).digest('base64')}'`).join('')
  }
  return [
    "default-src 'none'",
    `script-src 'self' 'wasm-unsafe-eval'${inline('script')}`,
    `style-src 'self'${inline('style')}`,
    "worker-src 'self' blob:",
    "img-src 'self' data:",
    "connect-src 'self'",
    "form-action 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ')
}

/** The address and the handler of each file in the folder. */
export function readPages(folder: string): [string, Handler][] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  return names
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [
      ADDRESSES[name] ?? `/${name.replaceAll('\\', '/')}`,
      handlerFor(name, readFileSync(join(folder, name))),
    ])
}

function handlerFor(name: string, file: Buffer): Handler {
  const [plain, gzipped] = [new Uint8Array(file), new Uint8Array(gzipSync(file, { level: 9 }))]
  const tag = `W/"${createHash('sha256').update(file).digest('base64url')}"`
  const headers = {
    'Content-Type': `${TYPES[extname(name)] ?? 'text/plain'}; charset=utf-8`,
    Vary: 'Accept-Encoding',
    // A page is never cached, since its address may hold a code.
    ...(name in ADDRESSES
      ? { 'Content-Security-Policy': policyFor(file.toString()) }
      : { 'Cache-Control': 'no-cache', ETag: tag }),
  }
  return (c) => {
    if (c.req.header('If-None-Match') === tag) return c.body(null, 304, headers)
    if (!/\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(c.req.header('Accept-Encoding') ?? ''))
      return c.body(plain, 200, headers)
    return c.body(gzipped, 200, { ...headers, 'Content-Encoding': 'gzip' })
  }
}
