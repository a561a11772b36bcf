// `npm run test:slow`: browsers, PostgreSQL, real peers, power cuts, kills, long fuzzing, and the other storages.
import { defineConfig } from 'vitest/config';
import { COMMON, SLOW } from './vitest.config.js';

/** They ask `IS_SLOW`, and then take the real server, the second driver, the other storages or more cases. */
const IN_BOTH_SUITES = [
  'tests/{backfeed-bluesky,crossposting,moving}.test.ts',
  'tests/{backup-mishaps,faults,live-folder-mishaps}.test.ts',
  'tests/{costly-pages,fediverse-inbox,fuzz,limits,*-property}.test.ts',
  'tests/compatibility/*.test.ts',
  'packages/media/src/prepare-image.test.ts',
  'packages/adapters-sqlite/src/sqlite-storage.test.ts',
];

const ON_EVERY_STORAGE = [
  'tests/{micropub-*,editor-*,round-trip,hidden-*,history,media,rest,standalone-pages,tag-renaming,download,fediverse-data}.test.ts',
];

const onStorage = (name, setupFiles = []) => ({
  extends: true,
  test: { name, include: ON_EVERY_STORAGE, env: { TEST_STORAGE: name }, setupFiles },
});

export default defineConfig({
  ...COMMON,
  test: {
    ...COMMON.test,
    env: { TEST_SUITE: 'slow' },
    // A browser keeps more than one core busy.
    maxWorkers: 2,
    globalSetup: 'tests/support/start-postgres.ts',
    projects: [
      { extends: true, test: { name: 'hybrid', include: [...SLOW, ...IN_BOTH_SUITES] } },
      onStorage('files'),
      onStorage('sqlite'),
      onStorage('postgres', ['tests/support/skip-without-postgres.ts']),
    ],
  },
});
