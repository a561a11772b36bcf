import { HOUR, SECOND } from '#core/clock';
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
  for (let i = 0; i < 1200; i++) await site.text(`search?q=${i}${'x'.repeat(12_000)}`);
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
