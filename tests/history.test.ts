import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { memoryStorage } from 'starpunk/core';
import { expect, test } from 'vitest';
import { openEditor } from './support/editor.js';
import { filesIn } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { STORAGE } from './support/storages.js';
import { ownerOf } from './support/visitor.js';

const HAS_FILES = ['hybrid', 'files'].includes(STORAGE);

const textsOf = async (site) => (await site.services.notes.history(1)).map(({ note }) => note.content);

test('lists versions, shows the difference and restores one', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const url = await site.create('content=The <old> mill&name=Mill&category=walks');
  await site.update(url, { replace: { content: ['The new mill'], name: ['Other'] }, delete: ['category'] });
  await site.update(url, { replace: { visibility: ['private'] } });

  expect(await owner.text('admin/edit/1')).toContain('/admin/history/1"');
  expect(await owner.text('admin/history/1')).toMatch(
    /Version 2.*of visibility.*Version 1.*of text, title, tags/s,
  );
  const page = await owner.text('admin/history/1/1');
  expect(page).toContain('The <del>&lt;old></del><ins>new</ins> mill');
  expect(page).toMatch(/tags<\/th><td[^>]*>walks/);

  await owner.submit('admin/history/1/1');
  expect(await site.source(url)).toMatchObject({
    content: ['The <old> mill'],
    name: ['Mill'],
    category: ['walks'],
    visibility: ['private'],
  });
  expect(await textsOf(site)).toEqual(['The <old> mill', 'The new mill', 'The new mill']);
});

test('folds autosaves away, but not a real version or text that was wiped out', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const editor = await openEditor(owner);
  const write = async (from, to, start = 'Word') => {
    for (let i = from; i <= to; i++)
      await editor.autosave({ title: 'Kept', content: `${start}${' more'.repeat(i)}` });
  };
  const listed = async (query = '') =>
    [...(await owner.text(`admin/history/1${query}`)).matchAll(/>Version (\d+)/g)].map(([, n]) => Number(n));

  await write(1, 8);
  expect(await listed()).toEqual([]);
  await editor.autosave({ content: '' });
  await write(1, 4, 'Anew');
  expect(await listed()).toEqual([8]);
  await write(5, 8, 'Anew');

  await editor.press('draft');
  const reopened = await openEditor(owner, 'admin/edit/1');
  for (const end of ['a', 'a b', 'a b c'])
    await reopened.autosave({ content: `${editor.fields.content} ${end}` });
  expect(await listed()).toEqual([17, 16, 8]);
  expect(await listed('?autosaves=all')).toHaveLength(19);
  await owner.submit('admin/history/1/8');
  expect((await site.services.notes.as('owner').get(1)).content).toBe(`Word${' more'.repeat(8)}`);
});

test('shows the history to the owner only, and knows no other versions', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await site.update(await site.create('content=Secret'), { replace: { content: ['Open'] } });
  for (const path of ['admin/history/1', 'admin/history/1/1']) expect(await site.status(path)).toBe(302);
  for (const path of ['2', '1/0', '1/2', '1/x'])
    expect((await owner.send(`admin/history/${path}`)).status).toBe(404);
});

test('keeps a location private when a version from before that is restored', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Here&location=geo:48.1,11.5');
  await site.update(url, { add: { 'location-visibility': ['private'] } });
  await (await ownerOf(site)).submit('admin/history/1/1');
  expect(await site.text(url)).not.toContain('48.1');
});

test('keeps more than ten versions in order, and removes them all with a purge', async () => {
  const site = await openTestSite();
  const { notes, storage } = site.services;
  const texts = Array.from({ length: 12 }, (_, i) => `Wording ${i}`);
  await notes.create({ content: texts[0], slug: 'a' });
  for (const content of texts.slice(1)) await notes.update(1, { content });
  await notes.delete(1);
  expect(await textsOf(site)).toEqual(texts);

  await notes.purge(1);
  expect(await storage.notes.noteHistory.list(1)).toEqual([]);
  for (const path of (await filesIn(site.dataPath)).filter((name) => !name.startsWith('starpunk.db'))) {
    expect(await readFile(join(site.dataPath, path), 'utf8'), path).not.toContain('Wording');
  }
});

test.runIf(HAS_FILES)('keeps each edit on disk as a Markdown file', async () => {
  const site = await openTestSite();
  const url = await site.create('content=First&mp-slug=a&published=2024-05-01');
  const file = join(site.dataPath, 'notes/2024/05/a.md');
  for (const text of ['Second', 'Third']) {
    await writeFile(file, (await readFile(file, 'utf8')).replace(/\w+$/, text));
    await expect.poll(() => site.text(url)).toContain(text);
  }
  expect(await textsOf(site)).toEqual(['First', 'Second']);
  const version = await readFile(join(site.dataPath, 'history/1/1.md'), 'utf8');
  expect(version).toMatch(/^---\nstarpunk: 1\nid: 1\n.*\n---\nFirst$/s);
});

test.runIf(STORAGE === 'hybrid')("keeps a history on a host's own storage", async () => {
  const site = await openTestSite({}, { storage: memoryStorage() });
  await site.update(await site.create('content=First'), { replace: { content: ['Second'] } });
  expect(await textsOf(site)).toEqual(['First']);
});
