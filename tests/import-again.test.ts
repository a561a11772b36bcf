import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { quarters } from './support/images.js';
import { importInto, linesOf, undoIn } from './support/importing.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';

const post = (title, text, more = 'date: 2020-01-01') => `---\ntitle: ${title}\n${more}\n---\n${text}`;

async function importedBlog(files) {
  const site = await openTestSite();
  const folder = await folderWith(files);
  await importInto(site, folder);
  const mend = (name, text) => writeFile(join(folder, name), text);
  const edit = async (slug, input) => site.services.notes.update((await storedNotes(site))[slug].id, input);
  return { site, folder, mend, edit };
}

test('an update takes what was mended in the source, and keeps what was edited here', async () => {
  const { site, folder, mend, edit } = await importedBlog({
    'a.md': post('A', 'Tpyo'),
    'b.md': post('B', 'Tpyo'),
    'c.md': post('C', 'Tpyo'),
    'same.md': post('Same', 'Fine'),
  });
  await edit('b', { title: 'My B', visibility: 'private' });
  await edit('c', { content: 'My words' });
  for (const name of 'abc') await mend(`${name}.md`, post(name.toUpperCase(), 'Typo'));

  expect((await importInto(site, folder)).summary).toBe('0 added, 4 already here, 0 failed');
  const before = await storedNotes(site);
  expect((await importInto(site, folder, { update: true, dryRun: true })).summary).toMatch(/2 to update$/);
  expect(await storedNotes(site)).toEqual(before);

  for (const updated of [2, 0]) {
    const report = await importInto(site, folder, { update: true });
    expect(report).toMatchObject({ added: 0, updated });
    expect(linesOf(report, /Edited/)).toEqual(['c.md: Both sides changed: text.']);
  }
  const { a, b, c } = await storedNotes(site);
  expect([a.content, a.updated, c.content]).toEqual(['Typo', undefined, 'My words']);
  expect(b).toMatchObject({ content: 'Typo', visibility: 'private', properties: { name: ['My B'] } });
});

test('a mended date, or a new old address, makes no second post', async () => {
  const { site, folder, mend } = await importedBlog({ 'a.md': post('A', 'Words', 'tags: [x]') });
  await mend('a.md', post('A', 'Other words', 'date: 2011-01-01\naliases: [/was/here]'));
  expect(await importInto(site, folder, { update: true })).toMatchObject({ added: 0, updated: 1 });
  const { a } = await storedNotes(site);
  expect([a.published, a.properties.category]).toEqual(['2011-01-01T00:00:00Z', undefined]);
  expect((await site.get('was/here')).headers.get('Location')).toBe(`${site.url}note/a`);
});

test('an undo removes the posts and their new pictures, but nothing of the owner', async () => {
  const site = await openTestSite();
  await site.create('content=Mine');
  const folder = await folderWith({
    'plain.md': post('Plain', '![](one.png)'),
    'edited.md': post('Edited', '![](two.png)'),
    'answered.md': post('Answered', 'Words'),
    'one.png': await quarters(10).png().toBuffer(),
    'two.png': await quarters(20).png().toBuffer(),
  });
  await importInto(site, folder);
  const { edited, answered } = await storedNotes(site);
  await site.services.notes.update(edited.id, { title: 'Better' });
  const reply = { type: 'reply', url: 'https://example.org/', author: { name: 'A reader' } };
  await site.services.responses.save({
    noteId: answered.id,
    source: reply.url,
    host: 'example.org',
    post: reply,
    receivedAt: 0,
  });

  await command(site, ['import', '--undo', '--dry-run']);
  expect(await site.status('note/plain')).toBe(200);
  const { code, stdout, stderr } = await command(site, ['import', '--undo']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('1 removed, 0 put back as they were, 2 kept')]);
  expect(stderr).toContain('/note/edited');
  expect(Object.keys(await storedNotes(site)).sort()).toEqual(['answered', 'edited', 'mine']);
  expect((await site.services.media.list()).map(({ name }) => name)).toEqual(['two.png']);
  await expect(undoIn(site)).rejects.toThrow('There is no import to undo.');

  expect(await importInto(site, folder)).toMatchObject({ added: 1, known: 2 });
  expect(await site.status('note/plain')).toBe(200);
});

test('undoing goes back one import at a time, updates included, and can name its source', async () => {
  const { site, folder, mend } = await importedBlog({ 'a.md': post('A', 'First') });
  await mend('a.md', post('A', 'Second', 'date: 2020-01-01\ntags: [new]'));
  await mend('b.md', post('B', 'New'));
  await importInto(site, folder, { update: true });
  await importInto(site, await folderWith({ 'other.md': post('Other', 'Blog') }));

  expect(await undoIn(site, folder)).toMatchObject({ removed: 1, restored: 1 });
  const { a, ...others } = await storedNotes(site);
  expect([a.content, a.properties.category, Object.keys(others)]).toEqual(['First', undefined, ['other']]);
  expect(await undoIn(site, folder)).toMatchObject({ removed: 1 });
});

test('neither an import nor its undo tells other sites', async () => {
  const { site } = await importedBlog({ 'a.md': post('A', 'https://example.org/post') });
  await undoIn(site);
  expect(await site.services.queue.list()).toEqual([]);
});

test('the command ends with counts by kind, after the files behind them, also on a dry run', async () => {
  const site = await openTestSite();
  const folder = await folderWith({
    'a.md': post('A', '![](lost.png) ![](gone.png)'),
    'b.md': post('B', '![](lost.png)'),
  });
  const { stdout, stderr } = await command(site, ['import', folder, '--dry-run']);
  expect(stdout).toBe('2 to add, 0 already here, 0 failed\n');
  expect(stderr).toMatch(
    /a\.md: lost\.png .* gone\.png .*\n {2}b\.md: lost\.png [^]*\nMissing pictures and files: 2\./,
  );
});
