import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { inProject } from '../run.js'

export function findChromium() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'))
  const path = process.env.CHROMIUM ?? onPath.find(existsSync)
  if (!path) throw new Error('chromium is not on PATH: install it, or set CHROMIUM to a browser')
  return path
}

/** A browser for one test file. A test fails if a page of its throws or logs anything but what is `expected`. */
export function useBrowser() {
  let browser
  const noise = []
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] })
  })
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()))
    expect(noise.splice(0)).toEqual([])
  })
  afterAll(() => browser?.close())

  return async function open(url, options, expected) {
    const page = await browser.newPage(options)
    const hear = (text) => expected?.test(text) || noise.push(text)
    page.on('pageerror', (error) => hear(error.message))
    page.on('console', (message) => hear(message.text()))
    await page.goto(url)
    return page
  }
}

const TYPES = { html: 'text/html', js: 'text/javascript', css: 'text/css' }

/** Serves these texts, by path, on loopback. `?csp=…` adds that policy. Gives a function from path to URL. */
export function useServer(files) {
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1')
    if (!Object.hasOwn(files, pathname)) return response.writeHead(204).end()
    response.setHeader('Content-Type', `${TYPES[pathname.split('.').pop()]}; charset=utf-8`)
    if (searchParams.has('csp')) response.setHeader('Content-Security-Policy', searchParams.get('csp'))
    response.end(files[pathname])
  })
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'))
  afterAll(() => server.close().closeAllConnections())
  return (path) => `http://127.0.0.1:${server.address().port}${path}`
}

export const projectFiles = (...paths) =>
  Object.fromEntries(paths.map((path) => [`/${path}`, readFileSync(inProject(path), 'utf8')]))
