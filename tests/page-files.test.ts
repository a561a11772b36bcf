import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sha256 } from '#core/crypto';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';

/** A site with one post. `save` writes its file, and resolves with the post once that is taken in. */
async function siteWithFile(settings) {
  const site = await openTestSite(settings);
  await site.create('content=Words&mp-slug=a&published=2024-05-01');
  const path = join(site.dataPath, 'notes/2024/05/a.md');
  async function save(text) {
    await writeFile(path, text);
    await expect
      .poll(async () => (await site.services.notes.as('owner').get(1)).file.hash)
      .toBe(sha256(text));
    return (await storedNotes(site)).a;
  }
  return { site, path, save };
}

test.each(['page', 'pinned'])('follows the line "%s: true" into and out of a file', async (flag) => {
  const { save } = await siteWithFile();
  const set = `---\n${flag}: true\n---\nWords`;
  expect(await save(set)).toMatchObject({ [flag]: true, content: 'Words', properties: {} });
  expect(await save('---\ntitle: A\n---\nWords')).not.toHaveProperty(flag);
  expect(await save(set)).toHaveProperty(flag);
  expect(await save('Words')).not.toHaveProperty(flag);
});

test("does the same in StarPunk's own front matter", async () => {
  const { site, path, save } = await siteWithFile({ NOTES_FRONT_MATTER: 'true' });
  await site.services.notes.update(1, { pinned: true });
  const text = await readFile(path, 'utf8');
  const unpinned = await save(text.replace('pinned: true\n', ''));
  expect([unpinned.pinned, unpinned.updated]).toEqual([undefined, undefined]);
  await save(text.replace('pinned: true', 'page: true'));
  expect(await site.status('a')).toBe(200);
});

test('keeps a pin from the admin through edits of a file that never had one', async () => {
  const { site, save } = await siteWithFile();
  await site.services.notes.update(1, { pinned: true });
  await save('---\ntitle: A\n---\nWords');
  expect(await save('---\ntitle: B\n---\nWords')).toMatchObject({ pinned: true });
});

test('leaves a post where it is whose "page: true" was stored as a property', async () => {
  const { site, save } = await siteWithFile();
  const { notes } = site.services;
  const header = '---\ntitle: A\nPage: true\npinned: yes\n---\n';
  // As the first release left such a file and its note.
  await save('---\ntitle: A\nPage: 2\npinned: 2\n---\nWords');
  const { file } = await notes.as('owner').get(1);
  const properties = { name: ['A'], Page: ['true'], pinned: ['yes'] };
  await notes.update(1, { properties }, { file: { ...file, properties: Object.keys(properties).reverse() } });

  for (const text of ['Mended', 'Mended again']) {
    const post = await save(header + text);
    expect([post.page, post.pinned, post.properties]).toEqual([undefined, undefined, properties]);
  }
  await save('---\ntitle: A\n---\nWords');
  expect(await save(`${header}Words`)).toMatchObject({ page: true });
});

test('imports pages and pins, and keeps other values of those keys as properties', async () => {
  const site = await openTestSite();
  const item = (name, more) =>
    `<item><title>${name}</title><wp:post_id>${name}</wp:post_id><wp:status>publish</wp:status>${more}</item>`;
  const folder = await folderWith({
    'posts/about.md': '+++\npage = true\n+++\nMe',
    'posts/top.md': '---\npinned: yes\npage: 1\n---\nTop',
    'posts/odd.md': '---\npage: [true, 2]\npinned: sometimes\n---\nOdd',
    'wordpress.xml': `<rss><channel>${item('Now', '<wp:post_type>page</wp:post_type>')}${item('Sticky', '<wp:post_type>post</wp:post_type><wp:is_sticky>1</wp:is_sticky>')}</channel></rss>`,
  });
  for (const name of ['posts', 'wordpress.xml']) {
    expect(await command(site, ['import', join(folder, name)])).toMatchObject({ code: 0 });
  }
  const notes = await storedNotes(site);
  const slugsWith = (flag) =>
    Object.keys(notes)
      .filter((slug) => notes[slug][flag])
      .sort();
  expect([slugsWith('page'), slugsWith('pinned')]).toEqual([
    ['about', 'now'],
    ['sticky', 'top'],
  ]);
  expect(notes.top.properties).toEqual({ page: ['1'] });
  expect(notes.odd.properties).toEqual({ page: ['true', '2'], pinned: ['sometimes'] });
  expect(await site.status('about/')).toBe(200);
});
