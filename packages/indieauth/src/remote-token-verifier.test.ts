import { inspect } from 'node:util';
import { MINUTE } from '#core/clock';
import { OutboundClient } from '#outbound/outbound-client';
import { WorkerPool } from '#workers/worker-pool';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { APP, INTROSPECTION_TOKEN, PROVIDER_STYLES, startProvider } from '../../../tests/support/provider.js';
import { EndpointDiscovery } from './endpoint-discovery.js';
import { RemoteTokenVerifier } from './remote-token-verifier.js';

const workers = new WorkerPool();
afterAll(() => workers.close());

async function setUp(style, { localTrial = true, ...options } = {}) {
  const provider = await startProvider(style);
  const http = new OutboundClient({ localTrial });
  onTestFinished(() => Promise.all([http.close(), provider.close()]));
  const time = { now: 1_000_000 };
  const parts = { me: provider.me, http, workers, clock: () => time.now };
  const verifier = new RemoteTokenVerifier({
    ...parts,
    discovery: new EndpointDiscovery(parts),
    cacheTtlMs: 5 * MINUTE,
    timeoutMs: 30_000,
    maxRetries: 2,
    retryDelayMs: 0,
    ...options,
  });
  return {
    ...provider,
    time,
    verify: (token) => verifier.verify(token),
    outcome: (token) =>
      verifier.verify(token).then(
        () => 'good',
        ({ code }) => code,
      ),
    asked: () => provider.requests.filter(({ bearer }) => bearer).map(({ path }) => path),
  };
}

describe.each(PROVIDER_STYLES)('a provider in the style %s', (style) => {
  it("vouches for the owner's token", async () => {
    const { me, issue, verify } = await setUp(style);
    const token = issue('create update', { me: me.slice(0, -1), exp: 1001 });
    expect(await verify(token)).toEqual({ scopes: ['create', 'update'], clientId: APP });
  });

  it("lets in no unknown or expired token, nor somebody else's", async () => {
    const { issue, outcome } = await setUp(style);
    const claims = [
      { me: 'https://example.org/' },
      { me: undefined },
      { exp: 1000 },
      { exp: '999' },
      { exp: 'soon' },
    ];
    for (const token of ['unknown', ...claims.map((claim) => issue('create', claim))]) {
      expect(await outcome(token)).toBe('forbidden');
    }
  });
});

describe('introspection', () => {
  it('is authorised by the configured token', async () => {
    const { issue, outcome, asked } = await setUp('guarded-introspection', {
      introspectionToken: INTROSPECTION_TOKEN,
    });
    expect(await outcome(issue())).toBe('good');
    expect(asked()).toEqual(['/introspect']);
  });

  it('is else authorised by the token itself, and gives way to GET when refused', async () => {
    const { issue, outcome, asked, requests } = await setUp('guarded-introspection');
    const token = issue();
    expect(await outcome(token)).toBe('good');
    expect(asked()).toEqual(['/introspect', '/token']);
    expect(requests.at(-2)).toMatchObject({ bearer: token, form: { token } });
  });

  it.each([
    [200, false],
    [200, 'false'],
    [401, false],
  ])('is final when it says %i, active: %j', async (status, active) => {
    const { me, issue, override, outcome, asked } = await setUp('guarded-introspection');
    override('/introspect', { status, body: JSON.stringify({ me, active }) });
    expect(await outcome(issue())).toBe('forbidden');
    expect(asked()).toEqual(['/introspect']);
  });

  it.each([
    [undefined, 'forbidden'],
    ['wrong', 'temporarily_unavailable'],
  ])(
    'blames whichever token was refused when there is no GET (configured: %s)',
    async (introspectionToken, code) => {
      const { issue, override, verify } = await setUp('indiekit', { introspectionToken });
      override('/introspect', { status: 401 });
      await expect(verify(issue())).rejects.toMatchObject({
        code,
        message: expect.stringContaining('INTROSPECTION_TOKEN'),
      });
    },
  );
});

describe('the cache', () => {
  it('believes a good token for its time and no longer', async () => {
    const { issue, revoke, outcome, time } = await setUp();
    const token = issue();
    await outcome(token);
    revoke(token);
    time.now += 5 * MINUTE - 1;
    expect(await outcome(token)).toBe('good');
    time.now += 1;
    expect(await outcome(token)).toBe('forbidden');
  });

  it('does not outlast the token', async () => {
    const { issue, outcome, time } = await setUp();
    const token = issue('create', { exp: 1001 });
    expect(await outcome(token)).toBe('good');
    time.now += 1000;
    expect(await outcome(token)).toBe('forbidden');
  });

  it('can be off, and concurrent requests still share a look-up', async () => {
    const { issue, outcome, asked } = await setUp('indiekit', { cacheTtlMs: 0 });
    const token = issue();
    expect(await Promise.all([token, token, 'unknown'].map(outcome))).toEqual(['good', 'good', 'forbidden']);
    expect(asked()).toHaveLength(2);
    await outcome(token);
    expect(asked()).toHaveLength(3);
  });
});

describe('a failing provider', () => {
  it.each([
    ['/', 'drop'],
    ['/metadata', { status: 500 }],
    ['/introspect', 'drop'],
    ['/introspect', { status: 502 }],
  ])('gets two more tries at %s after %j', async (path, answer) => {
    const { issue, override, outcome, requests } = await setUp();
    const token = issue();
    override(path, answer, 5);
    expect(await outcome(token)).toBe('temporarily_unavailable');
    expect(requests.filter((request) => request.path === path)).toHaveLength(3);
    expect(await outcome(token)).toBe('good');
  });

  it.each([
    [{ status: 401 }, 'forbidden'],
    [{ status: 404 }, 'temporarily_unavailable'],
    [{ status: 429 }, 'temporarily_unavailable'],
    [{ body: '<html>Welcome' }, 'temporarily_unavailable'],
    [{ status: 307, headers: { location: '/elsewhere' } }, 'temporarily_unavailable'],
  ])('is asked only once when it answers %j', async (answer, code) => {
    const { issue, override, outcome, requests } = await setUp('tokens.indieauth.com');
    override('/token', answer);
    expect(await outcome(issue())).toBe(code);
    expect(requests.map(({ path }) => path)).toEqual(['/', '/token']);
  });

  it('is not waited for past the time-out', async () => {
    const { issue, override, outcome } = await setUp('indiekit', { timeoutMs: 20 });
    override('/introspect', 'hang');
    expect(await outcome(issue())).toBe('temporarily_unavailable');
  });

  it.each([200, 400, 500])('cannot put the token into an error by echoing it with a %i', async (status) => {
    const { me, override, verify } = await setUp('tokens.indieauth.com');
    override('/token', {
      status,
      body: JSON.stringify({ me, error: 'hunter2', error_description: 'hunter2' }),
    });
    const error = await verify('hunter2').catch((error) => error);
    expect(error).toBeInstanceOf(Error);
    expect(inspect(error)).not.toContain('hunter2');
  });
});

it('says so when the owner has no token endpoint', async () => {
  const { issue, override, verify } = await setUp();
  override('/', { body: '<link rel=authorization_endpoint href=/auth>' });
  await expect(verify(issue())).rejects.toThrow('names no token endpoint');
});

it('blames the set-up, not the token, for plain HTTP outside a local trial', async () => {
  const { issue, verify, requests } = await setUp('indiekit', { localTrial: false });
  await expect(verify(issue())).rejects.toMatchObject({
    code: 'temporarily_unavailable',
    message: expect.stringContaining('HTTPS'),
  });
  expect(requests).toEqual([]);
});

it('troubles nobody with what cannot be a token', async () => {
  const { outcome, requests } = await setUp();
  for (const token of ['', 'a\nb', '🙂', 'a'.repeat(9000)]) expect(await outcome(token)).toBe('forbidden');
  expect(requests).toEqual([]);
});
