import { HOUR, MINUTE } from '#core/clock';
import { OutboundClient } from '#outbound/outbound-client';
import { WorkerPool } from '#workers/worker-pool';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { startProvider } from '../../../tests/support/provider.js';
import { EndpointDiscovery } from './endpoint-discovery.js';

const workers = new WorkerPool();
afterAll(() => workers.close());

async function setUp(style) {
  const provider = await startProvider(style);
  const http = new OutboundClient({ localTrial: true });
  onTestFinished(() => Promise.all([http.close(), provider.close()]));
  const time = { now: 0 };
  const discovery = new EndpointDiscovery({ me: provider.me, http, workers, clock: () => time.now });
  return { ...provider, time, find: () => discovery.endpoints() };
}

const BOTH = '<link rel=token_endpoint href=/old><link rel=indieauth-metadata href=/metadata>';
const unavailable = (text) => ({ code: 'temporarily_unavailable', message: expect.stringContaining(text) });

it('prefers metadata to the older rels', async () => {
  const { me, override, find } = await setUp();
  override('/', { body: BOTH });
  expect(await find()).toEqual({
    authorizationEndpoint: `${me}auth`,
    tokenEndpoint: `${me}token`,
    introspectionEndpoint: `${me}introspect`,
    issuer: me,
    hasMetadata: true,
  });
});

it.each([{ status: 404 }, { body: '<html>' }, { body: '{}' }])(
  'uses the older rels if the metadata is %j',
  async (answer) => {
    const { me, override, find } = await setUp();
    override('/', { body: BOTH });
    override('/metadata', answer);
    expect(await find()).toEqual({ tokenEndpoint: `${me}old`, hasMetadata: false });
  },
);

it('does not settle for the older rels while the metadata is down', async () => {
  const { override, find } = await setUp();
  override('/', { body: BOTH });
  override('/metadata', { status: 502 });
  await expect(find()).rejects.toMatchObject(unavailable('502'));
});

it('prefers Link headers to HTML, relative to where the redirects ended', async () => {
  const { me, override, find } = await setUp();
  override('/', { status: 301, headers: { location: '/blog/' } });
  override('/blog/', {
    headers: { link: '<header>; rel=token_endpoint' },
    body: '<link rel="token_endpoint authorization_endpoint" href=html>',
  });
  expect(await find()).toMatchObject({
    tokenEndpoint: `${me}blog/header`,
    authorizationEndpoint: `${me}blog/html`,
  });
});

it("takes an authorization endpoint alone, and no visitor's link or script", async () => {
  const { me, override, find } = await setUp();
  override('/', {
    body: `<a rel="token_endpoint indieauth-metadata" href=/metadata></a><link rel=token_endpoint href="">
      <link rel=authorization_endpoint href="javascript:0"><link rel=authorization_endpoint href=/auth>`,
  });
  expect(await find()).toEqual({ authorizationEndpoint: `${me}auth`, hasMetadata: false });
});

it('looks once an hour, however many ask', async () => {
  const { requests, time, find } = await setUp('indieauth.com');
  await Promise.all([find(), find()]);
  time.now = HOUR - 1;
  await find();
  expect(requests).toHaveLength(1);
  time.now = HOUR;
  await find();
  expect(requests).toHaveLength(2);
});

it.each(['drop', { status: 503 }, { status: 429 }])(
  'keeps the endpoints through %j, and looks again soon',
  async (answer) => {
    const { me, override, requests, time, find } = await setUp('indieauth.com');
    const endpoints = await find();
    override('/', answer);
    time.now += HOUR;
    expect([await find(), await find()]).toEqual([endpoints, endpoints]);
    expect(requests).toHaveLength(2);
    override('/', { body: '<link rel=token_endpoint href=/new>' });
    time.now += MINUTE;
    expect((await find()).tokenEndpoint).toBe(`${me}new`);
  },
);

it.each([
  [{ body: '<p>Hello' }, 'names no IndieAuth provider'],
  [{ status: 404 }, 'answered 404'],
])('forgets the endpoints for good once the page is %j', async (answer, message) => {
  const { override, time, find } = await setUp();
  await find();
  override('/', answer);
  time.now += HOUR;
  await expect(find()).rejects.toMatchObject(unavailable(message));
  override('/', 'drop');
  await expect(find()).rejects.toMatchObject(unavailable('could not be reached'));
});
