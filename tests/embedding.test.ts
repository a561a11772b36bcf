import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { MemoryBlobStore, memoryStorage, NoteService } from 'starpunk/core';
import { openSite } from 'starpunk/http-koa';
import { discoverEndpoints, SignInClient } from 'starpunk/indieauth';
import { expect, onTestFinished, test } from 'vitest';
import packageJson from '../package.json';
import { expectRefusal } from './support/client.js';
import { starpunk } from './support/command.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { formOf, video } from './support/images.js';
import { openTestSite } from './support/site.js';
import { ownerOf, visitorOf } from './support/visitor.js';

const SITE_URL = 'https://example.com/blog/';

/** A site that listens nowhere, and is reached through `site.fetch` alone. */
async function embedded(ports = {}, settings = {}) {
  const DATA_PATH = await temporaryFolder();
  const site = await openSite({
    settings: { SITE_URL, DATA_PATH, LOG_LEVEL: 'silent', ...settings },
    storage: memoryStorage(),
    blobs: new MemoryBlobStore(),
    ...ports,
  });
  onTestFinished(site.close);
  const Authorization = `Bearer ${await site.tokens.create({ name: 'Test', scopes: ['create'] })}`;
  const get = (path, init, connection) => site.fetch(new Request(new URL(path, site.url), init), connection);
  const post = (body, headers = {}, init = {}) =>
    get('micropub', {
      method: 'POST',
      body,
      duplex: 'half',
      headers: { Authorization, ...headers },
      ...init,
    });
  const uploads = () => filesIn(join(DATA_PATH, 'work/uploads'));
  return { site, url: site.url, get, post, uploads };
}

/** A multipart body that sends the start of a file, and then waits. */
function unfinishedUpload() {
  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  const write = (bytes) => writer.write(Buffer.from(bytes)).catch(() => {});
  write('--b\r\nContent-Disposition: form-data; name="video"; filename="a"\r\n\r\n');
  write(video(100_000));
  return {
    readable,
    write,
    end: () => writer.close(),
    type: { 'Content-Type': 'multipart/form-data; boundary=b' },
  };
}

test('answers web requests: a post, its page, a conditional request and a path outside the site', async () => {
  const { get, post } = await embedded();
  const url = (await post(new URLSearchParams('content=Hello'))).headers.get('Location');
  const page = await get(url);
  expect(await page.text()).toContain('Hello');
  expect((await get(url, { headers: { 'If-None-Match': page.headers.get('ETag') } })).status).toBe(304);
  expect((await get(url, { method: 'HEAD' })).body).toBe(null);
  expect((await get('/elsewhere')).status).toBe(404);
});

test('streams an upload to disk before the request has ended, and a large file back', async () => {
  const { site, get, post, uploads } = await embedded();
  const upload = unfinishedUpload();
  const posting = post(upload.readable, upload.type);
  await expect.poll(uploads).toHaveLength(1);
  const rest = randomBytes(3e6);
  await upload.write(rest);
  await upload.write('\r\n--b--');
  await upload.end();
  expect((await posting).status).toBe(201);

  const [note] = (await site.notes.as('owner').list()).notes;
  const bytes = Buffer.from(await (await get(note.properties.video[0])).arrayBuffer());
  expect(bytes.equals(Buffer.concat([video(100_000), rest]))).toBe(true);
});

test('keeps nothing of an upload that is aborted or too large', async () => {
  const { post, uploads } = await embedded({}, { MAX_UPLOAD_MIB: 1 });
  const upload = unfinishedUpload();
  const abort = new AbortController();
  const posting = post(upload.readable, upload.type, { signal: abort.signal });
  await expect.poll(uploads).toHaveLength(1);
  abort.abort();
  await expect(posting).rejects.toMatchObject({ name: 'AbortError' });
  await expectRefusal(post(formOf(['video', video(20e6)])), 413, 'invalid_request', /1 MiB/);
  await expect.poll(uploads).toEqual([]);
});

test('throttles by the address that the host gives', async () => {
  const { get } = await embedded();
  const guess = async (clientAddress) =>
    (await get('micropub', { headers: { Authorization: 'Bearer wrong' } }, { clientAddress })).status;
  for (let i = 0; i < 30; i++) await guess('192.0.2.1');
  expect([await guess('192.0.2.1'), await guess('192.0.2.2')]).toEqual([429, 403]);
});

test('lets a local trial take the headers that Next.js adds, but not those of a proxy', async () => {
  const { get } = await embedded({}, { SITE_URL: 'http://localhost:3000/' });
  const statusFor = async (address, host) =>
    (await get('', { headers: { 'X-Forwarded-For': address, 'X-Forwarded-Host': host } })).status;
  expect(await statusFor('::1', 'localhost:3000')).toBe(200);
  expect([await statusFor('192.0.2.1', 'localhost:3000'), await statusFor('::1', 'example.com')]).toEqual([
    403, 403,
  ]);
});

test.each(['sessionStore', 'tokenStore'])(
  "keeps its data in the host's %s, and the rest in the storage",
  async (port) => {
    const storage = memoryStorage();
    const store = memoryStorage().records('own');
    const host = await embedded({ storage, [port]: store });
    const owner = visitorOf(host);
    await owner.submit('auth/link', new URL(await host.site.loginLinks.create()).searchParams);
    expect([await owner.isIn(), (await host.post(new URLSearchParams('content=Hi'))).status]).toEqual([
      true,
      201,
    ]);

    const counts = await Promise.all(
      [store, storage.records('sessions'), storage.records('tokens')].map((s) => s.list()),
    );
    expect(counts.map(({ length }) => length)).toEqual(port === 'sessionStore' ? [1, 0, 1] : [1, 1, 0]);
  },
);

test('shares nothing between two sites in one process', async () => {
  const one = await embedded();
  const other = await embedded();
  await one.post(new URLSearchParams('content=Only here'));
  expect((await other.get('note/only-here')).status).toBe(404);
  await expect(
    other.site.tokens.verify(await one.site.tokens.create({ name: 'A', scopes: [] })),
  ).rejects.toThrow();
});

test('tells a visitor that a deleted note is gone, and gives its text to the owner only', async () => {
  const notes = new NoteService({ store: memoryStorage().notes });
  await notes.create({ content: 'Regretted', slug: 'a' }, { aliases: ['/old'] });
  await notes.delete(1);
  for (const viewer of ['visitor', { scopes: ['create'], clientId: 'app' }]) {
    await expect(notes.as(viewer).find('a')).rejects.toMatchObject({ code: 'gone', status: 410 });
    await expect(notes.as(viewer).findByAlias('/old')).rejects.toMatchObject({ code: 'gone' });
  }
  expect((await notes.as('owner').find('a')).content).toBe('Regretted');
});

test("signs a person in to another app, at their site's provider", async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  expect(await discoverEndpoints(site.url)).toMatchObject({ tokenEndpoint: `${site.url}auth/token` });

  const client = new SignInClient({
    me: site.url,
    clientId: `${site.url}app/`,
    redirectUri: `${site.url}app/back`,
  });
  onTestFinished(() => client.close());
  const { url, verifier } = await client.start();
  const consent = await owner.submit('auth/consent', { request: new URL(url).search.slice(1) });
  const callback = new URL(consent.headers.get('Location')).searchParams;
  await client.finish(callback, verifier);
  await expect(client.finish(callback, verifier)).rejects.toMatchObject({ code: 'forbidden' });
});

test('logs every write, and no text of a note', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await owner.submit('admin/new', { content: 'Secret words', slug: 'a', status: 'draft' });
  await site.post({ action: 'delete', url: `${site.url}note/a` });
  await owner.submit('admin/purge/1');
  await owner.submit('admin/settings/profile', { name: 'A' });
  await owner.submit('admin/preview', { content: 'x' });
  const lines = site.logs.map(({ msg, slug, path }) => `${msg} ${slug ?? path}`);
  expect(lines.slice(2)).toEqual([
    'Note created a',
    'Request done /admin/new',
    'Note deleted a',
    'Request done /micropub',
    'Note purged a',
    'Request done /admin/purge/1',
    'Request done /admin/settings/profile',
  ]);
  expect(JSON.stringify(site.logs)).not.toContain('Secret');
});

test('says its version, and takes LOG_LEVEL=WARNING', async () => {
  const { version } = packageJson;
  const { get } = await embedded({}, { LOG_LEVEL: 'WARNING' });
  expect(await (await get('api/info')).json()).toEqual({ name: 'StarPunk', version });
  expect((await starpunk(await temporaryFolder(), ['--version'])).stdout).toBe(`${version}\n`);
});
