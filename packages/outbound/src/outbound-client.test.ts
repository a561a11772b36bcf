import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { LIMITS } from '#core/limits';
import { expect, it, onTestFinished } from 'vitest';
import { OutboundClient } from './outbound-client.js';

async function serve(handle = (_request, response) => response.end('hello')) {
  const seen = { connections: 0, paths: [] };
  const server = createServer((request, response) => {
    seen.paths.push(request.url);
    handle(request, response);
  });
  server.on('connection', () => seen.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  const { port } = server.address();
  return { seen, port, close, url: `http://127.0.0.1:${port}/` };
}

function open(options = {}) {
  const client = new OutboundClient({ localTrial: true, resolve: async () => ['127.0.0.1'], ...options });
  onTestFinished(() => client.close());
  return { client, get: (url, rest) => client.request({ url, chosenBy: 'stranger', ...rest }) };
}

const redirect = (response, location) => response.writeHead(302, { location }).end();
const failure = (code, text = '') => ({ code, message: expect.stringContaining(text) });

it('sends a request to the resolved address and returns any status', async () => {
  const { port } = await serve((request, response) => {
    const { host, 'user-agent': agent } = request.headers;
    request.pipe(response.writeHead(401, { 'x-seen': `${request.method} ${host} ${agent}` }));
  });
  const response = await open({ userAgent: 'Mine' }).get(`http://site.test:${port}/`, {
    method: 'POST',
    body: 'é',
  });
  expect(response.status).toBe(401);
  expect(response.headers.get('x-seen')).toBe(`POST site.test:${port} Mine`);
  expect(Buffer.from(response.body).toString()).toBe('é');
});

it.each(['127.0.0.1', '127.1', '2130706433', '0x7f.0.0.1', '[::ffff:127.0.0.1]', 'site.test'])(
  "opens no connection to a stranger's %s",
  async (host) => {
    const { port, seen } = await serve();
    for (const scheme of ['http', 'https']) {
      const answer = open({ localTrial: false }).get(`${scheme}://${host}:${port}/`);
      await expect(answer).rejects.toMatchObject(failure('forbidden', 'public internet'));
    }
    expect(seen.connections).toBe(0);
  },
);

it("refuses the owner's plain HTTP outside a local trial, but dials HTTPS on any network", async () => {
  const { port, seen } = await serve();
  const ask = (scheme) =>
    open({ localTrial: false }).get(`${scheme}://site.test:${port}/`, { chosenBy: 'owner' });
  await expect(ask('http')).rejects.toMatchObject(failure('forbidden', 'HTTPS'));
  expect(seen.connections).toBe(0);
  await expect(ask('https')).rejects.toMatchObject(failure('temporarily_unavailable'));
  expect(seen.connections).toBe(1);
});

it('follows five redirects and no more, and says where they ended', async () => {
  const { url } = await serve((request, response) => {
    const left = Number(request.url.slice(1));
    return left > 0 ? redirect(response, String(left - 1)) : response.end();
  });
  expect(await open().get(`${url}5`)).toMatchObject({ status: 200, url: `${url}0` });
  await expect(open().get(`${url}6`)).rejects.toMatchObject(failure('too_large', '5 times'));
});

it('checks the target of a redirect like the first URL', async () => {
  const { url, port } = await serve((request, response) =>
    redirect(response, request.url === '/' ? `http://next.test:${port}/next` : 'data:,hello'),
  );
  const asked = [];
  const { get } = open({ resolve: async (name) => (asked.push(name), ['127.0.0.1']) });
  await expect(get(url)).rejects.toMatchObject(failure('invalid_request', 'data:'));
  expect(asked).toEqual(['next.test']);
});

it.each([{ headers: { Authorization: 'Bearer secret' } }, { method: 'POST', body: 'token=secret' }])(
  'follows no redirect with %j',
  async (rest) => {
    const { url, seen } = await serve((_request, response) => redirect(response, '/elsewhere'));
    expect((await open().get(url, rest)).status).toBe(302);
    expect(seen.paths).toEqual(['/']);
  },
);

it.each(['identity', 'gzip'])('takes a page up to the size limit, sent as %s', async (encoding) => {
  const { url } = await serve((request, response) => {
    const body = Buffer.alloc(Number(request.url.slice(1)));
    response.setHeader('content-encoding', encoding).end(encoding === 'gzip' ? gzipSync(body) : body);
  });
  expect((await open().get(url + LIMITS.fetchedBytes)).body.length).toBe(LIMITS.fetchedBytes);
  await expect(open().get(url + (LIMITS.fetchedBytes + 1))).rejects.toMatchObject(
    failure('too_large', '2 MiB'),
  );
});

it('gives up on a look-up, an answer or a body that never ends', async () => {
  const { url, port } = await serve((request, response) => request.url === '/body' && response.write('a'));
  const { get } = open({ resolve: () => new Promise(() => {}) });
  for (const target of [`http://site.test:${port}/`, url, `${url}body`]) {
    await expect(get(target, { timeoutMs: 50 })).rejects.toMatchObject(
      failure('temporarily_unavailable', '0.05 s'),
    );
  }
});

it('reports a dropped connection and an unknown name as worth another try', async () => {
  const { url, port } = await serve((request) => request.socket.destroy());
  const { get } = open({ resolve: async () => [] });
  await expect(get(url)).rejects.toMatchObject(failure('temporarily_unavailable', 'could not be reached'));
  await expect(get(`http://site.test:${port}/`)).rejects.toMatchObject(
    failure('temporarily_unavailable', 'no address'),
  );
});

it('refuses what is no HTTP request, without repeating a secret', async () => {
  const { url, port, seen } = await serve();
  const { get } = open();
  const attempts = [
    [''],
    ['data:,a'],
    [`http://me:secret@127.0.0.1:${port}/`],
    [url, { headers: { a: 'secret\nb' } }],
  ];
  for (const attempt of attempts) {
    const error = await get(...attempt).catch((error) => error);
    expect(error.code).toBe('invalid_request');
    expect(inspect(error)).not.toContain('secret');
  }
  expect(seen.connections).toBe(0);
});

it('ends requests in flight when closed, and starts no more', async () => {
  const { client, get } = open();
  const { url, seen } = await serve(() => client.close());
  await expect(get(url)).rejects.toMatchObject(failure('temporarily_unavailable'));
  await expect(get(url)).rejects.toMatchObject(failure('temporarily_unavailable', 'closed'));
  expect(seen.paths).toHaveLength(1);
});
