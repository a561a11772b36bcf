import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import {
  documentAt,
  followedSite,
  PUBLIC,
  signedParts,
  siteWithPost,
  startServer,
} from './support/fediverse.js';
import { openTestSite } from './support/site.js';
import { settled } from './support/web.js';

async function upload(site, width, height) {
  const bytes = await sharp({ create: { width, height, channels: 3, background: 'teal' } })
    .jpeg()
    .toBuffer();
  const form = new FormData();
  form.set('file', new Blob([bytes]), 'a.jpg');
  return (await site.post(form, undefined, 'micropub/media')).headers.get('Location');
}

test('a note arrives with its pictures, its hashtags and absolute links, and without a content warning', async () => {
  const { site, server, actor } = await followedSite();
  const [photo, huge] = [await upload(site, 40, 30), await upload(site, 5000, 4000)];
  const url = await site.create({
    content: [`See [this](/note/other) #Rust\n\n![A mill](${huge})\n\n![](https://example.org/a.png)`],
    summary: ['In short'],
    photo: [{ value: photo, alt: 'A pond' }],
    category: ['rust', 'Open Web', 'well-being'],
  });
  const [{ type, to, object }] = await server.news();
  expect([type, to]).toEqual(['Create', [PUBLIC]]);
  expect(object).toMatchObject({
    id: `${site.url}ap/notes/1`,
    type: 'Note',
    url,
    attributedTo: actor,
    cc: [`${site.url}ap/followers`],
    attachment: [
      { type: 'Image', url: photo, mediaType: 'image/jpeg', width: 40, height: 30, name: 'A pond' },
      { type: 'Image', mediaType: 'image/webp', width: 1600, height: 1280, name: 'A mill' },
      { url: 'https://example.org/a.png', mediaType: 'image/png' },
    ],
    tag: [
      { type: 'Hashtag', name: '#rust', href: `${site.url}tag/rust` },
      { name: '#OpenWeb' },
      { name: '#wellbeing' },
    ],
    interactionPolicy: { canQuote: { automaticApproval: [PUBLIC] } },
  });
  expect(object).not.toHaveProperty('summary');
  expect(object.content).toContain(`href="${site.url}note/other"`);
  expect(object.content.match(/#<span>\w+/g)).toEqual(['#<span>Rust', '#<span>OpenWeb', '#<span>wellbeing']);
  expect(object.content).not.toMatch(/<img|<figure/);
  expect(await documentAt(site, object.id)).toMatchObject(object);
});

test('a titled post is an Article with a summary, and a long one fits into an activity', async () => {
  const { site, server } = await followedSite();
  await site.create({ name: ['Mills & more'], summary: ['1 < 2'], content: ['Text'] });
  await site.create({ content: [`# Long\n\n${'Many words here.\n\n'.repeat(8000)}`] });
  const articles = (await server.news()).map(({ object }) => object).sort((a, b) => a.id.localeCompare(b.id));
  expect(articles).toMatchObject([
    {
      type: 'Article',
      name: 'Mills & more',
      summary: '1 &lt; 2',
      content: expect.stringContaining('<p>Text</p>'),
    },
    { type: 'Article', name: 'Long', summary: expect.stringMatching(/^Many words/) },
  ]);
  expect(articles[1].content.length).toBeLessThan(1000);
});

test('drafts, private, unlisted and imported posts, and pages, are neither sent nor listed', async () => {
  const { site, server } = await followedSite();
  const { notes } = site.services;
  for (const how of [
    'post-status=draft',
    'visibility=private',
    'visibility=unlisted',
    'mp-channel=pages&name=About',
  ]) {
    const url = await site.create(`content=Secret ${how.replace('&', ' ')}&${how}`);
    await site.update(url, { replace: { content: ['Secret still'] } });
  }
  const { id } = await notes.create({ content: 'Imported' }, { origin: 'old-blog', quiet: true });
  await notes.update(id, { visibility: 'private' });
  await notes.update(id, { visibility: 'public' });
  await mkdir(join(site.dataPath, 'notes'), { recursive: true });
  await writeFile(
    join(site.dataPath, 'notes', 'old.md'),
    '---\ndate: 2015-03-01\nstatus: published\n---\nFrom my old blog',
  );
  await expect.poll(() => site.text('')).toContain('From my old blog');

  expect(await server.news()).toEqual([]);
  expect(await documentAt(site, 'ap/outbox')).toMatchObject({ totalItems: 0 });
  await notes.delete(2);
  for (const hidden of [1, 2, 3, 4, 99]) expect(await site.status(`ap/notes/${hidden}`)).toBe(404);
});

test('a scheduled post is sent at its time', async () => {
  const { site, server } = await followedSite();
  await site.create({ content: ['Later'], published: [new Date(Date.now() + 600_000).toISOString()] });
  expect(await server.news()).toEqual([]);
  expect(await site.status('ap/notes/1')).toBe(404);
  site.advance(600_000);
  expect(await server.news()).toMatchObject([{ type: 'Create' }]);
});

test('each edit is an Update with a new id and a later time, and a new slug keeps the id', async () => {
  const { site, server, url, id } = await siteWithPost();
  await site.update(url, { replace: { content: ['Second'] } });
  const [first] = await server.news();
  await site.services.notes.update(1, { slug: 'renamed' });
  const [second] = await server.news();
  expect(first).toMatchObject({ type: 'Update', object: { id, content: expect.stringContaining('Second') } });
  expect(second).toMatchObject({ type: 'Update', object: { id, url: `${site.url}note/renamed` } });
  expect(second.id).not.toBe(first.id);
  const times = [first.object.published, first.object.updated, second.object.updated];
  expect([...new Set(times)].sort()).toEqual(times);

  await site.update(url, { add: { syndication: ['https://example.org/copy'] } });
  expect(await server.news()).toEqual([]);
});

test('nobody hears of changes to a post that they were never sent', async () => {
  const off = await openTestSite();
  const old = await off.create('content=Old');
  await off.close();
  const { site, server } = await followedSite({ DATA_PATH: off.dataPath });
  const { notes } = site.services;
  expect(await documentAt(site, 'ap/notes/1')).toMatchObject({ url: old.replace(off.url, site.url) });
  await notes.update(1, { content: 'Old, mended' });
  await notes.delete(1);
  expect(await site.status('ap/notes/1')).toBe(410);
  await notes.restore(1);
  expect(await server.news()).toEqual([]);

  await site.create('content=New');
  await settled(site);
  const later = await startServer(site);
  await later.user('bob').follow();
  await notes.update(2, { content: 'New, mended' });
  expect(await later.news()).toMatchObject([{ type: 'Accept' }]);
});

test.each([
  ['deleted', (notes) => notes.delete(1), (notes) => notes.restore(1)],
  [
    'private',
    (notes) => notes.update(1, { visibility: 'private' }),
    (notes) => notes.update(1, { visibility: 'public' }),
  ],
  [
    'unlisted',
    (notes) => notes.update(1, { visibility: 'unlisted' }),
    (notes) => notes.update(1, { visibility: 'public' }),
  ],
  [
    'a draft',
    (notes) => notes.update(1, { status: 'draft' }),
    (notes) => notes.update(1, { status: 'published' }),
  ],
])('a post that becomes %s is deleted out there, and returns with a new id', async (_, hide, show) => {
  const { site, server, id } = await siteWithPost();
  const elsewhere = await startServer(site);
  await elsewhere.user('bob').send('Announce', id);
  await hide(site.services.notes);
  for (const told of [server, elsewhere])
    expect(await told.news()).toMatchObject([{ type: 'Delete', object: { id, type: 'Tombstone' } }]);

  await show(site.services.notes);
  const [{ type, object }] = await server.news();
  expect([type, object.id]).toEqual(['Create', `${id}-1`]);
  expect(await site.status(object.id)).toBe(200);
  const gone = await site.get(id);
  expect([gone.status, await gone.json()]).toMatchObject([410, { id, type: 'Tombstone' }]);
});

test('a reply and a mention reach people who do not follow, but not from inside code', async () => {
  const { site, server } = await followedSite();
  const [there, yonder] = [await startServer(site), await startServer(site)];
  const [bob, carol, dave] = [there.user('bob'), yonder.user('carol'), yonder.user('dave')];
  const parent = bob.note();
  there.web.pages['/@bob/1'] = { status: 302, headers: { location: parent.id } };
  await site.create({
    'in-reply-to': [`${there.web.url}@bob/1`],
    content: [`Ask ${carol.handle}, not \`${dave.handle}\` or @nobody@${yonder.host} or @far@example.org.`],
  });
  for (const told of [server, there, yonder]) {
    const [{ cc, object }, ...more] = await told.news();
    expect(more).toEqual([]);
    expect(cc).toEqual([`${site.url}ap/followers`, bob.id, carol.id]);
    expect(object).toMatchObject({
      inReplyTo: parent.id,
      tag: [
        { type: 'Mention', name: bob.handle, href: bob.id },
        { type: 'Mention', name: carol.handle, href: carol.id },
      ],
    });
    expect(object.content).toMatch(
      /^<p>Ask <span class="h-card"><a href="[^"]+@carol" class="u-url mention">@<span>carol<\/span><\/a><\/span>, not <code>@dave@/,
    );
    expect(object.content).toContain('or @far@example.org.');
  }

  const { publicKeyPem } = (await documentAt(site, 'ap/actor')).publicKey;
  const fetches = there.web.requests.filter(({ headers }) => headers.accept.includes('activity+json'));
  expect(fetches.map(({ path }) => path)).toEqual(['/@bob/1', new URL(parent.id).pathname, '/users/bob']);
  for (const request of fetches)
    expect(signedParts(request, publicKeyPem)).toBe('(request-target) host date');
});

test('a mention whose server is down holds up nobody, and arrives later', async () => {
  const { site, server } = await followedSite();
  const there = await startServer(site);
  const bob = there.user('bob');
  const page = there.web.pages['/users/bob'];
  there.web.pages['/users/bob'] = { status: 503 };
  await site.create({ content: [`Hello ${bob.handle}`] });
  expect(await server.news()).toMatchObject([{ type: 'Create' }]);
  there.web.pages['/users/bob'] = page;
  site.advance(120_000);
  expect(await there.news()).toMatchObject([{ type: 'Create', object: { tag: [{ href: bob.id }] } }]);
});

test("a reply to one's own post is threaded, and one to a web page links to it", async () => {
  const { site, server, url, id } = await siteWithPost();
  await site.create({ 'in-reply-to': [url], content: ['And more'] });
  expect(await server.news()).toMatchObject([{ object: { inReplyTo: id, tag: [] } }]);
  server.web.pages['/page'] = '<p>A page</p>';
  await site.create({ 'in-reply-to': [`${server.web.url}page`], content: ['Well said'] });
  const [{ object }] = await server.news();
  expect(object).not.toHaveProperty('inReplyTo');
  expect(object.content).toContain(`href="${server.web.url}page"`);
});

test.each([
  ['like-of', 'Like', 0],
  ['repost-of', 'Announce', 1],
])('%s a fediverse post is a %s, which a delete undoes', async (property, type, toFollowers) => {
  const { site, server } = await followedSite();
  const there = await startServer(site);
  const { id } = there.user('bob').note();
  const url = await site.create({ [property]: [id] });
  const [sent] = await there.news();
  expect(sent).toMatchObject({ type, object: id });
  expect(await server.news()).toHaveLength(toFollowers);
  expect(await documentAt(site, sent.id)).toEqual(sent);

  await site.post({ action: 'delete', url });
  expect(await there.news()).toMatchObject([{ type: 'Undo', object: { id: sent.id, type, object: id } }]);
  expect(await server.news()).toHaveLength(toFollowers);
});

test('other likes and reposts, RSVPs, and reposts of private posts stay out of timelines', async () => {
  const { site, server, alice } = await followedSite();
  server.web.pages['/page'] = '<p>A page</p>';
  const page = `${server.web.url}page`;
  await site.create({ 'like-of': [page] });
  await site.create({ 'repost-of': [page] });
  await site.create({ 'in-reply-to': [page], rsvp: ['yes'] });
  await site.create({ 'repost-of': [alice.note({ to: [alice.id] }).id] });
  expect(await server.news()).toEqual([]);
});

test('a hidden place stays hidden', async () => {
  const { site, server } = await followedSite();
  await site.create({ content: ['Here'], location: ['geo:51.5,-0.12'], 'location-visibility': ['private'] });
  const [create] = await server.news();
  expect(JSON.stringify([create, await documentAt(site, create.object.id)])).not.toContain('51.5');
});

test('the outbox has each post that was sent, in pages', async () => {
  const site = await openTestSite({ FEDIVERSE_USERNAME: 'me' });
  for (let i = 1; i <= 22; i++) await site.create(`content=Post ${i}`);
  await site.services.notes.delete(5);
  await settled(site);
  const { totalItems, first } = await documentAt(site, 'ap/outbox');
  const one = await documentAt(site, first);
  const two = await documentAt(site, one.next);
  expect([totalItems, one.orderedItems.length, two.orderedItems.length, two.next]).toEqual([
    21,
    20,
    1,
    undefined,
  ]);
  expect(one.orderedItems[0]).toMatchObject({
    type: 'Create',
    object: { content: expect.stringContaining('Post 2') },
  });
  expect(await site.status('ap/outbox?page=x')).toBe(400);
});

test('a timeline gets single line breaks, boxes, players, hashtags, and a link to what it cannot show', async () => {
  const { site, server } = await followedSite();
  async function sent(content, category = []) {
    await site.create({ content: [content], category });
    return (await server.news())[0].object;
  }
  const lines = await sent('One\ntwo\n\n- [x] done\n- [ ] not\n\n```\na\nb\n```');
  expect(lines.content).toMatch(
    /^<p>One<br>two<\/p><ul[^\n]*☑ done[^\n]*☐ not[^\n]*<pre>.*a\nb\n.*<\/pre>$/s,
  );

  const film = await sent('<video src="https://example.org/a.mp4?a=1&b=2"></video>\n\n#film #1', [
    'C++',
    'C#',
    '2024',
  ]);
  expect(film.attachment).toMatchObject([{ type: 'Video', url: 'https://example.org/a.mp4?a=1&b=2' }]);
  expect(film.tag.map(({ name }) => name)).toEqual(['#C', '#film']);
  expect(film.content).not.toContain(film.url);

  const five = [1, 2, 3, 4, 5].map((i) => `![](https://example.org/${i}.png)`).join(' ');
  for (const text of ['| a |\n| - |\n| b |', 'Plan ![](https://example.org/a.svg)', `Five ${five}`]) {
    const { content, url } = await sent(text);
    expect(content).toContain(`href="${url}"`);
  }
});

test('a reply waits for a busy server, and is a new post if it gets another parent', async () => {
  const { site, server, alice } = await followedSite();
  const [parent, other] = [alice.note(), alice.note()];
  const path = new URL(parent.id).pathname;
  const page = server.web.pages[path];
  server.web.pages[path] = { status: 429 };
  const url = await site.create({ 'in-reply-to': [parent.id], content: ['Yes'] });
  expect(await server.news()).toEqual([]);
  server.web.pages[path] = page;
  site.advance(120_000);
  expect(await server.news()).toMatchObject([{ type: 'Create', object: { inReplyTo: parent.id } }]);

  await site.update(url, { replace: { 'in-reply-to': [other.id] } });
  expect(await server.news()).toMatchObject([
    { type: 'Delete' },
    { type: 'Create', object: { inReplyTo: other.id } },
  ]);
});

test('a server that has boosted a post from before the account hears of its end, and of nothing else', async () => {
  const { site, server } = await followedSite();
  const { notes } = site.services;
  await notes.create({ content: 'Old' }, { quiet: true });
  const there = await startServer(site);
  await there.user('bob').send('Announce', `${site.url}ap/notes/1`);
  await notes.update(1, { content: 'Old, mended' });
  expect(await there.news()).toEqual([]);
  await notes.update(1, { visibility: 'private' });
  expect([await there.news(), await server.news()]).toMatchObject([[{ type: 'Delete' }], []]);
  expect(await site.status('ap/notes/1')).toBe(410);
});

test('a blocked server gets no edit', async () => {
  const { site, id } = await siteWithPost();
  const there = await startServer(site);
  await there.user('bob').write({ inReplyTo: id });
  await site.services.responses.block(there.host);
  await site.services.notes.update(1, { content: 'Edited' });
  expect(await there.news()).toEqual([]);
});
