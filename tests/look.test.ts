import { sha256 } from '#core/crypto';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';

const entryAt = async (site, url) => (await site.microformats(url)).items[0].properties;

test('an article has its one date under its title, and a page has none', async () => {
  const site = await openTestSite();
  const url = await site.create('name=Mills&content=Words&published=2020-01-01T10:00:00Z');
  for (const path of [url, '']) expect(await site.text(path)).toMatch(/Mills(<\/a>)?<\/h\d>.*?<time.*?Words/);
  expect(await entryAt(site, url)).toMatchObject({ published: ['2020-01-01T10:00:00Z'], url: [url] });

  const { id } = await site.services.notes.create({ title: 'About', content: 'Me', page: true });
  await site.services.notes.update(id, { content: 'Still me' });
  expect(await site.text('about')).not.toMatch(/<time|published_time/);
  expect((await entryAt(site, `${site.url}about`)).url).toEqual([`${site.url}about`]);
});

test('likes and bookmarks link by title, without a quotation', async () => {
  const site = await openTestSite();
  const target = 'https://example.org/mills';
  const citation = { url: target, title: 'Old <mills>', excerpt: 'Their words', author: { name: 'Miller' } };
  await site.services.storage.records('citations').put(sha256(target), citation);

  const like = await site.create({ 'like-of': [target] });
  expect(await site.text(like)).toMatch(/href="https:\/\/example.org\/mills"[^>]*>Old &lt;mills><\/a>/);
  expect(await site.text(like)).not.toContain('Their words');
  expect((await entryAt(site, like))['like-of']).toMatchObject([
    { value: target, properties: { author: ['Miller'] } },
  ]);

  const bookmark = await site.create({ 'bookmark-of': [target], name: ['My name for it'], content: ['Why'] });
  expect(await site.text('')).toMatch(/href="https:\/\/example.org\/mills"[^>]*>My name for it<\/a>/);
  expect(await site.text('')).not.toContain('<h2');
  expect(await entryAt(site, bookmark)).toMatchObject({
    name: ['My name for it'],
    'bookmark-of': [{ value: target }],
  });
});
