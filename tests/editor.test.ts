import { expect, test } from 'vitest';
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
