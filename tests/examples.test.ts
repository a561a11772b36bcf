import { once } from 'node:events';
import { resolve } from 'node:path';
import express from 'express';
import { MemoryBlobStore, memoryStorage } from 'starpunk/core';
import { openSite } from 'starpunk/http-koa';
import { expect, onTestFinished, test } from 'vitest';
import { clientOf, expectRefusal } from './support/client.js';
import { freePort, starpunk } from './support/command.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { node } from './support/node.js';
import { startProvider } from './support/provider.js';
import { visitorOf } from './support/visitor.js';

/** `stop` asks the example to close, and resolves with its output only if it then ends by itself. */
async function start(name, base = '', env = {}) {
  const [cwd, PORT] = [await temporaryFolder(), await freePort()];
  const token = (await starpunk(cwd, ['token', 'create'])).stdout.trim();
  const running = node([resolve('examples', name)], { cwd, env: { PORT, ...env } });
  let output = '';
  running.child.stdout.on('data', (chunk) => (output += chunk));
  onTestFinished(() => (running.child.kill('SIGKILL'), running));
  const url = `http://localhost:${PORT}/${base}`;
  await expect.poll(() => fetch(url)).toBeDefined();
  return {
    url,
    output: () => output,
    ...clientOf(url, token),
    async stop() {
      running.child.kill();
      const { code, stdout, stderr } = await running;
      expect(code, stderr).toBe(0);
      return stdout;
    },
  };
}

test('the core runs alone, without Koa or SQLite', async () => {
  const report = 'process.on("exit", () => console.error(Object.keys(require.cache).join()));';
  const { stdout, stderr } = await node(['-e', `${report} import('./examples/core-alone.js')`]);
  expect(stdout.trim()).toBe('hello-world <p>Hello, <em>world</em></p>');
  expect(stderr).toContain('sanitize-html');
  expect(stderr).not.toMatch(/node_modules.(koa|knex|sqlite3|tsyringe)/);
});

test.each(['in-koa.js', 'in-express.js', 'in-hono.js'])(
  '%s serves the site beside its own routes',
  async (name) => {
    const app = await start(name, 'blog/');
    const url = await app.create('content=Embedded');
    expect(url).toBe(`${app.url}note/embedded`);
    for (const path of [url, '/blog', 'feed.xml']) expect(await app.text(path)).toContain('Embedded');
    for (const path of ['/', '/blogroll', '/admin']) {
      const response = await app.get(path);
      expect([await response.text(), response.headers.has('Content-Security-Policy')]).toEqual([
        `The host's page at ${path}`,
        false,
      ]);
    }
    await app.stop();
  },
);

test('a storage of its own passes the contract', async () => {
  expect((await node(['--test-reporter=tap', 'examples/own-storage.js'])).stdout).toMatch(
    /# pass [1-9]\d\n# fail 0/,
  );
});

test('Micropub alone takes a post with a photo, and its deletion', async () => {
  const app = await start('micropub-alone.js');
  const token = app.output().trim();
  const url = await app.create(
    formOf(['content', '*Alone*'], ['photo', await quarters(100).png().toBuffer()]),
    token,
  );
  expect(await app.text(url)).toContain('<em>Alone</em>');
  const [photo] = (await app.answer(`q=source&url=${url}`, token)).properties.photo;
  expect((await app.get(photo)).headers.get('Content-Type')).toBe('image/png');
  await app.post({ action: 'delete', url }, token);
  expect([await app.status(url), await app.text(url)]).toEqual([410, 'This post has been deleted.']);
  await app.stop();
});

test("a site on the host's own storage goes from sign-in to post", async () => {
  const app = await start('site-on-own-storage.js');
  const [, link, token] = /Sign in: (\S+)\nToken: (\S+)/.exec(app.output());
  const owner = visitorOf(app);
  await owner.submit('auth/link', new URL(link).searchParams);
  await owner.submit('admin/new', { content: 'From the browser', status: 'published' });
  await app.create('content=From an app', token);
  expect(await app.text('')).toMatch(/From an app.*From the browser/s);
  await app.stop();
});

test('the guard lets only the right scope through', async () => {
  const provider = await startProvider();
  onTestFinished(provider.close);
  const app = await start('guard-a-route.js', '', { ME: provider.me });
  expect((await app.post('', provider.issue('read'))).status).toBe(200);
  await expectRefusal(app.post('', provider.issue('create')), 403, 'insufficient_scope');
  await expectRefusal(app.post('', 'unknown'), 403, 'forbidden');
  await expectRefusal(app.post('', null), 401, 'unauthorized');
  await app.stop();
});

test('a host replaces a view, and hears of a public note only', async () => {
  const app = await start('own-view.js');
  const url = await app.create('content=Hello');
  await app.create('content=Hidden&visibility=private');
  for (const path of ['', url])
    expect(await app.text(path)).toContain('</article><p>hello has 5 characters.</p>');
  expect(await app.stop()).toBe(`Published: ${url}\n`);
});

test('a host supplies the ports, and is told if it reads the bodies first', async () => {
  const [DATA_PATH, PORT] = [await temporaryFolder(), await freePort()];
  const ports = {
    storage: memoryStorage(),
    blobs: new MemoryBlobStore(Date.now),
    clock: () => Date.UTC(2001, 0),
  };
  const site = await openSite({ settings: { DATA_PATH, PORT, LOG_LEVEL: 'silent' }, ...ports });
  const server = express().use(express.urlencoded(), site.handler).listen(PORT, 'localhost');
  onTestFinished(() => (server.close().closeAllConnections(), site.close()));
  await once(server, 'listening');
  await site.notes.create({ content: 'In memory' });
  expect(await clientOf(site.url).text('archive/2001/01')).toContain('In memory');
  await expectRefusal(
    clientOf(site.url).post('content=Hi'),
    400,
    'invalid_request',
    /before its body parsers/,
  );
  expect(await filesIn(DATA_PATH)).toEqual([]);
});
