import { expect, test } from 'vitest';
import { documentAt, followerCount, siteWithPost, startServer } from './support/fediverse.js';
import { temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { STORAGE, storageSettings } from './support/storages.js';
import { ownerOf } from './support/visitor.js';

test('the key, the ids, the followers and the responses are there after a restart', async () => {
  const settings = { ...(await storageSettings()), DATA_PATH: await temporaryFolder() };
  const { site, server, alice, id } = await siteWithPost(settings);
  const { publicKey } = await documentAt(site, 'ap/actor');
  const reply = await alice.write({ inReplyTo: id });
  await alice.send('Like', id);
  await site.close();

  const again = await openTestSite({ ...settings, SITE_URL: site.url, FEDIVERSE_USERNAME: 'me' });
  expect((await documentAt(again, 'ap/actor')).publicKey).toEqual(publicKey);
  expect(await followerCount(again)).toBe(1);
  await alice.post(JSON.stringify(alice.activity('Delete', reply.id)), { to: again });
  expect(await again.services.responses.under(1)).toMatchObject([{ post: { type: 'like' } }]);
  await again.services.notes.update(1, { content: 'Edited' });
  await expect.poll(() => server.activities().at(-1)).toMatchObject({ type: 'Update', object: { id } });
});

test.runIf(STORAGE === 'postgres')('two nodes are one account, and deliver each post once', async () => {
  const settings = await storageSettings();
  const one = await openTestSite(settings);
  const two = await openTestSite({ ...settings, SITE_URL: one.url });
  await (await ownerOf(one)).submit('admin/fediverse', { username: 'me' });
  await expect.poll(() => two.status('ap/actor')).toBe(200);
  expect(await documentAt(two, 'ap/actor')).toEqual(await documentAt(one, 'ap/actor'));

  const server = await startServer(one);
  for (let i = 0; i < 10; i++) {
    const user = server.user(`user${i}`, { endpoints: undefined });
    await user.post(JSON.stringify(user.activity('Follow', `${one.url}ap/actor`)), { to: i % 2 ? one : two });
  }
  expect(await server.news()).toHaveLength(10);
  await one.create('content=One');
  await two.create('content=Two');
  expect(await server.news()).toHaveLength(20);
});
