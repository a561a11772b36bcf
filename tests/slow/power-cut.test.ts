// Records what the real server writes and flushes, builds the disks that a power cut could leave, and opens them.
// POWER_CUTS=20 tries that many mixtures of unflushed changes at each cut, and SEED picks other ones.
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, realpath, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import inject from 'light-my-request';
import { openFileStorage, withMarkdownFolder } from 'starpunk/adapters-fs';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { openSite } from 'starpunk/http-koa';
import { describe, expect, test } from 'vitest';
import { clientOf } from '../support/client.js';
import { freePort } from '../support/command.js';
import { buildState, DiskModel } from '../support/disk-model.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { lacksStrace, readTrace, traceNode } from '../support/strace.js';

const MAIN = resolve(JSON.parse(await readFile('package.json', 'utf8')).bin.starpunk);
const MIXTURES = Number(process.env.POWER_CUTS ?? 1);
const SEED = Number(process.env.SEED ?? 1);

// Each is several sectors long, so that a write of it can be torn.
const FIRST = 'The first text. '.repeat(90);
const SECOND = 'The second text. '.repeat(70);
const PDF = `%PDF-1.4\n${'% A line of the file\n'.repeat(70)}`;

function upload(app) {
  const form = new FormData();
  form.set('file', new Blob([PDF]), 'paper.pdf');
  return app.post(form, undefined, 'micropub/media');
}

const edited = { slug: 'walk', content: SECOND, visibility: 'private', deleted: false };
const moved = { ...edited, slug: 'hike' };

/** Each write is one request, and `then` is what it changes in the result of `readSite`. */
const WRITES = [
  { name: 'making a token', then: { tokenWorks: true } },
  {
    name: 'a create',
    send: (app) => app.post({ type: ['h-entry'], properties: { content: [FIRST], 'mp-slug': ['walk'] } }),
    then: { notes: [{ ...edited, content: FIRST, visibility: 'public' }] },
  },
  {
    name: 'an update',
    send: (app) =>
      app.post({
        action: 'update',
        url: `${app.url}note/walk`,
        replace: { content: [SECOND], visibility: ['private'] },
      }),
    then: { notes: [edited] },
  },
  {
    name: 'a slug change',
    send: (app) =>
      app.post({ action: 'update', url: `${app.url}note/walk`, replace: { 'mp-slug': ['hike'] } }),
    then: { notes: [moved] },
  },
  {
    name: 'a delete',
    send: (app) => app.post({ action: 'delete', url: `${app.url}note/hike` }),
    then: { notes: [{ ...moved, deleted: true }] },
  },
  {
    name: 'an undelete',
    send: (app) => app.post({ action: 'undelete', url: `${app.url}note/hike` }),
    then: { notes: [moved] },
  },
  { name: 'an upload', send: upload, then: { uploads: [PDF] } },
];

function siteAfter(writeCount) {
  const changes = WRITES.slice(0, writeCount).map(({ then }) => then);
  return Object.assign({ tokenWorks: false, notes: [], uploads: [] }, ...changes);
}

/** From the first start in an empty folder to a clean stop. */
async function recordWrites(STORAGE) {
  const root = await realpath(await temporaryFolder());
  const trace = join(await temporaryFolder(), 'trace');
  const options = { cwd: root, env: { STORAGE, DATA_PATH: '.', PORT: await freePort() } };

  const command = traceNode(trace, [MAIN, 'token', 'create', '--scope', 'create update delete'], options);
  expect(await command.ended, command.printed.stderr).toBe(0);
  const token = command.printed.stdout.trim();

  const server = traceNode(trace, [MAIN, 'serve'], options);
  await expect.poll(() => server.printed.stderr, { timeout: 60_000 }).toContain('StarPunk is at');
  const url = `http://localhost:${options.env.PORT}/`;
  for (const { send } of WRITES.slice(1)) {
    const response = await send({ url, ...clientOf(url, token) });
    expect(response.ok, await response.text()).toBe(true);
  }
  server.child.kill();
  expect(await server.ended).toBe(0);

  const calls = await readTrace(trace);
  const isAcknowledgement = ({ name, strings }) =>
    name.startsWith('write') && [token, 'HTTP/1.1 2'].some((start) => String(strings[0]).startsWith(start));
  const acknowledgedAt = calls.filter(isAcknowledgement).map(({ began }) => began);
  expect(acknowledgedAt).toHaveLength(WRITES.length);
  return { root, token, acknowledgedAt, disk: await modelOf(root, calls), end: calls.length };
}

/** The model has to end with the real folder's very bytes. If it does not, it lacks a system call. */
async function modelOf(root, calls) {
  const real = new Map();
  for (const path of await readdir(root, { recursive: true })) {
    const isFile = (await stat(join(root, path))).isFile();
    real.set(path, isFile ? await readFile(join(root, path)) : null);
  }
  const disk = new DiskModel(root, calls);
  expect(hashesOf(disk.stateAt(calls.length, disk.unsafeAt(calls.length)))).toEqual(hashesOf(real));
  return disk;
}

function hashesOf(state) {
  const hash = (bytes) => createHash('sha1').update(bytes).digest('hex');
  return [...state].map(([path, bytes]) => `${path} ${bytes ? hash(bytes) : ''}`).sort();
}

/** Which of the unflushed changes reach the disk: none, all, or for each file and folder its own share. */
function survivorsOf(unsafe, seed) {
  const nodeOf = ({ nodes }) => nodes.findLast(Boolean);
  const shares = [...new Set(unsafe.map(nodeOf))].map((node) => {
    const changes = unsafe.filter((change) => nodeOf(change) === node);
    const firstFew = fc.nat(changes.length).map((count) => changes.slice(0, count));
    return fc.oneof(fc.constant([]), fc.constant(changes), firstFew, fc.subarray(changes));
  });
  const mixtures = fc.sample(fc.tuple(...shares), { seed, numRuns: MIXTURES, unbiased: true });
  const withoutTruncations = unsafe.filter(({ size }) => size === undefined);
  return [[], unsafe, withoutTruncations, ...mixtures.map((mixture) => mixture.flat())];
}

async function openStorage(kind, dataPath) {
  if (kind === 'files') return openFileStorage({ dataPath });
  const database = await openSqliteStorage({ path: join(dataPath, 'starpunk.db') });
  return kind === 'sqlite' ? database : withMarkdownFolder(database, { dataPath });
}

/** The notes are read before the site starts, since its background work would race with the reading. */
async function readSite(kind, dataPath, token) {
  const storage = await openStorage(kind, dataPath);
  const notes = await storage.notes.list({ limit: 10 });
  if (kind !== 'sqlite') await expectFilesToMatch(notes, dataPath);
  const summarise = ({ slug, content, visibility, deleted }) => ({
    slug,
    content,
    visibility,
    deleted: Boolean(deleted),
  });

  const site = await openSite({
    storage,
    settings: { STORAGE: kind, DATA_PATH: dataPath, LOG_LEVEL: 'silent' },
  });
  try {
    const get = (url) => inject(site.handler, { url, headers: { authorization: `Bearer ${token}` } });
    const listing = await get('/micropub/media?q=source');
    const uploads = [];
    for (const { url } of listing.json().items ?? []) uploads.push((await get(new URL(url).pathname)).body);
    const tokenWorks = listing.statusCode === 200;
    if (tokenWorks) expect((await get('/health')).json()).toMatchObject({ status: 'ok' });
    return { tokenWorks, notes: notes.map(summarise), uploads };
  } finally {
    await site.close();
  }
}

/** A file that is stale or left over would be taken in later as the owner's edit, or as a new note. */
async function expectFilesToMatch(notes, dataPath) {
  const wanted = notes.map(({ deleted, slug, file, content }) => [
    deleted ? `trash/${slug}.md` : `notes/${file.path}`,
    expect.stringContaining(content),
  ]);
  const paths = (await filesIn(dataPath)).filter((path) => /^(notes|trash)\/.*\.md$/.test(path));
  const found = await Promise.all(
    paths.map(async (path) => [path, await readFile(join(dataPath, path), 'utf8')]),
  );
  expect(found).toEqual(wanted);
}

describe.skipIf(lacksStrace)('after a power cut', { timeout: 180_000 * MIXTURES }, () => {
  test.each(['hybrid', 'files', 'sqlite'])(
    '%s has each acknowledged write, and the next one wholly or not at all',
    async (storage) => {
      const { root, token, acknowledgedAt, disk, end } = await recordWrites(storage);
      const folder = join(await temporaryFolder(), 'disk');
      const tried = new Set();

      // Between two flushes the unflushed changes only grow, so the moment before a flush stands for the others.
      for (const cut of [...disk.flushes, ...acknowledgedAt, end].sort((a, b) => a - b)) {
        const done = acknowledgedAt.filter((at) => at <= cut).length;
        for (const survivors of survivorsOf(disk.unsafeAt(cut), SEED * end + cut)) {
          const state = disk.stateAt(cut, survivors);
          const key = [done, ...hashesOf(state)].join();
          if (tried.has(key)) continue;
          tried.add(key);

          await rm(folder, { recursive: true, force: true });
          await mkdir(folder);
          buildState(state, folder, root);
          const sizes = [...state].flatMap(([path, bytes]) =>
            bytes ? `${path}: ${bytes.length} bytes` : [],
          );
          const where = [`A cut during ${WRITES[done]?.name ?? 'the stop'} left:`, ...sizes, ''].join('\n');
          const found = await readSite(storage, folder, token).catch((cause) => {
            throw new Error(where + cause.message, { cause });
          });
          if (!isDeepStrictEqual(found, siteAfter(done + 1))) expect(found, where).toEqual(siteAfter(done));
        }
      }
      expect(tried.size).toBeGreaterThan(2 * WRITES.length);
    },
  );

  async function expectNewFolderToSurvive(STORAGE) {
    const root = await realpath(await temporaryFolder());
    const trace = join(await temporaryFolder(), 'trace');
    const env = { STORAGE, DATA_PATH: 'new/data' };
    expect(await traceNode(trace, [MAIN, 'token', 'create'], { cwd: root, env }).ended).toBe(0);
    const calls = await readTrace(trace);
    expect([...(await modelOf(root, calls)).stateAt(calls.length, []).keys()]).toContain('new/data');
  }

  test.each(['hybrid', 'files', 'sqlite'])('%s has the data folder that it made', expectNewFolderToSurvive);

  test('the model keeps only what was flushed, whichever calls wrote it', async () => {
    const root = await realpath(await temporaryFolder());
    const trace = join(await temporaryFolder(), 'trace');
    const program = `
      const flush = (path) => fs.fsyncSync(fs.openSync(path));
      fs.mkdirSync('folder');
      fs.writeFileSync('folder/unnamed', 'Flushed, but its name is not', { flush: true });
      fs.writeFileSync('unflushed', 'Named, but not flushed');
      fs.writeFileSync('safe', 'One, two');
      fs.truncateSync('safe', 3);
      fs.appendFileSync('safe', ' more', { flush: true });
      fs.linkSync('safe', 'linked');
      fs.copyFileSync('safe', 'copied');
      flush('copied');
      flush('.');
      fs.renameSync('linked', 'folder/renamed');
      fs.unlinkSync('copied');
      fs.writeFileSync('safe', 'Too late');`;
    expect(await traceNode(trace, ['--eval', program], { cwd: root }).ended).toBe(0);
    const calls = await readTrace(trace);
    const disk = await modelOf(root, calls);
    const texts = [...disk.stateAt(calls.length, [])].map(([path, bytes]) => [path, bytes?.toString()]);
    expect(Object.fromEntries(texts)).toStrictEqual({
      folder: undefined,
      unflushed: '',
      safe: 'One more',
      linked: 'One more',
      copied: 'One more',
    });
  });
});
