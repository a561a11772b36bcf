import { expect, test } from 'vitest';
import { openEditor } from './support/editor.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';

test('takes a cleared date for now, and keeps a tag with a comma whole', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Hi&published=2999-01-01&category=Portland, OR');
  await (await ownerOf(site)).submit('admin/edit/1', { published: '', tags: 'Portland, OR, new' });
  expect([await site.status(url), (await site.source(url)).category]).toEqual([200, ['Portland, OR', 'new']]);
});

test('offers to restore a note that was deleted while it was being edited', async () => {
  const site = await openTestSite();
  const [url, owner] = [await site.create('content=Hi'), await ownerOf(site)];
  await site.post({ action: 'delete', url });
  expect(await (await owner.submit('admin/edit/1', { content: 'Mine' })).text()).toMatch(
    /name="restore".*Mine/s,
  );
  await owner.submit('admin/edit/1', { content: 'Mine', restore: 'yes' });
  expect(await site.text(url)).toContain('Mine');
});

test('pages and filters the dashboard', async () => {
  const site = await openTestSite();
  for (const form of ['content=Draft&post-status=draft', 'content=Later&published=2999-01-01'])
    await site.create(form);
  for (let i = 0; i < 21; i++) await site.create('content=Out');
  const owner = await ownerOf(site);
  const subjects = (html) => [...html.matchAll(/class="subject"[^>]*>(\w+)/g)].map(([, text]) => text);
  expect(subjects(await owner.text('admin?show=draft'))).toEqual(['Draft']);
  expect(subjects(await owner.text('admin?show=scheduled'))).toEqual(['Later']);
  const [, next] = /rel="next" href="([^"]+)/.exec(await owner.text('admin?show=published'));
  expect(subjects(await owner.text(next.replace('&amp;', '&')))).toEqual(['Out']);
});

const LINK = 'https://example.org/a';

test.each([
  [`like-of=${LINK}`, { response: 'like-of', target: LINK, content: '' }],
  [`in-reply-to=${LINK}&text=Yes&url=${LINK}`, { response: 'in-reply-to', target: LINK, content: 'Yes' }],
  [`repost-of=${LINK}&url=${LINK}b`, { response: 'repost-of', target: LINK, content: `${LINK}b` }],
  [`title=A page&url=${LINK}`, { response: 'bookmark-of', target: LINK, title: 'A page' }],
  [`text=Look at this ${LINK}`, { response: 'bookmark-of', target: LINK, content: 'Look at this' }],
  [`text=${LINK} is good`, { target: '', content: `${LINK} is good` }],
  [
    'title="><b>&text=</textarea>&url=javascript:x',
    { title: '"><b>', content: '</textarea>\n\njavascript:x' },
  ],
])('fills in the editor from ?%s, and stores nothing', async (query, fields) => {
  const site = await openTestSite();
  expect((await openEditor(await ownerOf(site), `admin/new?${query}`)).fields).toMatchObject(fields);
  expect((await site.answer('q=source')).items).toEqual([]);
});

test("changes a post's response, summary and pin, and leaves what it does not show", async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const cite = { type: ['h-cite'], properties: { url: [LINK], name: ['Theirs'] } };
  const url = await site.create({ content: ['Hi'], 'in-reply-to': [cite, `${LINK}b`] });
  const save = async (typed) => (await openEditor(owner, 'admin/edit/1')).press('published', typed);
  await save({ response: 'like-of', summary: 'In short', pinned: 'yes' });
  expect(await site.source(url)).toMatchObject({
    'like-of': [cite],
    'in-reply-to': [`${LINK}b`],
    summary: ['In short'],
  });
  expect((await site.services.notes.as('owner').get(1)).pinned).toBe(true);
  expect(await (await save({ target: 'javascript:x' })).text()).toContain('is not a link to a web page');

  const editor = await openEditor(owner, 'admin/edit/1');
  delete editor.fields.pinned;
  await editor.press('published', { target: 'example.org/c', summary: '' });
  const { pinned, properties } = await site.services.notes.as('owner').get(1);
  expect(pinned).toBeUndefined();
  expect(properties).toEqual({ 'like-of': [cite], 'in-reply-to': ['https://example.org/c'] });
});

test('counts words without markup, and Japanese by the character', async () => {
  const owner = await ownerOf(await openTestSite());
  const content = '## One [two](https://example.org/a) ![no](x.png)\n\n- <b>three</b> 日本語';
  expect((await (await owner.submit('admin/preview', { content })).json()).words).toBe(6);
});
