// Kills a server again and again while it writes, and checks that nothing acknowledged is lost and nothing is half
// applied. On PostgreSQL there are two nodes, and each kill hits one of them.
// Usage: node bench/kill-loop.js [kills] [storages]
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSite } from 'starpunk/http-koa';
import { startFollower } from './follower.js';
import { freePort } from './free-port.js';
import { Trial } from './kill-trial.js';
import { startPostgres } from './postgres.js';
import { newFolder, starpunk, start } from './server.js';

const [kills = '200', ...chosen] = process.argv.slice(2);
const WRITERS = 6;
const CHECK_EVERY = 5;
const METRICS_TOKEN = 'a-token-for-the-kill-loop';

async function killLoop(storageSettings) {
  const folder = newFolder();
  const PORT = await freePort();
  const url = `http://127.0.0.1:${PORT}/`;
  const settings = {
    ...storageSettings,
    SITE_URL: url,
    FEDIVERSE_USERNAME: 'me',
    WEBMENTION_MODERATION: 'none',
    METRICS_TOKEN,
  };
  const token = await starpunk(folder, ['token', 'create', '--scope', 'create update delete'], settings);
  const nodes = [await start(folder, { ...settings, PORT })];
  if (settings.STORAGE === 'postgres') nodes.push(await start(folder, settings));
  const follower = await startFollower(url);
  const trial = new Trial(url, token, follower);
  await follower.follow();
  await fetch(`${url}micropub`, {
    method: 'POST',
    headers: trial.headers,
    body: new URLSearchParams({ content: 'Host' }),
  });

  for (let kill = 0; kill < Number(kills); kill++) {
    const victim = randomInt(nodes.length);
    const touched = await writeUntilKilled(trial, nodes, nodes[victim]);
    // Either may be the one that replays the journal.
    const checking = kill % CHECK_EVERY === 0 && starpunk(folder, ['check'], settings);
    [nodes[victim]] = await Promise.all([start(folder, { ...settings, PORT: nodes[victim].port }), checking]);
    for (const note of touched) await trial.verify(note, nodes[victim].url);
  }

  await finishQueue(nodes);
  for (const note of trial.notes) await trial.verify(note, url);
  await trial.verifyReplies(url);
  trial.verifyDeliveries();
  const drafts = await (
    await fetch(`${url}micropub?q=source&post-status=draft`, { headers: trial.headers })
  ).json();
  assert.deepEqual(drafts.items, [], 'A stray file has become a draft.');
  for (const node of nodes) await node.stop();
  follower.close();

  await starpunk(folder, ['check'], settings);
  const site = await openSite({ settings: { ...storageSettings, DATA_PATH: join(folder, 'data') } });
  await trial.verifyHistory(site.notes).finally(site.close);
  console.log(
    `${settings.STORAGE}: ${kills} kills, ${trial.acknowledged} acknowledged writes and ${trial.replies.length} replies, none lost or half applied`,
  );
}

/** Resolves with the notes that were written to. */
async function writeUntilKilled(trial, nodes, victim) {
  const touched = new Set();
  const before = { writes: trial.acknowledged, replies: trial.replies.length };
  let isKilled = false;
  async function keepWriting(_, i) {
    while (!isKilled && (await trial.write(nodes[i % nodes.length].url, touched)));
  }
  async function replyThrice() {
    for (let i = 0; i < 3 && !isKilled; i++) await trial.reply(victim.url);
  }
  const writing = Promise.all([replyThrice(), ...Array.from({ length: WRITERS }, keepWriting)]);
  while (trial.acknowledged === before.writes || trial.replies.length === before.replies)
    await Promise.race([sleep(5), writing]);
  await sleep(randomInt(400));
  await victim.stop('SIGKILL');
  isKilled = true;
  await writing;
  return touched;
}

/** Waits until no job has been waiting for three seconds. A node can take a minute to see what another has finished. */
async function finishQueue(nodes) {
  async function isIdle({ url }) {
    const response = await fetch(`${url}metrics`, { headers: { Authorization: `Bearer ${METRICS_TOKEN}` } });
    return /^starpunk_jobs_waiting 0$/m.test(await response.text());
  }
  for (let waited = 0, idle = 0; idle < 3; waited++) {
    assert.ok(waited < 600, 'The queue does not come to an end.');
    await sleep(1000);
    idle = (await Promise.all(nodes.map(isIdle))).every(Boolean) ? idle + 1 : 0;
  }
}

for (const STORAGE of chosen.length > 0 ? chosen : ['hybrid', 'files', 'sqlite', 'postgres']) {
  const postgres = STORAGE === 'postgres' ? await startPostgres() : undefined;
  const settings = postgres ? { STORAGE, DATABASE_URL: `${postgres.url}postgres` } : { STORAGE };
  await killLoop(settings).finally(postgres?.remove);
}
