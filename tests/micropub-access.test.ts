import { DAY } from '#core/clock';
import { expect, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { openTestSite } from './support/site.js';

test('takes the token from the header, the body or both, and never stores or logs it', async () => {
  const site = await openTestSite();
  const form = `content=Hi&access_token=${site.token}`;
  const urls = [await site.create(form, null), await site.create(form)];
  expect(JSON.stringify([await Promise.all(urls.map(site.source)), site.logs])).not.toContain(site.token);
  await expectRefusal(site.post('content=Hi&access_token=other'), 400, 'invalid_request', /two different/);
  await expectRefusal(site.post('content=Hi', null), 401, 'unauthorized');
  await expectRefusal(site.query('q=config', null), 401, 'unauthorized');
  await expectRefusal(site.post('content=Hi', 'wrong'), 403, 'forbidden');
});

test.each([
  ['create', ['create', 'source']],
  ['post', ['create', 'update', 'source']],
  ['update', ['update', 'source']],
  ['delete', ['delete', 'undelete', 'source']],
  ['undelete', ['undelete', 'source']],
  ['media', ['source']],
  ['profile read', []],
])('lets the scope "%s" do %j', async (scope, allowed) => {
  const site = await openTestSite();
  const [url, token] = [await site.create('content=Hi'), await site.tokenWith(scope)];
  const attempts = {
    create: () => site.post('content=More', token),
    update: () => site.post({ action: 'update', url, add: { category: ['a'] } }, token),
    source: () => site.query(`q=source&url=${url}`, token),
    delete: () => site.post({ action: 'delete', url }, token),
    undelete: () => site.post({ action: 'undelete', url }, token),
  };
  for (const [name, attempt] of Object.entries(attempts)) {
    if (allowed.includes(name)) expect((await attempt()).ok, name).toBe(true);
    else await expectRefusal(attempt(), 403, 'insufficient_scope');
  }
});

test('lets the draft scope write drafts only', async () => {
  const site = await openTestSite();
  const [token, published] = [await site.tokenWith('draft'), await site.create('content=Out')];
  const url = await site.create('content=Hi&post-status=published', token);
  expect(await site.status(url)).toBe(404);
  expect((await site.post({ action: 'update', url, replace: { content: ['Better'] } }, token)).status).toBe(
    200,
  );
  for (const request of [
    { url, replace: { 'post-status': ['published'] } },
    { url: published, replace: { 'post-status': ['draft'] } },
  ]) {
    await expectRefusal(site.post({ action: 'update', ...request }, token), 403, 'insufficient_scope');
  }
});

test('shows hidden notes only to the app that made them, or with the update scope', async () => {
  const site = await openTestSite();
  const [own, other] = [await site.tokenWith('create'), await site.tokenWith('create delete')];
  const url = await site.create('content=Hi&visibility=private&category=secret', own);
  for (const [token, count] of [
    [own, 1],
    [site.token, 1],
    [other, 0],
  ]) {
    expect((await site.answer('q=source', token)).items).toHaveLength(count);
    expect((await site.answer('q=category', token)).categories).toHaveLength(count);
    expect((await site.query(`q=source&url=${url}`, token)).status).toBe(count ? 200 : 400);
  }
  await expectRefusal(site.post({ action: 'delete', url }, other), 400, 'invalid_request');
});

test('ends a token after 90 days without use, but never one in use', async () => {
  const site = await openTestSite();
  for (const days of [89, 89, 91]) {
    site.advance(days * DAY);
    expect((await site.query('q=config')).status).toBe(days > 90 ? 403 : 200);
  }
});

test('throttles bad tokens, while a good one gets in', async () => {
  const site = await openTestSite();
  for (let i = 0; i < 30; i++) expect((await site.query('q=config', 'wrong')).status).toBe(403);
  await expectRefusal(site.query('q=config', 'wrong'), 429, 'too_many_requests', /30/);
  expect((await site.query('q=config')).status).toBe(200);
});

test.each(['', 'micropub'])('lets a browser app call /%s', async (path) => {
  const site = await openTestSite();
  const preflight = await site.get(path, { method: 'OPTIONS' });
  expect([preflight.status, preflight.headers.get('Access-Control-Allow-Headers')]).toEqual([
    204,
    expect.stringContaining('Authorization'),
  ]);
  const { headers } = await site.get(path);
  expect(headers.get('Access-Control-Allow-Origin')).toBe('*');
  expect(headers.get('Access-Control-Expose-Headers')).toMatch(/Location, Link/);
});
