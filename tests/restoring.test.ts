// A restore takes the site back, but not the world.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CarryOver } from '#backup/carry-over';
import { DAY, HOUR } from '#core/clock';
import { expect, test, vi } from 'vitest';
import { starpunk } from './support/command.js';
import { ConnectedSite, EVERYWHERE, HOME, NOWHERE } from './support/connected-site.js';
import { temporaryFolder } from './support/folders.js';
import { OutsideWorld } from './support/outside-world.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { visitorOf } from './support/visitor.js';

/** The data is either still there to be replaced, or lost with its machine. */
const WAYS = [
  ['over the newer data', async () => ({})],
  ['onto a new machine', async () => ({ DATA_PATH: await temporaryFolder() })],
];

async function snapshotOf(blog) {
  const target = await temporaryFolder();
  await blog.command(['backup', target]);
  return async function restore(changes) {
    await blog.stop();
    const result = await blog.command(['restore', target, '--force'], changes);
    expect(result.code, result.stderr).toBe(0);
    await blog.start(changes);
    await blog.idle();
    return result;
  };
}

test.each(WAYS)('after a restore %s, a new post has an id of its own', async (_, place) => {
  const blog = await ConnectedSite.open({ WEBMENTION_MODERATION: 'none' });
  await blog.post('early');
  await blog.idle();
  const restore = await snapshotOf(blog);
  await blog.post('lost');
  await blog.idle();
  const feedIds = async () => JSON.parse(await blog.site.text('feed.json')).items.map(({ id }) => id);
  const [lostFeedId, earlyFeedId] = await feedIds();

  await restore(await place());
  await blog.post('new', { slug: 'lost' });
  await blog.idle();
  const [early, lost, fresh] = blog.timeline().map(({ id }) => id);
  expect([early, lost]).toEqual([`${HOME}ap/notes/1`, `${HOME}ap/notes/2`]);
  expect([blog.copiesOf('lost').fediverse, blog.copiesOf('new')]).toEqual([1, EVERYWHERE]);
  expect(await feedIds()).toEqual([expect.not.stringMatching(`^${lostFeedId}$`), earlyFeedId]);

  await blog.receive('alice', OutsideWorld.reply('alice', lost, 'To the lost one'));
  await blog.receive('alice', OutsideWorld.reply('alice', fresh, 'To the new one'));
  const responses = await blog.site.services.responses.all();
  expect(responses.map(({ post }) => post.text)).toEqual(['To the new one']);
});

test.each(WAYS)('after a restore %s, a post that was scheduled is not sent again', async (_, place) => {
  const blog = await ConnectedSite.open();
  const inHours = (hours) => ({ published: new Date(blog.now() + hours * HOUR).toISOString() });
  await blog.post('soon', inHours(1));
  await blog.post('late', inHours(1000));
  const restore = await snapshotOf(blog);
  blog.advance(DAY);
  await blog.idle();
  expect(blog.copiesOf('soon')).toEqual(EVERYWHERE);

  await restore(await place());
  expect([blog.copiesOf('soon'), blog.toldTo().length]).toEqual([EVERYWHERE, 1]);
  blog.advance(1000 * HOUR);
  await blog.site.services.notes.delete(1);
  await blog.idle();
  expect([blog.copiesOf('soon'), blog.copiesOf('late')]).toEqual([NOWHERE, EVERYWHERE]);
});

test('a forced restore keeps the newer followers, and names each post that is visible again', async () => {
  const blog = await ConnectedSite.open();
  for (const word of ['same', 'private', 'unlisted', 'deleted', 'purged']) await blog.post(word);
  await blog.idle();
  const restore = await snapshotOf(blog);
  const { notes } = blog.site.services;
  await notes.update(2, { visibility: 'private' });
  await notes.update(3, { visibility: 'unlisted' });
  for (const id of [4, 5]) await notes.delete(id);
  await notes.purge(5);
  await blog.gainFollower('bob');

  const { stderr } = await restore();
  expect(stderr.match(/(?<=note\/)\w+/g).sort()).toEqual(['deleted', 'private', 'purged', 'unlisted']);
  expect(blog.copiesOf('private')).toEqual({ ...NOWHERE, staticCopy: 1 });
  await blog.post('new');
  await blog.idle();
  expect(blog.timeline('bob')).toMatchObject([{ content: expect.stringContaining('About new') }]);
});

test('a scheduled post that was hidden after the snapshot is sent to nobody when it falls due', async () => {
  const blog = await ConnectedSite.open();
  const { id } = await blog.post('planned', { published: new Date(Date.now() + DAY).toISOString() });
  const restore = await snapshotOf(blog);
  await blog.site.services.notes.update(id, { visibility: 'private' });
  expect((await restore()).stderr).toContain('note/planned');
  blog.advance(100 * DAY);
  await blog.idle();
  expect([blog.toldTo(), blog.world.state.statuses, blog.mentionsOf('planned')]).toEqual([[], [], []]);
});

test('a later post that was hidden just before the restore is still withdrawn', async () => {
  const blog = await ConnectedSite.open();
  await blog.post('early');
  const restore = await snapshotOf(blog);
  const { id } = await blog.post('hidden');
  await blog.post('lost');
  await blog.idle();
  await blog.site.services.notes.update(id, { visibility: 'private' });
  await restore();
  expect([blog.copiesOf('hidden'), blog.copiesOf('lost')]).toEqual([
    NOWHERE,
    { ...EVERYWHERE, staticCopy: 0 },
  ]);
});

test('a post that was a draft in the snapshot is named, and withdrawn', async () => {
  const blog = await ConnectedSite.open();
  const { id } = await blog.post('late', { status: 'draft' });
  const restore = await snapshotOf(blog);
  await blog.site.services.notes.update(id, { status: 'published' });
  await blog.idle();
  expect((await restore()).stderr).toMatch(/hidden again.*\n.*note\/late/);
  expect([blog.toldTo().length, blog.copiesOf('late')]).toEqual([2, NOWHERE]);
});

test.each([
  ['a rehearsal with an earlier snapshot', 'backup', 'restore'],
  ["an import of the site's export", 'export', 'import'],
])('%s does not pass for newer data', async (_, out, back) => {
  const [site, standby] = [await openTestSite(), await temporaryFolder()];
  const [earlier, target] = [await temporaryFolder(), await temporaryFolder()];
  await site.create('content=Words');
  await command(site, [out, earlier]);
  expect((await starpunk(standby, [back, earlier])).code).toBe(0);
  await site.services.storage.records('site').put('password', 'newer');
  await command(site, ['backup', target]);
  await starpunk(standby, ['restore', target, '--force']);
  const restored = await openTestSite({ DATA_PATH: join(standby, 'data') });
  expect(await restored.services.storage.records('site').get('password')).toBe('newer');
});

test.each(['hybrid', 'files'])('on %s, tokens and sessions that have been ended stay so', async (STORAGE) => {
  const [site, target] = [await openTestSite({ STORAGE }), await temporaryFolder()];
  await site.create('content=Words');
  const revoked = await site.tokenWith('create');
  const link = new URL(await site.services.loginLinks.create());
  const signedIn = await visitorOf(site).submit('auth/link', link.searchParams);
  const [Cookie] = signedIn.headers.getSetCookie()[0].split(';');
  expect((await site.get('admin', { headers: { Cookie } })).ok).toBe(true);
  await command(site, ['backup', target], { STORAGE });
  await site.services.tokens.revoke(revoked);
  await site.get('admin/logout', {
    method: 'POST',
    headers: { Cookie, Origin: new URL(site.url).origin },
    body: new URLSearchParams(),
  });
  await site.close();

  // The second restore replaces data that never had the token.
  for (let i = 0; i < 2; i++) await command(site, ['restore', target, '--force'], { STORAGE });
  const restored = await openTestSite({ STORAGE, DATA_PATH: site.dataPath });
  const statusFor = async (token) => (await restored.query('q=config', token)).status;
  expect([await statusFor(site.token), await statusFor(revoked)]).toEqual([200, 403]);
  expect((await restored.get('admin', { headers: { Cookie } })).ok).toBe(false);
});

test('a snapshot of another site brings its tokens, and takes no follower of the replaced one', async () => {
  const [other, target] = [await openTestSite(), await temporaryFolder()];
  await other.create('content=Another site');
  await command(other, ['backup', target]);
  const blog = await ConnectedSite.open();
  await blog.stop();
  await blog.command(['restore', target, '--force']);
  await blog.start();
  expect((await blog.site.query('q=config', other.token)).status).toBe(200);
  expect(await blog.site.services.storage.records('fediverse-followers').list()).toEqual([]);
});

test('a restore that is cut short keeps the site from starting until it has been run again', async () => {
  const [site, target] = [await openTestSite(), await temporaryFolder()];
  await site.create('content=Words');
  await command(site, ['backup', target]);
  await site.services.tokens.revoke(site.token);
  await site.close();
  vi.spyOn(CarryOver.prototype, 'run').mockRejectedValueOnce(new Error('Killed'));
  expect((await command(site, ['restore', target, '--force'])).code).toBe(1);
  // As if the last renames had not happened.
  const inPlace = (await readdir(site.dataPath)).filter((name) => !name.startsWith('.'));
  for (const name of inPlace) await rm(join(site.dataPath, name), { recursive: true });

  await expect(openTestSite({ DATA_PATH: site.dataPath })).rejects.toThrow('Run "starpunk restore" again');
  expect((await command(site, ['restore', target])).code).toBe(0);
  const restored = await openTestSite({ DATA_PATH: site.dataPath });
  expect(await restored.text('')).toContain('Words');
  expect((await restored.query('q=config', site.token)).status).toBe(403);
});

test.each([
  ['hybrid', 'files'],
  ['hybrid', 'sqlite'],
  ['files', 'hybrid'],
  ['sqlite', 'hybrid'],
  ['sqlite', 'files'],
])('a snapshot of %s is not restored as %s', async (own, other) => {
  const [site, target, folder] = [
    await openTestSite({ STORAGE: own }),
    await temporaryFolder(),
    await temporaryFolder(),
  ];
  await site.create('content=Words');
  await command(site, ['backup', target], { STORAGE: own });
  expect(await starpunk(folder, ['restore', target], { STORAGE: other })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`STORAGE=${own}`),
  });
});
