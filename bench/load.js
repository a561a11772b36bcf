import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { copyOfSample, sampleText } from './sample-site.js';
import { median, newFolder, report, run, starpunk, start } from './server.js';

export const startBare = (folder) =>
  start(folder, {}, [fileURLToPath(new URL('bare-koa.js', import.meta.url))]);

export async function perSecond(url, flags, seconds) {
  const { stdout } = await run('wrk', ['-t1', `-d${seconds}s`, ...flags, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests to ${url} failed:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}

/** The two take turns, so that a slow moment of the machine falls on both. */
async function compare(what, urls, flags, target, warmUp = 2) {
  const rates = [[], []];
  for (const url of urls) await perSecond(url, flags, warmUp);
  for (let round = 0; round < 3; round++)
    for (const i of [0, 1]) rates[i].push(await perSecond(urls[i], flags, 3));
  const [ours, bare] = rates.map(median);
  report(what, `${ours.toFixed(0)}/s`, `${bare.toFixed(0)}/s bare Koa`, ours / bare, { atLeast: target });
}

export async function pages() {
  const [site, folder] = [await start(await copyOfSample(1000)), newFolder()];
  const bare = await startBare(folder);
  for (const [name, path] of Object.entries({ home: '', permalink: 'note/note-500', feed: 'feed.xml' })) {
    writeFileSync(join(folder, name), await (await fetch(site.url + path)).text());
    await compare(`${name}, 1,000 notes`, [site.url + path, bare.url + name], ['-c32'], 0.8);
  }
  await Promise.all([site.stop(), bare.stop()]);
}

export async function creates() {
  const folder = await copyOfSample(1000);
  const token = await starpunk(folder, ['token', 'create']);
  const script = join(folder, 'create.lua');
  writeFileSync(
    script,
    `math.randomseed(os.time())
    local headers = { Authorization = "Bearer ${token}", ["Content-Type"] = "application/x-www-form-urlencoded" }
    function request()
      return wrk.format("POST", nil, headers, "category=common&content=" .. math.random(1e9) .. "+${new URLSearchParams({ '': sampleText(1) }).toString().slice(1)}")
    end`,
  );
  const [site, bare] = [await start(folder), await startBare(newFolder())];
  await compare(
    'durable creates, 8 connections',
    [`${site.url}micropub`, bare.url],
    ['-c8', '-s', script],
    0.2,
    12,
  );
  await Promise.all([site.stop(), bare.stop()]);
}
