import { symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { originOf } from '#transfer/import/candidate';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { quarters } from './support/images.js';
import { importedFolder, post } from './support/imported-folder.js';
import { importInto } from './support/importing.js';
import { storedNotes } from './support/stored.js';

test('takes dates and slugs from names, and names the dates that it guessed', async () => {
  const { notes, named } = await importedFolder({
    '2019-06-01.md': 'A',
    'old-mill/2020-05-06-index.md': 'B',
    '2021/03/04/walk.md': 'C',
    'undated.md': 'D',
    'about.md': 'E',
  });
  expect(notes).toMatchObject({
    '2019-06-01': { published: '2019-06-01T00:00:00Z' },
    'old-mill': { published: '2020-05-06T00:00:00Z' },
    walk: { published: '2021-03-04T00:00:00Z' },
    about: { page: true },
  });
  expect(named(/dates/)).toEqual(['undated.md']);
});

test('says that an address is unknown, until it is given a pattern', async () => {
  const files = { 'mill.md': post('date: 2020-05-06\ntitle: Old Mill') };
  expect((await importedFolder(files)).named(/addresses/)).toEqual(['mill.md']);
  const { named, slugsAt } = await importedFolder(files, { permalink: '/:year/:monthname/:title/' });
  expect(named(/addresses/)).toEqual([]);
  expect(await slugsAt('2020/May/mill/', '2020/may/old-mill/')).toEqual(['mill', 'mill']);
  expect((await importedFolder(files, { permalink: '/:yaer/:slug' })).lines(/Failed/)).toContain(
    'unknown placeholder :yaer',
  );
});

test('keeps the line breaks of typed notes, and joins wrapped lines', async () => {
  const { html } = await importedFolder({
    'poem.md': 'One\ntwo',
    'prose.md': `${'word '.repeat(14)}and\nmore`,
  });
  expect([html('poem'), html('prose')].map((text) => text.includes('<br'))).toEqual([true, false]);
});

test('shows a cover once, and makes no picture of a switch', async () => {
  const { notes } = await importedFolder({
    'a.png': await quarters().png().toBuffer(),
    'cover.md': post('cover: { image: a.png, alt: Mill }\nlayout: post'),
    'twice.md': post('image: a.png', '![](a.png)'),
    'switch.md': post('featured: false\nvideo: true'),
  });
  expect(notes.cover.properties).toEqual({
    featured: [{ value: expect.stringContaining('/media/'), alt: 'Mill' }],
  });
  expect([notes.twice.properties, notes.switch.properties]).toEqual([{}, {}]);
});

test.each(['password: x', 'publish: false', 'status: seedling'])(
  'makes a draft of a post with %s',
  async (line) => {
    const { notes, named } = await importedFolder({ 'a.md': post(line) });
    expect(notes.a).toMatchObject({ status: 'draft' });
    expect(notes.a.properties).toEqual({});
    expect(named(/drafts/)).toEqual(['a.md']);
  },
);

test('reads no data from outside the folder of a site', async () => {
  const { folder, site } = await importedFolder({
    'outside.yml': 'word: SECRET',
    'blog/_config.yml': '',
    'blog/_data/a.yml': '',
  });
  await symlink(join(folder, 'outside.yml'), join(folder, 'blog/_data/b.yml'));
  await folderWith({ 'blog/_posts/2020-01-01-a.md': post('', 'A{{ site.data.b.word }}') }, folder);
  await importInto(site, join(folder, 'blog'));
  expect((await storedNotes(site)).a.content).toBe('A');
});

test('gives a post the origin that it has always had, so that it is not added twice', async () => {
  const { notes } = await importedFolder({
    '_config.yml': 'timezone: Asia/Tokyo',
    '_posts/2020-01-02-a.md': post('date: 2020-01-02'),
    'notes/2019-06-01.md': post('', '{{ site.url }}B'),
  });
  expect(notes.a.origin).toBe(originOf(['_posts', '2020-01-02-a'], '2020-01-02T00:00:00Z'));
  expect(notes['2019-06-01'].origin).toBe(originOf(['notes', '2019-06-01'], '{{ site.url }}B'));
});
