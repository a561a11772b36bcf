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
