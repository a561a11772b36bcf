import { restRoutes } from '#http-koa/routes/rest/notes';
import Router from '@koa/router';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { expectRefusal } from './support/client.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';

const caller = (send, token) => (method, path, body, headers) =>
  send(`api/notes${path}`, {
    method,
    body: JSON.stringify(body),
    headers: {
      'Content-Type': 'application/json',
      ...(token && { Authorization: `Bearer ${token}` }),
      ...headers,
    },
  });

test('creates, reads, updates and deletes', async () => {
  const site = await openTestSite();
  const call = caller(site.get, site.token);
  const created = await call('POST', '', { content: '*Hi*', published: true, tags: ['a'] });
  const note = await created.json();
  expect([created.status, note]).toMatchObject([
    201,
    { slug: 'hi', html: '<p><em>Hi</em></p>\n', tags: ['a'], published: true },
  ]);

  const ifMatch = { 'If-Match': created.headers.get('ETag') };
  expect(await (await call('PUT', '/1', { ...note, title: 'New' }, ifMatch)).json()).toMatchObject({
    title: 'New',
    tags: ['a'],
  });
  for (const method of ['PUT', 'DELETE'])
    await expectRefusal(call(method, '/hi', { content: 'Late' }, ifMatch), 412, 'precondition_failed');
  await expectRefusal(call('PUT', '/hi', { tags: 'a' }), 400, 'invalid_request', /tags/);
  await expectRefusal(
    call('PUT', '/hi', { properties: { visibility: ['private'] } }),
    400,
    'invalid_request',
    /visibility/,
  );
  expect((await call('DELETE', '/hi')).status).toBe(204);
  expect(await site.status('api/notes/hi')).toBe(410);
});

test('shows anyone the public notes, by page, and nothing else', async () => {
  const site = await openTestSite();
  for (const form of ['content=a&location=geo:1,2', 'content=b', 'content=c&post-status=draft'])
    await site.create(form);
  const first = await (await site.get('api/notes?limit=1')).json();
  const second = await (await site.get(first.next)).json();
  expect([first.notes[0].slug, second.notes[0].slug, second.next]).toEqual(['b', 'a', null]);
  expect(JSON.stringify(second)).not.toContain('geo:');
  for (const name of ['c', '1']) expect(await site.status(`api/notes/${name}`)).toBe(404);
});

test('lets a session or the right scope write', async () => {
  const site = await openTestSite();
  const asOwner = caller((await ownerOf(site)).send);
  expect((await asOwner('POST', '', { content: 'Hi' })).status).toBe(201);
  await expectRefusal(
    asOwner('DELETE', '/hi', undefined, { Origin: 'https://example.org' }),
    403,
    'forbidden',
  );
  await expectRefusal(caller(site.get)('POST', '', { content: 'Hi' }), 401, 'unauthorized');
  const asApp = caller(site.get, await site.tokenWith('create'));
  for (const method of ['PUT', 'DELETE'])
    await expectRefusal(asApp(method, '/hi', { content: 'x' }), 403, 'insufficient_scope');
});

test('has an OpenAPI document that matches its routes and answers', async () => {
  const site = await openTestSite();
  const { paths, components } = await (await site.get('api/openapi.json')).json();
  const router = new Router();
  site.container.make(restRoutes)(router);
  const served = router.stack.flatMap(({ path, methods }) =>
    methods.map((method) => `${method} ${path.replace(/:(\w+)/, '{$1}')}`),
  );
  const described = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method.toUpperCase()} ${path}`),
  );
  const operations = (list) => list.filter((line) => !/^(HEAD|OPTIONS|PARAMETERS)/.test(line)).sort();
  expect(operations(described)).toEqual(operations(served));

  await site.create('content=Hi');
  for (const [name, path] of [
    ['Page', 'api/notes'],
    ['Note', 'api/notes/hi'],
    ['Error', 'api/notes/no'],
  ]) {
    expect(
      z.fromJSONSchema(components.schemas[name]).safeParse(await (await site.get(path)).json()).error,
    ).toBeUndefined();
  }
});
