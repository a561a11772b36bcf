import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve, starpunk, starpunkProcess } from './support/command.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';

test('creates, lists and revokes tokens while the server runs, and stores only their hashes', async () => {
  const folder = await temporaryFolder();
  const site = await serve(folder);
  expect(site.token).toMatch(/^\S+$/);
  await site.create('content=Hi');
  for (const file of await filesIn(folder))
    expect(await readFile(join(folder, file), 'latin1')).not.toContain(site.token);

  const [id, , scopes] = (await starpunk(folder, ['token', 'list'])).stdout.split('\t');
  expect(scopes).toBe('create update delete');
  expect((await starpunk(folder, ['token', 'revoke', id])).code).toBe(0);
  expect((await site.post('content=Hi')).status).toBe(403);
  expect(await starpunk(folder, ['token', 'revoke', id])).toMatchObject({ code: 1, stdout: '' });
});

test('migrates once when four processes start on an empty folder', async () => {
  const folder = await temporaryFolder();
  const results = await Promise.all([1, 2, 3, 4].map(() => starpunkProcess(folder, ['token', 'create'])));
  expect(results.map(({ code, stderr }) => [code, stderr])).toEqual(Array(4).fill([0, '']));
  expect((await starpunk(folder, ['token', 'list'])).stdout.trim().split('\n')).toHaveLength(4);
});

test('keeps slugs and updates apart when two servers share a folder', async () => {
  const folder = await temporaryFolder();
  const settings = { SITE_URL: 'http://localhost:1/' };
  const sites = [
    await serve(folder, settings),
    await openTestSite({ ...settings, DATA_PATH: join(folder, 'data') }),
  ];
  const each = (action) => Promise.all(Array.from({ length: 30 }, (_, i) => action(sites[i % 2], i)));
  const urls = await each((site) => site.create('content=Same'));
  expect(new Set(urls).size).toBe(30);
  await each((site, i) =>
    site.update(urls[0], { add: { category: [`t${i}`] }, replace: { content: [`Text ${i}`] } }),
  );
  const { category, content } = await sites[0].source(urls[0]);
  expect(category).toHaveLength(30);
  const files = await filesIn(join(folder, 'data/notes'));
  expect(files).toHaveLength(30);
  const file = files.find((path) => path.endsWith(`/${urls[0].split('/').at(-1)}.md`));
  expect([await readFile(join(folder, 'data/notes', file), 'utf8')]).toEqual(content);
});

test('finishes a request in flight before it stops', async () => {
  const site = await serve(await temporaryFolder());
  const headers = {
    Authorization: `Bearer ${site.token}`,
    'Content-Type': 'application/x-www-form-urlencoded',
    Expect: '100-continue',
  };
  const pending = request(`${site.url}micropub`, { method: 'POST', headers });
  await once(pending, 'continue');
  const stopping = site.stop('SIGTERM');
  await expect.poll(() => site.status('health').catch(() => 'closed')).toBe('closed');
  const [response] = await once(pending.end('content=Last words'), 'response');
  expect(response.resume().statusCode).toBe(201);
  expect(await stopping).toBe(0);
});

test.each(['utf8', 'utf16le'])(
  'reads .env in %s after the environment, and names a wrong setting',
  async (encoding) => {
    const folder = await temporaryFolder();
    await writeFile(join(folder, '.env'), '\ufeffSITE_TIMEZONE=Mars/Base\r\n', encoding);
    expect(await starpunk(folder, ['token', 'list'])).toEqual({
      code: 1,
      stdout: '',
      stderr: 'starpunk: SITE_TIMEZONE must be a time zone such as Europe/Berlin, not "Mars/Base".\n',
    });
    expect((await starpunk(folder, ['token', 'list'], { SITE_TIMEZONE: 'Asia/Tokyo' })).code).toBe(0);
  },
);
