import { MemoryBlobStore, memoryStorage, NoteService, TokenService } from 'starpunk/core';
import { micropubHandler } from 'starpunk/micropub';
import { expect, test } from 'vitest';
import { expectRefusal } from '../../../tests/support/client.js';
import { formOf, video } from '../../../tests/support/images.js';

const siteUrl = 'https://example.com/blog/';

async function endpoint(options = {}) {
  const storage = memoryStorage();
  const notes = new NoteService({ store: storage.notes });
  const tokens = new TokenService({ store: storage.records('tokens') });
  const headers = {
    Authorization: `Bearer ${await tokens.create({ name: 'Test', scopes: ['create', 'update'] })}`,
  };
  const handle = micropubHandler({ notes, tokens, siteUrl, ...options });
  const send = (path, init) => handle(new Request(new URL(path, siteUrl), { headers, ...init }));
  const post = (body, path = 'api/anywhere') => send(path, { method: 'POST', body });
  return { notes, send, post };
}

const json = (value) => new Blob([JSON.stringify(value)], { type: 'application/json' });

test('creates from a form, updates from JSON and answers queries, at any path', async () => {
  const { post, send } = await endpoint();
  const created = await post(new URLSearchParams('content=Hello&category[]=a'));
  const url = created.headers.get('Location');
  expect([created.status, url, await created.json()]).toEqual([201, `${siteUrl}note/hello`, { url }]);
  expect((await post(json({ action: 'update', url, add: { category: ['b'] } }))).status).toBe(200);
  expect((await (await send(`x?q=source&url=${url}`)).json()).properties.category).toEqual(['a', 'b']);
  expect((await send('x', { method: 'OPTIONS' })).headers.get('Access-Control-Allow-Origin')).toBe('*');
});

test('refuses as the site does, and stores nothing', async () => {
  const { post, send, notes } = await endpoint();
  const body = new URLSearchParams('content=No');
  await expectRefusal(send('x', { method: 'POST', body, headers: {} }), 401, 'unauthorized');
  await expectRefusal(
    send('x', { method: 'POST', body, headers: { Authorization: 'Bearer x' } }),
    403,
    'forbidden',
  );
  await expectRefusal(send('x', { method: 'PUT' }), 405, 'invalid_request');
  await expectRefusal(
    post(new URLSearchParams({ content: 'x'.repeat(3 << 20) })),
    413,
    'invalid_request',
    /2 MiB/,
  );
  await expectRefusal(post(formOf(['video', video()])), 400, 'invalid_request', /Files cannot be sent/);
  expect(await (await send('x?q=config')).json()).not.toHaveProperty('media-endpoint');
  expect((await notes.as('owner').list()).notes).toEqual([]);
});

test('takes and serves files with a blob store, and a later refusal does not remove them', async () => {
  const blobs = new MemoryBlobStore();
  const first = await endpoint({ blobs });
  const { 'media-endpoint': mediaEndpoint } = await (await first.send('x?q=config')).json();
  const url = (await first.post(formOf(['file', video()]), mediaEndpoint)).headers.get('Location');

  const restarted = await endpoint({ blobs });
  await expectRefusal(
    restarted.post(formOf(['video', video()], ['published', 'never'])),
    400,
    'invalid_request',
  );
  const part = await restarted.send(url, { headers: { Range: 'bytes=4-7' } });
  expect([part.status, part.headers.get('Content-Type'), await part.text()]).toEqual([
    206,
    'video/mp4',
    'ftyp',
  ]);
});

test.each([
  ['Content-Type: text/plain; charset=ISO-8859-1', Buffer.from('café', 'latin1'), 'café'],
  ['Content-Type: text/plain; charset=Shift_JIS', Buffer.from('93fa967b', 'hex'), '日本'],
  ['Content-Transfer-Encoding: base64', 'Y2Fm\r\nw6k=', 'café'],
  ['Content-Type: text/plain', Buffer.from('café', 'latin1'), undefined],
])('reads a multipart field with %s as it is meant, or refuses it', async (header, bytes, content) => {
  const { post, notes } = await endpoint();
  const parts = [
    `--b\r\nContent-Disposition: form-data; name=content\r\n${header}\r\n\r\n`,
    bytes,
    '\r\n--b--\r\n',
  ];
  const { status } = await post(new Blob(parts, { type: 'multipart/form-data; boundary=b' }));
  const [note] = (await notes.as('owner').list()).notes;
  expect([status, note?.content]).toEqual([content ? 201 : 400, content]);
});
