import { OutboundClient } from '#outbound/outbound-client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksBluesky, useBluesky } from '../support/bluesky-server.js';
import { animation, formOf, quarters } from '../support/images.js';
import { openTestSite } from '../support/site.js';
import { settled } from '../support/web.js';

const startBluesky = useBluesky();

async function setUp() {
  const bluesky = await startBluesky();
  const site = await openTestSite(bluesky.settings);
  async function copy(...fields) {
    const url = await site.create(formOf(...fields, ['mp-syndicate-to', 'bluesky']));
    await settled(site);
    return url;
  }
  const count = (method) => bluesky.web.requests.filter(({ path }) => path.endsWith(method)).length;
  return { ...bluesky, site, copy, count };
}

const facetsOf = ({ text, facets }) =>
  facets.map(({ index, features: [{ uri, tag, did }] }) => [
    Buffer.from(text).toString('utf8', index.byteStart, index.byteEnd),
    uri ?? tag ?? did,
  ]);

describe.skipIf(lacksBluesky)('on a real Bluesky server', () => {
  test('links, tags and mentions are live, by their bytes', async () => {
    const { posts, copy, signUp } = await setUp();
    const friend = await signUp();
    const link = `https://example.org/${'long/'.repeat(20)}end`;
    const content = `日本 🎉 #café, see ${link}. Hello @${friend.handle}. Not @nobody.test or @${friend.handle}@example.org`;
    const url = await copy(['content', content], ['category', 'Open Source'], ['mp-slug', 'a']);
    expect(facetsOf(posts[0])).toEqual([
      ['#café', 'café'],
      ['example.org/long/long/long/long/lon…', link],
      [`@${friend.handle}`, friend.did],
      ['#OpenSource', 'OpenSource'],
      [url.replace('http://', ''), url],
    ]);
  });

  test("links end where the site's own do, and a tag that is too long stays text", async () => {
    const { site, posts, copy } = await setUp();
    const tag = `#${'a-'.repeat(40)}z`;
    const content = `“https://example.org/a” «https://example.org/b» 見てhttps://example.org/c。次 ${tag}`;
    const url = await copy(['content', content]);
    const onSite = (await site.text(url)).match(/(?<=href=")https:\/\/example\.org[^"]*/g);
    expect(onSite).toEqual(['a', 'b', 'c'].map((path) => `https://example.org/${path}`));
    expect(facetsOf(posts[0]).map(([, target]) => target)).toEqual([...onSite, url]);
    expect(posts[0].text).toContain(tag);
  });

  test('an article gets its link card', async () => {
    const { posts, copy } = await setUp();
    const photo = await quarters().png().toBuffer();
    const url = await copy(['name', 'On mills'], ['content', 'They **turn**.'], ['photo', photo]);
    expect(posts[0].embed).toMatchObject({
      $type: 'app.bsky.embed.external',
      external: { uri: url, title: 'On mills', description: 'They turn.', thumb: { mimeType: 'image/png' } },
    });
  });

  test('a large GIF arrives as a still picture', async () => {
    const { posts, copy } = await setUp();
    const gif = await animation(900, 700, true);
    expect(gif.length).toBeGreaterThan(1_000_000);
    await copy(['content', 'Look'], ['photo', gif]);
    expect(posts[0].photos).toMatchObject([{ type: 'image/webp' }]);
  });

  test('a reply joins its thread, by a handle or a DID, and one to a missing post keeps its link', async () => {
    const { posts, copy, signUp } = await setUp();
    const friend = await signUp();
    const reference = ({ uri, cid }) => ({ uri, cid });
    const root = reference(await friend.post({ text: 'One' }));
    const second = reference(await friend.post({ text: 'Two', reply: { root, parent: root } }));
    const address = (who, { uri }) => `https://bsky.app/profile/${who}/post/${uri.split('/').at(-1)}`;
    const url = await copy(['content', 'Yes'], ['in-reply-to', address(friend.handle, root)]);
    await copy(['content', 'No'], ['in-reply-to', address(friend.did, second)]);
    await copy(['content', 'Gone'], ['in-reply-to', address(friend.did, { uri: '3aaaaaaaaaaaa' })]);
    expect(posts.map(({ reply }) => reply)).toEqual([
      { root, parent: root },
      { root, parent: second },
      undefined,
    ]);
    expect(facetsOf(posts[0]).map(([, target]) => target)).toEqual([url]);
    expect(posts[2].text).toContain('bsky.app/profile');
  });

  test('one sign-in serves many posts, and a token that has expired is renewed', async () => {
    const { web, posts, copy, count } = await setUp();
    await copy(['content', 'One']);
    const path = '/xrpc/com.atproto.repo.createRecord';
    const passOn = web.pages[path];
    web.pages[path] = () => {
      web.pages[path] = passOn;
      return { status: 400, json: { error: 'ExpiredToken', message: 'Token has expired' } };
    };
    await copy(['content', 'Two']);
    await copy(['content', 'Three']);
    expect([posts.length, count('createSession'), count('refreshSession')]).toEqual([3, 1, 1]);
  });

  test("without BLUESKY_URL, the account's own server is looked up", async () => {
    const { web, directory, server, settings } = await startBluesky();
    const client = new OutboundClient({ localTrial: true, resolve: async () => ['127.0.0.1'] });
    onTestFinished(() => client.close());
    const asked = [];
    const request = (call) => {
      asked.push(call.url);
      const url = call.url
        .replace('https://bsky.social/', web.url)
        .replace('https://plc.directory/', directory);
      return client.request({ ...call, url });
    };
    const { BLUESKY_URL, ...account } = settings;
    const site = await openTestSite(account, { http: { request } });
    const url = await site.create('content=Hello&mp-syndicate-to=bluesky');
    await settled(site);
    expect((await site.source(url)).syndication).toHaveLength(1);
    expect(asked.filter((one) => one.includes('/xrpc/com.atproto.server.'))).toEqual([
      `${server}xrpc/com.atproto.server.createSession`,
    ]);
  });
});
