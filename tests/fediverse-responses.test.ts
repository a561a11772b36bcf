import { SiteChanges } from '#http-koa/cache/site-changes';
import { expect, test } from 'vitest';
import { documentAt, PUBLIC, siteWithPost } from './support/fediverse.js';
import { quarters } from './support/images.js';
import { ownerOf } from './support/visitor.js';

const MODERATED = { WEBMENTION_MODERATION: 'new-hosts' };

test('a reply shows under the post with its files as links, and follows its edits and its deletion', async () => {
  const { site, server, url, id } = await siteWithPost();
  server.web.pages['/face.png'] = { body: await quarters().png().toBuffer() };
  const bob = server.user('bob', { icon: { type: 'Image', url: `${server.web.url}face.png` } });
  const reply = await bob.write({
    inReplyTo: id,
    summary: 'Spoilers &amp; more',
    content: '<p>Good<script>alert(1)</script></p>',
    attachment: [{ type: 'Document', mediaType: 'image/png', url: `${server.web.url}a.png`, name: 'A cat' }],
  });
  const page = await site.text(url);
  for (const text of ['BOB', 'Spoilers &amp; more', 'Good', '[Photo: A cat]']) expect(page).toContain(text);
  expect(page).not.toContain('alert(1)');
  await expect.poll(() => site.text(url)).toContain(`class="face u-photo" src="${site.url}media/`);

  await bob.send('Update', { ...reply, content: 'Better', updated: '2030-01-02T00:00:00Z' });
  await bob.send('Update', { ...reply, content: 'Stale', updated: '2030-01-01T00:00:00Z' });
  expect(await site.text(url)).toMatch(/face u-photo.*Better/s);
  await bob.send('Delete', { id: reply.id, type: 'Tombstone' });
  expect(await site.text(url)).not.toContain('BOB');
});

test('likes, emoji and boosts come and go, and all goes with a deleted account', async () => {
  const { site, server, alice, url, id, stored } = await siteWithPost();
  const bob = server.user('bob');
  const like = await alice.send('Like', id);
  const boost = await alice.send('Announce', url, { to: [PUBLIC] });
  await bob.send('EmojiReact', id, { content: '🎉' });
  await bob.send('Like', id);
  await bob.send('Announce', id, { to: [`${bob.id}/followers`] });
  await bob.write({ inReplyTo: id });
  await expect
    .poll(async () => (await site.text(url)).match(/u-(like|repost) h-cite/g))
    .toEqual(['u-like h-cite', 'u-like h-cite', 'u-repost h-cite']);

  await alice.send('Undo', like);
  await alice.send('Undo', boost.id);
  server.web.pages['/users/bob'] = { status: 410 };
  await bob.send('Delete', bob.id);
  expect(await stored()).toEqual([]);
});

test('a reply to a reply joins the thread, a mention goes to the inbox, and other posts are ignored', async () => {
  const { site, server, alice, url, id, actor } = await siteWithPost();
  const first = await alice.write({ inReplyTo: id });
  await server.user('bob').write({ inReplyTo: first.id, content: 'Second' });
  await alice.write({ content: 'Hey you', tag: [{ type: 'Mention', href: actor }] });
  await alice.write({ content: 'My lunch' });
  await site.create('content=Draft&post-status=draft');
  await alice.write({ inReplyTo: `${site.url}ap/notes/2`, content: 'Guessed' });
  expect(await site.text(url)).toContain('Second');
  const all = await site.services.responses.all();
  expect(all.map(({ noteId, post }) => `${noteId} ${post.text}`).sort()).toEqual([
    '0 Hey you',
    '1 Nice',
    '1 Second',
  ]);
});

test('a private reply is in the inbox and nowhere else, whatever anybody does', async () => {
  const { site, alice, url, id, actor, stored } = await siteWithPost();
  const owner = await ownerOf(site);
  const secret = await alice.write({ inReplyTo: id, content: 'Psst', to: [actor] });
  await alice.write({ inReplyTo: id, content: 'Psst, friends', to: [`${alice.id}/followers`], cc: [actor] });
  await alice.write({ inReplyTo: secret.id, content: 'Psst, about that' });
  await alice.write({ content: 'Psst, by the way', to: [actor] });
  const inbox = await owner.text('admin/mentions');
  expect(inbox.match(/Psst/g)).toHaveLength(4);
  expect(inbox).not.toMatch(/mentions\/approve|in-reply-to/);

  await alice.send('Update', { ...secret, to: [PUBLIC] });
  for (const response of await stored()) await owner.submit('admin/mentions/approve', { id: response.id });
  await owner.submit('admin/mentions/delete', { id: (await stored())[0].id });
  for (const path of [url, '', 'feed.xml', 'feed.json', id])
    expect(await site.text(path)).not.toContain('Psst');
  expect(await site.services.responses.everything()).toEqual([]);
  expect(await stored()).toHaveLength(2);
});

test('trust is by account: not by server, and not by the profile that somebody claims', async () => {
  const { site, server, alice, id, stored } = await siteWithPost(MODERATED);
  const { responses } = site.services;
  await alice.write({ inReplyTo: id, content: 'One' });
  await responses.approve((await stored())[0].id);
  await responses.trustHost(server.host);
  await alice.write({ inReplyTo: id, content: 'Two' });
  await server
    .user('mallory', { url: alice.document.url, name: 'ALICE' })
    .write({ inReplyTo: id, content: 'Three' });
  expect((await responses.under(1)).map(({ post }) => post.text)).toEqual(['One', 'Two']);
});

test('hundreds of likes from one server all get in, leave room for its replies, and keep the cache', async () => {
  const { site, server, alice, url, id } = await siteWithPost(MODERATED);
  const changes = [];
  site.container.get(SiteChanges).onChange((change) => changes.push(change));
  const began = Date.now();
  for (let i = 0; i < 200; i += 20) {
    await Promise.all(Array.from({ length: 20 }, (_, j) => server.user(`fan${i + j}`).send('Like', id)));
  }
  // One drop for each three seconds, and a few for likes that were stored late.
  expect(changes.length).toBeLessThan(10 + (Date.now() - began) / 1000);
  await alice.write({ inReplyTo: id });

  const owner = await ownerOf(site);
  expect(await owner.text('admin/mentions')).toContain('Approve all 200 likes and reposts');
  await site.text(url);
  await owner.submit('admin/mentions/approve-reactions');
  expect((await site.text(url)).match(/u-like h-cite/g)).toHaveLength(200);
  expect(await site.services.responses.countWaiting()).toBe(1);
});

test('anyone may quote a public post, until it is hidden', async () => {
  const { site, server, alice, url, id, actor } = await siteWithPost();
  const quoting = alice.note({ quote: id, content: 'Look at this' });
  const request = await alice.send('QuoteRequest', id, { instrument: quoting });
  const [accept] = await server.news();
  expect(accept).toMatchObject({
    type: 'Accept',
    actor,
    object: { id: request.id, type: 'QuoteRequest', instrument: quoting.id },
  });
  expect(await documentAt(site, accept.result)).toMatchObject({
    id: accept.result,
    type: 'QuoteAuthorization',
    attributedTo: actor,
    interactingObject: quoting.id,
    interactionTarget: id,
  });
  expect(await site.text(url)).toContain('Look at this');

  await site.services.notes.update(1, { visibility: 'private' });
  await server.news();
  await alice.send('QuoteRequest', id, { instrument: alice.note().id });
  expect(await server.news()).toEqual([]);
  expect(await site.status(accept.result)).toBe(404);
});

test("a name loses its server's emoji codes, and a deleted reply its words once its author takes it back", async () => {
  const { site, server, id, stored } = await siteWithPost();
  const bob = server.user('bob', { name: 'Bob :cat: at 12:30:45', tag: [{ type: 'Emoji', name: ':cat:' }] });
  const reply = await bob.write({ inReplyTo: id });
  await site.services.responses.delete((await stored())[0].id);
  await bob.send('Delete', reply.id);
  expect((await stored())[0].post).toEqual({
    type: 'reply',
    url: reply.id,
    author: { name: 'Bob at 12:30:45', url: bob.document.url },
  });
});
