import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

const ON_EVERY_STORAGE = [
  'tests/{micropub-*,editor-*,round-trip,hidden-*,history,media,rest,standalone-pages,tag-renaming,download,fediverse-data}.test.ts',
];
const COMPATIBILITY = 'tests/compatibility/*.test.ts';

/** Runs the source. Only the tests that start the command use the build. */
const onSource = (name, include) => ({
  extends: true,
  resolve: {
    alias: [
      { find: /^#([\w-]+)\/(.+)$/, replacement: `${packages}/$1/src/$2` },
      { find: /^#([\w-]+)$/, replacement: `${packages}/$1/src/index` },
      { find: /^starpunk\/(.+)$/, replacement: `${packages}/$1/src/public` },
    ],
  },
  test: { name, include, exclude: [COMPATIBILITY], env: { TEST_STORAGE: name } },
});

/** Leaves the build to Node, as in a project that has installed StarPunk. */
const onBuild = (name, include) => ({
  extends: true,
  test: { name, include, server: { deps: { external: [/\/dist\//] } } },
});

export default defineConfig({
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  test: {
    projects: [
      onSource('hybrid', ['packages/*/src/**/*.test.ts', 'tests/**/*.test.ts']),
      ...['files', 'sqlite', 'postgres'].map((storage) => onSource(storage, ON_EVERY_STORAGE)),
      onBuild('compatibility', [COMPATIBILITY]),
    ],
    coverage: {
      include: ['packages/*/src/**/*.{ts,tsx}'],
      reporter: ['text-summary', 'html'],
    },
    globalSetup: 'tests/support/global-setup.ts',
    setupFiles: 'tests/support/skip-without-postgres.ts',
    // They only end a test that hangs, so they leave room for a slow machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    expect: { poll: { timeout: 15_000 } },
  },
});
