// Speed and memory where the page cache does not help.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './free-port.js';
import { perSecond, startBare } from './load.js';
import { photoOf, sendPhoto } from './photos.js';
import { sampleText, timeOf } from './sample-site.js';
import { median, newFolder, report, starpunk, start, totalMemoryOf } from './server.js';

const POSTS = 3000;

/** About 10 KB, with twelve blocks of code. */
function article(i) {
  const sections = Array.from({ length: 12 }, (_, n) => {
    const lines = Array.from(
      { length: 6 },
      (__, k) => `  const step${k} = await walk('path ${i}', ${n * k}); // on the way`,
    );
    return `## Part ${n}\n\n${sampleText(i + n)}\n\`\`\`js\nasync function part${n}() {\n${lines.join('\n')}\n}\n\`\`\`\n`;
  });
  return sections.join('\n');
}

async function blogFolder(settings) {
  const folder = newFolder();
  const source = join(folder, 'source');
  mkdirSync(source);
  for (let i = 0; i < POSTS; i++) {
    const isArticle = i % 5 === 0;
    const header = `${isArticle ? `title: Article ${i}\n` : ''}date: ${new Date(timeOf(i)).toISOString()}\ntags: [tag-${i % 50}]`;
    writeFileSync(
      join(source, `note-${i}.md`),
      `---\n${header}\n---\n${isArticle ? article(i) : sampleText(i)}`,
    );
  }
  await starpunk(folder, ['import', source], settings);
  return folder;
}

async function timed(url) {
  const began = performance.now();
  const response = await fetch(url, { headers: { 'Accept-Encoding': 'identity' } });
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  return performance.now() - began;
}

async function post(site, content) {
  const headers = { Authorization: `Bearer ${site.token}` };
  const response = await fetch(`${site.url}micropub`, {
    method: 'POST',
    headers,
    body: new URLSearchParams({ content }),
  });
  if (response.status !== 201) throw new Error(await response.text());
  return response.headers.get('Location');
}

/** Pages a second while each page is read for the first time. */
async function firstCrawl(site) {
  const began = performance.now();
  let next = 0;
  async function read() {
    while (next < POSTS) await timed(`${site.url}note/note-${next++}`);
  }
  await Promise.all(Array.from({ length: 16 }, read));
  return POSTS / ((performance.now() - began) / 1000);
}

/** Resolves with bare Koa's answers a second. The pages do not fit in the page cache, so each request misses it. */
async function crawl(site) {
  const folder = newFolder();
  writeFileSync(join(folder, 'home'), await (await fetch(site.url)).text());
  const script = join(folder, 'crawl.lua');
  writeFileSync(
    script,
    `local i = os.time() * 997\nfunction request() i = (i + 1) % ${POSTS}; return wrk.format("GET", "/note/note-" .. i) end`,
  );
  const bare = await startBare(folder);
  const crawlOnce = () => perSecond(site.url, ['-c16', '--timeout', '20s', '-s', script], 5);
  const bareOnce = () => perSecond(`${bare.url}home`, ['-c16'], 2);

  const first = await firstCrawl(site);
  await bareOnce();
  const rates = [];
  const bareRates = [];
  for (let round = 0; round < 3; round++) {
    rates.push(await crawlOnce());
    bareRates.push(await bareOnce());
  }
  await bare.stop();
  const bareRate = median(bareRates);
  const baseline = `${bareRate.toFixed(0)}/s bare Koa`;
  report('first crawl after a start', `${first.toFixed(0)}/s`, baseline, first / bareRate);
  report('crawl of all permalinks', `${median(rates).toFixed(0)}/s`, baseline, median(rates) / bareRate, {
    atLeast: 0.04,
  });
  return bareRate;
}

async function feedAfterPost(site, bareRate) {
  const times = [];
  for (let i = 0; i < 21; i++) {
    await post(site, i % 5 === 0 ? article(POSTS + i) : sampleText(POSTS + i));
    times.push(await timed(`${site.url}feed.xml`));
  }
  const time = median(times);
  report(
    'first feed request after a post',
    `${time.toFixed(1)} ms`,
    'in bare answers',
    (time / 1000) * bareRate,
    { atMost: 400 },
  );
}

const TABLE = `| a | b | c |\n|-|-|-|\n${'| one | two | three |\n'.repeat(23_000)}`;
const COSTLY_TEXTS = {
  '1 MB of short paragraphs': 'One *two*\n\n'.repeat(90_000),
  '600 KB of Chinese': '天地玄黄宇宙洪荒日月。\n'.repeat(18_000),
  'footnotes that never end': `[^a]: x\n\n${'[^'.repeat(12_000)}`,
  'tables that fill their rows': `${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'x\n'.repeat(250)}\n`.repeat(8),
};

async function waitsDuring(texts, site) {
  for (const [name, text] of Object.entries(texts)) {
    let isDone = false;
    const postAndRead = async () => {
      const url = await post(site, text);
      for (const address of [url, site.url, `${site.url}feed.xml`]) await timed(address);
      isDone = true;
    };
    const waits = [];
    const readAnother = async () => {
      while (!isDone) {
        waits.push(await timed(`${site.url}note/note-1`));
        await sleep(5);
      }
    };
    await Promise.all([postAndRead(), readAnother()]);
    const longest = Math.max(...waits);
    report(`longest wait during ${name}`, `${longest.toFixed(0)} ms`, '250 ms allowed', longest / 250, {
      atMost: 1,
    });
  }
}

export async function uncached() {
  // The import renders the articles, for the address that the site will have.
  const PORT = await freePort();
  const settings = { PORT, SITE_URL: `http://127.0.0.1:${PORT}/` };
  const folder = await blogFolder(settings);
  const token = await starpunk(folder, ['token', 'create']);
  const site = { ...(await start(folder, settings)), token };
  await feedAfterPost(site, await crawl(site));
  await waitsDuring({ 'a 500 KB table': TABLE }, site);
  await sendPhoto(site, await photoOf(4000, 3000).jpeg().toBuffer());
  await sleep(60_000);
  const resident = totalMemoryOf(site.pid);
  report(
    'memory, a minute after all that and a photo',
    `${resident.toFixed(0)} MB`,
    '130 MB allowed',
    resident / 130,
    { atMost: 1 },
  );
  await waitsDuring(COSTLY_TEXTS, site);
  await site.stop();
}
