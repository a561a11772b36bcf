import { expect, test } from 'vitest';
import { editorFormIn, flashAfter, openEditor } from './support/editor.js';
import { openTestSite } from './support/site.js';
import { storageSettings } from './support/storages.js';
import { ownerOf, visitorOf } from './support/visitor.js';

const postsOf = async (site) => (await site.services.notes.as('owner').list()).notes;

async function start(path) {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  return { site, owner, editor: await openEditor(owner, path) };
}

test('one form is one post, however often it is sent, and a fresh form is another', async () => {
  const { site, owner, editor } = await start();
  const taps = await Promise.all([1, 2, 3].map(() => editor.press('published', { content: 'A tpyo' })));
  expect(taps.map(({ status }) => status)).toEqual([303, 303, 303]);
  const [first] = await postsOf(site);
  site.advance(3_600_000);
  for (const content of ['A typo', 'A typo, mended']) {
    expect((await editor.press('published', { content })).status).toBe(303);
  }
  const { slug, published } = first;
  expect(await postsOf(site)).toMatchObject([{ content: 'A typo, mended', slug, published }]);
  await (await openEditor(owner)).press('published', { content: 'A typo, mended' });
  expect(await postsOf(site)).toHaveLength(2);
});

test('an autosave and a Publish that race on two nodes make one published post', async () => {
  const settings = await storageSettings();
  const a = await openTestSite(settings);
  const b = await openTestSite({ ...settings, DATA_PATH: a.dataPath, SITE_URL: a.url });
  let node = a;
  const owner = visitorOf({ url: a.url, get: (path, init) => node.get(path.replace(a.url, ''), init) });
  await owner.submit('auth/link', new URL(await a.services.loginLinks.create()).searchParams);
  for (let round = 0; round < 6; round++) {
    const editor = await openEditor(owner);
    node = a;
    if (round % 2) await editor.autosave({ content: 'Begun' });
    const autosave = editor.autosave({ content: 'Rough' });
    node = b;
    expect((await editor.press('published', { content: 'Final' })).status).toBe(303);
    await autosave;
  }
  const outcomes = (await postsOf(a)).map(({ content, status }) => `${content} ${status}`);
  expect(outcomes).toEqual(Array(6).fill('Final published'));
});

test.each(['published', 'draft'])('a late autosave changes nothing that was saved as %s', async (status) => {
  const { site, editor } = await start();
  await editor.autosave({ content: 'One' });
  await editor.press(status, { content: 'Final' });
  for (const sequence of [1, 99])
    expect((await editor.autosave({ content: 'Late' }, sequence)).status).toBe(409);
  expect(await postsOf(site)).toMatchObject([{ content: 'Final', status }]);
});

test('an autosave never overwrites a later one, a published post, or a change made elsewhere', async () => {
  const { site, owner, editor } = await start();
  await editor.autosave({ content: 'Later' }, 5);
  expect((await editor.autosave({ content: 'Earlier' }, 4)).status).toBe(409);
  await site.services.notes.update(1, { content: 'From an app' });
  expect((await editor.autosave({ content: 'Mine' }, 6)).status).toBe(409);
  await site.services.notes.update(1, { status: 'published' });
  const reopened = await openEditor(owner, 'admin/edit/1');
  expect((await reopened.autosave({ content: 'Half' })).status).toBe(409);
  expect((await visitorOf(site).submit('admin/autosave', editor.fields)).status).toBe(401);
  expect(await postsOf(site)).toMatchObject([{ content: 'From an app', status: 'published' }]);
});

test('an old form neither unpublishes its post nor undoes what was changed since', async () => {
  const { site, owner, editor } = await start();
  await editor.press('published', { content: 'Out' });
  expect(await (await editor.press('draft')).text()).toContain('has been published in the meantime');
  await site.services.notes.update(1, { visibility: 'private' });
  const refusal = await editor.press('published', { content: 'Mine' });
  expect(refusal.status).toBe(409);
  const { action, fields } = editorFormIn(await refusal.text());
  await owner.submit(action, { ...fields, status: 'published' });
  expect(await postsOf(site)).toMatchObject([{ content: 'Mine', visibility: 'private' }]);
});

test('a draft saves in place, and one whose date was cleared is dated when it is published', async () => {
  const { site, editor } = await start();
  const saved = await editor.press('draft', { content: 'Soon', published: '2999-01-01T10:00' });
  expect(saved.headers.get('Location')).toBe(`${site.url}admin/edit/1`);
  await editor.press('draft', { published: '' });
  expect(await postsOf(site)).toMatchObject([{ undated: true }]);
});

test('says truly what a save has done', async () => {
  const { site, owner, editor } = await start();
  const again = async (status, typed) => (await openEditor(owner, 'admin/edit/1')).press(status, typed);
  const says = (pending) => flashAfter(owner, pending);
  expect(await says(editor.press('draft', { content: 'Hi', published: '2999-01-01T10:00' }))).toBe(
    'Draft saved.',
  );
  expect(await owner.text('note/hi')).toMatch(/>Schedule for Jan 1, 2999, 10:00\sAM</);
  expect(await says(owner.submit('admin/publish/1'))).toMatch(/^Scheduled for Jan 1, 2999/);
  expect(await says(again('published', { visibility: 'private' }))).toBe('Saved privately.');
  expect(await says(again('published', { visibility: 'public', published: '' }))).toBe('Published.');
  expect(await site.text('note/hi')).not.toContain('dt-updated');
  expect(await says(again('published', { content: 'Hello' }))).toBe('Saved.');
  expect(await site.text('note/hi')).toContain('dt-updated');
});

test('a post that an app edits or reschedules before it appears is not "Updated"', async () => {
  const site = await openTestSite();
  const soon = () => new Date(site.services.clock() + 60_000).toISOString();
  const url = await site.create({ content: ['One'], published: [soon()] });
  await site.update(url, { replace: { content: ['Two'] } });
  site.advance(120_000);
  expect(await site.text(url)).toMatch(/^(?!.*dt-updated).*Two/s);
  await site.update(url, { replace: { content: ['Three'] } });
  await site.update(url, { replace: { published: [soon()] } });
  expect((await site.source(url)).updated).toBeUndefined();
});
