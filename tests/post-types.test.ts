import { expect, test } from 'vitest';
import { POSTS } from './support/post-types.js';
import { openTestSite } from './support/site.js';

test.each(POSTS)('reads back a %s (%s) from its page', async (postType, type, properties) => {
  const site = await openTestSite();
  const { url } = await (await site.post({ type: [type], properties })).json();
  const content = properties.content && { content: [{ value: properties.content[0] }] };
  const [item] = (await site.microformats(url)).items;
  expect(item).toMatchObject({ type: [type], properties: { ...properties, ...content } });
  expect(Object.keys(item.properties).sort()).toEqual(
    [...Object.keys(properties), 'author', 'published', 'url'].sort(),
  );
  expect((await site.answer(`q=source&post-type=${postType}`)).items).toHaveLength(1);
});

test('keeps a location off the page if the app asks', async () => {
  const site = await openTestSite();
  expect(
    await site.text(await site.create('content=Hi&location=geo:53.8,-1.55&location-visibility=private')),
  ).not.toContain('53.8');
});

test('highlights fenced code on the page, and leaves it text', async () => {
  const site = await openTestSite();
  const url = await site.create({ content: ['```js\nconst a = "<b>";\n```'] });
  expect(await site.text(url)).toContain('<span class="hljs-keyword">const</span>');
  expect((await site.microformats(url)).items[0].properties.content[0].value).toBe('const a = "<b>";');
});

test.each([
  ['A long walk in the', 'A long walk in the'],
  ['A long walk…', undefined],
  ['A long walk in the hills', undefined],
])('gives the name %j the title %j', async (name, title) => {
  const site = await openTestSite();
  const url = await site.create({ name: [name], content: ['A *long* walk in the hills'] });
  expect(JSON.parse(await site.text('feed.json')).items[0].title).toBe(title);
  expect((await site.text(url)).includes('<h1 class="p-name"')).toBe(Boolean(title));
});

test('offers the first image in the text to link previews, and finds a note by its place', async () => {
  const site = await openTestSite();
  const url = await site.create({ content: ['![Sea](/sea.png)'], location: ['Whitby'] });
  expect(await site.text(url)).toContain(`property="og:image" content="${site.url}sea.png"`);
  expect(await site.text('search?q=whitby')).toContain(url);
});
