import { cp, mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { connect } from '#adapters-sqlite/sqlite-database';
import { expect, test } from 'vitest';
import { temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';
import { ownerOf } from './support/visitor.js';

const PAGE_SIZE = 4096;

/** A closed site with notes of every kind, and those notes. */
async function closedSite(settings = {}) {
  const site = await openTestSite(settings);
  const url = await site.create({
    name: ['A walk'],
    content: ['By the mill'],
    category: ['walks'],
    photo: [{ value: 'https://photos.example/a.jpg', alt: 'A mill' }],
    published: ['2020-04-13T23:08:00+05:45'],
  });
  await site.update(url, { replace: { 'mp-slug': ['the-mill'] } });
  await site.create('like-of=https://other.example/post');
  await site.update(await site.create('content=Secret'), { replace: { visibility: ['private'] } });
  await site.create({ content: ['---\nstatus: published\n---\r\nA draft'], 'post-status': ['draft'] });
  await site.post({ action: 'delete', url: await site.create({ content: [{ html: '<b>Gone</b>' }] }) });
  const notes = await storedNotes(site);
  await site.close();
  const reopen = () => openTestSite({ ...settings, DATA_PATH: site.dataPath });
  return { site, notes, reopen, database: join(site.dataPath, 'starpunk.db') };
}

async function loseDatabase(path) {
  for (const end of ['', '-wal', '-shm']) await rm(path + end, { force: true });
}

/** Zeroes one leaf page of a table or an index, from the middle if there are several. */
async function zeroPage(path, name) {
  const database = connect(path);
  const pages = await database('dbstat').where({ name, pagetype: 'leaf' }).orderBy('path').pluck('pageno');
  await database.destroy();
  const file = await open(path, 'r+');
  await file.write(
    Buffer.alloc(PAGE_SIZE),
    0,
    PAGE_SIZE,
    (pages[Math.floor(pages.length / 2)] - 1) * PAGE_SIZE,
  );
  await file.close();
}

test.each([
  ['hybrid', 'notes_by_time'],
  ['hybrid', 'note_keys'],
  ['hybrid', 'notes'],
  ['sqlite', 'notes_listed'],
  ['sqlite', 'note_labels'],
])('%s loses no note and no token to a zeroed page of %s', async (STORAGE, name) => {
  const { site, notes, reopen, database } = await closedSite({ STORAGE });
  // As on a site whose history has not been written yet.
  if (name !== 'notes') await rm(join(site.dataPath, 'history'), { recursive: true, force: true });
  await zeroPage(database, name);
  expect((await command(site, ['check'], { STORAGE })).code).toBe(1);
  expect(await command(site, ['check', '--repair'], { STORAGE })).toMatchObject({
    code: 0,
    stdout: 'No faults.\n',
  });

  const repaired = await reopen();
  expect(await storedNotes(repaired)).toEqual(notes);
  expect([await repaired.status('health'), await repaired.status('note/a-walk')]).toEqual([200, 301]);
  await repaired.create('content=With the old token', site.token);
});

test('salvages the rows on both sides of a damaged page, and says what is lost', async () => {
  const settings = { STORAGE: 'sqlite' };
  const site = await openTestSite(settings);
  const { notes } = site.services;
  const creating = Array.from({ length: 60 }, (_, i) => notes.create({ content: `Old ${i}`, slug: `n${i}` }));
  for (const { id } of await Promise.all(creating))
    await notes.update(id, { content: `New ${'x'.repeat(500)}` });
  await site.close();
  await zeroPage(join(site.dataPath, 'starpunk.db'), 'notes');

  const { code, stdout } = await command(site, ['check', '--repair'], settings);
  const repaired = Object.values(
    await storedNotes(await openTestSite({ ...settings, DATA_PATH: site.dataPath })),
  );
  const older = repaired.filter(({ content }) => content.startsWith('Old'));
  expect([code, repaired.length]).toEqual([1, 60]);
  expect(older.length).toBeGreaterThan(0);
  expect(older.length).toBeLessThan(8);
  for (const { slug, status } of older)
    expect([status, stdout]).toEqual(['draft', expect.stringContaining(slug)]);
});

test.each([
  ['deleted', loseDatabase],
  ['overwritten', (path) => writeFile(path, 'x'.repeat(5000))],
])('brings every note back whole when the database is %s', async (_, spoil) => {
  const { site, notes, reopen, database } = await closedSite();
  await spoil(database);
  expect((await command(site, ['check'])).code).toBe(1);
  expect(await command(site, ['check', '--repair'])).toMatchObject({ code: 0, stdout: 'No faults.\n' });

  const repaired = await reopen();
  expect(await storedNotes(repaired)).toEqual(notes);
  expect(await readFile(join(site.dataPath, 'notes/2020/04/the-mill.md'), 'utf8')).toBe('By the mill');
  expect(await repaired.status('health')).toBe(200);
  expect(await repaired.services.notes.history(1)).toHaveLength(1);
});

test('serves its notes after a start without the database, but is not healthy until the owner has seen that', async () => {
  const { notes, reopen, database } = await closedSite();
  await loseDatabase(database);
  await (await reopen()).close();

  const site = await reopen();
  const owner = await ownerOf(site);
  expect(await storedNotes(site)).toEqual(notes);
  expect(await site.text('health')).toContain('The database was missing');
  expect(await owner.text('admin')).toContain('The database was missing');
  await owner.submit('admin/dismiss', { id: 'database' });
  expect(await site.status('health')).toBe(200);
});

test('brings a database that is an old copy up to date from the history', async () => {
  const { reopen, database } = await closedSite();
  const copy = join(await temporaryFolder(), 'old.db');
  await cp(database, copy);
  const site = await reopen();
  await site.services.notes.update(1, { visibility: 'private' });
  await site.create('content=Newer');
  const notes = await storedNotes(site);
  await site.close();
  await cp(copy, database);

  const again = await reopen();
  await expect.poll(() => storedNotes(again)).toEqual(notes);
});

test('brings a note back as a draft if its newest version is damaged', async () => {
  const { site, reopen, database } = await closedSite();
  await writeFile(join(site.dataPath, 'history/3/2.md'), '');
  await loseDatabase(database);
  expect((await storedNotes(await reopen())).secret).toMatchObject({ content: 'Secret', status: 'draft' });
});

test('refuses to start without a database that held everything', async () => {
  const { reopen, database } = await closedSite({ STORAGE: 'sqlite' });
  await loseDatabase(database);
  await expect(reopen()).rejects.toThrow(/starpunk\.db is missing/);
});

test.each([
  ['hybrid', 'missing'],
  ['hybrid', 'empty'],
  ['files', 'missing'],
  ['files', 'empty'],
])('%s is not healthy while the notes folder is %s', async (STORAGE, state) => {
  const { site, notes, reopen } = await closedSite({ STORAGE });
  const folder = join(site.dataPath, 'notes');
  await rename(folder, join(site.dataPath, '.unmounted'));
  if (state === 'empty') await mkdir(folder);

  const without = await reopen();
  expect([await without.status('health'), await without.text('health')]).toEqual([
    503,
    expect.stringContaining('notes folder'),
  ]);
  await rename(join(site.dataPath, '.unmounted'), folder);
  expect(await without.status('health')).toBe(200);
  expect(await storedNotes(without)).toEqual(notes);
});
