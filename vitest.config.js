import { defineConfig } from 'vitest/config'

// These suites need peers, a browser or a packed tarball; everything else is `npm test`.
const slowSuites = ['interop', 'browser', 'package']

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: slowSuites.map((name) => `test/${name}/**`),
          testTimeout: 60_000,
          hookTimeout: 60_000,
        },
      },
      ...slowSuites.map((name) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          testTimeout: 180_000,
          hookTimeout: 600_000,
          globalSetup: name === 'package' ? 'test/package/setup.ts' : [],
        },
      })),
    ],
  },
})
