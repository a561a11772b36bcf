import { expect, test } from 'vitest';
import { openEditor } from './support/editor.js';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';

async function shareDraft() {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const photo = await quarters(10).png().toBuffer();
  const place = [
    ['location', 'geo:48.1,11.5'],
    ['location-visibility', 'private'],
  ];
  const url = await site.create(
    formOf(['content', 'Draft'], ['post-status', 'draft'], ['photo', photo], ...place),
  );
  const ask = async (task, typed) => {
    await (await openEditor(owner, 'admin/edit/1')).ask(task, typed);
    return /href="([^"]+key=[^"]+)"/.exec(await owner.text('admin/edit/1'))?.[1];
  };
  return { site, owner, url, ask, link: await ask('share', { content: 'For a friend' }) };
}

test('a secret link shows the draft and its photo, and is neither cached, indexed nor logged', async () => {
  const { site, owner, url, link } = await shareDraft();
  const response = await site.get(link);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'cache-control': 'no-store',
    'x-robots-tag': 'noindex, nofollow',
    'referrer-policy': 'no-referrer',
  });
  const page = await response.text();
  expect(page).toContain('For a friend');
  expect(page).not.toContain('48.1');
  expect(await site.status(/class="u-photo" src="([^"]+)/.exec(page)[1])).toBe(200);
  expect(await owner.text(link)).not.toMatch(/admin\/(edit|publish)|csrf|48\.1/);
  for (const wrong of [url, link.slice(0, -1), link.replace('key=1', 'key=2'), 'preview?key=1-', 'preview']) {
    expect(await site.status(wrong), wrong).toBe(404);
  }
  expect(JSON.stringify(site.logs)).not.toContain(link.slice(-30, -1));
});

test('a revoked link stays dead when a new one is made', async () => {
  const { site, ask, link } = await shareDraft();
  expect(await ask('unshare')).toBeUndefined();
  const next = await ask('share');
  expect([await site.status(link), await site.status(next)]).toEqual([404, 200]);
});

test.each([
  ['deleted', (notes) => notes.delete(1), (notes) => notes.restore(1)],
  [
    'saved privately',
    (notes) => notes.update(1, { status: 'published', visibility: 'private' }),
    (notes) => notes.update(1, { status: 'draft' }),
  ],
])('a link ends for good when its post is %s', async (_, end, undo) => {
  const { site, link } = await shareDraft();
  await end(site.services.notes);
  expect(await site.status(link)).toBe(404);
  await undo(site.services.notes);
  expect(await site.status(link)).toBe(404);
});

test('a link leads to the published post, and ends if that is taken back', async () => {
  const { site, url, link } = await shareDraft();
  await site.update(url, { replace: { 'post-status': ['published'] } });
  expect((await site.get(link)).headers.get('Location')).toBe(url);
  await site.update(url, { replace: { 'post-status': ['draft'] } });
  expect(await site.status(link)).toBe(404);
});
