import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createRouter } from '#http-koa/app';
import { describe, expect, test } from 'vitest';
import { openMyStorage } from '../examples/my-storage.js';
import { expectRefusal } from './support/client.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { startMastodon } from './support/mastodon.js';
import { openTestSite } from './support/site.js';
import { STORAGE } from './support/storages.js';
import { command, storedNotes } from './support/stored.js';
import { ownerOf } from './support/visitor.js';
import { settled, startWeb } from './support/web.js';

const ABOUT = 'mp-channel=pages&name=About&content=I keep bees&category=bees';
const slugsOf = (notes) => notes.map(({ slug }) => slug);
const redirectOf = async (site, path) =>
  (await site.get(path)).headers.get('Location')?.replace(site.url, '');

describe.each([
  ['at the root', () => ({})],
  ['under a path, on a storage of the host', () => ({ path: '/blog/', storage: openMyStorage() })],
])('a page %s', (_, options) => {
  test('is in search and the sitemap, and in no feed or list', async () => {
    const site = await openTestSite({}, options());
    await site.create('content=Ancient bees&mp-slug=first&published=0001-01-01T00:00:00Z&category=bees');
    expect(await site.text('sitemap.xml')).not.toContain('about');
    expect(await site.create(`${ABOUT}&category=only-here`)).toBe(`${site.url}about`);
    await site.create('content=Later&mp-slug=second&published=2020-01-01');

    expect(await site.text('about')).toContain('I keep bees');
    for (const path of ['', 'feed.xml', 'feed.json', 'tag/bees', 'note/first', 'note/second', 'api/notes']) {
      expect(await site.text(path), path).not.toContain('I keep bees');
    }
    const reader = site.services.notes.as('visitor');
    expect(await reader.neighbours(await reader.find('first'))).toMatchObject({ older: undefined });
    expect(await reader.neighbours(await reader.find('about'))).toEqual({});
    expect((await reader.months()).map(({ month }) => month)).toEqual(['2020-01', '0001-01']);
    expect(await reader.tags()).toEqual([{ key: 'bees', name: 'bees', count: 1 }]);
    expect(await site.text('?after=-999999999999999_0')).not.toContain('I keep bees');
    expect(slugsOf((await reader.list({ search: 'bees' })).notes).sort()).toEqual(['about', 'first']);
    expect(await site.text('sitemap.xml')).toContain(`<loc>${site.url}about</loc>`);
  });

  test('is read, moved and deleted by an app at its own URL', async () => {
    const site = await openTestSite({}, options());
    const post = await site.create('content=Post');
    const url = await site.create(ABOUT);
    const listed = async (query) =>
      (await site.answer(query)).items.map(({ properties }) => properties.url[0]);
    expect((await site.answer('q=config')).channels).toContainEqual({ uid: 'pages', name: 'Pages' });
    expect(await listed('q=source')).toEqual([post]);
    expect(await listed('q=source&mp-channel=pages')).toEqual([url]);
    expect(await listed('q=source&mp-channel=pages&post-type=note')).toEqual([]);
    await expectRefusal(site.post({ action: 'delete', url: `${site.url}post` }), 400, 'invalid_request');

    await site.update(url, { replace: { content: ['Wasps now'], 'mp-slug': ['私'] } });
    expect((await site.source(url)).content).toEqual(['Wasps now']);
    const moved = encodeURIComponent('私');
    expect(await site.text(moved)).toContain('Wasps now');
    for (const path of ['about', 'note/about', `note/${moved}`])
      expect(await redirectOf(site, path)).toBe(moved);

    await site.post({ action: 'delete', url });
    expect([await site.status(moved), (await (await ownerOf(site)).send(moved)).status]).toEqual([410, 410]);
    await site.post({ action: 'undelete', url });
    expect(await site.status(moved)).toBe(200);
  });
});

test.each(['post-status=draft', 'visibility=private', 'published=2999-01-01'])(
  'keeps a page with %s from visitors',
  async (hiding) => {
    const site = await openTestSite();
    await site.create(`${ABOUT}&${hiding}`);
    expect([await site.status('about'), await site.status('note/about')]).toEqual([404, 404]);
    expect((await site.get('about', { method: 'POST' })).status).toBe(404);
    for (const path of ['search?q=keep', 'sitemap.xml', 'api/notes?kind=all']) {
      expect(await site.text(path), path).not.toContain(`${site.url}about`);
    }
    expect(await site.services.notes.as('visitor').pages()).toEqual([]);
    expect(await (await ownerOf(site)).text('about')).toContain('I keep bees');
    expect(await site.status('about')).toBe(404);
  },
);

test("never gives a page a route's address, while a post may have that slug", async () => {
  const site = await openTestSite();
  const { notes } = site.services;
  const routed = createRouter(site.container).stack.map(({ path }) => /^\/([^/{]*)/.exec(path)[1]);
  const coming = 'manifest.webmanifest ap .well-known feed rss atom category categories page share preview';
  const names = new Set([...routed.filter(Boolean), ...coming.split(' '), 'metrics']);
  expect(names).toContain('archive');
  expect((await notes.create({ content: 'A post', slug: 'search' })).slug).toBe('search');
  for (const slug of names) {
    const page = await notes.create({ content: 'The page itself', slug, page: true });
    expect(names).not.toContain(page.slug);
    expect(await site.text(page.slug)).toContain('The page itself');
    expect(names).not.toContain((await notes.update(page.id, { slug })).slug);
  }
  const { slug } = await notes.update(1, { page: true });
  expect(slug).toMatch(/^search-/);
  expect([await site.status('search'), await redirectOf(site, 'note/search')]).toEqual([200, slug]);
});

test('leaves other short addresses as they were', async () => {
  const site = await openTestSite();
  await site.create(ABOUT);
  await site.services.notes.create({ content: 'Hello' }, { aliases: ['/old/'] });
  const posted = async (path) => (await site.get(path, { method: 'POST' })).status;
  expect(await redirectOf(site, 'old')).toBe('note/hello');
  expect(await Promise.all(['hello', '%ff', 'about/', 'admin/dismiss'].map(site.status))).toEqual([
    404, 404, 200, 405,
  ]);
  expect(await Promise.all(['nothing', 'about', 'tags'].map(posted))).toEqual([404, 405, 405]);
});

test('turns a post into a page and back, and both addresses go on working', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Now');
  expect(await site.text('feed.xml')).toContain(url);
  const moved = await site.post({ action: 'update', url, replace: { 'mp-channel': ['pages'] } });
  expect([moved.status, moved.headers.get('Location')]).toEqual([201, `${site.url}now`]);
  expect(await site.text('feed.xml')).not.toContain(url);
  expect(await site.status('now')).toBe(200);
  await site.update(url, { replace: { 'mp-channel': ['default'] } });
  expect(await redirectOf(site, 'now')).toBe('note/now');
  expect(await site.text('feed.xml')).toContain(url);
});

test('tells neither the hub nor another service of a page', async () => {
  const hub = await startWeb();
  const { posts, settings } = await startMastodon();
  const site = await openTestSite({ ...settings, WEBSUB_HUB: hub.url });
  await site.create(`${ABOUT}&mp-syndicate-to=mastodon`);
  await settled(site);
  expect([hub.requests, posts]).toEqual([[], []]);
  await site.create('content=Post&mp-syndicate-to=mastodon');
  await expect.poll(() => hub.requests.length > 0 && posts.length).toBe(1);
});

test('has pages and pins in the REST API and the list of the admin', async () => {
  const site = await openTestSite();
  const created = await site.post({ content: 'Uses', page: true, pinned: true }, site.token, 'api/notes');
  expect(await created.json()).toMatchObject({ url: `${site.url}uses`, page: true, pinned: false });
  await site.create(ABOUT);
  await site.post({ content: 'Post', pinned: true }, site.token, 'api/notes');
  const listed = async (query) => slugsOf(JSON.parse(await site.text(`api/notes?${query}`)).notes);
  expect([await listed(''), await listed('kind=pages')]).toEqual([['post'], ['about', 'uses']]);
  expect(slugsOf(await site.services.notes.as('visitor').pages())).toEqual(['uses', 'about']);

  const owner = await ownerOf(site);
  const subjects = async (path) => (await owner.text(path)).match(/(?<=class="subject"[^>]*>)\w+/g);
  expect(await subjects('admin')).toEqual(['Post', 'About', 'Uses']);
  expect(await subjects('admin?show=pages')).toEqual(['About', 'Uses']);
  expect(await subjects('admin?show=pinned')).toEqual(['Post']);
  expect((await owner.submit('admin/pin/1')).status).toBe(400);
});

test('pins a post without updating it or telling anyone', async () => {
  const web = await startWeb();
  const site = await openTestSite({ WEBSUB_HUB: web.url });
  await site.create(`content=See ${web.url}page&mp-slug=old&published=2020-01-01`);
  await site.create('content=New');
  await settled(site);
  web.requests.length = 0;
  const feed = await site.text('feed.json');
  const owner = await ownerOf(site);
  const reader = site.services.notes.as('visitor');

  const answer = await owner.submit('admin/pin/1?show=published');
  expect(answer.headers.get('Location')).toBe(`${site.url}admin?show=published`);
  expect(slugsOf(await reader.pinned())).toEqual(['old']);
  expect(await site.text('feed.json')).toBe(feed);
  await owner.submit('admin/unpin/1');
  expect(await reader.pinned()).toEqual([]);
  await settled(site);
  expect([(await reader.find('old')).updated, web.requests]).toEqual([undefined, []]);
});

test('leaves a pinned post out of the first list of the home page, and pages past nothing', async () => {
  const site = await openTestSite();
  const { notes } = site.services;
  for (let i = 1; i <= 22; i++) await notes.create({ content: `Post ${i}`, pinned: i === 1 || i === 3 });
  await notes.create({ content: 'Post 0', pinned: true, status: 'draft' });
  const numbers = (html) => html.match(/(?<=<p[^>]*>Post )\d+/g).map(Number);
  const first = await site.text('');
  const unpinned = Array.from({ length: 19 }, (_, i) => 22 - i);
  expect(numbers(first)).toEqual([3, 1, ...unpinned]);
  const second = await site.text(/rel="next" href="([^"]+)/.exec(first)[1]);
  expect(numbers(second)).toEqual([2, 1]);
  expect(numbers(await site.text(/rel="prev" href="([^"]+)/.exec(second)[1]))).toEqual(numbers(first));
});

test.runIf(STORAGE === 'hybrid')('takes pages into an export and a static build', async () => {
  const site = await openTestSite();
  await site.update(await site.create(`${ABOUT}&mp-slug=me`), { replace: { 'mp-slug': ['about'] } });
  await site.create('mp-channel=pages&content=Secret&post-status=draft');
  await site.services.notes.create({ content: 'Post', pinned: true, properties: { page: ['true'] } });
  const folder = await temporaryFolder();

  expect((await command(site, ['build', join(folder, 'public')])).code).toBe(0);
  const built = (path) => readFile(join(folder, 'public', path, 'index.html'), 'utf8');
  expect(await built('about')).toContain('I keep bees');
  for (const path of ['me', 'note/me', 'note/about'])
    expect(await built(path)).toContain(`url=${site.url}about`);
  expect((await filesIn(folder)).join()).not.toContain('secret');

  await command(site, ['export', join(folder, 'export')]);
  const copy = await openTestSite();
  await command(copy, ['import', join(folder, 'export')]);
  const { about, secret, post } = await storedNotes(copy);
  expect([about.page, secret.page, post.page, post.pinned]).toEqual([true, true, undefined, true]);
  expect(post.properties).toEqual({ page: ['true'] });
});

test('takes a Webmention at the address of a page, and not at the same kind of address for a post', async () => {
  const site = await openTestSite({ WEBMENTION_MODERATION: 'none' });
  const url = await site.create(ABOUT);
  await site.create('content=Post');
  const web = await startWeb({ '/': `<a href="${url}">Bees</a>` });
  const mention = async (target) =>
    (await site.post(new URLSearchParams({ source: web.url, target }).toString(), null, 'webmention')).status;
  expect([await mention(url), await mention(`${site.url}post`)]).toEqual([202, 400]);
  await expect.poll(() => site.text('about')).toContain(web.url);
});

test('lists a scheduled page in the cached sitemap once its time has come', async () => {
  const site = await openTestSite();
  await site.create(`${ABOUT}&published=${new Date(Date.now() + 3_600_000).toISOString()}`);
  expect(await site.text('sitemap.xml')).not.toContain('about');
  site.advance(7_200_000);
  expect(await site.text('sitemap.xml')).toContain('about');
});
