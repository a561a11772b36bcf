import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { NoteService } from 'starpunk/core';
import { storageContract } from 'starpunk/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { filesIn, temporaryFolder } from '../../../../tests/support/folders.js';
import { withMarkdownFolder } from '../markdown-storage.js';

storageContract(test, async () => {
  const dataPath = await temporaryFolder();
  return withMarkdownFolder(await openSqliteStorage({ path: join(dataPath, 'test.db') }), { dataPath });
});

async function open(dataPath) {
  const database = await openSqliteStorage({ path: join(dataPath, 'test.db') });
  const storage = await withMarkdownFolder(database, { dataPath });
  onTestFinished(() => storage.close());
  const notes = new NoteService({ store: storage.notes, clock: () => Date.UTC(2024, 4, 1) });
  const files = async () => {
    const paths = (await filesIn(dataPath)).filter((path) => /^(notes|trash)\//.test(path));
    return Object.fromEntries(
      await Promise.all(paths.map(async (path) => [path, await readFile(join(dataPath, path), 'utf8')])),
    );
  };
  return { dataPath, database, notes, files };
}

test('moves a file only for a new slug, and keeps it in the trash until it is purged', async () => {
  const { notes, files } = await open(await temporaryFolder());
  const { id } = await notes.create({ content: 'One' });
  await notes.update(id, { content: 'Two', published: '2020-01-01' });
  expect(await files()).toEqual({ 'notes/2024/05/one.md': 'Two' });
  await notes.update(id, { slug: 'two' });
  await notes.delete(id);
  expect(await files()).toEqual({ 'trash/two.md': 'Two' });
  await notes.restore(id);
  expect(await files()).toEqual({ 'notes/2020/01/two.md': 'Two' });
  await notes.delete(id);
  await notes.purge(id);
  expect(await files()).toEqual({});
});

test('overwrites no text that it has not seen', async () => {
  const { notes, files, dataPath } = await open(await temporaryFolder());
  const { id } = await notes.create({ content: 'One' });
  await writeFile(join(dataPath, 'notes/2024/05/one.md'), 'From an editor');
  await writeFile(join(dataPath, 'notes/2024/05/two.md'), 'Not a note yet');
  await notes.update(id, { content: 'From an app' });
  await notes.create({ content: 'Two' });
  expect(Object.values(await files()).sort()).toEqual([
    'From an app',
    'From an editor',
    'Not a note yet',
    'Two',
  ]);
});

test('stores nothing when the file cannot be written, and recovers', async () => {
  const { notes, dataPath } = await open(await temporaryFolder());
  await writeFile(join(dataPath, 'notes/2024'), 'In the way');
  await expect(notes.create({ content: 'One' })).rejects.toMatchObject({ code: 'temporarily_unavailable' });
  expect((await notes.as('owner').list()).notes).toEqual([]);
  await rm(join(dataPath, 'notes/2024'));
  expect((await notes.create({ content: 'One' })).slug).toBe('one');
});

describe('a crash while a note gets new text and turns private', () => {
  /** Opens a copy of the folder as it was just before or after the database committed. */
  async function crashed(moment) {
    const [site, copy] = [await open(await temporaryFolder()), await temporaryFolder()];
    const { id } = await site.notes.create({ content: 'Public' });
    const save = site.database.notes.save.bind(site.database.notes);
    const snapshot = async (at) =>
      at === moment &&
      cp(site.dataPath, copy, { recursive: true, filter: (path) => !/lock|-shm/.test(path) });
    site.database.notes.save = async (note) => (
      await snapshot('before'),
      await save(note),
      await snapshot('after'),
      note
    );
    await site.notes.update(id, { content: 'Secret', visibility: 'private' });
    const { notes, files } = await open(copy);
    return [(await notes.as('owner').get(id)).visibility, await files()];
  }

  test('leaves nothing of it before the commit', async () => {
    expect(await crashed('before')).toEqual(['public', { 'notes/2024/05/public.md': 'Public' }]);
  });

  test('leaves all of it after the commit', async () => {
    expect(await crashed('after')).toEqual(['private', { 'notes/2024/05/public.md': 'Secret' }]);
  });
});
