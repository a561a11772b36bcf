import { appendFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR, SECOND } from '#core/clock';
import { WorkerPool } from '#workers/worker-pool';
import { expect, test, vi } from 'vitest';
import { folderWith } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { ownerOf } from './support/visitor.js';

const PATHS = ['', 'note/a', 'tag/t', 'feed.xml', 'search?q=words'];

async function cachedSite(settings) {
  const site = await openTestSite(settings);
  const url = await site.create('content=First words&mp-slug=a&category=t');
  const all = () => Promise.all(PATHS.map(site.text));
  await all();
  return { site, url, all, renders: vi.spyOn(site.services.siteInfo, 'load') };
}

test('renders once, compresses, and answers conditional requests', async () => {
  const { site, all, renders } = await cachedSite();
  site.advance(SECOND);
  await all();
  const get = (headers) => site.get('feed.xml?utm_source=x', { headers });
  const [zipped, plain] = [
    await get({ 'Accept-Encoding': 'gzip' }),
    await get({ 'Accept-Encoding': 'gzip;q=0' }),
  ];
  expect([zipped, plain].map(({ headers }) => headers.get('Content-Encoding'))).toEqual(['gzip', null]);
  expect(await zipped.text()).toBe(await plain.text());
  const conditions = [
    { 'If-None-Match': zipped.headers.get('ETag') },
    { 'If-Modified-Since': plain.headers.get('Last-Modified') },
  ];
  for (const condition of conditions) expect((await get(condition)).status).toBe(304);
  expect(renders).not.toHaveBeenCalled();
  await site.post({ action: 'delete', url: `${site.url}note/a` });
  for (const condition of conditions) expect((await get(condition)).status).toBe(200);
});

test('serves no old page after a write, while others keep reading', async () => {
  const { site, url, all } = await cachedSite();
  let isReading = true;
  const reading = (async () => {
    while (isReading) await all();
  })();
  for (let i = 0; i < 20; i++) {
    await site.update(url, { replace: { content: [`Version${i} words`] } });
    for (const page of await all()) expect(page).toContain(`Version${i} `);
  }
  isReading = false;
  await reading;
  await site.services.profile.set({ name: 'A new name', photo: '', bio: '' });
  for (const page of await all()) expect(page).toContain('A new name');
});

test('notices other processes, and the time of a scheduled note', async () => {
  const { site } = await cachedSite();
  await site.create({ content: ['Later on'], published: [new Date(Date.now() + HOUR).toISOString()] });
  expect(await site.text('')).not.toContain('Later on');
  site.advance(HOUR);
  expect(await site.text('')).toContain('Later on');
  await command(site, ['import', await folderWith({ 'b.md': 'Imported' })]);
  await expect.poll(() => site.text('')).toContain('Imported');
  const other = await openTestSite({ DATA_PATH: site.dataPath });
  await other.services.profile.set({ name: 'A new name', photo: '', bio: '' });
  await expect.poll(() => site.text('')).toContain('A new name');
});

test("keeps the owner's view and the visitor's apart", async () => {
  const { site, url } = await cachedSite();
  const [owner, draft] = [await ownerOf(site), await site.create('content=Hush&post-status=draft')];
  for (const path of [url, url, draft]) {
    expect(await owner.text(path)).toContain('owner-bar');
    expect(await site.text(path)).not.toMatch(/owner-bar|Hush/);
  }
  expect((await site.get(url, { headers: { 'X-Forwarded-For': '192.0.2.1' } })).status).toBe(403);
});

test('lets no odd spelling of an address plant its answer', async () => {
  const { site } = await cachedSite();
  await site.text('search??q=planted');
  expect(await site.text('search')).not.toContain('planted');
});

test('keeps its pages through a flood of made-up addresses', async () => {
  const { site, renders } = await cachedSite();
  for (let i = 0; i < 400; i++) await site.text(`search?q=${i}${'x'.repeat(12_000)}`);
  renders.mockClear();
  for (const path of ['', 'note/a?made=up']) await site.text(path);
  expect(renders).not.toHaveBeenCalled();
  for (const path of ['note/%61', 'note/%61', `search?q=0${'x'.repeat(12_000)}`]) await site.text(path);
  expect(renders).toHaveBeenCalledTimes(3);
});

test('counts requests by route for Prometheus, behind a token', async () => {
  const { site, all } = await cachedSite({ METRICS_TOKEN: 'secret' });
  await all();
  const text = await (await site.get('metrics', { headers: { Authorization: 'Bearer secret' } })).text();
  expect(text).toContain('starpunk_request_duration_seconds_count{route="/note/:slug",status="200"} 1');
  expect(text).toContain('starpunk_request_duration_seconds_count{route="cache",status="200"} 5');
  expect(await site.status('metrics')).toBe(404);
});

test('drops only the pages that a write changes', async () => {
  const site = await openTestSite();
  for (const [i, slug] of ['a', 'b', 'c', 'd'].entries()) {
    await site.create(`content=Note ${slug}&mp-slug=${slug}&category=${slug}&published=2024-0${i + 1}-10`);
  }
  const paths = ['', 'note/a', 'note/b', 'note/c', 'note/d', 'tag/a', 'tag/d/feed.xml', 'archive/2024/01'];
  const renders = vi.spyOn(site.services.siteInfo, 'load');
  async function renderedAfter(write) {
    for (const path of paths) await site.text(path);
    await write();
    // Long enough for the site to look for other processes' writes.
    await sleep(450);
    const rendered = [];
    for (const path of paths) {
      renders.mockClear();
      await site.text(path);
      if (renders.mock.calls.length > 0) rendered.push(path);
    }
    return rendered;
  }
  expect(await renderedAfter(() => site.create('content=Hush&post-status=draft&category=a'))).toEqual([]);
  expect(await renderedAfter(() => site.create('content=Between&published=2024-02-20'))).toEqual([
    '',
    'note/b',
    'note/c',
  ]);
  expect(
    await renderedAfter(() => site.update(`${site.url}note/a`, { replace: { category: ['d'] } })),
  ).toEqual(['', 'note/a', 'note/b', 'tag/a', 'tag/d/feed.xml', 'archive/2024/01']);
  expect(await site.status('tag/a')).toBe(404);
});

test('shows what another process wrote at the same moment as this one', async () => {
  const { site, url } = await cachedSite();
  const other = await openTestSite({ DATA_PATH: site.dataPath });
  await Promise.all([
    other.services.notes.update(1, { content: 'Theirs' }),
    site.create('content=Mine&post-status=draft'),
  ]);
  await expect.poll(() => site.text(url)).toContain('Theirs');
});

test('renders a page once for visitors who ask together, and a note once for all its pages', async () => {
  const site = await openTestSite();
  const tasks = vi.spyOn(site.container.get(WorkerPool), 'run');
  const url = await site.create({ content: ['~~~js\nlet a;\n~~~'], category: ['t'] });
  const { siteInfo } = site.services;
  const load = siteInfo.load.bind(siteInfo);
  const renders = vi
    .spyOn(siteInfo, 'load')
    .mockImplementation((...notes) => sleep(1000).then(() => load(...notes)));
  const pages = await Promise.all(Array.from({ length: 8 }, () => site.text(url)));
  expect([new Set(pages).size, renders.mock.calls.length]).toEqual([1, 1]);
  renders.mockRestore();
  await site.create('content=Another&category=t');
  for (const path of ['', url, 'tag/t', 'feed.xml']) expect(await site.text(path)).toContain('language-js');
  expect(tasks).toHaveBeenCalledTimes(1);
});

test('keeps a rendering through a restart, unless it is damaged, and until the note is purged', async () => {
  const first = await openTestSite();
  await first.create({ content: ['~~~js\nlet a;\n~~~'], 'mp-slug': ['a'] });
  await first.close();
  const folder = join(first.dataPath, 'work/rendered');
  async function restart() {
    const site = await openTestSite({ DATA_PATH: first.dataPath, SITE_URL: first.url });
    const tasks = vi.spyOn(WorkerPool.prototype, 'run').mockClear();
    expect(await site.text('note/a')).toContain('hljs-keyword');
    return { site, renders: tasks.mock.calls.length };
  }
  expect((await restart()).renders).toBe(0);
  await appendFile(join(folder, '1'), 'x');
  const { site, renders } = await restart();
  expect(renders).toBe(1);
  await site.services.notes.delete(1);
  await site.services.notes.purge(1);
  expect(await readdir(folder)).toEqual([]);
});
