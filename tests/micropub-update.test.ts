import { expect, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { openTestSite } from './support/site.js';

const START = {
  content: ['Old'],
  category: ['One', 'Two'],
  photo: [{ value: 'https://example.com/a.jpg', alt: 'A' }],
};

test.each([
  [{ replace: { content: ['New'] } }, { content: ['New'] }],
  [{ replace: { content: 'New' } }, { content: ['New'] }],
  [{ replace: { content: [{ html: '<i>New</i>' }] } }, { content: [{ html: '<i>New</i>' }] }],
  [{ add: { category: ['Three'] } }, { category: ['One', 'Two', 'Three'] }],
  [{ add: { syndication: ['https://example.com/1'] } }, { syndication: ['https://example.com/1'] }],
  [{ add: { photo: ['b'], 'mp-photo-alt': ['B'] } }, { photo: [...START.photo, { value: 'b', alt: 'B' }] }],
  [{ add: { visibility: ['private'] } }, { visibility: ['private'] }],
  [{ delete: { category: ['two'] } }, { category: ['One'] }],
  [{ delete: { photo: ['https://example.com/a.jpg'] } }, { photo: undefined }],
  [{ delete: ['category', 'content'] }, { category: undefined, content: undefined }],
])('applies the update %j and leaves the rest', async (changes, expected) => {
  const site = await openTestSite();
  const url = await site.create(START);
  const before = await site.source(url);
  const response = await site.post({ action: 'update', url, ...changes });
  expect([response.status, response.headers.get('Location')]).toEqual([200, null]);
  expect(await site.source(url)).toEqual({ ...before, ...expected, updated: [expect.any(String)] });
});

test.each([
  [{ replace: 'New' }, /replace must be an object/],
  [{ replace: { 'mp-slug': ['?!'] } }, /gives no address/],
  [{}, /needs replace, add or delete/],
  [{ replace: { published: ['soon'], content: ['New'] } }, /not a readable date/],
  [{ delete: ['content', 'category', 'photo'] }, /empty/],
  [{ url: 'https://example.com/note/old', delete: ['photo'] }, /not the URL of a post/],
])('refuses the update %j and changes nothing', async (changes, cause) => {
  const site = await openTestSite();
  const url = await site.create(START);
  const before = await site.source(url);
  await expectRefusal(site.post({ action: 'update', url, ...changes }), 400, 'invalid_request', cause);
  expect(await site.source(url)).toEqual(before);
});

test('loses none of many updates at once', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Hi');
  const tags = Array.from({ length: 25 }, (_, i) => `tag-${i}`);
  await Promise.all(tags.map((tag) => site.update(url, { add: { category: [tag] } })));
  expect((await site.source(url)).category.sort()).toEqual(tags.sort());
});

test('leaves a redirect and keeps the feed id when the slug changes', async () => {
  const site = await openTestSite();
  const old = await site.create('content=First');
  const response = await site.post({ action: 'update', url: old, replace: { 'mp-slug': ['second'] } });
  expect([response.status, response.headers.get('Location')]).toEqual([201, `${site.url}note/second`]);
  const redirect = await site.get(old);
  expect([redirect.status, redirect.headers.get('Location')]).toEqual([301, `${site.url}note/second`]);
  expect(await site.text('feed.xml')).toContain(`>${old}</guid>`);
  expect(await site.create('content=First')).not.toBe(old);
});

test('dates a draft when it is published, unless its date was chosen', async () => {
  const site = await openTestSite();
  const urls = [
    await site.create('content=A&post-status=draft'),
    await site.create('content=B&post-status=draft&published=2020-01-01'),
  ];
  site.advance(86_400_000);
  for (const url of urls) await site.update(url, { replace: { 'post-status': ['published'] } });
  expect(Date.parse((await site.source(urls[0])).published[0])).toBeGreaterThan(Date.now());
  expect((await site.source(urls[1])).published).toEqual(['2020-01-01T00:00:00Z']);
});

test.each([
  ['a form', (action, url) => `action=${action}&url=${url}`],
  ['JSON', (action, url) => ({ action, url })],
])('deletes and undeletes by %s', async (_, request) => {
  const site = await openTestSite();
  const url = await site.create('content=Here today');
  expect((await site.post(request('delete', url))).status).toBe(200);
  expect(await site.status(url)).toBe(410);
  expect(await site.text('feed.xml')).not.toContain('Here today');
  await expectRefusal(site.query(`q=source&url=${url}`), 400, 'invalid_request', /deleted/);
  expect((await site.post(request('undelete', url))).status).toBe(200);
  expect(await site.text(url)).toContain('Here today');
});

test('does not let on that a deleted draft existed', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Secret&post-status=draft');
  await site.post({ action: 'delete', url });
  expect(await site.status(url)).toBe(404);
});
