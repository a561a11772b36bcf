import { DAY, MINUTE } from '#core/clock';
import { Dispatcher } from '#core/publishing';
import { memoryStorage } from 'starpunk/core';
import { expect, test, vi } from 'vitest';
import { documentAt, followedSite, followerCount, signedParts, startServer } from './support/fediverse.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';
import { settled } from './support/web.js';

test('a server gets a post once for all its users, and one without a shared inbox gets its own', async () => {
  const { site, server } = await followedSite();
  await server.user('bob').follow();
  await server.user('carol', { endpoints: undefined }).follow();
  await server.news();
  await site.create('content=Hello');
  expect(await server.news()).toHaveLength(2);
  expect(
    server
      .deliveries()
      .slice(-2)
      .map(({ path }) => path)
      .sort(),
  ).toEqual(['/inbox', '/users/carol/inbox']);
});

test.each([401, 429, 503])(
  'after a %i it tries again, signed anew and with the text as it is then',
  async (status) => {
    const { site, server } = await followedSite();
    server.web.pages['/inbox'] = { status };
    await site.create('content=First');
    await server.news();
    expect(await (await ownerOf(site)).text('admin/fediverse')).toMatch(
      new RegExp(`1 waiting.*Failing since.*${status}`, 's'),
    );

    delete server.web.pages['/inbox'];
    await site.services.notes.update(1, { content: 'Mended' }, { quiet: true });
    site.advance(MINUTE);
    expect((await server.news()).at(-1)).toMatchObject({
      type: 'Create',
      object: { content: expect.stringContaining('Mended') },
    });
    const tries = server.deliveries().slice(-2);
    const { publicKeyPem } = (await documentAt(site, 'ap/actor')).publicKey;
    for (const request of tries) {
      expect(signedParts(request, publicKeyPem)).toBe('(request-target) host date digest content-type');
      expect(request.headers).not.toHaveProperty('signature-input');
    }
    expect(tries[1].headers.date).not.toBe(tries[0].headers.date);
    expect(await (await ownerOf(site)).text('admin/fediverse')).toContain('No server is failing');
  },
);

test('no late Create or Update follows a Delete', async () => {
  const { site, server } = await followedSite();
  server.web.pages['/inbox'] = { status: 503 };
  await site.create('content=Oops');
  await settled(site);
  await site.services.notes.update(1, { content: 'Oops again' });
  await server.news();
  delete server.web.pages['/inbox'];
  await site.services.notes.delete(1);
  await settled(site);
  site.advance(MINUTE);
  expect(await server.news()).toMatchObject([{ type: 'Delete' }]);
});

test('a post arrives although its delivery was tried during a moment in the trash', async () => {
  const { site, server } = await followedSite();
  server.web.pages['/inbox'] = { status: 503 };
  await site.create('content=Still here');
  await server.news();
  delete server.web.pages['/inbox'];
  // As if the job that withdraws it had to wait for its turn.
  vi.spyOn(Dispatcher.prototype, 'onNoteChange').mockResolvedValueOnce();
  await site.services.notes.delete(1);
  site.advance(MINUTE);
  expect(await server.news()).toEqual([]);
  await site.services.notes.restore(1);
  site.advance(MINUTE);
  expect(await server.news()).toMatchObject([{ type: 'Create' }]);
});

test('a post that is restored after its Delete went out is sent anew, also if the withdrawal broke off', async () => {
  const storage = memoryStorage();
  const { site, server } = await followedSite({}, { storage });
  await site.create('content=Back again');
  const [first] = await server.news();
  const posts = storage.records('fediverse-posts');
  const put = posts.put.bind(posts);
  const fullDisk = vi.spyOn(posts, 'put').mockImplementation((key, record) => {
    return record.generation > 0 ? Promise.reject(new Error('The disk is full.')) : put(key, record);
  });
  await site.services.notes.delete(1);
  expect(await server.news()).toMatchObject([{ type: 'Delete' }]);
  expect(await site.services.queue.list()).toMatchObject([{ lastError: 'The disk is full.' }]);

  fullDisk.mockRestore();
  await site.services.notes.restore(1);
  const created = (await server.news()).filter(({ type }) => type === 'Create');
  expect(created).toHaveLength(1);
  expect(created[0].object.id).not.toBe(first.object.id);
});

test('servers that hang keep no other waiting, and each gets one request at a time', async () => {
  const { site, server } = await followedSite();
  let release;
  const hanging = new Promise((resolve) => (release = resolve));
  for (let i = 0; i < 8; i++) await server.user(`slow${i}`, { endpoints: undefined }).follow();
  await server.news();
  for (let i = 0; i < 8; i++) server.web.pages[`/users/slow${i}/inbox`] = () => hanging;
  const requestsTo = (pattern) =>
    server.deliveries().filter(({ path, bytes }) => pattern.test(path) && bytes.includes('"Create"'));

  await site.create('content=One');
  await expect.poll(() => requestsTo(/slow/).length).toBe(8);
  await site.create('content=Two');
  await expect.poll(() => requestsTo(/^\/inbox/).length).toBe(2);
  expect(requestsTo(/slow/)).toHaveLength(8);
  release({ status: 202 });
  await expect.poll(() => requestsTo(/slow/).length).toBe(16);
});

test('an inbox that is gone loses its followers', async () => {
  const { site, server } = await followedSite();
  server.web.pages['/inbox'] = { status: 410 };
  await site.create('content=Hello');
  await settled(site);
  expect(await followerCount(site)).toBe(0);
});

test('an inbox loses its followers after weeks of failure, but not for two bad days', async () => {
  const { site, server } = await followedSite();
  server.web.pages['/inbox'] = { status: 500 };
  async function failFor(tries) {
    await site.create('content=Hello');
    for (let i = 0; i < tries; i++) {
      await settled(site);
      site.advance(DAY);
      await site.services.queue.runDue();
    }
  }
  await failFor(9);
  site.advance(20 * DAY);
  await failFor(1);
  expect(await followerCount(site)).toBe(1);
  await failFor(5);
  await settled(site);
  expect(await followerCount(site)).toBe(0);
});

test('a Delete outlasts any time that the account is switched off', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await owner.submit('admin/fediverse', { username: 'me' });
  const server = await startServer(site);
  await server.user('alice').follow();
  await site.create('content=Oops');
  await settled(site);
  server.web.pages['/inbox'] = { status: 503 };
  await site.services.notes.delete(1);
  await server.news();
  await owner.submit('admin/fediverse/off');
  delete server.web.pages['/inbox'];
  for (let day = 0; day < 10; day++) {
    site.advance(DAY);
    await site.services.queue.runDue();
  }
  expect(await server.news()).toEqual([]);
  await owner.submit('admin/fediverse', { username: 'me' });
  site.advance(10 * MINUTE);
  expect(await server.news()).toMatchObject([{ type: 'Delete' }]);
});
