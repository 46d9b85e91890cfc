import { defineConfig } from 'vitest/config'
import { BUNDLE } from './scripts/bundling.js'

// The suites that are slow or need more than the root install, and what prepares each. Everything else is `npm test`.
const slowSuites = {
  processes: [],
  'login-vectors': [],
  interop: ['test/install.ts'],
  browser: ['test/install.ts', 'test/package/setup.ts'],
  package: ['test/install.ts', 'test/package/setup.ts'],
  hosts: ['test/install.ts', 'test/package/setup.ts'],
}

const tags = [{ name: 'slow', description: 'A unit test that `npm test` leaves to `npm run test:slow`' }]

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        define: { ...BUNDLE.define },
        test: {
          name: 'unit',
          tags,
          include: ['test/**/*.test.ts'],
          exclude: Object.keys(slowSuites).map((name) => `test/${name}/**`),
          isolate: false,
          setupFiles: ['test/fresh-modules.ts'],
          testTimeout: 60_000,
          hookTimeout: 60_000,
        },
      },
      ...Object.entries(slowSuites).map(([name, globalSetup]) => ({
        define: { ...BUNDLE.define },
        test: {
          name,
          tags,
          include: [`test/${name}/**/*.test.ts`],
          testTimeout: 180_000,
          hookTimeout: 600_000,
          globalSetup,
        },
      })),
    ],
  },
})
