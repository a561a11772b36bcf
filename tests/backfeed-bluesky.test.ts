import { DAY } from '#core/clock';
import { expect, test } from 'vitest';
import { copiedTo } from './support/backfeed.js';
import { lacksBluesky, useBluesky } from './support/bluesky-server.js';
import { startBluesky } from './support/bluesky.js';
import { IS_SLOW } from './support/suite.js';

const start = IS_SLOW ? useBluesky() : startBluesky;

test.skipIf(IS_SLOW && lacksBluesky)(
  "Bluesky's responses come home, but for those that are hidden there",
  async () => {
    const bluesky = await start();
    const { site, url, after } = await copiedTo('bluesky', bluesky);
    const profile = (name, more) => ({
      did: `did:plc:${name.toLowerCase()}`,
      handle: `${name}.test`,
      displayName: name,
      ...more,
    });
    const node = (author, record, replies = []) => ({
      $type: 'app.bsky.feed.defs#threadViewPost',
      post: {
        uri: `at://${author.did}/app.bsky.feed.post/3k`,
        author,
        record: { createdAt: '2024-05-06T07:08:09Z', ...record },
      },
      replies,
    });
    const shy = profile('Shy', { labels: [{ val: '!no-unauthenticated' }] });
    const features = [{ $type: 'app.bsky.richtext.facet#link', uri: 'https://example.org/whole' }];
    const linked = {
      text: '日本 <b>\nexample.org…',
      facets: [{ index: { byteStart: 11, byteEnd: 25 }, features }],
    };
    const hidden = node(profile('Rude'), { text: 'Secret' });
    const replies = [
      node(profile('Ann'), linked, [node(profile('Bo'), { text: '' })]),
      node(shy, { text: 'Secret' }),
      hidden,
      { $type: 'app.bsky.feed.defs#blockedPost', blocked: true },
    ];
    const external = { uri: 'https://example.org/a.gif', title: 'A cat' };
    replies[0].replies[0].post.embed = { media: { external }, record: { record: { uri: hidden.post.uri } } };
    const threadgate = { record: { hiddenReplies: [hidden.post.uri] } };
    Object.assign(bluesky.appView.pages, {
      '/xrpc/app.bsky.feed.getPostThread': () => ({
        json: { thread: node(profile('Owner'), {}, replies), threadgate },
      }),
      '/xrpc/app.bsky.feed.getLikes': ({ query }) => ({
        json: query.has('cursor')
          ? { likes: [{ actor: profile('Cy') }] }
          : { likes: [{ actor: shy }], cursor: 'next' },
      }),
      '/xrpc/app.bsky.feed.getRepostedBy': { json: { repostedBy: [profile('Di')] } },
    });
    expect(await after(DAY)).toEqual(['like Cy', 'reply Ann', 'reply Bo', 'repost Di']);
    expect(bluesky.appView.requests[0].query.get('uri')).toBe(bluesky.posts[0].uri);
    expect(await site.text(url)).toContain(
      '日本 &lt;b>\n<a href="https://example.org/whole" rel="nofollow ugc">example.org…</a>',
    );
    expect(await site.text(url)).toMatch(/a\.gif"[^>]*>A cat<.*did:plc:rude\/post\/3k/s);
    replies.shift();
    expect(await after(DAY)).toEqual(['like Cy', 'repost Di']);
  },
);
