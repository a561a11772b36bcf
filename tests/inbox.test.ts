import { sha256 } from '#core/crypto';
import { expect, test } from 'vitest';
import { send, setUp } from './support/mentioning.js';
import { ownerOf, visitorOf } from './support/visitor.js';
import { startWeb } from './support/web.js';

/** The other site is a bridge, which speaks for many people. */
async function bridged() {
  const parts = await setUp('new-hosts');
  const { site, target, mention, entry } = parts;
  const owner = await ownerOf(site);
  const page = (name, text) =>
    entry(
      `<a class="p-author h-card" href="https://social.example/@${name}">${name}</a><p class="e-content">${text}</p>`,
    );
  const say = (name, text) => mention(page(name, text), text);
  const shown = async () =>
    [...(await site.text(target)).matchAll(/response-text"><p dir="auto">(\w+)/g)].map(([, text]) => text);
  const idOf = async (text) =>
    (await site.services.responses.everything()).find(({ post }) => post.text === text).id;
  const press = async (action, id) =>
    expect((await owner.submit(`admin/${action}`, { id })).status).toBe(303);
  const takeBack = async (verdict) => {
    const [key] = (await site.services.responses.verdicts()).find(([, one]) => one.verdict === verdict);
    await press('people/forget', key);
  };
  return { ...parts, owner, page, say, shown, idOf, press, takeBack, host: new URL(parts.web.url).host };
}

test('approving trusts one person on one host, until that is taken back', async () => {
  const { site, target, owner, page, say, shown, idOf, press, takeBack } = await bridged();
  await say('ann', 'first');
  await press('mentions/approve', await idOf('first'));
  await say('ann', 'second');
  await say('stranger', 'spam');
  const impostor = await startWeb({ '/': page('ann', 'forged') });
  await send(site, impostor.url, target);
  await expect.poll(() => site.services.responses.countWaiting()).toBe(2);
  expect(await shown()).toEqual(['first', 'second']);

  expect(await owner.text('admin/people')).toMatch(/Trusted.*ann.*Stop trusting.*Blocked/);
  await takeBack('trusted');
  await say('ann', 'third');
  expect(await shown()).toEqual(['first', 'second']);
});

test('blocking a person or a whole host hides, and unblocking shows again', async () => {
  const { site, owner, host, say, shown, idOf, press, takeBack } = await bridged();
  await press('mentions/trust', host);
  await say('ann', 'kind');
  await say('troll', 'rude');
  expect(await shown()).toEqual(['kind', 'rude']);

  await press('mentions/block-author', await idOf('rude'));
  await say('troll', 'ruder');
  expect(await shown()).toEqual(['kind']);
  expect(await owner.text('admin/mentions')).not.toContain('rude');
  expect((await site.services.responses.everything()).find(({ post }) => post.text === 'rude').status).toBe(
    'deleted',
  );
  await takeBack('blocked');
  expect(await shown()).toEqual(['kind', 'rude']);

  await press('mentions/block', host);
  expect(await shown()).toEqual([]);
  await press('mentions/unblock', host);
  expect(await shown()).toEqual(['kind', 'rude']);
});

test('a host that an earlier release trusted becomes the people who were approved from it', async () => {
  const { site, host, say, shown } = await bridged();
  const post = {
    type: 'reply',
    url: 'https://social.example/1',
    text: 'old',
    author: { name: 'ann', url: 'https://social.example/@ann' },
  };
  await site.services.responses.adopt(1, [{ source: post.url, host, post, receivedAt: 1 }]);
  await site.services.storage.records('mention-hosts').put(sha256(host), { host, verdict: 'trusted' });
  await say('ann', 'new');
  await say('stranger', 'spam');
  expect(await shown()).toEqual(['old', 'new']);
  expect(await site.services.responses.verdicts()).toMatchObject([
    [expect.anything(), { person: { name: 'ann' } }],
  ]);
});

test('the inbox counts what is unread on every admin page, and has a Reply button', async () => {
  const { site, web, owner, mention, say } = await bridged();
  const count = async () => /class="count">(\d+)/.exec(await owner.text('admin/media'))?.[1];
  for (const text of ['one', 'one', 'two', 'three']) await say('ann', text);
  await mention({ status: 410 }, 'three');
  expect(await count()).toBe('2');

  const inbox = await owner.text('admin/mentions');
  expect(inbox.match(/>new</g)).toHaveLength(2);
  expect(inbox).toContain(
    `href="${site.url}admin/new?${new URLSearchParams({ 'in-reply-to': `${web.url}one` })}">Reply`,
  );
  expect(await count()).toBeUndefined();
  await say('ann', 'four');
  await mention({ status: 410 }, 'one');
  expect(await count()).toBe('1');
  expect((await owner.text('admin/mentions')).match(/>new</g)).toHaveLength(1);
});

test('a mention of the home page reaches the inbox and no page', async () => {
  const { site, target, mention } = await setUp();
  await mention(`<title>A friend</title><a href="${site.url}">you</a>`, 'friend', site.url);
  expect(await (await ownerOf(site)).text('admin/mentions')).toMatch(/mentioned you.*A friend/);
  for (const path of ['', target]) expect(await site.text(path)).not.toContain('A friend');
  for (const [source, to] of [
    [target, site.url],
    ['https://example.org/', `${site.url}tags`],
  ]) {
    expect((await send(site, source, to)).status).toBe(400);
  }
});

test('a target with the other scheme is the same post', async () => {
  const { site, target, mention, reply } = await setUp();
  const secure = target.replace('http:', 'https:');
  await mention(reply('Either way').replace(target, secure), 'post', secure);
  expect((await site.microformats(target)).items[0].properties.comment).toHaveLength(1);
});

test('the form under a post sends a mention, and keeps the address when that fails', async () => {
  const { site, web, target, reply } = await setUp();
  web.pages['/by-hand'] = reply('By hand');
  expect(await site.text(target)).toContain(`<input type="hidden" name="target" value="${target}"`);
  const submit = (source) =>
    visitorOf(site).submit('webmention', { source, target }, { Accept: 'text/html,*/*;q=0.8' });

  const refused = await submit('my site');
  expect([refused.status, await refused.text()]).toEqual([
    400,
    expect.stringMatching(/must be an HTTP.*value="my site"/),
  ]);
  const accepted = await submit(`${web.url}by-hand`);
  expect([accepted.status, await accepted.text()]).toEqual([
    202,
    expect.stringContaining(`href="${target}">Back`),
  ]);
  await expect.poll(() => site.text(target)).toContain('By hand');

  const draft = await site.create('content=Draft&post-status=draft');
  expect(await (await ownerOf(site)).text(draft)).not.toContain('name="target"');
});

test('people whom a post tags get a Webmention', async () => {
  const { site } = await setUp();
  const home = '<link rel="webmention" href="/endpoint">';
  const web = await startWeb({ '/ann': home, '/bo': home });
  const card = { type: ['h-card'], properties: { name: ['Bo'], url: [`${web.url}bo`] } };
  const url = await site.create({ content: ['Together'], category: ['walks', `${web.url}ann`, card] });
  await expect
    .poll(() =>
      web
        .posts()
        .map(({ form }) => form.target)
        .sort(),
    )
    .toEqual([`${web.url}ann`, `${web.url}bo`]);
  for (const name of ['ann', 'bo']) expect(await site.text(url)).toContain(`href="${web.url}${name}"`);
});
