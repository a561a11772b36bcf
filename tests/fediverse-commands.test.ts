import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve, starpunk } from './support/command.js';
import { documentAt, followerCount, startServer } from './support/fediverse.js';
import { temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { startWeb } from './support/web.js';

const ON = { FEDIVERSE_USERNAME: 'me', WEBMENTION_MODERATION: 'none' };

async function textIn(folder) {
  const files = (await readdir(folder, { recursive: true, withFileTypes: true })).filter((entry) =>
    entry.isFile(),
  );
  return (await Promise.all(files.map((file) => readFile(join(file.parentPath, file.name), 'utf8')))).join();
}

test('the account survives a backup, a restore and a move, and no export or build has its secrets', async () => {
  const folder = await temporaryFolder();
  const site = await openTestSite({ ...ON, DATA_PATH: join(folder, 'data') });
  const env = { ...ON, SITE_URL: site.url };
  const server = await startServer(site);
  const alice = server.user('alice');
  await alice.follow();
  await site.create('content=Mine');
  await expect.poll(server.activities).toHaveLength(2);
  const id = `${site.url}ap/notes/1`;
  await alice.write({ inReplyTo: id, content: 'In the open' });
  await alice.write({ inReplyTo: id, content: 'Psst', to: [`${site.url}ap/actor`] });
  const { publicKey } = await documentAt(site, 'ap/actor');
  await site.close();

  async function run(args, settings) {
    const { code, stderr } = await starpunk(folder, args, { ...env, ...settings });
    expect(code, stderr).toBe(0);
  }
  for (const command of ['export', 'build']) {
    await run([command, command]);
    const text = await textIn(join(folder, command));
    expect(text).toContain('In the open');
    expect(text).not.toMatch(/Psst|PRIVATE KEY/);
  }
  await run(['backup', 'backups']);
  await run(['restore', 'backups'], { DATA_PATH: 'restored' });
  await run(['move', 'STORAGE=files', 'DATA_PATH=moved'], { DATA_PATH: 'restored' });

  const again = await openTestSite({ ...env, STORAGE: 'files', DATA_PATH: join(folder, 'moved') });
  expect((await documentAt(again, 'ap/actor')).publicKey).toEqual(publicKey);
  expect(await followerCount(again)).toBe(1);
  await again.post({ action: 'delete', url: `${site.url}note/mine` });
  await expect.poll(() => server.activities().at(-1)).toMatchObject({ type: 'Delete', object: { id } });
}, 180_000);

test('doctor looks the account up through the proxy', async () => {
  const folder = await temporaryFolder();
  const proxy = await startWeb();
  const site = await serve(folder, { ...ON, SITE_URL: `${proxy.url}blog/` });
  const passOn = async ({ method, url, headers, bytes }) => {
    const answer = await site.get(url, {
      method,
      headers: { accept: headers.accept },
      body: bytes.length > 0 ? bytes : undefined,
    });
    const {
      'content-encoding': encoding,
      'content-length': length,
      ...rest
    } = Object.fromEntries(answer.headers);
    return { status: answer.status, headers: rest, body: await answer.text() };
  };
  for (const path of ['/blog/', '/blog/ap/actor', '/blog/ap/inbox', '/.well-known/webfinger'])
    proxy.pages[path] = passOn;
  const findings = async () => (await starpunk(folder, ['doctor'], site.env)).stdout;
  expect(await findings()).toMatch(
    /ok +@me@\S+ can be found.\nok +The account's profile.*\nok +The inbox.*\nok +Fediverse apps/,
  );

  delete proxy.pages['/.well-known/webfinger'];
  proxy.pages['/blog/ap/actor'] = { status: 301, headers: { location: '/blog/ap/actor/' } };
  expect(await findings()).toMatch(/FAULT +@me@\S+ cannot be found.*FAULT +\S+ap\/actor answered 301/s);
});

test.each([
  [{}, false],
  [ON, true],
])('with the settings %o, whether its code is loaded is %s', async (settings, isLoaded) => {
  const folder = await temporaryFolder();
  const list = join(folder, 'loaded.txt');
  const hooks = `import { appendFileSync } from 'node:fs';
    export function load(url, context, next) { appendFileSync(${JSON.stringify(list)}, url + '\\n'); return next(url, context); }`;
  await writeFile(join(folder, 'hooks.mjs'), hooks);
  await writeFile(
    join(folder, 'watch.mjs'),
    `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
  );
  const site = await serve(folder, { ...settings, NODE_OPTIONS: `--import=${join(folder, 'watch.mjs')}` });
  await site.text(await site.create('content=Hello'));
  await site.text('ap/actor');
  const loaded = await readFile(list, 'utf8');
  expect(/dist\/activitypub\/|http-message-signatures/.test(loaded)).toBe(isLoaded);
  // Nor does a server load the other large parts before they are asked for.
  expect(loaded.match(/dist\/(transfer|static-site)\//)).toBeNull();
});
