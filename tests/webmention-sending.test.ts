import { DAY, HOUR, MINUTE } from '#core/clock';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { ownerOf } from './support/visitor.js';
import { settled, startWeb } from './support/web.js';

const link = (href, rel = 'webmention') => `<link rel="${rel}" href="${href}">`;
const anchor = (href) => `<a href="${href}" rel="webmention">here</a>`;
const header = (value, body) => ({ headers: { link: value }, body });
const RECEIVES = link('/endpoint');
const targetsOf = (web) =>
  web
    .posts()
    .map(({ form }) => form.target.replace(web.url, ''))
    .sort();

test('finds the endpoint in each of the 23 ways that a page can name or disguise it', async () => {
  const [site, web] = [await openTestSite(), await startWeb()];
  const cases = [
    header('</to/1>; rel=webmention'),
    header(`<${web.url}to/2>; rel=webmention`),
    link('/to/3'),
    link(`${web.url}to/4`),
    anchor('/to/5'),
    anchor(`${web.url}to/6`),
    { headers: { LinK: '</to/7>; rel=webmention' } },
    header('</to/8>; rel="webmention"'),
    link('/to/9', 'webmention other'),
    header('</to/10>; rel="webmention other"'),
    header('</to/11>; rel="webmention"', link('/wrong') + anchor('/wrong')),
    link('/wrong', 'not-webmention') + anchor('/to/12'),
    `<!-- ${anchor('/wrong')} -->${anchor('/to/13')}`,
    `<code>${anchor('/wrong').replaceAll('<', '&lt;')}</code>${anchor('/to/14')}`,
    link(''),
    anchor('/to/16') + link('/wrong'),
    link('/to/17') + anchor('/wrong'),
    header(['</wrong>; rel="other"', '</to/18>; rel="webmention"']),
    header('</wrong>; rel="other", </to/19>; rel="webmention"'),
    `<link rel="webmention">${anchor('/to/20')}`,
    link('/to/21?query=yes'),
    link('22/relative'),
    { status: 302, headers: { location: '/to/moved' } },
  ];
  Object.assign(
    web.pages,
    { '/to/moved': link('23') },
    Object.fromEntries(cases.map((page, i) => [`/page/${i + 1}`, page])),
  );
  const source = await site.create({ content: [cases.map((_, i) => `${web.url}page/${i + 1}`).join(' ')] });
  await settled(site);
  const odd = { 15: '/page/15', 21: '/to/21?query=yes', 22: '/page/22/relative' };
  const expected = cases.map((_, i) => [
    odd[i + 1] ?? `/to/${i + 1}`,
    { source, target: `${web.url}page/${i + 1}` },
  ]);
  expect(Object.fromEntries(web.posts().map(({ url, form }) => [url, form]))).toEqual(
    Object.fromEntries(expected),
  );
});

test('notifies on publishing, on an edit with the links it removed, and on deleting', async () => {
  const [site, web] = [
    await openTestSite(),
    await startWeb({ '/a': RECEIVES, '/b': RECEIVES, '/c': RECEIVES, '/none': 'No endpoint' }),
  ];
  const sentBy = async (write) => (
    web.requests.splice(0),
    await write(),
    await settled(site),
    targetsOf(web)
  );
  const url = `${site.url}note/x`;
  expect(
    await sentBy(() => site.create(`mp-slug=x&like-of=${web.url}a&content=[B](${web.url}b) ${web.url}none`)),
  ).toEqual(['a', 'b']);
  expect(await sentBy(() => site.update(url, { replace: { content: [`${web.url}c`] } }))).toEqual([
    'a',
    'b',
    'c',
  ]);
  expect(await sentBy(() => site.post({ action: 'delete', url }))).toEqual(['a', 'c']);
});

test('makes no request for hidden notes and imports, and waits for a scheduled one', async () => {
  const [site, web] = [await openTestSite(), await startWeb({ '/later': RECEIVES })];
  for (const form of ['post-status=draft', 'visibility=private'])
    await site.create(`${form}&in-reply-to=${web.url}a&content=${web.url}b`);
  await site.create(`visibility=unlisted&content=${web.url}b`);
  await command(site, ['import', await folderWith({ 'old.md': `${web.url}c` })]);
  await site.create({ content: [`${web.url}later`], published: [new Date(Date.now() + DAY).toISOString()] });
  await settled(site);
  expect(web.requests).toEqual([]);
  site.advance(DAY);
  await expect.poll(() => targetsOf(web)).toEqual(['later']);
});

test('backs off, honours Retry-After, and can be retried from the admin', async () => {
  const [site, web] = [
    await openTestSite(),
    await startWeb({ '/a': RECEIVES, '/endpoint': { status: 503, headers: { 'retry-after': '3600' } } }),
  ];
  const after = async (ms) => (site.advance(ms), await settled(site), web.posts().length);
  await site.create(`content=${web.url}a`);
  expect([await after(0), await after(59 * MINUTE)]).toEqual([1, 1]);
  web.pages['/endpoint'] = { status: 500 };
  expect([await after(MINUTE), await after(10_000), await after(10_000)]).toEqual([2, 2, 3]);
  web.pages['/endpoint'] = { status: 400, json: { error: 'no thanks' } };
  expect([await after(HOUR), await after(DAY)]).toEqual([4, 4]);

  const owner = await ownerOf(site);
  const [, id] = /answered 400.*no thanks.*?name="id" value="(\w+)"/.exec(await owner.text('admin/queue'));
  web.pages['/endpoint'] = { status: 202 };
  await owner.submit('admin/queue/retry', { id });
  expect([await after(0), await site.services.queue.list()]).toEqual([5, []]);
});

test('advertises a WebSub hub, and pings it for the feeds that changed', async () => {
  const hub = await startWeb();
  const site = await openTestSite({ WEBSUB_HUB: hub.url });
  await site.create('content=Hi&category=a');
  await settled(site);
  const topics = hub.posts().map(({ form }) => form['hub.mode'] === 'publish' && form['hub.url']);
  expect(topics).toHaveLength(7);
  for (const topic of topics) {
    const response = await site.get(topic);
    expect(response.headers.get('Link')).toContain(`<${hub.url}>; rel="hub", <${topic}>; rel="self"`);
    expect(await response.text()).toContain(hub.url);
  }
});
