import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { filesIn, temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { STORAGE } from './support/storages.js';
import { command, storedNotes } from './support/stored.js';
import { ownerOf } from './support/visitor.js';
import { settled, startWeb } from './support/web.js';

async function openSite(settings) {
  const site = await openTestSite(settings);
  const owner = await ownerOf(site);
  return {
    ...site,
    owner,
    tagged: (content, tags, more) => site.services.notes.create({ content, tags, ...more }),
    rename: (tag, name) => owner.submit('admin/tags/rename', { tag, name }),
    merge: (tag, name) => owner.submit('admin/tags/merge', { tag, name }),
    /** Where a path under /tag/ redirects to, or else its status. */
    async answerAt(path) {
      const response = await site.get(`tag/${path}`);
      return response.headers.get('Location')?.replace(`${site.url}tag/`, '') ?? response.status;
    },
  };
}

const categoriesOf = async (site) =>
  Object.fromEntries(
    Object.entries(await storedNotes(site)).map(([slug, note]) => [slug, note.properties.category]),
  );

test('renames every spelling, in drafts, pages and deleted posts too, and tells nobody', async () => {
  const web = await startWeb();
  const site = await openSite({ WEBSUB_HUB: web.url, NOTES_FRONT_MATTER: 'true' });
  await site.tagged(web.url, ['a', 'Open Source', 'open-source', 'https://example.org/'], { slug: 'post' });
  await site.tagged('Draft', ['OPEN SOURCE'], { status: 'draft' });
  await site.tagged('Colophon', ['open source'], { page: true });
  await site.services.notes.delete((await site.tagged('Gone', ['#open-source'])).id);
  await settled(site);
  web.requests.length = 0;
  expect(await site.answerAt('open-source')).toBe(200);
  expect(await site.owner.text('admin/tags')).toMatch(/Open Source.*4 posts/s);

  expect((await site.rename('Open source', ' <C#> ')).status).toBe(303);
  expect(await categoriesOf(site)).toEqual({
    post: ['a', '<C#>', 'https://example.org/'],
    draft: ['<C#>'],
    colophon: ['<C#>'],
    gone: ['<C#>'],
  });
  expect(await site.owner.text('admin/tags')).not.toContain('<C#>');
  const key = encodeURIComponent('<c#>');
  expect(await Promise.all(['Open%20Source', 'open-source/feed.json', key].map(site.answerAt))).toEqual([
    key,
    `${key}/feed.json`,
    200,
  ]);
  await settled(site);
  expect(web.requests).toEqual([]);
  expect(Object.values(await storedNotes(site)).filter(({ updated }) => updated)).toEqual([]);
});

test('asks before it merges, and changes the spelling without a redirect', async () => {
  const site = await openSite();
  await site.tagged('One', ['cats']);
  await site.tagged('Two', ['Pets', 'cats']);
  expect(await (await site.rename('cats', 'PETS')).text()).toContain('Merge these tags?');
  expect((await categoriesOf(site)).one).toEqual(['cats']);
  await site.merge('cats', 'pets');
  expect(await categoriesOf(site)).toEqual({ one: ['Pets'], two: ['Pets'] });
  await site.rename('pets', 'PETS');
  expect(await categoriesOf(site)).toEqual({ one: ['PETS'], two: ['PETS'] });
  expect([await site.answerAt('cats'), await site.answerAt('pets')]).toEqual(['pets', 200]);
});

test('follows a chain of names, goes back, and gives way to a tag that is used again', async () => {
  const site = await openSite();
  const answers = () => Promise.all(['a', 'b', 'c'].map(site.answerAt));
  await site.tagged('One', ['a']);
  await site.rename('a', 'b');
  await site.rename('b', 'c');
  expect(await answers()).toEqual(['c', 'c', 200]);
  await site.tagged('Hidden', ['b'], { status: 'draft' });
  expect(await answers()).toEqual(['c', 'c', 200]);
  await site.tagged('Two', ['b']);
  expect(await answers()).toEqual(['c', 200, 200]);
  await site.rename('c', 'a');
  expect(await answers()).toEqual([200, 200, 'a']);
});

test('gives no hidden tag away, neither the old one nor the new one', async () => {
  const site = await openSite();
  const { id } = await site.tagged('One', ['open']);
  await site.tagged('Two', ['secret'], { visibility: 'private' });
  await site.merge('secret', 'open');
  expect(await site.answerAt('secret')).toBe(404);
  await site.rename('open', 'later');
  await site.services.notes.update(id, { status: 'draft' });
  expect([await site.answerAt('open'), await site.answerAt('open/feed.xml')]).toEqual([404, 404]);
});

test('finishes a rename that was cut short when it is repeated', async () => {
  const site = await openSite();
  await site.tagged('Draft', ['a'], { status: 'draft' });
  await site.tagged('Public', ['a']);
  const { notes } = site.services.storage;
  const save = notes.save.bind(notes);
  const failing = vi.spyOn(notes, 'save');
  failing.mockImplementation((note) =>
    note.status === 'draft' ? Promise.reject(new Error('Down')) : save(note),
  );
  expect((await site.rename('a', 'b')).status).toBe(500);
  failing.mockRestore();
  await expect.poll(() => categoriesOf(site)).toEqual({ draft: ['a'], public: ['b'] });
  await site.merge('a', 'b');
  expect([await categoriesOf(site), await site.answerAt('a')]).toEqual([
    { draft: ['b'], public: ['b'] },
    'b',
  ]);
});

test('refuses a name that is no tag, an unknown tag and a visitor', async () => {
  const site = await openSite();
  await site.tagged('One', ['a']);
  for (const name of ['', '#', 'https://example.org/', 'x'.repeat(101)]) {
    const response = await site.rename('a', name);
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('New name')]);
  }
  expect((await site.rename('unknown', 'b')).status).toBe(404);
  await site.post('tag=a&name=b', null, 'admin/tags/rename');
  expect(await categoriesOf(site)).toEqual({ one: ['a'] });
});

test.runIf(STORAGE === 'hybrid')('takes redirects into a static build and an export', async () => {
  const site = await openSite();
  await site.tagged('One', ['猫']);
  const { id } = await site.tagged('Two', ['withdrawn']);
  await site.rename('猫', 'cats');
  await site.rename('withdrawn', 'secret');
  await site.services.notes.update(id, { visibility: 'private' });
  const folder = await temporaryFolder();
  await command(site, ['build', join(folder, 'public')]);
  const built = (path) => readFile(join(folder, 'public/tag', path), 'utf8');
  expect(await built('猫/index.html')).toContain(`url=${site.url}tag/cats`);
  expect(await built('猫/feed.xml')).toContain('note/one');
  expect((await filesIn(folder)).join()).not.toMatch(/withdrawn|secret/);

  await command(site, ['export', join(folder, 'export')]);
  const copy = await openSite();
  await command(copy, ['import', join(folder, 'export')]);
  expect(await copy.answerAt('猫')).toBe('cats');
});

test('a rename that is sent twice ends on the list of tags', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await site.create('content=A&category=mils');
  for (const path of ['rename', 'rename', 'merge']) {
    const response = await owner.submit(`admin/tags/${path}`, { tag: 'mils', name: 'mills' });
    expect(response.headers.get('Location')).toBe(`${site.url}admin/tags`);
  }
});
