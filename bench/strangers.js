import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import sqlite3 from 'sqlite3';
import { MAIN, memoryOf, newFolder, report, run, start } from './server.js';

// BENCH_MAIN names another build's main.js, to compare two versions.
const PROGRAM = process.env.BENCH_MAIN ?? MAIN;
const METRICS_TOKEN = 'a-token-for-the-benchmark-only-0123456789';
const WATCH_MS = 8000;
const A_DAY_OF_MENTIONS = 24 * 60 * 60;

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('');
const entry = (i) => `<div class="h-entry"><a class="u-url p-name" href="/${i}">Post ${i}</a></div>`;
const PAGES = {
  'an h-feed of 24,000 entries': `<div class="h-feed">${times(24_000, entry)}</div>`,
  '30,000 rel links': times(30_000, (i) => `<a rel="tag" href="/${i}">${i}</a>`),
  '450,000 paragraphs': '<p>a'.repeat(450_000),
  'an article of 1.7 MB': `<div class="h-entry e-content">${'<p>Some <em>plain</em> words.</p>'.repeat(50_000)}`,
  '20,000 properties': `<div class="h-entry">${'<i class="p-category">a</i>'.repeat(20_000)}</div>`,
};

/** What a stranger's costly pages and failed Webmentions cost the site. */
export async function strangers() {
  await costlyPages();
  await failedVerifications();
}

const serve = (folder) => start(folder, { METRICS_TOKEN }, [PROGRAM, 'serve']);

async function costlyPages() {
  const folder = newFolder();
  const { stdout: token } = await run(process.execPath, [PROGRAM, 'token', 'create'], {
    cwd: folder,
    env: {},
  });
  const site = await serve(folder);
  const post = (path, fields) =>
    fetch(site.url + path, { method: 'POST', body: new URLSearchParams(fields) });
  const created = await post('micropub', { content: 'Mine', access_token: token.trim() });
  const target = created.headers.get('Location');

  let page;
  const web = createServer((_, response) => {
    response.writeHead(200, { 'Content-Type': 'text/html' }).end(`<a href="${target}">Yours</a>${page}`);
  });
  await once(web.listen(0, '127.0.0.1'), 'listening');
  const source = `http://127.0.0.1:${web.address().port}/`;

  async function isQueueEmpty() {
    const headers = { Authorization: `Bearer ${METRICS_TOKEN}` };
    return /^starpunk_jobs_waiting 0$/m.test(await read(`${site.url}metrics`, headers));
  }

  async function waitDuring(html) {
    page = html;
    const watching = longestWait(target, isQueueEmpty);
    const response = await post('webmention', { source, target });
    if (response.status !== 202) throw new Error(await response.text());
    return watching;
  }
  // The first mention also loads the code.
  await waitDuring(entry(0));
  const small = await waitDuring(entry(0));
  for (const [name, html] of Object.entries(PAGES)) {
    const wait = await waitDuring(html);
    const baseline = `${small.toFixed(0)} ms, small page`;
    report(`Longest wait during ${name}`, `${wait.toFixed(0)} ms`, baseline, wait / small, { atMost: 5 });
  }
  web.close();
  await site.stop();
}

/** Reads a page again and again, for a while and then until `isDone`, and gives the slowest answer's milliseconds. */
async function longestWait(url, isDone) {
  const end = performance.now() + WATCH_MS;
  let longest = 0;
  let isOver = false;
  while (!isOver) {
    const began = performance.now();
    await read(url);
    // Timed too, or a stall that began just now would be missed.
    isOver = began > end && (await isDone());
    longest = Math.max(longest, performance.now() - began);
    await sleep(10);
  }
  return longest;
}

async function read(url, headers) {
  // A stalled server times out the idle connections that it finds on waking.
  const response = await fetch(url, { headers }).catch(() => fetch(url, { headers }));
  return response.text();
}

async function failedVerifications() {
  const folder = newFolder();
  const clean = await idleCost(folder);
  // What a day of failures leaves today, and what it left when nothing limited them.
  for (const count of [200, A_DAY_OF_MENTIONS]) {
    await storeFailures(folder, count);
    const { cpu, memory } = await idleCost(folder);
    const after = `with ${count.toLocaleString('en')} failed verifications`;
    // As the share of a core that is left, since the idle figure is too near zero to divide by.
    const left = (100 - cpu) / (100 - clean.cpu);
    report(`Idle CPU ${after}`, `${cpu.toFixed(1)}%`, `${clean.cpu.toFixed(1)}% with none`, left, {
      atLeast: 0.9,
    });
    const baseline = `${clean.memory.toFixed(0)} MB with none`;
    report(`Idle memory ${after}`, `${memory.toFixed(0)} MB`, baseline, memory / clean.memory, {
      atMost: 1.25,
    });
  }
}

/** The percentage of a core and the megabytes that a server uses, from 30 to 45 seconds after its start. */
async function idleCost(folder) {
  const site = await serve(folder);
  await sleep(30_000);
  const before = processorSeconds(site.pid);
  await sleep(15_000);
  const cost = { cpu: ((processorSeconds(site.pid) - before) / 15) * 100, memory: memoryOf(site.pid) };
  await site.stop();
  return cost;
}

function processorSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const [user, system] = fields.slice(11, 13).map(Number);
  return (user + system) / 100;
}

/** Writes the records of failed jobs straight into the database, as version 0.1 stored them. */
async function storeFailures(folder, count) {
  const rows = Array.from({ length: count }, (_, i) => {
    const payload = {
      noteId: 1,
      source: `https://site-${i % 50}.example/${i}`,
      target: 'https://example.com/a',
    };
    const title = `Verify a Webmention from ${payload.source} to ${payload.target}`;
    const failure = { attempts: 1, lastError: 'It answered 403.', failedAt: Date.now() - i * 1000 };
    const key = createHash('sha256').update(`verify ${title}`).digest('hex');
    return [key, JSON.stringify({ kind: 'verify', title, payload, round: 1, ...failure })];
  });
  const database = new sqlite3.Database(join(folder, 'data', 'starpunk.db'));
  await promisify(database.run.bind(database))(
    `insert or replace into records (collection, key, value)
     select 'jobs', value ->> 0, value ->> 1 from json_each(?)`,
    JSON.stringify(rows),
  );
  await promisify(database.close.bind(database))();
}
