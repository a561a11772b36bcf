import { readSettings } from '#config/settings';
import { expect, test } from 'vitest';
import {
  ACTIVITY_JSON,
  documentAt,
  followedSite,
  followerCount,
  siteWithPost,
  startServer,
} from './support/fediverse.js';
import { startMastodon } from './support/mastodon.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';

const ON = { FEDIVERSE_USERNAME: 'me' };

test.each(['/', '/blog/'])(
  'a site at %s is found at the root of its host, by any of its names',
  async (path) => {
    const site = await openTestSite(ON, { path });
    const { host } = new URL(site.url);
    const actor = `${site.url}ap/actor`;
    const finger = (resource) => site.get(`/.well-known/webfinger?${new URLSearchParams({ resource })}`);
    for (const resource of [`acct:me@${host}`, `acct:ME@${host}`, actor, site.url, site.url.slice(0, -1)]) {
      const response = await finger(resource);
      expect(response.headers.get('Access-Control-Allow-Origin')).toBe('*');
      expect(response.headers.get('Content-Type')).toBe('application/jrd+json');
      expect(await response.json()).toMatchObject({
        subject: `acct:me@${host}`,
        links: expect.arrayContaining([{ rel: 'self', type: ACTIVITY_JSON, href: actor }]),
      });
    }
    expect((await finger(`acct:you@${host}`)).status).toBe(404);
    expect((await finger('acct:me@example.org')).status).toBe(404);
    expect(await site.status('/.well-known/webfinger')).toBe(400);

    const { links } = await documentAt(site, '/.well-known/nodeinfo');
    expect(await documentAt(site, links[0].href)).toMatchObject({
      software: { name: 'starpunk' },
      protocols: ['activitypub'],
    });

    const server = await startServer(site);
    await server.user('alice').follow();
    expect(await server.news()).toMatchObject([{ type: 'Accept', actor }]);
  },
);

test('the actor needs no signature, and has the profile, the links and the key', async () => {
  const site = await openTestSite({ ...ON, SITE_LINKS: 'me=https://example.org/a?b=1&c' });
  await site.services.profile.set({ name: 'A <b>', bio: 'I *write*.', photo: 'https://example.org/me.png' });
  const response = await site.get('ap/actor');
  expect(response.headers.get('Content-Type')).toBe(ACTIVITY_JSON);
  expect(await response.json()).toMatchObject({
    id: `${site.url}ap/actor`,
    type: 'Person',
    preferredUsername: 'me',
    name: 'A <b>',
    summary: expect.stringContaining('<em>write</em>'),
    icon: { url: 'https://example.org/me.png' },
    attachment: [
      { type: 'PropertyValue' },
      { value: expect.stringContaining('href="https://example.org/a?b=1&amp;c"') },
    ],
    endpoints: { sharedInbox: `${site.url}ap/inbox` },
    attributionDomains: ['localhost'],
    publicKey: { owner: `${site.url}ap/actor`, publicKeyPem: expect.stringContaining('BEGIN PUBLIC KEY') },
  });
  expect(await documentAt(site, 'ap/following')).toMatchObject({ totalItems: 0 });
});

test('a page leads to its JSON only when that is preferred, whatever is in the cache', async () => {
  const { site, url, id, actor } = await siteWithPost();
  for (const [page, twin] of [
    [site.url, actor],
    [url, id],
  ]) {
    const ask = (Accept) => site.get(page, { headers: { Accept } });
    for (const accept of ['text/html', '*/*', `text/html, ${ACTIVITY_JSON};q=0.5`, 'text/html']) {
      const response = await ask(accept);
      expect(response.headers.get('Vary')).toBe('Accept, Accept-Encoding');
      expect(response.headers.get('Link')).toContain(`<${twin}>; rel="alternate"; type="${ACTIVITY_JSON}"`);
      const html = await response.text();
      expect(html).toContain(`<link rel="alternate" type="${ACTIVITY_JSON}" href="${twin}"`);
      expect(html).toContain(`<meta name="fediverse:creator" content="@me@${new URL(page).host}"`);
      expect(html).toMatch(/class="handle"[^>]*>@me@localhost/);
    }
    for (const accept of [
      `${ACTIVITY_JSON}, text/html;q=0.1`,
      'application/ld+json; profile="https://www.w3.org/ns/activitystreams"',
      'application/ld+json',
    ]) {
      const { status, headers } = await ask(accept);
      expect([status, headers.get('Location'), headers.get('Cache-Control'), headers.get('Vary')]).toEqual([
        302,
        twin,
        'no-store',
        'Accept',
      ]);
    }
  }
  const unlisted = await site.create('content=Quiet&visibility=unlisted');
  expect((await site.get(unlisted, { headers: { Accept: ACTIVITY_JSON } })).status).toBe(200);
});

test('the owner switches the account on and off in the admin, and keeps the followers', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const isThere = async () =>
    (await Promise.all(['ap/actor', '.well-known/nodeinfo'].map(site.status))).join();
  expect(await isThere()).toBe('404,404');
  expect(await site.text('')).not.toMatch(/fediverse|activity\+json/);
  expect(await site.services.storage.collections()).not.toContain('fediverse');

  const refusal = await owner.submit('admin/fediverse', { username: 'me@example.org' });
  expect([refusal.status, await refusal.text()]).toEqual([
    400,
    expect.stringContaining('The user name must be'),
  ]);
  await owner.submit('admin/fediverse', { username: '@blog' });
  expect(await isThere()).toBe('200,200');
  expect(await site.text('')).toContain('@blog@localhost');
  const server = await startServer(site);
  await server.user('alice').follow();
  const regretted = await site.create('content=Regretted');
  await server.news();

  await owner.submit('admin/fediverse/off');
  expect(await isThere()).toBe('404,404');
  await site.create('content=Meanwhile');
  await site.post({ action: 'delete', url: regretted });
  expect(await server.news()).toEqual([]);

  await owner.submit('admin/fediverse', { username: 'blog' });
  await expect.poll(server.news).toMatchObject([{ type: 'Delete', object: { id: `${site.url}ap/notes/1` } }]);
  expect(await followerCount(site)).toBe(1);
});

test('a wrong setting is named, and a right one cannot be changed in the admin', async () => {
  expect(() => readSettings({ FEDIVERSE_USERNAME: 'a b' })).toThrow(/^FEDIVERSE_USERNAME must be/);
  expect(() => readSettings({ FEDIVERSE_ALIASES: 'someone' })).toThrow(/^FEDIVERSE_ALIASES must be/);
  const site = await openTestSite(ON);
  const owner = await ownerOf(site);
  await owner.submit('admin/fediverse', { username: 'other' });
  await owner.submit('admin/fediverse/off');
  expect(await documentAt(site, 'ap/actor')).toMatchObject({ preferredUsername: 'me' });
  expect(await owner.text('admin/fediverse')).toContain('FEDIVERSE_USERNAME');
});

test('followers hear of a new profile, once', async () => {
  const { site, server, actor } = await followedSite();
  await site.services.profile.set({ name: 'Renamed' });
  await expect.poll(server.news).toMatchObject([{ type: 'Update', object: { id: actor, name: 'Renamed' } }]);
  await (await ownerOf(site)).submit('admin/site', { accent: '#112233' });
  await site.services.profile.set({ bio: 'New bio' });
  await expect.poll(server.news).toMatchObject([{ object: { summary: expect.stringContaining('New bio') } }]);
});

test('each Follow gets an Accept of its own, which holds the whole Follow', async () => {
  const { site, server, alice, actor } = await followedSite();
  const follow = alice.activity('Follow', actor, { to: [actor] });
  const accepts = [];
  for (let i = 0; i < 2; i++) {
    await alice.post(JSON.stringify(follow));
    accepts.push(...(await server.news()));
  }
  expect(accepts).toMatchObject([
    { type: 'Accept', object: follow },
    { type: 'Accept', object: follow },
  ]);
  expect(new Set([follow.id, ...accepts.map(({ id }) => id)]).size).toBe(3);
  expect(server.deliveries().at(-1).path).toBe('/users/alice/inbox');
  expect(await documentAt(site, 'ap/followers')).toEqual({
    '@context': expect.anything(),
    id: `${site.url}ap/followers`,
    type: 'OrderedCollection',
    totalItems: 1,
  });
});

test.each([
  ['an Undo with the whole Follow', (alice, follow) => alice.send('Undo', { ...follow, id: undefined })],
  ['an Undo with its id', (alice, follow) => alice.send('Undo', follow.id)],
  ['a Block', (alice, follow) => alice.send('Block', follow.object)],
  ['the Delete of the account', (alice) => alice.send('Delete', alice.id)],
])('a follower leaves with %s', async (_, leave) => {
  const { site, alice } = await followedSite();
  await leave(alice, await alice.follow());
  expect(await followerCount(site)).toBe(0);
});

test('the owner removes a follower, who may return, and blocks one, who may not', async () => {
  const { site, server, alice } = await followedSite();
  const owner = await ownerOf(site);
  const bob = server.user('bob', { name: '<img src=x>' });
  const follow = await bob.follow();
  await server.news();
  const page = await owner.text('admin/fediverse');
  expect(page).toContain('2 followers');
  expect(page).toContain(alice.handle);
  expect(page).not.toContain('<img src=x>');

  await owner.submit('admin/fediverse/remove', { id: bob.id });
  expect(await server.news()).toMatchObject([{ type: 'Reject', object: follow }]);
  await owner.submit('admin/fediverse/block', { id: alice.id });
  expect(await server.news()).toMatchObject([{ type: 'Reject' }]);
  await alice.follow();
  await bob.follow();
  expect(await server.news()).toMatchObject([{ type: 'Accept', to: [bob.id] }]);
  expect(await owner.text('admin/people')).toContain('ALICE');

  await owner.submit('admin/mentions/block', { id: server.host });
  expect(await followerCount(site)).toBe(0);
});

test('an old account becomes an alias by its id, however it is named', async () => {
  const { site, server, alice } = await followedSite();
  const owner = await ownerOf(site);
  const old = server.user('old');
  server.web.pages['/@alice'] = server.web.pages['/users/alice'];
  await owner.submit('admin/fediverse/aliases', { aliases: `${old.handle}\r\n${alice.document.url}` });
  expect((await documentAt(site, 'ap/actor')).alsoKnownAs).toEqual([old.id, alice.id]);
  const refusal = await owner.submit('admin/fediverse/aliases', { aliases: `@nobody@${server.host}` });
  expect(await refusal.text()).toContain('does not know the account');

  const configured = await openTestSite({ ...ON, FEDIVERSE_ALIASES: old.handle });
  await expect.poll(async () => (await documentAt(configured, 'ap/actor')).alsoKnownAs).toEqual([old.id]);
});

test('the account moves only to one that names it as an alias', async () => {
  const { site, server, actor } = await followedSite();
  const owner = await ownerOf(site);
  const refusal = await owner.submit('admin/fediverse/move', { target: server.user('new').handle });
  expect([refusal.status, await refusal.text()]).toEqual([400, expect.stringContaining('as an alias yet')]);
  expect(await server.news()).toEqual([]);

  const target = server.user('new', { alsoKnownAs: actor });
  await owner.submit('admin/fediverse/move', { target: target.handle });
  expect(await server.news()).toMatchObject([
    { type: 'Update', object: { movedTo: target.id } },
    { type: 'Move', actor, object: actor, target: target.id },
  ]);
  await server.user('late').follow();
  expect(await server.news()).toMatchObject([{ type: 'Reject' }]);
  await owner.submit('admin/fediverse/stay');
  expect(await documentAt(site, 'ap/actor')).not.toHaveProperty('movedTo');
});

test('a start warns of a new name, a new address, and copies to Mastodon', async () => {
  const { site } = await followedSite();
  await expect.poll(() => site.services.storage.records('fediverse').get('state')).toHaveProperty('knownAs');
  await site.close();
  async function warningsWith(settings) {
    const again = await openTestSite({ ...ON, DATA_PATH: site.dataPath, SITE_URL: site.url, ...settings });
    const warnings = () => again.logs.filter(({ level }) => level === 40).map(({ msg }) => msg);
    await expect.poll(warnings).not.toEqual([]);
    await again.close();
    return warnings().join();
  }
  expect(await warningsWith({ FEDIVERSE_USERNAME: 'new' })).toContain('handle has changed from @me@');
  expect(await warningsWith({ SITE_URL: `${site.url}moved/` })).toContain('SITE_URL has changed');
  expect(await warningsWith((await startMastodon()).settings)).toContain('sees those posts twice');
});
