import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/folders.js';

const SCRIPT = join(import.meta.dirname, '../../scripts/check-imports.js');

const OFFERED = Object.fromEntries(
  [
    'core/src/errors.ts',
    'core/src/notes/index.ts',
    'core/src/notes/slug.ts',
    'adapters-sql/src/index.ts',
    'adapters-sql/src/inner.ts',
    'adapters-fs/src/index.ts',
    'cli/src/index.ts',
    'http-koa/src/index.ts',
    'outbound/src/index.ts',
  ].map((path) => [path, '']),
);

async function check(sources) {
  const files = Object.entries(sources).map(([path, lines]) => [path, lines.join('\n')]);
  const cwd = await folderWith({ ...OFFERED, ...Object.fromEntries(files) });
  const { status, stderr } = spawnSync(process.execPath, [SCRIPT, '.'], { cwd, encoding: 'utf8' });
  return { status, places: stderr.match(/^\S+(?=: )/gm) ?? [] };
}

const BROKEN = {
  'adapters-fs/src/a.ts': [
    "import '#adapters-sql';",
    "import '../../core/src/errors.js';",
    "import 'starpunk/http-koa';",
    "import '#core/notes/slug';",
  ],
  'adapters-sqlite/src/a.ts': ["import '#adapters-sql/inner';"],
  'core/src/media/a.ts': [
    "import 'node:fs';",
    "import 'net';",
    "export * from '#outbound';",
    "import '../notes/slug.js';",
    "await import('koa');",
    'await import(name);',
    "type A = import('tsyringe').A;",
    'process.env.A;',
    'const clock = Date.now;',
    'new Date();',
    'setTimeout(a);',
    'a({ fetch });',
  ],
  'http-koa/src/a.ts': ["import '#cli';"],
  'indieauth/src/a.ts': ["import type { A } from '@koa/router';"],
  'testing/src/a.ts': ["import '#adapters-fs';"],
  'views/src/a.ts': ["import type { Context } from 'koa';"],
};

it('names every line that breaks a rule', async () => {
  const places = Object.entries(BROKEN).flatMap(([path, lines]) => lines.map((_, i) => `${path}:${i + 1}`));
  expect(await check(BROKEN)).toEqual({ status: 1, places });
});

it('passes what the rules allow', async () => {
  const sources = {
    'core/src/media/a.ts': [
      "import 'node:crypto';",
      "import './b.js';",
      "import '#core/notes';",
      "import '#core/errors';",
      'new Date(now);',
      "a.process('fetch'); // Date.now()",
    ],
    'adapters-sqlite/src/a.ts': ["import '#adapters-sql';", "import 'node:fs';"],
    'cli/src/a.ts': ["import '#http-koa';"],
  };
  expect(await check(sources)).toEqual({ status: 0, places: [] });
});

it('refuses a cycle, also of types and across subjects', async () => {
  const sources = {
    'core/src/media/index.ts': ["import type { Note } from '#core/notes';"],
    'core/src/notes/index.ts': ["export type { Note } from './slug.js';"],
    'core/src/notes/slug.ts': ["type Media = import('#core/media').Media;"],
  };
  expect(await check(sources)).toEqual({ status: 1, places: ['core/src/media/index.ts'] });
});

it('leaves tests alone', async () => {
  expect(await check({ 'core/src/a.test.ts': ["import 'koa';"] })).toEqual({ status: 0, places: [] });
});

it('refuses a package that has no rules', async () => {
  expect(await check({ 'stray/src/a.ts': [''] })).toEqual({ status: 1, places: ['stray'] });
});
