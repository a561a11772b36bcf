import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';

const SCRIPT = join(import.meta.dirname, '../../scripts/check-imports.js');

function check(sources, extension = 'ts') {
  const cwd = mkdtempSync(join(tmpdir(), 'starpunk-imports-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, lines] of Object.entries(sources)) {
    mkdirSync(join(cwd, name, 'src'), { recursive: true });
    writeFileSync(join(cwd, name, `src/file.${extension}`), lines.join('\n'));
  }
  const { status, stderr } = spawnSync(process.execPath, [SCRIPT, '.'], { cwd, encoding: 'utf8' });
  return { status, places: stderr.match(/^\S+(?=: )/gm) ?? [] };
}

const BROKEN = {
  'adapters-fs': [
    "import '#adapters-sql/a';",
    "import '../../core/src/a.js';",
    "import 'starpunk/http-koa';",
  ],
  core: [
    "import 'node:fs';",
    "import 'net';",
    "export * from '#outbound/a';",
    "await import('koa');",
    'await import(name);',
    "type A = import('tsyringe').A;",
    'process.env.A;',
    'const clock = Date.now;',
    'new Date();',
    'setTimeout(a);',
    'a({ fetch });',
  ],
  'http-koa': ["import '#cli/main';"],
  indieauth: ["import type { A } from '@koa/router';"],
  testing: ["import '#adapters-fs/a';"],
};

it('names every line that breaks a rule', () => {
  const places = Object.entries(BROKEN).flatMap(([name, lines]) =>
    lines.map((_, i) => `${name}/src/file.ts:${i + 1}`),
  );
  expect(check(BROKEN)).toEqual({ status: 1, places });
});

it('passes what the rules allow', () => {
  const sources = {
    core: [
      "import 'node:crypto';",
      "import './a.js';",
      'new Date(now);',
      "a.process('fetch'); // Date.now()",
    ],
    'adapters-sqlite': ["import '#adapters-sql/a';", "import 'node:fs';"],
    cli: ["import '#http-koa/a';"],
  };
  expect(check(sources)).toEqual({ status: 0, places: [] });
});

it('leaves tests alone', () => {
  expect(check(BROKEN, 'test.ts')).toEqual({ status: 0, places: [] });
});

it('refuses a package that has no rules', () => {
  expect(check({ stray: [''] })).toEqual({ status: 1, places: ['stray'] });
});
