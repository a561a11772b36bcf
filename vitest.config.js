// `npm test`: every feature on the default storage, with nothing but Node. vitest.slow.config.js has the rest.
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

/** The files that need more than Node, and those that test the project's scripts rather than the product. */
export const SLOW = ['tests/{slow,scripts}/*.test.ts', 'packages/adapters-postgres/src/*.test.ts'];

/** What both suites share. They run the source, and only workers and started commands use the build. */
export const COMMON = {
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  resolve: {
    alias: [
      { find: /^#([\w-]+)\/(.+)$/, replacement: `${packages}/$1/src/$2` },
      { find: /^#([\w-]+)$/, replacement: `${packages}/$1/src/index` },
      { find: /^starpunk\/(.+)$/, replacement: `${packages}/$1/src/public` },
    ],
  },
  test: {
    // A process loads the product once for all its files. So a test has to undo whatever it changes in a module.
    isolate: false,
    restoreMocks: true,
    // One more than two cores need, because a test often waits for a disk or a server.
    maxWorkers: 3,
    setupFiles: ['bench/loopback-only.js'],
    // They only end a test that hangs, so they leave room for a slow machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { interval: 25, timeout: 15_000 } },
    coverage: { include: ['packages/*/src/**/*.{ts,tsx}'], reporter: ['text-summary', 'html'] },
  },
};

export default defineConfig({
  ...COMMON,
  test: { ...COMMON.test, include: ['packages/*/src/**/*.test.ts', 'tests/**/*.test.ts'], exclude: SLOW },
});
