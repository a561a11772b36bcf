import { join } from 'node:path';
import { sha256 } from '#core/crypto';
import { LIMITS } from '#core/limits';
import { memoryStorage } from '#core/storage/memory-storage';
import { WebmentionReceiver } from '#webmention/receiver';
import { expect, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { filesIn } from './support/folders.js';
import { quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';
import { settled, startWeb } from './support/web.js';

async function setUp(settings = {}, ports = {}) {
  const storage = memoryStorage();
  const site = await openTestSite(settings, { storage, ...ports });
  const target = await site.create('content=Mine');
  const web = await startWeb({ '/post': `<a href="${target}">Yours</a>` });
  const send = (source) => site.post(new URLSearchParams({ source, target }).toString(), null, 'webmention');
  /** Stores mentions as version 0.1 did, without counting them. */
  async function store(count, hostOf, status = 'waiting') {
    for (let i = 0; i < count; i++) {
      const source = `http://${hostOf(i)}/post?${i}`;
      const post = { type: 'mention', url: source, author: { name: 'Someone' } };
      const id = `1/${sha256(source)}`;
      const mention = { id, noteId: 1, source, host: hostOf(i), post, status, receivedAt: i };
      await storage.records('mentions').put(id, mention);
    }
  }
  return { site, storage, web, host: new URL(web.url).host, target, send, store };
}

test("refuses a flood from one domain's subdomains, and still takes other sites' mentions", async () => {
  const http = {
    request: async ({ url }) => ({ url, status: 503, headers: new Headers(), body: Buffer.of() }),
  };
  const { site, target, send } = await setUp({}, { http });
  const { receiver } = site.container.pick({ receiver: WebmentionReceiver });
  for (let i = 0; i < LIMITS.waitingJobsPerSite; i++)
    await receiver.accept(new URLSearchParams({ source: `http://${i}.flood.example/`, target }));
  const limit = /limit of 100 unverified Webmentions from flood\.example/;
  await expectRefusal(send('http://more.flood.example/'), 429, 'too_many_requests', limit);
  expect((await send('http://friend.example/')).status).toBe(202);
  expect(await site.services.queue.list()).toHaveLength(LIMITS.waitingJobsPerSite + 1);
});

test("refuses a site's new mentions while too many of them wait, until the owner makes room", async () => {
  const { site, web, host, send, store } = await setUp();
  await store(LIMITS.waitingMentionsPerSite, () => host);
  await expectRefusal(send(`${web.url}post`), 429, 'too_many_requests', /limit of 100 mentions from/);
  expect((await send(`${web.url}post?0`)).status).toBe(202);
  await settled(site);
  await (await ownerOf(site)).submit('admin/mentions/delete', { id: `1/${sha256(`${web.url}post?1`)}` });
  expect((await send(`${web.url}post`)).status).toBe(202);
  await settled(site);
  expect(await site.services.responses.countWaiting()).toBe(LIMITS.waitingMentionsPerSite);
});

test('keeps neither the mention nor the avatar of one that a redirect brings from a full site', async () => {
  const { site, web, host, target, send, store } = await setUp();
  await store(LIMITS.waitingMentionsPerSite, () => host);
  web.pages['/me.png'] = { body: await quarters().png().toBuffer() };
  web.pages['/post'] =
    `<a class="h-card" href="/"><img src="/me.png" alt="Ann"></a><a href="${target}">x</a>`;
  const other = await startWeb({ '/': { status: 302, headers: { location: `${web.url}post` } } });
  expect((await send(other.url)).status).toBe(202);
  await settled(site);
  expect(await (await ownerOf(site)).text('admin/queue')).toContain('limit of 100 mentions from');
  expect(await site.services.responses.all()).toHaveLength(LIMITS.waitingMentionsPerSite);
  expect([web.requests.at(-1).path, await filesIn(join(site.dataPath, 'media'))]).toEqual(['/me.png', []]);
});

test('refuses new hosts while too many mentions wait, but not a trusted one', async () => {
  const { site, web, host, send, store } = await setUp();
  await store(LIMITS.waitingMentions, (i) => `site-${i}.example`);
  await store(1, () => host);
  await expectRefusal(send(`${web.url}post`), 429, 'too_many_requests', /limit of 1000 mentions that wait/);
  await site.services.responses.approve(`1/${sha256(`${web.url}post?0`)}`);
  expect((await send(`${web.url}post`)).status).toBe(202);
});

test('takes mentions although one site left thousands waiting, and counts without reading them', async () => {
  const { site, storage, web, send, store } = await setUp();
  await store(2000, () => 'flood.example');
  expect((await send(`${web.url}post`)).status).toBe(202);
  await settled(site);
  // A count that read them would notice that one is gone.
  const [[id]] = await storage.records('mentions').list();
  await storage.records('mentions').delete(id);
  expect(await site.services.responses.countWaiting()).toBe(2001);
});

test('limits the mentions under a note when none are moderated', async () => {
  const { web, host, send, store } = await setUp({ WEBMENTION_MODERATION: 'none' });
  await store(LIMITS.shownMentionsPerSite, () => host, 'approved');
  await expectRefusal(send(`${web.url}post`), 429, 'too_many_requests', /limit of 1000 mentions from/);
  await store(LIMITS.shownMentionsPerSite, (i) => `site-${i}.example`, 'approved');
  await expectRefusal(send('http://friend.example/'), 429, 'too_many_requests', /limit of 2000 mentions/);
});
