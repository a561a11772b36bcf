import { join } from 'node:path';
import { OutboundClient } from '#outbound/outbound-client';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { filesIn } from './support/folders.js';
import { quarters } from './support/images.js';
import { send, setUp } from './support/mentioning.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';
import { settled } from './support/web.js';

const entryAt = async (site, url) => (await site.microformats(url)).items[0].properties;
const commentsOn = async (site, url) =>
  ((await entryAt(site, url)).comment ?? []).map(({ properties }) => properties.content[0]);

test('two sites hold a conversation: reply, approve, edit, delete', async () => {
  const [one, two] = [
    await openTestSite({ SITE_AUTHOR: 'Site one' }),
    await openTestSite({ SITE_AUTHOR: 'Site two' }),
  ];
  const post = await one.create('name=A question&content=What do you think?');
  const reply = await two.create(`in-reply-to=${post}&content=I agree`);
  await expect.poll(() => one.services.responses.all()).toHaveLength(1);
  expect(await commentsOn(one, post)).toEqual([]);

  const owner = await ownerOf(one);
  const [, id] = /name="id" value="([^"]+)"/.exec(await owner.text('admin/mentions'));
  await owner.submit('admin/mentions/approve', { id });
  expect((await entryAt(one, post)).comment).toMatchObject([
    { type: ['h-cite'], properties: { content: ['I agree'], url: [reply], author: [{ value: 'Site two' }] } },
  ]);
  await expect
    .poll(async () => (await entryAt(two, reply))['in-reply-to'])
    .toMatchObject([
      {
        type: ['h-cite'],
        value: post,
        properties: {
          name: ['A question'],
          content: ['What do you think?'],
          author: [{ value: 'Site one' }],
        },
      },
    ]);

  await two.update(reply, { replace: { content: ['I mostly agree'], 'mp-slug': ['moved'] } });
  await expect.poll(() => commentsOn(one, post)).toEqual(['I mostly agree']);
  await two.post({ action: 'delete', url: reply });
  await expect.poll(() => commentsOn(one, post)).toEqual([]);
});

test.each([
  ['u-like-of', 'like'],
  ['u-repost-of', 'repost'],
  ['u-bookmark-of', 'bookmark'],
  ['u-in-reply-to', 'comment'],
  ['u-in-reply-to"><data class="p-rsvp" value="yes"></data></a><a class="', 'comment', { rsvp: ['yes'] }],
  ['plain', 'mention'],
])('shows a link of the class %s as a %s, with a local avatar', async (className, property, more) => {
  const { site, web, target, mention } = await setUp();
  web.pages['/me.png'] = { body: await quarters().png().toBuffer() };
  await mention(
    `<a class="h-card" href="/"><img src="/me.png" alt="A reader"></a><div class="h-entry"><a href="${target}" class="${className}"></a><p class="e-content">Words</p></div>`,
  );
  const [{ properties }] = (await entryAt(site, target))[property];
  expect(properties).toMatchObject({
    url: [`${web.url}post`],
    author: [{ properties: { name: ['A reader'], url: [web.url] } }],
    ...more,
  });
  const [, avatar] = /<img[^>]* src="([^"]+)"/.exec(await site.text(target));
  expect([avatar.startsWith(site.url), await site.status(avatar)]).toEqual([true, 200]);

  await mention({ status: 410 });
  expect([(await entryAt(site, target))[property], await filesIn(join(site.dataPath, 'media'))]).toEqual([
    undefined,
    [],
  ]);
});

test('counts a page without microformats in another charset, while it links', async () => {
  const { site, target, mention } = await setUp();
  await mention({
    body: iconv.encode(`<meta charset="shift_jis"><title>日記</title><a href="${target}">x</a>`, 'shift_jis'),
  });
  expect((await entryAt(site, target)).mention[0].properties.name).toEqual(['日記']);
  await mention(`<!-- <a href="${target}"> --> ${target} <a href="${target}-2">x</a>`);
  expect((await entryAt(site, target)).mention).toBeUndefined();
});

test("keeps a stranger's markup out of the page", async () => {
  const { site, web, target, mention, reply } = await setUp();
  const author =
    '<a class="p-author h-card" href="javascript:go()">&lt;script&gt;</a><a class="u-url" href="javascript:go()"></a>';
  await mention(reply(`<script>go()</script><img src="/pixel" onerror="go()">&lt;b&gt;Hi</p>${author}<p>`));
  expect(await commentsOn(site, target)).toEqual(['[Photo]<b>Hi']);
  expect(await site.text(target)).not.toMatch(new RegExp(`<script|javascript:|onerror|src="${web.url}`));
});

test('moderates every change under "all", keeps a deleted mention away, and blocks a host', async () => {
  const { site, web, target, mention, reply } = await setUp('all');
  const [owner, { responses }] = [await ownerOf(site), site.services];
  const act = async (action, id) =>
    owner.submit(`admin/mentions/${action}`, { id: id ?? (await responses.all())[0].id });
  await mention(reply('One'));
  await act('approve');
  await mention(reply('One'));
  expect(await commentsOn(site, target)).toEqual(['One']);
  await mention(reply('Two'));
  expect(await commentsOn(site, target)).toEqual([]);
  await act('delete');
  await mention(reply('Three'));
  expect(await responses.all()).toEqual([]);

  await mention(reply('Other'), 'other');
  await act('block', new URL(web.url).host);
  await mention(reply('Third'), 'third');
  expect([await responses.all(), web.requests.at(-1).path]).toEqual([[], '/other']);
});

test('refuses at once what cannot be a mention, and more than 60 a minute', async () => {
  const { site, web, target } = await setUp();
  const draft = await site.create('content=Secret&post-status=draft');
  const bad = [
    ['', target],
    ['ftp://example.org/', target],
    [target, `${target}#a`],
    [web.url, 'https://example.org/note/mine'],
    [web.url, draft],
  ];
  for (const [source, to] of bad) await expectRefusal(send(site, source, to), 400, 'invalid_request');
  for (let i = bad.length; i < 60; i++) await send(site, web.url, target);
  await expectRefusal(send(site, web.url, target), 429, 'too_many_requests', /60/);
});

test('fetches no source on loopback once the site is public', async () => {
  const http = new OutboundClient({ resolve: async () => ['127.0.0.1'] });
  onTestFinished(() => http.close());
  const { site, web, target, mention, reply } = await setUp('none', { http });
  await mention(reply('Inside'));
  await send(site, `${web.url.replace('127.0.0.1', 'inside.example')}post`, target);
  await settled(site);
  expect([web.requests, await site.services.responses.all()]).toEqual([[], []]);
});

test('tells the replies of a thread apart, in spite of broken links, and shows each once', async () => {
  const { site, web, target, reply } = await setUp();
  const entry = (id) => reply(id).replace('">', `" id="${id}"><a class="u-url" href="/thread#${id}"></a>`);
  web.pages['/thread'] = `<base href="/"><a href="//">Broken</a>${entry('ann')}${entry('bob')}`;
  for (const end of ['#ann', '#bob', '?utm=1#bob']) await send(site, `${web.url}thread${end}`, target);
  await settled(site);
  expect((await commentsOn(site, target)).sort()).toEqual(['ann', 'bob']);
});

test('names the host that a reply really came from, and lets it go while the note is hidden', async () => {
  const { site, web, target, mention, reply } = await setUp();
  await mention(reply('Hi</p><a class="u-url" href="https://example.org/post"></a><p>'));
  expect(await site.text(target)).toContain(`according to ${new URL(web.url).host}`);
  await site.update(target, { replace: { visibility: ['private'] } });
  web.pages['/post'] = { status: 410 };
  expect((await send(site, `${web.url}post`, target)).status).toBe(400);
  await settled(site);
  await site.update(target, { replace: { visibility: ['public'] } });
  expect(await commentsOn(site, target)).toEqual([]);
});
