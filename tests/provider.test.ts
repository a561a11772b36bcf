import { MINUTE } from '#core/clock';
import { challengeOf } from '#indieauth/pkce';
import { expect, onTestFinished, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { startProvider } from './support/provider.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';

const VERIFIER = 'v'.repeat(50);

/** An app on loopback, and the owner about to approve it. */
async function setUp(settings) {
  const [site, app] = [await openTestSite(settings), await startProvider()];
  onTestFinished(app.close);
  const owner = await ownerOf(site);
  const client = { client_id: app.me, redirect_uri: `${app.me}back?a=b` };
  const requestOf = (changes) =>
    new URLSearchParams({
      ...client,
      state: 'a b&c',
      scope: 'create profile',
      code_challenge: challengeOf(VERIFIER),
      code_challenge_method: 'S256',
      ...changes,
    }).toString();
  const consentPage = (changes) => owner.send(`auth/authorization?${requestOf(changes)}`);
  const answer = async (
    changes,
    fields = [
      ['scope', 'create'],
      ['scope', 'profile'],
    ],
  ) =>
    new URL(
      (await owner.submit('auth/consent', [['request', requestOf(changes)], ...fields])).headers.get(
        'Location',
      ),
    ).searchParams;
  const call = (path, fields, token = null) => site.post(new URLSearchParams(fields).toString(), token, path);
  const redeem = (code, changes, path = 'auth/token') =>
    call(path, { ...client, code, code_verifier: VERIFIER, ...changes });
  return { site, app, consentPage, answer, call, redeem };
}

test('advertises each endpoint once, in the head and in the header', async () => {
  const site = await openTestSite({ SITE_LINKS: 'token_endpoint=https://example.org/' });
  const [{ rels }, { headers }] = [await site.microformats(''), await site.get('')];
  for (const rel of ['micropub', 'indieauth-metadata', 'authorization_endpoint', 'token_endpoint']) {
    expect(rels[rel]).toEqual([expect.stringContaining(site.url)]);
    expect(headers.get('Link')).toContain(`<${rels[rel][0]}>; rel="${rel}"`);
  }
});

test('issues a token that can be verified, introspected and revoked', async () => {
  const { site, app, answer, redeem, call } = await setUp({
    ADMIN_ME: 'https://example.org/',
    INDIEAUTH_PROVIDER: 'builtin',
  });
  const back = await answer();
  expect(Object.fromEntries(back)).toEqual({
    a: 'b',
    code: expect.stringMatching(/^[\w-]+$/),
    state: 'a b&c',
    iss: site.url,
  });
  const { access_token: token, ...rest } = await (await redeem(back.get('code'))).json();
  const profile = { name: 'Site owner', url: 'https://example.org/' };
  expect(rest).toEqual({
    token_type: 'Bearer',
    scope: 'create profile',
    me: 'https://example.org/',
    profile,
  });

  const get = async (path) =>
    (await site.get(path, { headers: { Authorization: `Bearer ${token}` } })).json();
  const claims = { active: true, me: 'https://example.org/', client_id: app.me, scope: 'create profile' };
  expect(await get('auth/token')).toMatchObject(claims);
  expect(await get('auth/userinfo')).toEqual(profile);
  expect(await (await call('auth/introspect', { token }, token)).json()).toMatchObject(claims);
  await expectRefusal(call('auth/introspect', { token }), 401, 'invalid_token');

  expect((await call('auth/token', { action: 'revoke', token })).status).toBe(200);
  expect(await (await call('auth/introspect', { token }, site.token)).json()).toEqual({ active: false });
  await expectRefusal(site.post('content=Hi', token), 403, 'forbidden');
});

test('grants only what was both asked for and ticked, and no token without a scope', async () => {
  const { site, answer, redeem } = await setUp();
  const some = await answer({}, [
    ['scope', 'create'],
    ['scope', 'delete'],
  ]);
  expect(await (await redeem(some.get('code'))).json()).toMatchObject({ scope: 'create' });
  await expectRefusal(redeem((await answer({}, [])).get('code')), 400, 'invalid_grant', /No scope/);
  const signIn = await answer({ scope: '' });
  expect(await (await redeem(signIn.get('code'), {}, 'auth/authorization')).json()).toEqual({ me: site.url });
  expect((await answer({}, [['deny', '']])).get('error')).toBe('access_denied');
});

test('refuses a code that is replayed, late, or redeemed with other values', async () => {
  const { site, answer, redeem } = await setUp();
  const fresh = async () => (await answer()).get('code');
  const changes = [
    { code_verifier: 'w'.repeat(50) },
    { code_verifier: '' },
    { client_id: 'https://example.org/' },
    { redirect_uri: 'https://example.org/' },
  ];
  for (const change of changes) await expectRefusal(redeem(await fresh(), change), 400, 'invalid_grant');
  const [code, late] = [await fresh(), await fresh()];
  expect((await Promise.all([redeem(code), redeem(code)])).map(({ status }) => status).sort()).toEqual([
    200, 400,
  ]);
  site.advance(10 * MINUTE);
  await expectRefusal(redeem(late), 400, 'invalid_grant');
});

test('lets an app without PKCE in, with a warning', async () => {
  const { consentPage, answer, redeem } = await setUp();
  expect(await (await consentPage({ code_challenge: '' })).text()).toContain('does not use PKCE');
  expect(
    (await redeem((await answer({ code_challenge: '' })).get('code'), { code_verifier: '' })).status,
  ).toBe(200);
});

test.each([
  [
    'JSON',
    (id) => ({ body: JSON.stringify({ client_id: id, client_name: 'Pen', redirect_uris: ['pen://back'] }) }),
    true,
  ],
  [
    'an h-app',
    () => ({
      headers: { 'content-type': 'text/html' },
      body: '<link rel=redirect_uri href="pen://back"><p class=h-app>Pen',
    }),
    true,
  ],
  [
    'a home elsewhere',
    (id) => ({
      body: JSON.stringify({
        client_id: id,
        client_uri: 'https://example.org/',
        client_name: 'Pen',
        redirect_uris: ['pen://back'],
      }),
    }),
    false,
  ],
  ['nothing', () => 'drop', false],
])('asks about an app that publishes %s', async (_, page, isKnown) => {
  const { app, consentPage } = await setUp();
  app.override('/', page(app.me));
  const html = await (await consentPage({ redirect_uri: 'pen://back' })).text();
  expect([html.includes('Allow Pen?'), html.includes('does not list')]).toEqual([isKnown, !isKnown]);
});

test.each([
  { redirect_uri: ' JavaScript:go()' },
  { redirect_uri: 'data:text/html,x' },
  { client_id: 'app' },
  { response_type: 'token' },
  { code_challenge_method: 'plain' },
])('answers %j without a redirect', async (changes) => {
  const response = await (await setUp()).consentPage(changes);
  expect([response.status, response.headers.get('Location')]).toEqual([400, null]);
});
