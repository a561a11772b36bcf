import { get } from 'node:http';
import { expect, test } from 'vitest';
import { serve, starpunk } from './support/command.js';
import { temporaryFolder } from './support/folders.js';
import { startWeb } from './support/web.js';

// These are other spellings of 127.0.0.1, which the guard takes for strangers. So no failure here reaches anybody.
const NAME = '127.1';
const ADDRESS = '::ffff:127.0.0.1';

test.each([
  ['by its name', { host: NAME }],
  ['by its address', { host: ADDRESS }],
  [
    'by a lookup of its own',
    { host: 'localhost', lookup: (_, __, done) => done(null, [{ address: ADDRESS, family: 6 }]) },
  ],
])('a test reaches no other host %s', async (_, options) => {
  const web = await startWeb();
  const outcome = await new Promise((resolve) =>
    get({ ...options, port: new URL(web.url).port }, resolve).on('error', resolve),
  );
  expect([outcome.message, web.requests]).toEqual([expect.stringContaining('is not known in tests'), []]);
});

test('nor does a server that a test starts, or a command', async () => {
  const [folder, web] = [await temporaryFolder(), await startWeb()];
  const url = web.url.replace('127.0.0.1', `[${ADDRESS}]`);
  const site = await serve(folder, { WEBSUB_HUB: url });
  await site.create('content=Hello');
  await expect.poll(site.output).toContain('is not known in tests');
  expect((await starpunk(folder, ['doctor'], { SITE_URL: url })).stdout).toContain('is not known in tests');
  expect(web.requests).toEqual([]);
});
