import { existsSync } from 'node:fs';
import { readdir, readFile, rename, rm, stat, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readSettings } from '#config/settings';
import { MINUTE } from '#core/clock';
import { openPublisher } from '#http-koa/composition/static-copy';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { starpunk } from './support/command.js';
import { temporaryFolder } from './support/folders.js';
import { quarters } from './support/images.js';
import { send } from './support/mentioning.js';
import { startNeocities } from './support/neocities.js';
import { openTestSite } from './support/site.js';
import { settled, startWeb } from './support/web.js';

const PUBLISH_URL = 'https://example.org/blog/';

/** Each update builds the whole site. */
const soon = (look) => expect.poll(look, { timeout: 40_000 });

function withFile(content, bytes, name) {
  const form = new FormData();
  form.set('content', content);
  form.set(name.endsWith('.mp4') ? 'video' : 'photo', new Blob([bytes]), name);
  return form;
}

async function textIn(folder) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const texts = entries.map((entry) =>
    entry.isFile() ? readFile(join(entry.parentPath, entry.name), 'utf8') : entry.name,
  );
  return (await Promise.all(texts)).join();
}

test('publish sends what has changed, and removes only what it has put there', async () => {
  const site = await openTestSite();
  const folder = await temporaryFolder();
  await writeFile(join(folder, 'mine.html'), "The owner's own");
  await site.create(withFile('Regretted', await quarters().jpeg().toBuffer(), 'a.jpg'));
  await site.create('content=Kept&published=2020-01-01');
  await site.create('content=Secret&visibility=unlisted');
  const settings = { DATA_PATH: site.dataPath, SITE_URL: site.url, PUBLISH_TARGET: folder, PUBLISH_URL };
  const publish = async () => (await starpunk(site.dataPath, ['publish'], settings)).stdout;

  expect(await publish()).toMatch(/^\d+ files uploaded, 0 removed and 0 unchanged/);
  const page = join(folder, 'note/regretted/index.html');
  const html = await readFile(page, 'utf8');
  for (const part of [
    `rel="micropub" href="${site.url}micropub"`,
    `rel="webmention" href="${site.url}webmention"`,
    `action="${site.url}webmention"`,
    `src="${PUBLISH_URL}media/`,
  ]) {
    expect(html).toContain(part);
  }
  expect((await stat(page)).mode & 0o044).not.toBe(0);
  expect((await sharp(join(folder, 'static/icon-192.png')).metadata()).width).toBe(192);
  expect(await publish()).toMatch(/^0 files uploaded, 0 removed/);
  await rm(join(folder, 'feed.xml'));
  expect(await publish()).toMatch(/^1 files uploaded, 0 removed/);

  await site.services.notes.update(1, { visibility: 'private' });
  await publish();
  expect(await textIn(folder)).not.toMatch(/regretted|secret/i);
  expect([existsSync(join(folder, 'media')), existsSync(join(folder, 'mine.html'))]).toEqual([false, true]);
}, 120_000);

test('the server keeps the copy in step, and takes Webmentions and updates for its addresses', async () => {
  const folder = await temporaryFolder();
  const site = await openTestSite({ PUBLISH_TARGET: folder, PUBLISH_URL, WEBMENTION_MODERATION: 'none' });
  const page = (path) => readFile(join(folder, path, 'index.html'), 'utf8').catch(() => 'missing');
  await site.create('content=Hello');
  await soon(() => page('note/hello')).toContain('Hello');

  const target = `${PUBLISH_URL}note/hello/`;
  const web = await startWeb({
    '/reply': `<div class="h-entry"><a class="u-in-reply-to" href="${target}"></a><p class="e-content">Well said</p></div>`,
  });
  expect((await send(site, `${web.url}reply`, target)).status).toBe(202);
  await soon(() => page('note/hello')).toContain('Well said');
  await site.services.profile.set({ name: 'Renamed' });
  await soon(() => page('')).toContain('Renamed');

  await site.create({ content: ['Later'], published: [new Date(Date.now() + 10 * MINUTE).toISOString()] });
  site.advance(10 * MINUTE);
  await soon(() => page('note/later')).toContain('Later');
  await site.update(target, { replace: { 'post-status': ['draft'] } });
  await soon(() => textIn(folder).catch(() => 'hello')).not.toMatch(/hello/i);
}, 120_000);

test('Neocities gets one update a minute, and a file that it refuses stops nothing else', async () => {
  const neocities = await startNeocities();
  const site = await openTestSite({ ...neocities.settings, PUBLISH_URL: 'https://me.neocities.org/' });
  const queued = async () => (await site.services.queue.list()).find(({ kind }) => kind === 'publish-copy');
  await soon(() => neocities.files.has('not_found.html')).toBe(true);
  await settled(site);

  neocities.refuses = 'note/spoilt/index.html';
  await site.create(withFile('A film', Buffer.from('\0\0\0\x18ftypmp42 and so on'), 'a.mp4'));
  await site.create('content=Spoilt');
  await settled(site);
  expect(neocities.files.has('note/a-film/index.html')).toBe(false);
  site.advance(MINUTE);
  await soon(async () => (await queued())?.lastError).toMatch(
    /\.mp4 files only from supporters.*note\/spoilt/,
  );
  expect(String(neocities.files.get('index.html'))).toContain('A film');

  neocities.refuses = undefined;
  await site.services.notes.delete(1);
  site.advance(MINUTE);
  await soon(queued).toBeUndefined();
  expect([...neocities.files.keys()].filter((path) => /film|mine/.test(path))).toEqual(['mine.html']);

  const settings = {
    ...neocities.settings,
    DATA_PATH: site.dataPath,
    SITE_URL: site.url,
    PUBLISH_URL,
    NEOCITIES_API_KEY: 'wrong',
  };
  expect((await starpunk(site.dataPath, ['publish'], settings)).stderr).toContain(
    'does not accept NEOCITIES_API_KEY',
  );
}, 120_000);

test.each([
  [{ PUBLISH_URL: '' }, /PUBLISH_URL must be set/],
  [{ PUBLISH_TARGET: 'neocities' }, /NEOCITIES_API_KEY must be set/],
  [{ PUBLISH_TARGET: 'ftp://example.org/' }, /PUBLISH_TARGET must be a folder/],
  [{ PUBLISH_TARGET: 's3://bucket' }, /Write a bucket as s3:/],
  [{ PUBLISH_TARGET: 's3:https://example.org/bucket' }, /Set S3_ACCESS_KEY_ID/],
  [{ BACKUP_TARGET: './public/backups' }, /would make the backups public/],
  [{ PUBLISH_TARGET: 'data' }, /a place of its own/],
  [
    {
      PUBLISH_TARGET: 's3:https://example.org/a/',
      S3_URL: 'https://example.org/a',
      S3_ACCESS_KEY_ID: 'a',
      S3_SECRET_ACCESS_KEY: 'b',
    },
    /a place of its own/,
  ],
])('the settings %o are refused', (settings, message) => {
  expect(() => readSettings({ PUBLISH_TARGET: 'public', PUBLISH_URL, ...settings })).toThrow(message);
});

/** A site that publishes only when the test says so. */
async function withPublisher(target) {
  const site = await openTestSite();
  const publisher = await openPublisher(site.container, { target, url: PUBLISH_URL });
  return { site, publisher, notes: site.services.notes };
}

test('a host that is the media folder under another name never loses an original', async () => {
  const link = join(await temporaryFolder(), 'link');
  const { site, publisher, notes } = await withPublisher({ folder: link });
  await symlink(site.dataPath, link);
  await site.create(withFile('Photo', await quarters().jpeg().toBuffer(), 'a.jpg'));
  await publisher.publish();
  await notes.update(1, { visibility: 'private' });
  await publisher.publish();
  const [{ path }] = await site.services.media.list();
  expect(await site.status(`media/${path}`)).toBe(200);
});

test('a hidden post leaves a host that was away, and an empty site replaces nothing', async () => {
  const folder = join(await temporaryFolder(), 'www');
  const { publisher, notes } = await withPublisher({ folder });
  await notes.create({ content: 'Regretted' });
  await publisher.publish();
  await expect((await withPublisher({ folder })).publisher.publish()).rejects.toThrow(
    'this site has no posts',
  );

  await rename(folder, `${folder}-away`);
  await notes.delete(1);
  await publisher.publish();
  await rm(folder, { recursive: true });
  await rename(`${folder}-away`, folder);
  await publisher.publish();
  expect(await textIn(folder)).not.toMatch(/regretted/i);
});

test('a host that refuses a new page keeps no hidden post, and a full one gets few requests', async () => {
  const neocities = await startNeocities();
  const { publisher, notes } = await withPublisher({ neocities: neocities.web.url, apiKey: 'key' });
  await notes.create({ content: 'Regretted' });
  await publisher.publish();
  await notes.delete(1);
  neocities.refuses = 'feed.xml';
  for (let i = 0; i < 2; i++) expect([...(await publisher.publish()).refusals.keys()]).toEqual(['feed.xml']);
  expect([...neocities.files].join()).not.toMatch(/regretted/i);

  neocities.web.pages['/api/upload'] = { status: 400, json: { result: 'error', error_type: 'too_large' } };
  await notes.create({ content: 'One too many' });
  const { length } = neocities.web.requests;
  expect((await publisher.publish()).refusals.get('index.html')).toContain('account is full');
  expect(neocities.web.requests.length - length).toBeLessThan(6);
});

test('after a restore, the copy shows what was restored', async () => {
  const folder = await temporaryFolder();
  const { site, publisher, notes } = await withPublisher({ folder });
  const settings = { DATA_PATH: site.dataPath, SITE_URL: site.url, PUBLISH_TARGET: folder, PUBLISH_URL };
  const backups = await temporaryFolder();
  await notes.create({ content: 'At five', slug: 'time' });
  await publisher.publish();
  await starpunk(backups, ['backup', backups], settings);
  await notes.update(1, { content: 'At nine' }, { quiet: true });
  await publisher.publish();
  await site.close();
  await starpunk(backups, ['restore', backups, '--force'], settings);
  await starpunk(backups, ['publish'], settings);
  expect(await textIn(folder)).not.toContain('At nine');
}, 120_000);
