import { HOUR } from '#core/clock';
import { expect, test } from 'vitest';
import { animation, formOf, quarters } from './support/images.js';
import { startMastodon } from './support/mastodon.js';
import { openTestSite } from './support/site.js';
import { settled } from './support/web.js';

async function setUp(options) {
  const mastodon = await startMastodon(options);
  const site = await openTestSite(mastodon.settings);
  async function copy(...fields) {
    const url = await site.create(formOf(...fields, ['mp-syndicate-to', 'mastodon']));
    await settled(site);
    return url;
  }
  return { ...mastodon, site, copy };
}

test('sends copies that fit of a large photo, a tall one and a large GIF', async () => {
  const { posts, copy } = await setUp();
  await copy(
    ['content', 'Look'],
    ['photo', await quarters(2400, 1600).jpeg().toBuffer()],
    ['photo', await quarters(400, 6000).png().toBuffer()],
    ['photo', await animation(1400, 800)],
  );
  expect(posts[0].photos).toMatchObject([
    { type: 'image/webp', width: 1600 },
    { type: 'image/webp', width: 133 },
    { type: 'image/gif', width: 1269, pages: 2 },
  ]);
});

test.each([
  [422, 0],
  [500, 2 * HOUR],
])('posts the text when a picture is answered with %i, and says so', async (status, wait) => {
  const { web, site, posts, copy } = await setUp();
  web.pages['/api/v2/media'] = { status, json: { error: 'No thumbnail' } };
  await copy(['content', 'Look'], ['photo', await quarters().png().toBuffer()]);
  expect(posts).toHaveLength(wait ? 0 : 1);
  site.advance(wait);
  await settled(site);
  expect(posts).toMatchObject([{ text: expect.stringContaining('Look'), photos: [] }]);
  expect(site.logs.map(({ msg }) => msg).join()).toMatch(/picture is left out.*No thumbnail/);
});

test('shortens the text for a server that counts links in full', async () => {
  const { posts, copy } = await setUp({ countsAll: true });
  const link = `https://example.org/${'a'.repeat(200)}`;
  const url = await copy(['content', `${link} ${'word '.repeat(80)}`]);
  expect(posts[0].text).toMatch(new RegExp(`^${link} word.* …\n\n${url}$`));
});

test.each([
  ['public', '90', '@ann@social.example Yes\n\n'],
  ['direct', undefined, 'Yes\nhttps://social.example/@ann/1\n\n'],
])('threads a reply to a %s status only if others can see it', async (visibility, parent, start) => {
  const { posts, others, copy } = await setUp();
  const account = { id: '8', acct: 'ann@social.example' };
  others.push({ id: '90', url: 'https://social.example/@ann/1', visibility, account });
  const url = await copy(['content', 'Yes'], ['in-reply-to', others[0].url]);
  expect(posts[0].in_reply_to_id).toBe(parent);
  expect(posts[0].text).toBe(start + url);
});

test("threads a reply to one's own post under its copy, and needs no search for the rest", async () => {
  const { web, posts, copy } = await setUp();
  const first = await copy(['content', 'One']);
  await copy(['content', 'Two'], ['in-reply-to', first]);
  web.pages['/api/v2/search'] = { status: 403 };
  await copy(['content', 'Three'], ['in-reply-to', first]);
  expect(posts.map(({ in_reply_to_id }) => in_reply_to_id)).toEqual([undefined, '1', undefined]);
  expect(posts[1].text).toMatch(/^Two/);
});

test('posts the text alone if it is refused with its pictures', async () => {
  const { web, posts, copy } = await setUp();
  const create = web.pages['/api/v1/statuses'];
  web.pages['/api/v1/statuses'] = (request) =>
    JSON.parse(request.bytes).media_ids.length > 0 ? { status: 422, json: {} } : create(request);
  await copy(['content', 'Look'], ['photo', await quarters().png().toBuffer()]);
  expect(posts).toMatchObject([{ photos: [] }]);
});

test('waits out a search that fails, and a proxy that answers a removal with 404', async () => {
  const { web, site, posts, copy } = await setUp();
  async function failing(path, status, work) {
    const answer = web.pages[path];
    web.pages[path] = { status };
    await work();
    await settled(site);
    web.pages[path] = answer;
    site.advance(HOUR / 10);
    await settled(site);
  }
  const first = await copy(['content', 'One']);
  await failing('/api/v2/search', 503, () => copy(['content', 'Two'], ['in-reply-to', first]));
  expect(posts[1].in_reply_to_id).toBe('1');
  await failing('/api/v1/statuses/2', 404, () => site.services.notes.delete(2));
  expect(posts).toHaveLength(1);
});

test.each([
  [{ content: ['> Their words\n\nI ~~hate~~ love it'] }, '“Their words”\n\nI ~~hate~~ love it'],
  [{ content: ['```\none\ntwo\n```'] }, 'one\ntwo'],
  [{ content: ['See https://example.org/ü?x=1'] }, 'See https://example.org/ü?x=1'],
  [{ 'read-of': [{ type: ['h-cite'], properties: { name: ['Dune'] } }] }, 'Dune'],
])('the copy of %j says what the post does', async (properties, text) => {
  const { site, posts } = await setUp();
  const url = await site.create({ ...properties, 'mp-syndicate-to': ['mastodon'] });
  await settled(site);
  expect(posts[0].text).toBe(`${text}\n\n${url}`);
});
