// A program that uses every export of release 0.1.0, with its types. It writes in the working folder.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { FileBlobStore, openFileStorage, withMarkdownFolder } from 'starpunk/adapters-fs';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import {
  escapeHtml,
  indexNote,
  MemoryBlobStore,
  memoryStorage,
  NoteService,
  renderContent,
  StarPunkError,
} from 'starpunk/core';
import type { Note, NoteInput, Session, SessionStore, Storage, Token, TokenStore } from 'starpunk/core';
import { openSite, type Site, type SiteOptions, type Views } from 'starpunk/http-koa';
import { StarPunkError as GuardError, TokenGuard, type Grant } from 'starpunk/indieauth';
import { blobStoreContract, storageContract } from 'starpunk/testing';
import { HostBlobs, hostHttp, hostStorage, HostSyndicator, sha256 } from './host-ports.js';

const PIXEL =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

describe("the host's storage", () => storageContract(test, hostStorage));
describe("the host's blob store", () => blobStoreContract(test, () => new HostBlobs()));

async function until(isDone: () => boolean): Promise<void> {
  for (let tries = 0; tries < 300 && !isDone(); tries++) await pause(50);
  assert.ok(isDone(), `Gave up waiting for ${isDone}`);
}

const STORAGES: Record<string, () => Storage | Promise<Storage>> = {
  memory: memoryStorage,
  host: hostStorage,
  sqlite: () => openSqliteStorage({ path: 'sqlite/site.db', driver: 'sqlite3' }),
  files: () => openFileStorage({ dataPath: 'files', notesPath: 'files/own-notes', timeZone: 'UTC' }),
  'host with Markdown files': () =>
    withMarkdownFolder(hostStorage(), { dataPath: 'wrapped', frontMatter: true }),
};

for (const [name, open] of Object.entries(STORAGES)) {
  test(`the note service works on the storage: ${name}`, async () => {
    const storage = await open();
    const notes = new NoteService({
      store: storage.notes,
      clock: () => Date.UTC(2020, 6, 1),
      timeZone: 'Europe/Paris',
    });
    const heard: (string | undefined)[] = [];
    const stop = notes.onChange(({ after }) => {
      heard.push(after?.slug);
    });

    const input: NoteInput = { title: 'First', content: 'Some *words*', tags: ['Walks'], format: 'markdown' };
    const first: Note = await notes.create(input, { clientId: 'https://app.example/', aliases: ['/old'] });
    assert.equal(first.published, '2020-07-01T02:00:00+02:00');
    assert.equal(renderContent(first).trim(), '<p>Some <em>words</em></p>');
    const moved = await notes.update(first.id, { slug: 'moved' }, { ifVersion: first.version });
    await assert.rejects(notes.update(first.id, { content: 'Late' }, { ifVersion: first.version }), {
      code: 'conflict',
      status: 409,
    });
    await notes.update(moved.id, ({ content }) => ({ content: `${content}!` }));
    const hidden = await notes.create({ content: 'Hidden', visibility: 'private', status: 'published' });

    const visitor = notes.as('visitor');
    assert.equal((await visitor.find('first')).content, 'Some *words*!');
    assert.equal((await visitor.findByAlias('/old')).slug, 'moved');
    assert.equal((await visitor.list({ tag: 'walks', limit: 5 })).notes.length, 1);
    assert.equal((await visitor.list({ search: 'words' })).notes.length, 1);
    assert.deepEqual(await visitor.tags(), [{ key: 'walks', name: 'Walks', count: 1 }]);
    assert.equal((await visitor.tag('WALKS')).name, 'Walks');
    assert.deepEqual(await visitor.months(), [{ month: '2020-07', count: 1 }]);
    assert.equal((await visitor.neighbours(moved)).newer, undefined);
    await assert.rejects(visitor.find('hidden'), StarPunkError);
    const grant: Grant = { scopes: ['update'] };
    assert.equal((await notes.as(grant).get(hidden.id)).slug, 'hidden');

    await notes.delete(hidden.id);
    await notes.restore(hidden.id);
    stop();
    await notes.delete(hidden.id);
    await notes.purge(hidden.id);
    const slugs: string[] = [];
    for await (const { slug } of notes.as('owner').all()) slugs.push(slug);
    assert.deepEqual(slugs, ['moved']);
    assert.deepEqual(heard, ['first', 'moved', 'moved', 'hidden', 'hidden', 'hidden']);
    await storage.ping();
    await storage.close();
  });
}

test("the manual's script writes a pure Markdown file", async () => {
  const database = await openSqliteStorage({ path: 'data/starpunk.db' });
  const storage = await withMarkdownFolder(database, { dataPath: 'data' });
  const note = await new NoteService({ store: storage.notes, clock: Date.now }).create({
    content: 'From a script',
  });
  await storage.close();
  assert.equal(await readFile(`data/notes/${note.file?.path}`, 'utf8'), 'From a script');
});

test('a note with only the fields of the release can be indexed and stored', async () => {
  const note: Note = {
    id: 7,
    version: 1,
    slug: 'by-hand',
    formerSlugs: [],
    type: 'h-entry',
    content: 'By hand',
    format: 'markdown',
    contentHash: sha256('By hand'),
    status: 'published',
    visibility: 'public',
    published: '2020-01-01T00:00:00Z',
    properties: { category: ['Walks'] },
  };
  assert.equal(indexNote(note).listed, true);
  const { notes: store } = memoryStorage();
  await store.save(note);
  const reader = new NoteService({ store, clock: Date.now }).as('visitor');
  assert.deepEqual((await reader.list({ tag: 'walks' })).notes, [note]);
});

test('the blob stores keep bytes', async () => {
  const bytes = Buffer.from('Some bytes');
  const files = new FileBlobStore('blobs', { depth: 1, width: 3, algorithm: 'sha256' });
  for (const store of [files, new MemoryBlobStore(Date.now)]) {
    const { id } = await store.put(bytes, 'txt');
    assert.equal(await text(await store.open(id, { start: 0, end: 3 })), 'Some');
  }
  const blob = await files.get(sha256(bytes));
  assert.ok(blob);
  assert.equal((await files.put(blob.absolutePath)).isDuplicate, true);
  assert.equal(await files.exists(blob.path), true);
  assert.deepEqual([await files.count(), await files.size(), await files.repair()], [1, 10, []]);
  for await (const path of files.corrupted()) assert.fail(`${path} is corrupted`);
});

test('the guard refuses a request without a token, with the same class of error as the core', async () => {
  const guard = new TokenGuard({ me: 'http://127.0.0.1/', introspectionToken: 'secret', cacheTtlMs: 1000 });
  const granted: Promise<Grant> = guard.require(undefined, 'read');
  await assert.rejects(
    granted,
    (error) => error instanceof GuardError && error instanceof StarPunkError && error.status === 401,
  );
  await guard.close();
});

test("a whole site runs on the host's ports", async (context) => {
  const storage = hostStorage();
  const syndicator = new HostSyndicator();
  const posted: string[] = [];
  const complaints: string[] = [];
  const complain = (details: object, message: string): number =>
    complaints.push(`${message} ${JSON.stringify(details)}`);
  const views: Views = {
    entry: ({ note, url, alone, html }) => `${html}<p>${escapeHtml(`<${note.slug}> ${url} ${alone}`)}</p>`,
    intro: ({ html }) => `${html}<p>Own intro</p>`,
    header: ({ html }) => `${html}<p>Own header</p>`,
    footer: () => '<p>Own footer</p>',
  };
  const options: SiteOptions = {
    settings: { SITE_URL: 'https://host.example/blog/', DATA_PATH: 'site', SESSION_SECRET: undefined },
    storage,
    blobs: new HostBlobs(),
    http: hostHttp(posted),
    syndicators: [syndicator],
    clock: () => Date.now(),
    log: { info() {}, warn: complain, error: complain },
    views,
  };
  const site: Site = await openSite(options);
  const published: string[] = [];
  site.onPublish((note, url) => published.push(`${note.slug} ${url}`));

  const server = createServer((req, res) =>
    site.middleware({ req, res, originalUrl: req.url ?? '' }, async () =>
      site.handler(req, res, () => res.end('The host')),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(async () => {
    server.close().closeAllConnections();
    await site.close();
  });
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const read = async (path: string): Promise<string> => (await fetch(origin + path)).text();

  // With a storage of its own, a host of the release could only issue a token by storing it.
  const secret = 'starpunk_a-token-of-the-host';
  const token: Token = {
    id: sha256(secret).slice(0, 12),
    name: 'Host',
    scopes: ['create'],
    createdAt: Date.now(),
  };
  const tokens: TokenStore = storage.records<Token>('tokens');
  await tokens.put(sha256(secret), token);
  const session: Session = {
    id: sha256('other'),
    userAgent: 'Browser',
    createdAt: Date.now(),
    usedAt: Date.now(),
  };
  const sessions: SessionStore = storage.records<Session>('sessions');
  await sessions.put(session.id, session);

  const body = new FormData();
  body.set('content', 'Hello https://there.example/post');
  body.set('category', 'greetings');
  body.set('mp-slug', 'hello');
  body.set('mp-syndicate-to', syndicator.uid);
  body.set('photo', new Blob([Buffer.from(PIXEL, 'base64')]), 'pixel.png');
  const headers = { Authorization: `Bearer ${secret}` };
  const created = await fetch(`${origin}/blog/micropub`, { method: 'POST', headers, body });
  assert.equal(created.status, 201, await created.text());
  await until(() => posted.length > 0 && syndicator.copies.length > 0);

  const url = `${site.url}note/hello`;
  assert.deepEqual(published, [`hello ${url}`]);
  assert.deepEqual(syndicator.copies, [
    { text: 'Hello https://there.example/post', tags: ['greetings'], photoTypes: ['image/png'] },
  ]);
  assert.deepEqual(posted, [
    `https://there.example/webmention ${new URLSearchParams({ source: url, target: 'https://there.example/post' })}`,
  ]);
  const page = await read('/blog/note/hello');
  assert.ok(page.includes(`<p>&lt;hello&gt; ${url} true</p>`));
  const photo = await fetch(origin + /\/blog\/media\/[\w/]+\.png/.exec(page)?.[0]);
  assert.equal(photo.headers.get('Content-Type'), 'image/png');
  assert.match(await read('/blog/'), /Own header.*Own intro.*Own footer/s);
  assert.equal(await read('/elsewhere'), 'The host');

  const { id } = await site.notes.as('owner').find('hello');
  await site.notes.update(id, { content: 'Changed by the host' });
  assert.match(await read('/blog/feed.xml'), /Changed by the host/);
  assert.deepEqual(complaints, []);
});
