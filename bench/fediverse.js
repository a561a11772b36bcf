import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { median, memoryOf, newFolder, report, starpunk, start } from './server.js';

const FOLLOWERS = 5000;
const INBOXES = 500;
const POSTS = 5;
const ON = { FEDIVERSE_USERNAME: 'me' };

/** What many followers cost, when one in ten of their servers hangs. */
export async function fediverse() {
  const inboxes = await startInboxes();
  const [off, alone, followed] = [await newSite({}), await newSite(ON), await newSite(ON, inboxes.urls)];

  await sleep(45_000);
  const idle = memoryOf(followed.server.pid);
  for (const [name, { server }] of Object.entries({ 'with none': alone, 'when off': off })) {
    const base = memoryOf(server.pid);
    const tenMore = Number(((base + 10) / base).toFixed(3));
    report(
      'Idle memory with 5,000 followers',
      `${idle.toFixed(0)} MB`,
      `${base.toFixed(0)} MB ${name}`,
      idle / base,
      { atMost: tenMore },
    );
  }

  const times = { alone: [], followed: [], served: [] };
  for (let i = 1; i <= POSTS; i++) {
    times.alone.push(await publish(alone));
    await sleep(500);
    times.followed.push(await publish(followed));
    times.served.push(await inboxes.secondsUntilAllHave(i));
  }
  const [none, many] = [median(times.alone), median(times.followed)];
  report(
    'A publish with 5,000 followers',
    `${many.toFixed(1)} ms`,
    `${none.toFixed(1)} ms with none`,
    many / none,
    { atMost: 2 },
  );
  const slowest = Math.max(...times.served);
  report('Until every live inbox has a post', `${slowest.toFixed(1)} s`, 'a minute', slowest / 60, {
    atMost: 1,
  });

  // One kill falls among the jobs being queued, and one among the deliveries.
  for (const [i, delivered] of [1, 200].entries()) {
    const post = POSTS + 1 + i;
    await publish(followed);
    while (inboxes.countWith(post) < delivered) await sleep(1);
    await followed.server.stop('SIGKILL');
    const before = inboxes.countWith(post);
    followed.server = await start(followed.folder, { ...ON, PORT: followed.server.port });
    await inboxes.secondsUntilAllHave(post);
    const after = inboxes.countWith(post);
    report(
      `Live inboxes served, with a kill after ${before}`,
      String(after),
      `of ${inboxes.live}`,
      after / inboxes.live,
      { atLeast: 1 },
    );
  }

  await sleep(30_000);
  const [busy, quiet] = [followed, alone].map(({ server }) => memoryOf(server.pid));
  report(
    'Memory while it retries those that hang',
    `${busy.toFixed(0)} MB`,
    `${quiet.toFixed(0)} MB with none`,
    busy / quiet,
  );
  for (const { server } of [off, alone, followed]) await server.stop();
  inboxes.close();
}

async function newSite(settings, inboxUrls = []) {
  const folder = newFolder();
  const token = await starpunk(folder, ['token', 'create']);
  if (inboxUrls.length > 0) await storeFollowers(folder, inboxUrls);
  const site = { folder, settings, token, server: await start(folder, settings) };
  // The first write also loads the code.
  await publish(site, 'draft');
  return site;
}

async function storeFollowers(folder, inboxUrls) {
  const storage = await openSqliteStorage({ path: join(folder, 'data', 'starpunk.db') });
  const store = (_, i) => {
    const sharedInbox = inboxUrls[i % inboxUrls.length];
    const id = new URL(`/users/${i}`, sharedInbox).href;
    const follower = {
      id,
      name: `User ${i}`,
      handle: `@${i}@${new URL(id).host}`,
      url: id,
      inbox: `${id}/inbox`,
      sharedInbox,
      since: 0,
    };
    return storage
      .records('fediverse-followers')
      .put(createHash('sha256').update(id).digest('hex'), follower);
  };
  await Promise.all(Array.from({ length: FOLLOWERS }, store));
  await storage.close();
}

/** Resolves with the milliseconds that it took. Public posts are numbered from 1. */
async function publish(site, status = 'published') {
  site.posts = (site.posts ?? -1) + 1;
  const body = new URLSearchParams({
    content: `Post ${site.posts}`,
    'post-status': status,
    access_token: site.token,
  });
  const began = performance.now();
  const response = await fetch(`${site.server.url}micropub`, { method: 'POST', body });
  if (response.status !== 201) throw new Error(await response.text());
  return performance.now() - began;
}

async function startInboxes() {
  const served = new Map();
  const servers = Array.from({ length: INBOXES }, (_, i) =>
    createServer(async (request, response) => {
      const activity = await json(request).catch(() => undefined);
      if (!activity || i % 10 === 0) return;
      const post = Number(/Post (\d+)/.exec(activity.object.content)?.[1]);
      served.set(post, (served.get(post) ?? new Set()).add(i));
      response.writeHead(202).end();
    }).listen(0, '127.0.0.1'),
  );
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const live = INBOXES * 0.9;
  const countWith = (post) => served.get(post)?.size ?? 0;
  return {
    urls: servers.map((server) => `http://127.0.0.1:${server.address().port}/inbox`),
    live,
    countWith,
    /** It gives up after two minutes. */
    async secondsUntilAllHave(post) {
      const began = performance.now();
      while (countWith(post) < live && performance.now() - began < 120_000) await sleep(20);
      return (performance.now() - began) / 1000;
    },
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}
