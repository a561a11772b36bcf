import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

export default defineConfig({
  // Tests run the source; only those that start the command use the build.
  resolve: {
    alias: [
      { find: /^#([\w-]+)\/(.+)$/, replacement: `${packages}/$1/src/$2` },
      { find: /^starpunk\/(.+)$/, replacement: `${packages}/$1/src/index` },
    ],
  },
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  test: {
    include: ['packages/*/src/**/*.test.ts', 'tests/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    expect: { poll: { timeout: 15_000 } },
  },
});
