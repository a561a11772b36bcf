import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flashAfter, openEditor } from './support/editor.js';
import { openTestSite } from './support/site.js';
import { STORAGE } from './support/storages.js';
import { ownerOf } from './support/visitor.js';

const DRAFT = { content: 'asdf rough idea', status: 'draft' };

/** Publishes the first note from the editor under a new title, and gives the path that it ends up at. */
async function publishRetitled(site, owner) {
  const editor = await openEditor(owner, 'admin/edit/1');
  const response = await editor.press('published', { title: 'The final title' });
  return response.headers.get('Location').slice(site.url.length);
}

test.each([
  ['the editor', async (site, owner) => (await openEditor(owner)).press('draft', DRAFT)],
  ['an autosave', async (site, owner) => (await openEditor(owner)).autosave(DRAFT)],
  ['an app', (site) => site.create('content=asdf rough idea&post-status=draft')],
])(
  "a draft from %s takes its final title's address, in feeds too, and the old one redirects",
  async (_, make) => {
    const site = await openTestSite();
    const owner = await ownerOf(site);
    await make(site, owner);
    await site.services.notes.update(1, { content: 'Quite other words' });
    expect(await publishRetitled(site, owner)).toBe('note/the-final-title');
    expect((await site.get('note/asdf-rough-idea')).headers.get('Location')).toBe(
      `${site.url}note/the-final-title`,
    );
    expect(await site.text('feed.xml')).not.toContain('asdf');
  },
);

test.each([
  [
    'the owner',
    'mine',
    async (site, owner) => (await openEditor(owner)).press('draft', { ...DRAFT, slug: 'mine' }),
  ],
  ['an app', 'mine', (site) => site.create('content=Text&post-status=draft&mp-slug=mine')],
  ['an app, like its text', 'text', (site) => site.create('content=Text&post-status=draft&mp-slug=text')],
  [
    'the owner, as it was',
    'asdf-rough-idea',
    async (site, owner) => {
      await site.services.notes.create(DRAFT);
      await (await openEditor(owner, 'admin/edit/1')).press('draft', { slug: 'asdf-rough-idea' });
    },
  ],
  [
    'an import',
    'asdf-rough-idea',
    (site) => site.services.notes.create(DRAFT, { origin: 'old', quiet: true }),
  ],
  [
    'having been public',
    'once-public',
    async (site) =>
      site.update(await site.create('content=Once public'), { replace: { 'post-status': ['draft'] } }),
  ],
])('a draft keeps an address that it got from %s', async (_, slug, make) => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await make(site, owner);
  expect(await publishRetitled(site, owner)).toBe(`note/${slug}`);
});

test('a draft that is older than its history follows its title if its address still fits its text', async () => {
  const site = await openTestSite();
  await site.services.notes.create(DRAFT);
  await site.services.notes.update(1, { title: 'A working title' });
  await site.services.storage.notes.noteHistory.replace(1, []);
  expect(await publishRetitled(site, await ownerOf(site))).toBe('note/the-final-title');
});

test.runIf(['hybrid', 'files'].includes(STORAGE))('a draft keeps the name of its file', async () => {
  const site = await openTestSite();
  await writeFile(join(site.dataPath, 'notes/idea.md'), 'Idea');
  await expect.poll(async () => (await site.services.notes.as('owner').list()).notes).toHaveLength(1);
  expect(await publishRetitled(site, await ownerOf(site))).toBe('note/idea');
});

test("the owner's Publish button, and a form that sends the old address back, follow the title too", async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  for (const content of ['First', 'Second']) await owner.submit('admin/new', { content, status: 'draft' });
  await owner.submit('admin/edit/1', { title: 'One', slug: 'first', status: 'published' });
  await owner.submit('admin/edit/2', { title: 'Two', slug: 'second', status: 'draft' });
  await owner.submit('admin/publish/2');
  expect([await site.status('note/one'), await site.status('note/two')]).toEqual([200, 200]);
});

test("a draft's first word does not use up an address, and a page cannot have a route's", async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await (await openEditor(owner)).autosave({ content: 'Now' });
  const now = await openEditor(owner, 'admin/new?page=true');
  expect(Object.keys(now.fields).filter((name) => /tags|published|target|pinned/.test(name))).toEqual([]);
  await now.autosave({ title: 'Now' });
  const published = await now.press('published', { content: 'Walking' });
  expect(published.headers.get('Location')).toBe(`${site.url}now`);

  const archive = await openEditor(owner, 'admin/new?page=true');
  const saving = archive.press('draft', { content: 'Old things', slug: 'archive' });
  expect(await flashAfter(owner, saving)).toMatch(/“archive” is not free, so it is “archive-\w{4}”/);
});

test("a private post's first words do not become its public address", async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await (await openEditor(owner)).press('published', { content: 'My secret diary', visibility: 'private' });
  const editor = await openEditor(owner, 'admin/edit/1');
  const saved = await editor.press('published', {
    title: 'Harmless',
    content: 'Other words',
    visibility: 'public',
  });
  expect(saved.headers.get('Location')).toBe(`${site.url}note/harmless`);
  expect(await site.text('feed.xml')).not.toContain('secret');
});

test("Publish on a draft's page does not publish what was added since", async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const url = await site.create('content=Seen&post-status=draft');
  const version = /name="version" value="(\d+)"/.exec(await owner.text(url))[1];
  await site.update(url, { replace: { content: ['Seen, and unseen'] } });
  await owner.submit('admin/publish/1', { version });
  expect(await site.status(url)).toBe(404);
});

test('a page whose title gives an address that is not free says where it is', async () => {
  const owner = await ownerOf(await openTestSite());
  const editor = await openEditor(owner, 'admin/new?page=true');
  expect(await flashAfter(owner, editor.press('published', { title: 'Admin', content: 'Words' }))).toMatch(
    /“admin” is not free/,
  );
});
