import { DAY, MINUTE } from '#core/clock';
import { expect, test } from 'vitest';
import { copiedTo } from './support/backfeed.js';
import { quarters } from './support/images.js';
import { startMastodon } from './support/mastodon.js';
import { settled } from './support/web.js';

/** Status 1 of the stand-in gets these lists. Accounts come one to a page. */
async function mastodonWith(lists) {
  const mastodon = await startMastodon();
  const { pages, url } = mastodon.web;
  pages['/api/v1/statuses/1/context'] = () => ({ json: { ancestors: [], descendants: lists.replies } });
  for (const name of ['favourited_by', 'reblogged_by']) {
    pages[`/api/v1/statuses/1/${name}`] = ({ path, query }) => {
      const at = Number(query.get('max_id'));
      const link = `<${new URL(path, url)}?limit=80&max_id=${at + 1}>; rel="next"`;
      const users = lists[name] ?? [];
      return { json: users.slice(at, at + 1), headers: at + 1 < users.length ? { link } : {} };
    };
  }
  return mastodon;
}

const user = (name, more) => ({
  id: name,
  acct: `${name}@social.example`,
  display_name: name,
  url: `https://social.example/@${name}`,
  ...more,
});
const status = (id, account, content, more) => ({
  id,
  url: `${account.url}/${id}`,
  account,
  content,
  visibility: 'public',
  created_at: '2024-05-06T07:08:09.000Z',
  ...more,
});

test("Mastodon's public replies, likes and boosts come home, change and vanish", async () => {
  const lists = {
    replies: [],
    favourited_by: [user('Ann'), user('Bo', { display_name: ':verified:' })],
    reblogged_by: [user('Cy')],
  };
  const mastodon = await mastodonWith(lists);
  mastodon.web.pages['/ann.png'] = { body: await quarters().png().toBuffer() };
  const ann = user('Ann', { avatar_static: `${mastodon.web.url}ann.png` });
  lists.replies.push(
    status('2', ann, '<p>Nice &lt;b&gt; <a href="https://example.org/x">link</a><script>go()</script></p>'),
    ...['direct', 'private', 'unlisted'].map((visibility) =>
      status(visibility, user('Di'), 'Secret', { visibility }),
    ),
    status('6', user('Di'), 'Secret', { local_only: true }),
    status('7', user('Ed', { url: 'javascript:go()' }), 'Secret'),
  );
  const { site, url, after } = await copiedTo('mastodon', mastodon);
  expect(await after(6 * MINUTE)).toEqual(['like Ann', 'like Bo@social.example', 'reply Ann', 'repost Cy']);
  const page = await site.text(url);
  expect(page).toContain('Nice &lt;b> <a href="https://example.org/x" rel="nofollow ugc">link</a>');
  expect(page).not.toMatch(/Secret|go\(\)|ann\.png/);
  expect((await site.services.responses.under(1))[0].avatar).toMatch(/\.webp$/);

  await after(DAY);
  expect(mastodon.web.requests.filter(({ path }) => path === '/ann.png')).toHaveLength(1);
  lists.replies[0].content = '<p>Edited</p>';
  lists.favourited_by.shift();
  expect(await after(DAY)).toEqual(['like Bo@social.example', 'reply Ann', 'repost Cy']);
  expect(await site.text(url)).toContain('Edited');

  mastodon.web.pages['/api/v1/statuses/1/context'] = { status: 503 };
  expect(await after(2 * DAY)).toHaveLength(3);
  mastodon.web.pages['/api/v1/statuses/1/context'] = {
    status: 404,
    body: '<h1>A proxy has no such page</h1>',
  };
  expect(await after(4 * DAY)).toHaveLength(3);
  mastodon.web.pages['/api/v1/statuses/1/context'] = { status: 404, json: { error: 'Record not found' } };
  expect(await after(8 * DAY)).toEqual([]);
});

test('they are moderated like any other response', async () => {
  const lists = { replies: [], favourited_by: [user('Ann'), user('Bo')] };
  const { site, after } = await copiedTo('mastodon', await mastodonWith(lists), 'new-hosts');
  const { responses } = site.services;
  expect(await after(DAY)).toEqual([]);
  const idOf = async (name) => (await responses.all()).find(({ post }) => post.author.name === name).id;
  await responses.approve(await idOf('Ann'));
  await responses.delete(await idOf('Bo'));
  lists.replies.push(status('2', user('Ann'), 'Trusted'), status('3', user('Cy'), 'New'));
  expect(await after(DAY)).toEqual(['like Ann', 'reply Ann']);
  expect(await responses.countWaiting()).toBe(1);
});

test("the copy of the owner's own follow-up does not come back", async () => {
  const lists = { replies: [] };
  const mastodon = await mastodonWith(lists);
  const { site, after } = await copiedTo('mastodon', mastodon);
  await site.create('content=More&mp-syndicate-to=mastodon');
  await settled(site);
  lists.replies.push(
    status('2', user('Owner'), 'More', { url: mastodon.posts[1].url }),
    status('3', user('Ann'), 'Hi'),
  );
  expect(await after(DAY)).toEqual(['reply Ann']);
});

test('a list that is longer than what is read removes nobody', async () => {
  const lists = { replies: [], favourited_by: [user('Ann')] };
  const { after } = await copiedTo('mastodon', await mastodonWith(lists));
  await after(DAY);
  lists.favourited_by.unshift(...Array.from({ length: 10 }, (_, i) => user(`New${i}`)));
  expect(await after(DAY)).toHaveLength(11);
});

test('the waits grow, and end after a year', async () => {
  const { site, after } = await copiedTo('mastodon', await mastodonWith({ replies: [] }));
  const waits = async () =>
    (await site.services.queue.list())
      .filter(({ kind }) => kind === 'backfeed')
      .map(({ runAt }) => Math.round((runAt - site.services.clock()) / (5 * MINUTE)) * 5);
  expect(await waits()).toEqual([5]);
  await after(DAY);
  expect(await waits()).toEqual([12 * 60]);
  await after(365 * DAY);
  expect(await waits()).toEqual([]);
});
