import { DAY } from '#core/clock';
import { EndpointDiscovery } from '#indieauth/endpoint-discovery';
import { WorkerPool } from '#workers/worker-pool';
import { WorkerProcess } from '#workers/worker-process';
import { expect, test, vi } from 'vitest';
import { quarters } from './support/images.js';
import { startProvider } from './support/provider.js';
import { openTestSite } from './support/site.js';
import { IS_SLOW } from './support/suite.js';
import { ownerOf, visitorOf } from './support/visitor.js';
import { startWeb } from './support/web.js';

// Each of these items is read twice for each one around it.
const ENDLESS = '<div class="h-entry p-a p-b">'.repeat(40);
// HTML opens the 400 unclosed tags again in every paragraph, which makes 80 million elements.
const BOTTOMLESS = `<p>${Array.from({ length: 400 }, (_, i) => `<b a${i}>`).join('')}${'<p>a'.repeat(200_000)}`;
const PATIENTLY = { timeout: 110_000 };

async function setUp(settings, options) {
  const site = await openTestSite({ WEBMENTION_MODERATION: 'none', ...settings }, options);
  const web = await startWeb();
  const target = await site.create('content=Mine');
  async function mention(page) {
    web.pages['/post'] = page;
    const form = new URLSearchParams({ source: `${web.url}post`, target });
    expect((await site.post(form.toString(), null, 'webmention')).status).toBe(202);
  }
  return { site, web, target, mention };
}

/** Until the test ends, a task gets half a second. */
function shortenTimeLimits() {
  const { run } = WorkerProcess.prototype;
  vi.spyOn(WorkerProcess.prototype, 'run').mockImplementation(function (task, args) {
    vi.spyOn(task.lane, 'timeLimitMs', 'get').mockReturnValue(500);
    return run.call(this, task, args);
  });
}

const failuresOf = async (site) => (await site.services.queue.list()).filter(({ failedAt }) => failedAt);
const PAST_A_LIMIT = /limit of (\S+ s|320 MiB)/;
const gaveUp = (kind) => ({ kind, attempts: 1, lastError: expect.stringMatching(PAST_A_LIMIT) });

test.each([
  ['24,000 entries', (i) => `<div class="h-entry"><a class="u-url p-name" href="/${i}">Post ${i}</a></div>`],
  ['24,000 rel links', (i) => `<a rel="tag" href="/${i}">${i}</a>`],
])('counts a mention on a page of %s', async (_, item) => {
  const { site, target, mention } = await setUp();
  const items = Array.from({ length: 24_000 }, (_, i) => item(i)).join('');
  await mention(`<title>All</title><div class="h-feed">${items}<a href="${target}">Yours</a></div>`);
  await expect.poll(() => site.services.queue.list(), PATIENTLY).toEqual([]);
  expect(await site.services.responses.all()).toMatchObject([{ post: { type: 'mention', title: 'All' } }]);
});

test('serves readers and signs the owner in while a source is being read, and gives that up once', async () => {
  const provider = await startProvider();
  const { site, web, target, mention } = await setUp({ ADMIN_ME: provider.me });
  await mention(`<a href="${target}">Yours</a>${ENDLESS}`);
  await expect.poll(() => web.requests).toHaveLength(1);
  expect(await site.status(target)).toBe(200);
  const signIn = await visitorOf(site).submit('admin/login');
  expect(signIn.headers.get('Location')).toContain(provider.me);
  expect(await failuresOf(site)).toEqual([]);

  await expect.poll(() => failuresOf(site), PATIENTLY).toMatchObject([gaveUp('verify')]);
  site.advance(2 * DAY);
  await site.services.queue.runDue();
  expect(web.requests).toHaveLength(1);
  await provider.close();
});

test('gives up the reply context and the Webmention for a page that costs too much', async () => {
  shortenTimeLimits();
  const { site, web } = await setUp();
  web.pages['/post'] = BOTTOMLESS;
  await site.create(`in-reply-to=${web.url}post&content=Yes`);
  await expect
    .poll(() => failuresOf(site), PATIENTLY)
    .toEqual(expect.arrayContaining(['cite', 'send'].map((kind) => expect.objectContaining(gaveUp(kind)))));
});

test('asks for consent to an app whose page takes too long', async () => {
  shortenTimeLimits();
  const { site, web } = await setUp();
  web.pages['/'] = `<p class="h-app">Slow app</p>${ENDLESS}`;
  const query = new URLSearchParams({
    client_id: web.url,
    redirect_uri: web.url,
    state: 's',
    scope: 'create',
  });
  const consent = await (await ownerOf(site)).send(`auth/authorization?response_type=code&${query}`);
  expect(consent.status).toBe(200);
  expect(await consent.text()).not.toContain('Slow app');
});

test("says so when the owner's own page costs too much", async () => {
  shortenTimeLimits();
  const web = await startWeb({ '/': BOTTOMLESS });
  const site = await openTestSite({ ADMIN_ME: web.url });
  const { discovery } = site.container.pick({ discovery: EndpointDiscovery });
  await expect(discovery.endpoints()).rejects.toMatchObject({
    code: 'temporarily_unavailable',
    message: expect.stringMatching(PAST_A_LIMIT),
  });
});

test.runIf(IS_SLOW)('shows a mention without its avatar if that takes too much memory', async () => {
  const { site, web, target, mention } = await setUp();
  // An interlaced picture has to be decoded whole: 200 MB for this one, from a small file.
  const picture = quarters().resize(4990, 4990, { fit: 'fill', kernel: 'nearest' }).ensureAlpha();
  web.pages['/me.png'] = { body: await picture.toColourspace('rgb16').png({ progressive: true }).toBuffer() };
  await mention(`<a class="h-card" href="/"><img src="/me.png" alt="Ann"></a><a href="${target}">Yours</a>`);
  await expect.poll(() => site.services.queue.list(), PATIENTLY).toEqual([]);
  const [{ post, avatar }] = await site.services.responses.all();
  expect([post.author.name, web.requests.at(-1).path, avatar]).toEqual(['Ann', '/me.png', undefined]);
});

test('closes without waiting for a page, which is read again at the next start', async () => {
  const { site, web, target, mention } = await setUp({}, { ownWorkers: true });
  await mention(`<a href="${target}">Yours</a>${ENDLESS}`);
  await expect.poll(() => web.requests).toHaveLength(1);
  await site.close();
  const { workers } = site.container.pick({ workers: WorkerPool });
  await expect(workers.run({ lane: {} })).rejects.toThrow('closed');
  await openTestSite({ DATA_PATH: site.dataPath }, { ownWorkers: true });
  await expect.poll(() => web.requests).toHaveLength(2);
});
