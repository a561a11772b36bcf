import { expect, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { openTestSite } from './support/site.js';

test('describes itself, also without q and with a JSON Content-Type', async () => {
  const site = await openTestSite();
  const headers = { Authorization: `Bearer ${site.token}`, 'Content-Type': 'application/json' };
  const config = await (await site.get('micropub', { headers })).json();
  expect(config).toEqual(await site.answer('q=config'));
  expect(config['post-types'].map(({ type }) => type)).toEqual(
    expect.arrayContaining(['note', 'article', 'like', 'event']),
  );
  expect(await site.answer('q=syndicate-to')).toEqual({ 'syndicate-to': [] });
  expect(await site.answer('q=channel')).toEqual({ channels: config.channels });
  await expectRefusal(site.query('q=weather'), 400, 'invalid_request', /q must be/);
});

test('lists categories in their first spelling', async () => {
  const site = await openTestSite();
  await site.create('content=A&category[]=Open Source&category[]=日本語&category[]=https://example.com/');
  await site.create('content=B&category[]=open source&category[]=C%2B%2B&category[]=C');
  expect(await site.answer('q=category')).toEqual({ categories: ['C', 'C++', 'Open Source', '日本語'] });
  expect(await site.answer('q=category&filter=SOUR')).toEqual({ categories: ['Open Source'] });
});

test.each([
  'properties[]=content&properties[]=name',
  'properties[0]=content&properties[1]=name',
  'properties=content',
])('gives only the properties chosen by %s', async (choice) => {
  const site = await openTestSite();
  const url = await site.create('content=Hi&category=a');
  expect(await site.answer(`q=source&url=${url}&${choice}`)).toEqual({ properties: { content: ['Hi'] } });
});

test('lists posts by page, type and status', async () => {
  const site = await openTestSite();
  for (const form of [
    'content=1',
    'content=2&name=Title',
    'content=3&post-status=draft',
    'like-of=https://example.com/',
  ]) {
    await site.create(form);
  }
  const ids = async (search) =>
    (await site.answer(`q=source&${search}`)).items.map(({ properties }) => properties.uid[0]);
  const first = await site.answer('q=source&limit=3');
  expect(first.items[0].properties).toMatchObject({
    url: [expect.any(String)],
    published: [expect.any(String)],
    uid: [4],
  });
  expect(await ids(`after=${first.paging.after}`)).toEqual([1]);
  expect(await ids('limit=2&offset=1')).toEqual([3, 2]);
  expect(await ids('post-type=article')).toEqual([2]);
  expect(await ids('post-status=draft')).toEqual([3]);
  for (const bad of ['limit=-1', 'after=x', 'post-type=x'])
    await expectRefusal(site.query(`q=source&${bad}`), 400, 'invalid_request');
});
