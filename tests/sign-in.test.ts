import { DAY, MINUTE } from '#core/clock';
import { expect, onTestFinished, test } from 'vitest';
import { startProvider } from './support/provider.js';
import { openTestSite } from './support/site.js';
import { ownerOf, visitorOf } from './support/visitor.js';

/** A sign-in up to where the provider sends the browser back. */
async function started(style = 'wordpress') {
  const provider = await startProvider(style);
  onTestFinished(provider.close);
  const site = await openTestSite({ ADMIN_ME: provider.me });
  const visitor = visitorOf(site);
  const there = (await visitor.submit('admin/login')).headers.get('Location');
  const callback = new URL((await site.get(there)).headers.get('Location'));
  return { provider, site, visitor, callback };
}

test.each(['wordpress', 'indieauth.com'])(
  'signs in once at a provider like %s, and reads the profile',
  async (style) => {
    const { site, visitor, callback } = await started(style);
    expect((await visitor.send(callback)).headers.get('Location')).toBe(`${site.url}admin/welcome`);
    expect(await visitor.isIn()).toBe(true);
    expect((await visitor.send(callback)).status).toBe(403);
    await expect.poll(() => site.text('')).toContain('Owner of the page');
    expect(await site.status('.well-known/oauth-authorization-server')).toBe(404);
  },
);

test.each([
  ['a wrong iss', ({ callback }) => callback.searchParams.set('iss', 'https://example.org/'), /example\.org/],
  ['a missing iss', ({ callback }) => callback.searchParams.delete('iss'), /iss/],
  ['a wrong code', ({ callback }) => callback.searchParams.set('code', 'x'), /invalid_grant/],
  ['an old state', ({ site }) => site.advance(6 * MINUTE), /state/],
  ['another browser', (flow) => (flow.visitor = visitorOf(flow.site)), /state/],
  [
    'another identity',
    ({ provider }) => provider.override('/auth', { body: '{"me":"https://example.org/"}' }),
    /example\.org/,
  ],
])('refuses %s, with the detail in the log only', async (_, spoil, detail) => {
  const flow = await started();
  spoil(flow);
  const response = await flow.visitor.send(flow.callback);
  expect([response.status, await flow.visitor.isIn()]).toEqual([403, false]);
  expect(await response.text()).not.toContain('example.org');
  expect(flow.site.logs.at(-1).cause).toMatch(detail);
});

test('lets a login link be previewed, used once, and expire', async () => {
  const site = await openTestSite({ SITE_URL: 'https://example.com/' });
  const [link, late] = [
    new URL(await site.services.loginLinks.create()),
    new URL(await site.services.loginLinks.create()),
  ];
  const use = ({ searchParams }) => visitorOf(site).submit('auth/link', searchParams);
  expect(await site.status(`auth/link${link.search}`)).toBe(200);
  expect((await use(link)).headers.getSetCookie()[0]).toMatch(
    /^starpunk_session=[\w-]{43};.*samesite=lax; secure; httponly/,
  );
  expect((await use(link)).status).toBe(403);
  site.advance(16 * MINUTE);
  expect((await use(late)).status).toBe(403);
});

test('extends a session by use, and ends it on signing out', async () => {
  const site = await openTestSite();
  const [busy, idle] = [await ownerOf(site), await ownerOf(site)];
  for (const days of [20, 20]) {
    site.advance(days * DAY);
    expect(await busy.isIn()).toBe(true);
  }
  expect(await idle.isIn()).toBe(false);
  await busy.submit('admin/logout');
  expect(await site.services.sessions.list()).toEqual([]);
});

test('throttles passwords, while a login link still gets in', async () => {
  const site = await openTestSite();
  await site.services.password.set('a long password');
  const tryWith = async (password) => (await visitorOf(site).submit('admin/login', { password })).status;
  expect(await tryWith('a long password')).toBe(303);
  expect(await Promise.all(Array.from({ length: 29 }, () => tryWith('guess')))).toEqual(Array(29).fill(403));
  expect(await tryWith('a long password')).toBe(429);
  expect(await (await ownerOf(site)).isIn()).toBe(true);
});

test('throttles a guesser who changes address within one IPv6 network', async () => {
  const site = await openTestSite({ TRUST_PROXY: 'true', SITE_URL: 'https://example.com/' });
  const guessFrom = async (address) =>
    (await visitorOf(site).submit('admin/login', { password: 'guess' }, { 'X-Forwarded-For': address }))
      .status;
  for (let i = 1; i <= 30; i++) await guessFrom(`2001:db8::${i}`);
  expect([await guessFrom('2001:db8::ffff'), await guessFrom('2001:db8:0:1::1')]).toEqual([429, 403]);
});

test('signs the other browsers out when a new password is saved, but not when it is refused', async () => {
  const site = await openTestSite();
  const [here, elsewhere] = [await ownerOf(site), await ownerOf(site)];
  await here.submit('admin/settings/password', { password: 'short' });
  expect(await elsewhere.isIn()).toBe(true);
  await here.submit('admin/settings/password', { password: 'a long password' });
  expect([await here.isIn(), await elsewhere.isIn()]).toEqual([true, false]);
});

test.each(['https://example.org/', '//example.org/', '/\\example.org', '@example.org'])(
  'stays on the site for next=%s',
  async (next) => {
    const site = await openTestSite();
    const [visitor, path] = [visitorOf(site), `admin/login?next=${encodeURIComponent(next)}`];
    await visitor.send(path);
    const signedIn = await visitor.submit(
      'auth/link',
      new URL(await site.services.loginLinks.create()).searchParams,
    );
    for (const { headers } of [signedIn, await visitor.send(path)]) {
      expect(new URL(headers.get('Location')).origin).toBe(new URL(site.url).origin);
    }
  },
);

test.each([{ Origin: 'https://example.org' }, { Origin: 'null' }, { 'Sec-Fetch-Site': 'same-site' }, {}])(
  'refuses a form that comes with %j',
  async (headers) => {
    const site = await openTestSite();
    const [owner, url] = [await ownerOf(site), await site.create('content=Kept')];
    for (const path of [
      'admin/new',
      'admin/delete/1',
      'admin/settings/token',
      'auth/consent',
      'admin/logout',
    ]) {
      expect((await owner.submit(path, { content: 'Planted', scope: 'create' }, headers)).status, path).toBe(
        403,
      );
    }
    expect((await site.answer('q=source')).items.map(({ properties }) => properties.url[0])).toEqual([url]);
  },
);
