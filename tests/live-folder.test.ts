import { writeFileSync } from 'node:fs';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, folderWith } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';
import { ownerOf } from './support/visitor.js';

const FRONT_MATTER = { NOTES_FRONT_MATTER: 'true' };

async function siteWithNote(settings) {
  const site = await openTestSite(settings);
  const url = await site.create('content=First words&mp-slug=a&published=2024-05-01&category=kept');
  const notes = join(site.dataPath, 'notes');
  return { site, url, notes, file: join(notes, '2024/05/a.md') };
}

const restart = async (site, settings) => (
  await site.close(),
  openTestSite({ ...settings, DATA_PATH: site.dataPath })
);
/** Leaves only the note files. */
async function loseDatabase({ dataPath }) {
  for (const name of ['starpunk.db', 'starpunk.db-wal', 'starpunk.db-shm', 'history']) {
    await rm(join(dataPath, name), { recursive: true, force: true });
  }
}
const contents = async (site) =>
  Object.values(await storedNotes(site))
    .map(({ content }) => content)
    .sort();

test.each([
  ['in place', (file) => writeFile(file, 'Second café')],
  [
    'by rename',
    (file) => writeFile(`${file}~`, '\ufeffSecond café\r\n', 'utf16le').then(() => rename(`${file}~`, file)),
  ],
  [
    'with its folders replaced',
    async (file) => (
      await rm(join(file, '../../..'), { recursive: true }),
      folderWith({ 'a.md': 'Second café' }, join(file, '..'))
    ),
  ],
])('shows a file that is edited %s', async (_, edit) => {
  const { site, url, file } = await siteWithNote();
  await edit(file);
  for (const path of [url, 'feed.json', 'search?q=second'])
    await expect.poll(() => site.text(path)).toContain(' café');
  expect((await site.source(url)).category).toEqual(['kept']);
  expect(await site.services.notes.history(1)).toMatchObject([{ note: { content: 'First words' } }]);
});

test('finds what changed while it was down', async () => {
  const { site, notes } = await siteWithNote();
  await site.close();
  await folderWith({ '2024/05/a.md': 'Changed', 'b.md': 'Added' }, notes);
  const again = await restart(site);
  await expect.poll(() => contents(again)).toEqual(['Added', 'Changed']);
});

test('makes drafts of new files unless they say otherwise, and ignores swap files', async () => {
  const { site, notes } = await siteWithNote();
  const swap = { '.b.md.swp': 'x', '.#b.md': 'x', 'b.md~': 'x', '#b.md#': 'x', '.git/c.md': 'x' };
  await folderWith(
    {
      ...swap,
      'My Idea.MD': 'Plain',
      'new/out.markdown': '---\nTitle: Out\nDraft: false\nTags: x, y\n---\nText',
    },
    notes,
  );
  await expect
    .poll(() => storedNotes(site))
    .toEqual({
      a: expect.anything(),
      'my-idea': expect.objectContaining({ status: 'draft', content: 'Plain' }),
      out: expect.objectContaining({
        status: 'published',
        content: 'Text',
        properties: { name: ['Out'], category: ['x', 'y'] },
      }),
    });
  await writeFile(join(notes, 'new/out.markdown'), '---\ntitle: In\ndraft: true\n---\nMore');
  await expect
    .poll(async () => (await storedNotes(site)).out)
    .toMatchObject({ status: 'draft', content: 'More', properties: { name: ['In'] } });
});

test('follows a file that is moved, and reports and restores one that vanishes', async () => {
  const { site, url, notes, file } = await siteWithNote();
  const owner = await ownerOf(site);
  await rename(file, join(notes, 'moved.md'));
  await expect.poll(async () => (await site.services.notes.as('owner').get(1)).file.path).toBe('moved.md');
  await rm(join(notes, 'moved.md'));
  await expect.poll(() => owner.text('admin')).toContain('has vanished');
  expect([await site.status(url), (await command(site, ['check'])).code]).toEqual([200, 1]);
  await owner.submit('admin/restore-file/1');
  expect(await readFile(join(notes, 'moved.md'), 'utf8')).toBe('First words');
  expect(await owner.text('admin')).not.toContain('has vanished');
});

test.each([{}, FRONT_MATTER])(
  'keeps both texts when an app and an editor write at once, with %j',
  async (settings) => {
    const { site, file } = await siteWithNote(settings);
    writeFileSync(file, (await readFile(file, 'utf8')).replace('First words', 'From the editor'));
    await site.services.notes.update(1, { content: 'From the app' });
    await expect.poll(() => contents(site)).toEqual(['From the app', 'From the editor']);
    expect(await site.text('')).not.toContain('From the editor');
  },
);

test('takes metadata from edited front matter, and keeps the note when that is broken', async () => {
  const { site, url, file } = await siteWithNote(FRONT_MATTER);
  const text = await readFile(file, 'utf8');
  await writeFile(file, text.replace('tags:', 'tags: ['));
  await expect.poll(() => site.logs.at(-1).msg).toMatch(/front matter cannot be read/);
  expect(await site.status(url)).toBe(200);
  await writeFile(file, text.replace('visibility: public', 'visibility: private'));
  await expect.poll(() => site.status(url)).toBe(404);
});

test('converts to front matter and back, and with it loses nothing but the database', async () => {
  const { site, url, file } = await siteWithNote();
  await site.update(url, { add: { location: ['geo:1,2'] } });
  await site.create({ content: ['---\r\nstatus: published\r\n---\r\nSecret'], 'post-status': ['draft'] });
  await site.post({ action: 'delete', url: await site.create({ content: [{ html: '<b>Gone</b>' }] }) });
  const before = await storedNotes(site);

  const converting = await restart(site, FRONT_MATTER);
  await expect.poll(() => readFile(file, 'utf8')).toMatch(/^---\nstarpunk: 1\nid: 1\n/);
  await converting.close();
  await loseDatabase(site);
  const rebuilt = await restart(site, FRONT_MATTER);
  await expect.poll(() => storedNotes(rebuilt)).toEqual(before);

  const pure = await restart(rebuilt);
  await expect.poll(() => readFile(file, 'utf8')).toBe('First words');
  expect(await storedNotes(pure)).toEqual(before);
});

test('rebuilds a lost database from pure files alone without publishing anything', async () => {
  const { site } = await siteWithNote();
  await site.create({ content: ['---\nstatus: published\n---\nSecret'], 'post-status': ['draft'] });
  await site.close();
  await loseDatabase(site);
  expect((await command(site, ['check'])).code).toBe(1);
  expect(await command(site, ['check', '--repair'])).toMatchObject({ code: 0, stdout: 'No faults.\n' });
  const rebuilt = await restart(site);
  expect(await contents(rebuilt)).toEqual(['---\nstatus: published\n---\nSecret', 'First words']);
  expect(Object.values(await storedNotes(rebuilt)).map(({ status }) => status)).toEqual(['draft', 'draft']);
});

test('checks the media, and remakes a smaller copy but not an original', async () => {
  const site = await openTestSite();
  await site.create(formOf(['photo', await quarters(600).png().toBuffer()]));
  const [{ path, copies }] = await site.services.media.list();
  const files = await filesIn(join(site.dataPath, 'media'));
  await rm(join(site.dataPath, 'media', copies[0].path));
  expect(await command(site, ['check'])).toMatchObject({
    code: 1,
    stdout: `media/${copies[0].path}: the file is missing\n`,
  });
  expect([
    (await command(site, ['check', '--repair'])).code,
    await filesIn(join(site.dataPath, 'media')),
  ]).toEqual([0, files]);
  await writeFile(join(site.dataPath, 'media', path), 'rotten');
  expect(await command(site, ['check', '--repair'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('do not match'),
  });
});

test('does not take a new file for a vanished note of the same name', async () => {
  const { site, url, notes, file } = await siteWithNote();
  await rm(file);
  await folderWith({ 'drafts/a.md': 'Secret' }, notes);
  await expect.poll(() => contents(site)).toEqual(['First words', 'Secret']);
  expect(await site.text(url)).not.toContain('Secret');
});

test('keeps a note private when an old copy is saved at the path that it has moved from', async () => {
  const { site, file } = await siteWithNote(FRONT_MATTER);
  const stale = await readFile(file, 'utf8');
  await site.services.notes.update(1, { visibility: 'private', slug: 'b' });
  await writeFile(file, `${stale}, mended`);
  await expect.poll(() => contents(site)).toEqual(['First words', 'First words, mended']);
  expect(await site.text('')).not.toContain('First words');
});
