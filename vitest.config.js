import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

const ON_EVERY_STORAGE = ['tests/{micropub-*,round-trip,hidden-notes,media,rest}.test.ts'];
const project = (name, include) => ({ extends: true, test: { name, include, env: { TEST_STORAGE: name } } });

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
    projects: [
      project('hybrid', ['packages/*/src/**/*.test.ts', 'tests/**/*.test.ts']),
      ...['files', 'sqlite', 'postgres'].map((storage) => project(storage, ON_EVERY_STORAGE)),
    ],
    globalSetup: 'tests/support/global-setup.ts',
    setupFiles: 'tests/support/skip-without-postgres.ts',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    expect: { poll: { timeout: 15_000 } },
  },
});
