import { test, expect } from 'vitest';
import { lacksPostgres } from '../../bench/postgres.js';
import { serve } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { node } from '../support/node.js';
import { startWeb } from '../support/web.js';

test.for(['hybrid', 'files', 'sqlite', 'postgres'])(
  'five kills on %s lose nothing',
  { timeout: 700_000 },
  async (storage, { skip }) => {
    skip(storage === 'postgres' && lacksPostgres, 'PostgreSQL is not installed');
    const { code, stdout, stderr } = await node(['bench/kill-loop.js', '5', storage], { env: process.env });
    expect(code, stdout + stderr).toBe(0);
  },
);

test('delivers a mention that was under way at kill -9 after the restart', async () => {
  const [folder, web] = [await temporaryFolder(), await startWeb({ '/a': () => new Promise(() => {}) })];
  const site = await serve(folder);
  const source = await site.create(`content=${web.url}a`);
  await expect.poll(() => web.requests).toHaveLength(1);
  await site.stop('SIGKILL');
  web.pages['/a'] = '<link rel="webmention" href="/endpoint">';
  await serve(folder, site.env);
  await expect
    .poll(() => web.posts().map(({ form }) => form), { timeout: 30_000 })
    .toEqual([{ source, target: `${web.url}a` }]);
});
