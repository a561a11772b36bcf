import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';
import { parseXml } from './support/xml.js';

const urlsOn = async (site, path) =>
  ((await site.microformats(path)).items.at(-1).children ?? []).map(({ properties }) => properties.url[0]);

test('lists notes by tag and by their own month, and links neighbours', async () => {
  const site = await openTestSite({ SITE_LANGUAGE: 'de' });
  const march = await site.create('content=A&category=Open Source&published=2024-03-31T23:30:00-05:00');
  const april = await site.create('content=B&category[]=open source&category[]=日本語&published=2024-04-02');
  expect(await urlsOn(site, 'tag/open-source')).toEqual([april, march]);
  expect(await urlsOn(site, 'tag/日本語')).toEqual([april]);
  expect((await site.get('tag/OPEN SOURCE')).headers.get('Location')).toBe(`${site.url}tag/open-source`);
  expect(await site.text('tags')).toContain('>Open Source</a> <small>2</small>');
  expect(await urlsOn(site, 'archive/2024/03')).toEqual([march]);
  for (const path of ['archive', 'archive/2024']) expect(await site.text(path)).toContain('>März</a>');
  expect((await site.microformats(april)).rels).toMatchObject({ next: [march], canonical: [april] });
  for (const path of ['tag/none', 'archive/2023', 'archive/2024/13'])
    expect(await site.status(path)).toBe(404);
});

test.each([
  ['CREME', 'Crème'],
  ['strasse', 'Straße'],
  ['lodz', 'Łódź'],
  ['ΚΑΦΕΣ', 'καφές'],
  ['東京', '東京'],
  ['ラーメン', 'ラーメン'],
  ['"in łódź"', 'in Łódź'],
])('finds %s everywhere, and marks it', async (query, marked) => {
  const site = await openTestSite();
  const url = await site.create({
    content: [`${'Filler. '.repeat(50)}Crème <b>Straße</b> in Łódź, καφές. 昨日は東京都でラーメンを食べた`],
  });
  await site.create('content=京と東');
  const search = `?q=${encodeURIComponent(query)}`;
  expect(await urlsOn(site, `search${search}`)).toEqual([url]);
  expect(await site.text(`search${search}`)).toContain(`<mark>${marked}</mark>`);
  expect((await (await site.get(`api/notes${search}`)).json()).notes).toMatchObject([
    { url, excerpt: expect.stringContaining(`<mark>${marked}</mark>`) },
  ]);
  expect(await (await ownerOf(site)).text(`admin${search}`)).toContain(`<mark>${marked}</mark>`);
});

test('takes any text as a query, and pages through the results', async () => {
  const site = await openTestSite();
  for (let i = 0; i < 25; i++) await site.create('content=near and or not');
  expect(await urlsOn(site, (await site.microformats('search?q=NEAR(AND')).rels.next[0])).toHaveLength(5);
  const part = fc.oneof(
    fc.constantFrom('"', '*', ' OR ', '(', 'text:', '^', '-', '\0', '\\', "'", '?', '<script>'),
    fc.string({ unit: 'binary' }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(part), async (parts) => {
      const response = await site.get(`search?q=${encodeURIComponent(parts.join(''))}`);
      expect([response.status, (await response.text()).includes('<script')]).toEqual([200, false]);
    }),
    { seed: 4, numRuns: 150 },
  );
});

test.each(['', 'tag/a/'])('has the same items in all three feeds at /%s', async (base) => {
  const site = await openTestSite();
  const url = await site.create('like-of=https://example.org/post&content=So ]]> good&category=a');
  const [rss, atom] = [
    parseXml(await site.text(`${base}feed.xml`)),
    parseXml(await site.text(`${base}feed.atom`)),
  ];
  const {
    items: [item],
    authors,
  } = JSON.parse(await site.text(`${base}feed.json`));
  expect([item.id, rss('guid')[0].text, atom('id')[1].text]).toEqual([url, url, url]);
  expect([rss('description')[1].text, atom('content')[0].text]).toEqual([
    item.content_html,
    item.content_html,
  ]);
  expect(item.content_html).toContain('href="https://example.org/post"');
  expect([item.title, atom('title')[1].text, authors[0].name, atom('name')[0].text]).toEqual([
    undefined,
    '',
    'Site owner',
    'Site owner',
  ]);

  for (const feed of ['xml', 'atom', 'json'].map((format) => `${site.url}${base}feed.${format}`)) {
    expect((await site.microformats(base)).rels.alternate).toContain(feed);
    expect(
      (await site.get(feed, { headers: { 'If-None-Match': (await site.get(feed)).headers.get('ETag') } }))
        .status,
    ).toBe(304);
  }
});

test('shows a scheduled note at its local time, after a restart and a change of the clocks', async () => {
  let now = Date.parse('2027-03-27T12:00:00Z');
  const settings = { SITE_TIMEZONE: 'Europe/Berlin' };
  const first = await openTestSite(settings, { clock: () => now });
  await first.create('content=Spring&category=a&published=2027-03-28 09:00');
  await first.close();
  const site = await openTestSite({ ...settings, DATA_PATH: first.dataPath }, { clock: () => now });
  const paths = [
    '',
    'note/spring',
    'tag/a',
    'archive/2027/03',
    'search?q=spring',
    'feed.atom',
    'sitemap.xml',
  ];
  const showing = () =>
    Promise.all(paths.map(async (path) => (await site.text(path)).includes(`${site.url}note/spring`)));
  now = Date.parse('2027-03-28T06:59:59Z');
  expect(await showing()).not.toContain(true);
  now += 1000;
  expect(await showing()).not.toContain(false);
});

test('has a sitemap, robots.txt, an icon and Open Graph tags, and takes custom.css', async () => {
  const site = await openTestSite();
  const url = await site.create('name=A "title"&content=Words');
  expect(parseXml(await site.text('sitemap.xml'))('loc').map(({ text }) => text)).toContain(url);
  expect(await site.text('robots.txt')).toContain(`Sitemap: ${site.url}sitemap.xml`);
  expect(await site.text(url)).toContain('<meta property="og:title" content="A &quot;title&quot;"');
  expect(await site.status((await site.microformats('')).rels.icon[0])).toBe(200);
  await writeFile(join(site.dataPath, 'custom.css'), 'body { color: red }');
  await expect
    .poll(async () => site.text((await site.microformats('')).rels.stylesheet.at(-1)))
    .toBe('body { color: red }');
});

test('keeps the home page with its stylesheet under 30 KB, however long the notes are', async () => {
  const site = await openTestSite();
  for (const content of fc.sample(fc.lorem({ maxCount: 3000, size: 'max' }), { seed: 5, numRuns: 25 }))
    await site.create({ content: [content] });
  expect(
    gzipSync(await site.text('')).length + gzipSync(await site.text('static/style.css')).length,
  ).toBeLessThan(30_000);
});
