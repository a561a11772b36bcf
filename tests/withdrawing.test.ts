// However a post is hidden, and whoever hides it, its words go everywhere.
import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readSettings } from '#config/settings';
import { NoteService } from '#core/notes';
import { openStorage } from '#http-koa/composition/open-storage';
import { FolderHost } from '#static-site/targets/folder';
import { NO_ROOM } from '#static-site/targets/target';
import { expect, test, vi } from 'vitest';
import { ConnectedSite, EVERYWHERE, HOME, LINKED, NEW_HOME, NOWHERE } from './support/connected-site.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { settled } from './support/web.js';

const WAYS_TO_HIDE = {
  private: (notes, id) => notes.update(id, { visibility: 'private' }),
  unlisted: (notes, id) => notes.update(id, { visibility: 'unlisted' }),
  draft: (notes, id) => notes.update(id, { status: 'draft' }),
  scheduled: (notes, id) => notes.update(id, { published: '2999-01-01' }),
  deleted: (notes, id) => notes.delete(id),
  purged: (notes, id) => notes.delete(id).then(() => notes.purge(id)),
};
const PAGES = ['', 'note/first', 'note/answer', 'feed.xml', 'feed.atom', 'feed.json', 'api/notes'];

/** The names of the files below a folder that hold a word, in any spelling of its case. */
async function filesWith(word, folder) {
  const found = [];
  for (const path of await filesIn(folder)) {
    const text = await readFile(join(folder, path), 'latin1').catch(() => '');
    if (text.toLowerCase().includes(word)) found.push(path);
  }
  return found;
}

test('however a post is hidden, it is gone from the posts that it answers, and that answer it', async () => {
  const blog = await ConnectedSite.open();
  const { notes, storage } = blog.site.services;
  const ways = Object.keys(WAYS_TO_HIDE);
  const replyTo = (...slugs) => ({ 'in-reply-to': slugs.map((slug) => `${HOME}note/${slug}`) });
  await blog.post('first');
  for (const way of ways) await blog.post(way, { title: `Zebra ${way}`, properties: replyTo('first') });
  await blog.post('answer', { properties: replyTo(...ways) });
  await blog.idle();

  for (const way of ways) {
    const words = new RegExp(`Zebra ${way}|About ${way}`);
    for (const path of PAGES) expect(await blog.site.text(path), path).toMatch(words);
    await WAYS_TO_HIDE[way](notes, (await notes.as('owner').find(way)).id);
    for (const path of PAGES) expect(await blog.site.text(path), path).not.toMatch(words);
  }
  await blog.idle();
  for (const way of ways)
    expect([blog.copiesOf(way), blog.mentionsOf(way).length], way).toEqual([NOWHERE, 2]);
  expect(blog.copiesOf('answer')).toEqual(EVERYWHERE);
  expect(JSON.stringify([blog.world.state.files, blog.timeline()])).not.toContain('Zebra');
  for (const collection of (await storage.collections()).filter((name) => name !== 'history')) {
    expect(JSON.stringify(await storage.records(collection).list()), collection).not.toContain('Zebra');
  }
});

test("a reply to a post's copy on another service keeps none of its words", async () => {
  const blog = await ConnectedSite.open();
  await blog.post('first');
  await blog.idle();
  const [{ url }] = blog.world.state.statuses;
  vi.spyOn(blog.world, 'request').mockImplementation(async (request) => ({
    url: request.url,
    status: 200,
    headers: new Headers({ 'content-type': 'text/html' }),
    body: Buffer.from('<title>A page with words</title>'),
  }));
  const properties = { 'in-reply-to': [url, `${LINKED}other`] };
  await blog.post('answer', { properties, syndicateTo: [] });
  await blog.idle();
  const citations = await blog.site.services.storage.records('citations').list();
  expect(citations.map(([, citation]) => citation.url)).toEqual([`${LINKED}other`]);
});

test('a reply shows the present words of a post that has been edited or is public again', async () => {
  const site = await openTestSite();
  const first = await site.create('content=Early words&post-status=draft');
  const answer = await site.create({ content: ['Yes'], 'in-reply-to': [first] });
  expect(await site.text(answer)).not.toContain('Early words');
  await site.update(first, { replace: { 'post-status': ['published'] } });
  expect(await site.text(answer)).toContain('Early words');
  await site.update(first, { replace: { content: ['Late words'] } });
  expect(await site.text(answer)).toContain('Late words');
});

test.each(['hybrid', 'sqlite', 'files'])('a purge leaves the words in no file of %s', async (STORAGE) => {
  const site = await openTestSite({ STORAGE });
  const url = await site.create(`name=Zebra title&mp-slug=first&content=${'Zebra words. '.repeat(1000)}`);
  await site.update(url, { replace: { content: ['Zebra again'] } });
  await site.create({ content: ['Yes'], 'in-reply-to': [url] });
  await settled(site);
  await site.text('search?q=again');
  expect(await filesWith('zebra', site.dataPath)).not.toEqual([]);
  await WAYS_TO_HIDE.purged(site.services.notes, 1);
  await expect.poll(() => filesWith('zebra', site.dataPath)).toEqual([]);
});

test('copies go although the address has changed since they were made', async () => {
  const blog = await ConnectedSite.open();
  const { id } = await blog.post('early');
  await blog.idle();
  await blog.start({ SITE_URL: NEW_HOME });
  await blog.command(['resume']);
  await blog.site.services.notes.update(id, { visibility: 'private', slug: 'renamed' });
  await blog.idle();
  expect(blog.copiesOf('early')).toEqual(NOWHERE);
  expect(blog.mentionsOf('early')).toEqual([`${HOME}note/early`, `${HOME}note/early`]);
});

test('copies go when a command was the one to see the post being hidden', async () => {
  const blog = await ConnectedSite.open({ STORAGE: 'files' });
  const { file } = await blog.post('early');
  await blog.idle();
  await blog.stop();
  const path = join(blog.settings.DATA_PATH, 'notes', file.path);
  await writeFile(path, (await readFile(path, 'utf8')).replace('visibility: public', 'visibility: private'));
  await blog.command(['check']);
  await blog.start();
  await blog.idle();
  expect(blog.copiesOf('early')).toEqual(NOWHERE);
});

test("a host's own note service sends nothing, but what it hides is withdrawn", async () => {
  const blog = await ConnectedSite.open();
  const { id } = await blog.post('early');
  await blog.idle();
  const storage = await openStorage(readSettings(blog.settings));
  const notes = new NoteService({ store: storage.notes, clock: blog.now });
  await notes.create({ content: 'About silence, and more' });
  await notes.delete(id);
  await storage.close();
  await expect.poll(() => blog.idle().then(() => blog.copiesOf('early'))).toEqual(NOWHERE);
  expect(blog.copiesOf('silence')).toMatchObject({ fediverse: 0, mastodon: 0 });
});

test('a kill right after a write loses neither the sending nor the withdrawal', async () => {
  const blog = await ConnectedSite.open();
  async function dieAfterSaving(write) {
    const { notes } = blog.site.services.storage;
    const { save } = notes;
    vi.spyOn(notes, 'save').mockImplementation((note) =>
      save.call(notes, note).finally(() => blog.dieAfter(0)),
    );
    await write().catch(() => {});
    expect(blog.isDead).toBe(true);
    await blog.start();
    await blog.idle();
  }
  await dieAfterSaving(() => blog.post('early'));
  expect([blog.copiesOf('early'), blog.mentionsOf('early').length]).toEqual([EVERYWHERE, 1]);
  await dieAfterSaving(() => blog.site.services.notes.delete(1));
  expect([blog.copiesOf('early'), blog.mentionsOf('early').length]).toEqual([NOWHERE, 2]);
});

test('a static copy whose disk is full gives up a hidden post, and is whole again once there is room', async () => {
  const folder = await temporaryFolder();
  const blog = await ConnectedSite.open({ PUBLISH_TARGET: folder });
  await blog.post('other');
  const { id } = await blog.post('zebra');
  await blog.idle();
  expect(await filesWith('zebra', folder)).toEqual(expect.arrayContaining(['index.html', 'feed.xml']));

  const full = vi
    .spyOn(FolderHost.prototype, 'upload')
    .mockImplementation(async (files) => new Map(files.map(({ path }) => [path, NO_ROOM])));
  await blog.site.services.notes.update(id, { visibility: 'private' });
  await blog.idle();
  expect(await filesWith('zebra', folder)).toEqual([]);

  full.mockRestore();
  await blog.idle();
  expect(await filesWith('about other', folder)).toEqual(expect.arrayContaining(['index.html', 'feed.xml']));
});

test.each([{ STORAGE: 'files' }, { NOTES_FRONT_MATTER: 'true' }, {}])(
  'with %j, an older state of the notes folder brings back no deleted or purged post',
  async (settings) => {
    let site = await openTestSite(settings);
    const [notesPath, commit] = [join(site.dataPath, 'notes'), await temporaryFolder()];
    for (const word of ['kept', 'deleted', 'purged']) await site.create(`content=The ${word} post`);
    await writeFile(
      join(notesPath, 'by-hand.md'),
      '---\ntitle: By hand\ndraft: false\n---\nThe handwritten post',
    );
    await site.services.folderSync.scan();
    expect(await site.text('')).toContain('The handwritten post');
    await cp(notesPath, commit, { recursive: true });
    await WAYS_TO_HIDE.deleted(site.services.notes, 2);
    for (const id of [3, 4]) await WAYS_TO_HIDE.purged(site.services.notes, id);

    for (const isCheckout of [true, false, true]) {
      await site.close();
      if (isCheckout) await rm(notesPath, { recursive: true });
      if (isCheckout) await cp(commit, notesPath, { recursive: true });
      site = await openTestSite({ ...settings, DATA_PATH: site.dataPath });
      await site.services.folderSync.scan();
      expect((await site.text('')).match(/The \w+ post/g)).toEqual(['The kept post']);
    }
  },
);

test('a file that is missing withdraws nothing', async () => {
  const blog = await ConnectedSite.open({ STORAGE: 'files' });
  const { file } = await blog.post('early');
  await blog.idle();
  await blog.stop();
  await rm(join(blog.settings.DATA_PATH, 'notes', file.path));
  await blog.start();
  await blog.idle();
  expect(blog.copiesOf('early')).toEqual(EVERYWHERE);
});
