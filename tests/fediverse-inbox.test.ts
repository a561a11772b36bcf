import { HOUR } from '#core/clock';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  cavageHeaders,
  followerCount,
  newKey,
  PUBLIC,
  rfc9421Headers,
  served,
  siteWithPost,
  startServer,
} from './support/fediverse.js';
import { settled } from './support/web.js';
import { IS_SLOW } from './support/suite.js';

const OTHER_KEY = newKey();
const json = JSON.stringify;

/** All that the site has stored. */
async function recordsOf({ services: { storage } }) {
  const names = (await storage.collections()).filter((name) => /fediverse-|mention/.test(name)).sort();
  return Promise.all(names.map((name) => storage.records(name).list()));
}

test.each([
  ['draft-cavage', cavageHeaders, ['(request-target)', 'host', 'date', 'digest']],
  ['RFC 9421', rfc9421Headers, ['@method', '@target-uri', 'content-digest', 'created']],
])('a signature in %s has to be right, whole and recent', async (_, headersOf, parts) => {
  const { site, alice, id, stored } = await siteWithPost();
  const like = json(alice.activity('Like', id));
  const before = await recordsOf(site);
  const faults = [
    ...parts.map((leaveOut) => ({ leaveOut })),
    { key: OTHER_KEY },
    { keyId: `${alice.id}#other-key` },
    { keyId: 'main-key' },
    { date: new Date(Date.now() - 1.1 * HOUR) },
    { date: new Date(Date.now() + 1.1 * HOUR) },
    { headers: { signature: 'nonsense' } },
    { headersOf: () => ({}) },
    { headersOf: (url, body, options) => headersOf(url, `${body} `, options) },
    { headersOf: (url, body, options) => headersOf('https://example.org/ap/inbox', body, options) },
    { headersOf: (url, body, options) => headersOf(`${url}x`, body, options) },
  ];
  for (const fault of faults) expect(await alice.post(like, { headersOf, ...fault }), json(fault)).toBe(401);
  expect(await recordsOf(site)).toEqual(before);

  expect(await alice.post(like, { headersOf, date: new Date(Date.now() + 0.9 * HOUR) })).toBe(202);
  expect(await stored()).toHaveLength(1);
});

test('the signature is checked against SITE_URL, not the Host header that a proxy has changed', async () => {
  const { site, alice, id, stored } = await siteWithPost();
  const proxied = { get: (path, init) => site.get(site.url.replace('localhost', '127.0.0.1') + path, init) };
  expect(await alice.post(json(alice.activity('Like', id)), { to: proxied })).toBe(202);
  expect(await stored()).toHaveLength(1);
});

test('a body past 1 MB, and one that is no activity, is refused before anything is fetched', async () => {
  const { server, id } = await siteWithPost();
  const bob = server.user('bob');
  const { length } = server.web.requests;
  expect(await bob.post(json(bob.activity('Like', id, { content: 'x'.repeat(1e6) })))).toBe(413);
  for (const body of ['', '{', 'null', '[]', '"a"', '{"type":"Like"}', '['.repeat(1e5) + ']'.repeat(1e5)]) {
    expect(await bob.post(body)).toBe(400);
  }
  expect(server.web.requests).toHaveLength(length);
});

test('the Delete of a stranger, and all from the blocked, causes no fetch, no write and no line in the log', async () => {
  const { site, server, id } = await siteWithPost();
  const [stranger, pest] = [server.user('stranger'), server.user('pest')];
  const blockedServer = await startServer(site);
  await site.services.responses.blockAccount(pest.id, 'Pest');
  await site.services.responses.block(blockedServer.host);
  const traces = async () => [
    await recordsOf(site),
    site.logs.length,
    server.web.requests.length,
    blockedServer.web.requests.length,
  ];
  const before = await traces();
  await stranger.send('Delete', stranger.id);
  await pest.send('Like', id);
  await blockedServer.user('any').follow();
  await stranger.post(json(stranger.activity('Like', id)), { keyId: blockedServer.user('any').keyId });
  expect(await traces()).toEqual(before);
});

test('a key is fetched once, and once more when it has been replaced', async () => {
  const { server, alice, id, stored } = await siteWithPost();
  const fetches = () => server.web.requests.filter(({ path }) => path === '/users/alice').length;
  await alice.send('Like', id);
  expect(fetches()).toBe(1);
  alice.document.publicKey.publicKeyPem = OTHER_KEY.pem;
  expect(await alice.post(json(alice.activity('Announce', id)), { key: OTHER_KEY })).toBe(202);
  expect(fetches()).toBe(2);
  expect(await stored()).toHaveLength(2);
  expect(await alice.post(json(alice.activity('Delete', alice.id)))).toBe(401);
});

test('a key may have an address of its own, if its owner lists it', async () => {
  const { server, id, stored } = await siteWithPost();
  const keyOf = (name, owner) => ({
    id: `${server.web.url}keys/${name}`,
    owner,
    publicKeyPem: OTHER_KEY.pem,
  });
  const like = (user, { id: keyId }) => user.post(json(user.activity('Like', id)), { keyId, key: OTHER_KEY });

  const bob = server.user('bob');
  const [listed, unlisted] = [keyOf('listed', bob.id), keyOf('unlisted', bob.id)];
  server.web.pages['/keys/listed'] = served(listed);
  server.web.pages['/keys/unlisted'] = served(unlisted);
  bob.document.publicKey = [listed.id];
  expect(await like(bob, unlisted)).toBe(401);
  expect(await like(bob, listed)).toBe(202);

  // GoToSocial serves a part of the actor there.
  const carol = server.user('carol');
  carol.document.publicKey = keyOf('stub', carol.id);
  server.web.pages['/keys/stub'] = served({
    id: carol.id,
    type: 'Person',
    publicKey: carol.document.publicKey,
  });
  expect(await like(carol, carol.document.publicKey)).toBe(202);
  expect(await stored()).toHaveLength(2);
});

test("a key's address that leads to another server gives no key", async () => {
  const { site, server, id } = await siteWithPost();
  const elsewhere = await startServer(site);
  const keyId = `${server.web.url}keys/moved`;
  const bob = server.user('bob', { publicKey: [keyId] });
  const planted = { id: `${elsewhere.web.url}key`, owner: bob.id, publicKeyPem: OTHER_KEY.pem };
  elsewhere.web.pages['/key'] = served(planted);
  server.web.pages['/keys/moved'] = { status: 302, headers: { location: planted.id } };
  expect(await bob.post(json(bob.activity('Like', id)), { keyId, key: OTHER_KEY })).toBe(401);
});

test('a document counts only with an ActivityPub type, and from the server of its id', async () => {
  const { site, server, id } = await siteWithPost();
  const elsewhere = await startServer(site);
  const bob = server.user('bob');
  server.web.pages['/users/bob'] = { json: bob.document };
  expect(await bob.post(json(bob.activity('Like', id)))).toBe(401);

  const keyId = `${elsewhere.web.url}copy`;
  const forged = { ...bob.document, publicKey: { ...bob.document.publicKey, id: keyId } };
  elsewhere.web.pages['/copy'] = served(forged);
  expect(await bob.post(json(bob.activity('Like', id)), { keyId })).toBe(401);
  server.web.pages['/users/bob'] = { status: 302, headers: { location: keyId } };
  expect(await bob.post(json(bob.activity('Like', id)))).toBe(401);
});

test("nobody speaks for another, or touches another's things", async () => {
  const { site, server, alice, id, actor } = await siteWithPost();
  const reply = await alice.write({ inReplyTo: id });
  const like = await alice.send('Like', id);
  const follow = await alice.follow();
  const elsewhere = await startServer(site);
  const thieves = [server.user('neighbour'), elsewhere.user('thief')];
  for (const thief of thieves) await thief.follow();
  await settled(site);
  const before = await site.services.responses.all();

  for (const thief of thieves) {
    const status = (...parts) => thief.post(json(thief.activity(...parts)));
    expect(await thief.post(json(alice.activity('Announce', id)))).toBe(401);
    expect(await thief.post(json(alice.activity('Block', actor)))).toBe(401);
    expect(await status('Create', thief.note({ inReplyTo: id, attributedTo: alice.id }))).toBe(403);
    expect(await status('Update', { ...reply, content: 'Forged' })).toBe(403);
    expect(await status('Undo', like)).toBe(403);
    await status('Create', { ...reply, attributedTo: thief.id, content: 'Forged' });
    await status('Update', { ...alice.document, name: 'Forged' });
    for (const target of [reply.id, alice.id, like.id]) await status('Delete', target);
    for (const target of [like.id, follow.id, reply.id]) await status('Undo', target);
  }
  const [, thief] = thieves;
  expect(
    await thief.post(json(thief.activity('Create', thief.note({ id: `${alice.id}/9`, inReplyTo: id })))),
  ).toBe(403);
  expect(await thief.post(json(thief.activity('Like', id, { id: `${alice.id}/9` })))).toBe(403);
  await settled(site);
  expect(await site.services.responses.all()).toEqual(before);
  expect(await followerCount(site)).toBe(3);
});

test("what is only passed on is taken from its own server, not from the messenger's word", async () => {
  const { site, alice, id, stored } = await siteWithPost();
  const there = await startServer(site);
  const bob = there.user('bob');
  const reply = bob.note({ inReplyTo: id, content: 'True' });
  async function passOn(...parts) {
    expect(await alice.post(json(bob.activity(...parts)))).toBe(202);
    await settled(site);
    return (await stored()).map(({ post }) => post.text);
  }
  expect(await passOn('Create', { ...reply, id: `${there.web.url}made-up` })).toEqual([]);
  expect(await passOn('Create', { ...reply, content: 'Forged' })).toEqual(['True']);
  expect(await passOn('Delete', reply.id)).toEqual(['True']);
  there.web.pages[new URL(reply.id).pathname] = { status: 410 };
  expect(await passOn('Delete', reply.id)).toEqual([]);
});

test('a repeated or late activity changes nothing', async () => {
  const { alice, id, stored } = await siteWithPost();
  const like = await alice.send('Like', id);
  await alice.send('Undo', { ...like, id: undefined });
  await alice.post(json(like));
  const boost = alice.activity('Announce', id);
  await alice.send('Undo', boost);
  await alice.post(json(boost));
  const reply = alice.note({ inReplyTo: id });
  await alice.send('Delete', reply.id);
  await alice.send('Create', reply);
  expect(await stored()).toEqual([]);
});

test('any value may be a string, an object or a list, and no context is fetched', async () => {
  const { site, server, alice, id, stored } = await siteWithPost();
  const shapes = [
    { type: ['Note'], inReplyTo: [{ id }], attributedTo: [{ id: alice.id }], to: 'as:Public' },
    {
      type: 'as:Note',
      inReplyTo: { type: 'Link', href: id },
      to: [],
      cc: 'Public',
      published: '+275760-09-13',
    },
    {
      inReplyTo: id,
      content: undefined,
      contentMap: { en: 'Nice' },
      to: { id: PUBLIC },
      attachment: null,
      tag: 'x',
    },
    { inReplyTo: id, content: [{ '@value': 'Nice' }], url: [{ href: 'javascript:alert(1)' }], published: 5 },
  ];
  for (const shape of shapes) {
    await alice.send(['Create'], [alice.note(shape)], {
      '@context': `${server.web.url}context`,
      actor: [{ id: alice.id }],
    });
  }
  await alice.send('Create', alice.note({ inReplyTo: id }).id);
  await alice.send('Arrive', id);
  await settled(site);
  expect(await stored()).toMatchObject(
    Array(5).fill({ status: 'approved', post: { text: 'Nice', url: expect.stringMatching(/^http:/) } }),
  );
  expect((await stored()).filter(({ post }) => post.published)).toEqual([]);
  expect(server.web.requests.map(({ path }) => path)).not.toContain('/context');
});

const SCALE = IS_SLOW ? 5 : 1;

test('no activity, actor or signature header, however odd, fails the site', async () => {
  const { site, server, alice, url, id, actor } = await siteWithPost();
  const words = [
    'Create',
    'Update',
    'Delete',
    'Undo',
    'Follow',
    'Like',
    'Announce',
    'QuoteRequest',
    'Note',
    PUBLIC,
    id,
    actor,
  ];
  const addresses = [
    alice.id,
    `${alice.id}/1`,
    `${alice.id}/\ud800`,
    `${site.url}ap/notes/9999999999`,
    `${site.url}note/%`,
    'http://[',
  ];
  const names =
    `id type actor object instrument attributedTo inReplyTo to cc content contentMap summary name url tag
    attachment quote published updated mediaType href icon inbox endpoints publicKey preferredUsername __proto__`.split(
      /\s+/,
    );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...words, ...addresses, '\0', '+275760-09-13'),
      fc.jsonValue({ maxDepth: 1, stringUnit: 'binary' }),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...names), tie('value'), { maxKeys: 3 }),
    ),
  }));
  const noise = fc.dictionary(fc.constantFrom(...names), value, { maxKeys: 3 });
  const check = (status) => expect(status).toBeLessThan(500);

  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...words.slice(0, 8)),
      noise,
      noise,
      fc.boolean(),
      async (type, outer, inner, isPost) => {
        const post = { ...alice.note({ inReplyTo: id }), ...inner };
        check(
          await alice.post(
            json({ ...alice.activity(type, isPost ? post : id, { instrument: post }), ...outer }),
          ),
        );
      },
    ),
    { numRuns: 50 * SCALE },
  );
  let users = 0;
  await fc.assert(
    fc.asyncProperty(noise, async (properties) => {
      const user = server.user(`odd${users++}`, properties);
      check(await user.post(json(user.activity('Like', id))));
    }),
    { numRuns: 12 * SCALE },
  );
  const piece = fc.constantFrom(
    ...'keyId= headers= signature= created= sig1= ;created= ;keyid= ( ) " , : @method date 1 NaN'.split(' '),
    ' ',
    alice.keyId,
  );
  const header = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
  await fc.assert(
    fc.asyncProperty(
      fc.record({ signature: header, 'signature-input': header }, { requiredKeys: ['signature'] }),
      async (headers) => {
        expect(await alice.post(json(alice.activity('Like', id)), { headers })).toBe(401);
      },
    ),
    { numRuns: 20 * SCALE },
  );
  expect(await site.status(url)).toBe(200);
  expect(site.logs.filter(({ level }) => level >= 50)).toEqual([]);
}, 180_000);

test('what is taken back in the same moment does not stay, and an early edit stands', async () => {
  const { alice, id, stored } = await siteWithPost();
  for (let i = 0; i < 5; i++) {
    const [reply, like] = [alice.note({ inReplyTo: id }), alice.activity('Like', id)];
    await Promise.all([alice.send('Create', reply), alice.send('Delete', reply.id)]);
    await Promise.all([alice.post(json(like)), alice.send('Undo', like)]);
  }
  expect(await stored()).toEqual([]);

  const reply = alice.note({ inReplyTo: id });
  await alice.send('Update', { ...reply, content: 'Edited' });
  await alice.send('Create', reply);
  expect(await stored()).toMatchObject([{ post: { text: 'Edited' } }]);
});

test('somebody who unfollows twice with one id is gone both times', async () => {
  const { site, alice } = await siteWithPost();
  const undo = json(alice.activity('Undo', await alice.follow()));
  await alice.post(undo);
  await alice.follow();
  await alice.post(undo);
  expect(await followerCount(site)).toBe(0);
});
