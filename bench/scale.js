import { setTimeout as sleep } from 'node:timers/promises';
import { copyOfSample, sampleSite, sampleText, timeOf } from './sample-site.js';
import { median, memoryOf, report, starpunk, start } from './server.js';

const [SMALL, LARGE] = [1000, 100_000];

const REQUESTS = {
  permalink: 'note/note-500',
  'tag page': 'tag/common',
  'deepest page': `?before=${timeOf(20)}_0`,
  feed: 'feed.xml',
  tags: 'tags',
  archive: 'archive',
  sitemap: 'sitemap.xml',
  'search, a word in 1 of 1,000 notes': 'search?q=rare7',
  'search, a word in every note': 'search?q=garden',
};

async function timed(url, init) {
  const began = performance.now();
  const response = await fetch(url, init);
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  return performance.now() - began;
}

/** A request with a session cookie is never answered from the cache. */
const UNCACHED = { headers: { Cookie: 'starpunk_session=' } };

/** Each round begins with a write. It starts at once, beside the scan of the folder. */
async function timesAt(count) {
  const folder = await copyOfSample(count);
  const headers = { Authorization: `Bearer ${await starpunk(folder, ['token', 'create'])}` };
  const times = { 'start to first response': [], 'one create': [] };
  let site;
  for (let i = 0; i < 5; i++) {
    await site?.stop();
    site = await start(folder);
    times['start to first response'].push(site.startMs);
  }
  for (let i = 0; i < 41; i++) {
    const body = new URLSearchParams({ content: sampleText(count + i) });
    times['one create'].push(await timed(`${site.url}micropub`, { method: 'POST', headers, body }));
    for (const [name, path] of Object.entries(REQUESTS))
      (times[name] ??= []).push(await timed(site.url + path, UNCACHED));
  }
  await site.stop();
  return times;
}

export async function scale() {
  const [small, large] = [await timesAt(SMALL), await timesAt(LARGE)];
  for (const name in small) {
    const [few, many] = [small[name], large[name]].map(median);
    report(`${name}, 100,000 notes`, `${many.toFixed(1)} ms`, `${few.toFixed(1)} ms at 1,000`, many / few, {
      atMost: name.startsWith('search') ? 5 : 2,
    });
  }
}

export async function memory() {
  const idle = await start((await sampleSite(SMALL)).folder);
  await sleep(30_000);
  const idleMb = memoryOf(idle.pid);
  report('memory, idle, 1,000 notes', `${idleMb.toFixed(0)} MB`, '100 MB allowed', idleMb / 100, {
    atMost: 1,
  });
  await idle.stop();

  const site = await start((await sampleSite(LARGE)).folder);
  let next = 0;
  async function crawl() {
    while (next < LARGE) await timed(`${site.url}note/note-${next++}`);
  }
  await Promise.all(Array.from({ length: 8 }, crawl));
  const crawledMb = memoryOf(site.pid);
  report(
    'memory, after crawling 100,000 notes',
    `${crawledMb.toFixed(0)} MB`,
    '200 MB allowed',
    crawledMb / 200,
    { atMost: 1 },
  );
  await site.stop();
}

export async function imports() {
  const [few, many] = [await sampleSite(10_000), await sampleSite(LARGE)];
  report(
    'memory, importing 10,000 notes',
    `${few.peakMb.toFixed(0)} MB`,
    '200 MB allowed',
    few.peakMb / 200,
    { atMost: 1 },
  );
  report(
    'importing 100,000 notes',
    `${many.seconds.toFixed(0)} s`,
    `${few.seconds.toFixed(1)} s for 10,000`,
    many.seconds / few.seconds,
    { atMost: 12 },
  );
}
