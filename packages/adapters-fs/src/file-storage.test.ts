import { appendFile, cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { NoteService } from 'starpunk/core';
import { storageContract } from 'starpunk/testing';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../tests/support/folders.js';
import { openFileStorage } from './file-storage.js';

storageContract(test, async () => openFileStorage({ dataPath: await temporaryFolder() }));

async function open(dataPath) {
  const storage = await openFileStorage({ dataPath });
  onTestFinished(() => storage.close());
  const notes = new NoteService({ store: storage.notes, clock: () => Date.UTC(2024, 4, 1) });
  const texts = async () =>
    (await notes.as('owner').list()).notes.map(({ slug, content }) => `${slug}: ${content}`);
  return { notes, texts };
}

test('shows at once what another process writes, and loses no update to it', async () => {
  const dataPath = await temporaryFolder();
  const [a, b] = [await open(dataPath), await open(dataPath)];
  await b.texts();
  const { id } = await a.notes.create({ content: 'One' });
  await Promise.all(
    [a, b, a, b].map(({ notes }) => notes.update(id, ({ content }) => ({ content: `${content}!` }))),
  );
  await b.notes.update(id, { slug: 'moved' });
  expect(await a.texts()).toEqual(['moved: One!!!!']);
  await a.notes.delete(id);
  await b.notes.purge(id);
  await expect(a.notes.as('owner').get(id)).rejects.toMatchObject({ code: 'not_found' });
  expect((await (await open(dataPath)).notes.create({ content: 'Two' })).id).toBe(id + 1);
});

test('keeps up when the log of changes starts again', async () => {
  const dataPath = await temporaryFolder();
  const [a, b] = [await open(dataPath), await open(dataPath)];
  await a.notes.create({ content: 'One' });
  await appendFile(join(dataPath, 'work/changes'), ' '.repeat(5e6));
  await b.texts();
  await a.notes.create({ content: 'Two' });
  expect(await b.texts()).toEqual(['two: Two', 'one: One']);
  expect((await readFile(join(dataPath, 'work/changes'))).length).toBeLessThan(1000);
});

test('opens beside a copied and a broken file, and gives neither id away', async () => {
  const dataPath = await temporaryFolder();
  const { notes } = await open(dataPath);
  await notes.create({ content: 'One' });
  const folder = join(dataPath, 'notes/2024/05');
  for (const copy of ['a-copy.md', '../01/one.md']) await cp(join(folder, 'one.md'), join(folder, copy));
  await writeFile(join(folder, 'broken.md'), '---\nstarpunk: 1\nid: 7\nslug: [\n---\n');
  const again = await open(dataPath);
  expect((await again.notes.as('owner').list()).notes).toMatchObject([{ file: { path: '2024/05/one.md' } }]);
  expect((await again.notes.create({ content: 'Two' })).id).toBe(8);
});

test('keeps a note deleted when its old file is saved again', async () => {
  const dataPath = await temporaryFolder();
  const [{ notes }, file] = [await open(dataPath), join(dataPath, 'notes/2024/05/one.md')];
  await notes.create({ content: 'One' });
  const stale = await readFile(file);
  await notes.delete(1);
  await writeFile(file, stale);
  expect(await (await open(dataPath)).texts()).toEqual([]);
});
