import { describe, expect, onTestFinished, test } from 'vitest';
import { clientOf } from '../support/client.js';
import { freePort, serve, starpunk } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { formOf, video } from '../support/images.js';
import { lacksPostgres, startPostgres } from '../../bench/postgres.js';
import { storageSettings } from '../support/storages.js';
import { visitorOf } from '../support/visitor.js';
import { startWeb } from '../support/web.js';

/** Two processes that start together on an empty database. The site's address leads to the first. */
async function startNodes(more = {}) {
  const PORT = await freePort();
  const shared = { ...(await storageSettings('postgres')), SITE_URL: `http://localhost:${PORT}/`, ...more };
  const folders = [await temporaryFolder(), await temporaryFolder()];
  const [a, b] = await Promise.all([serve(folders[0], { ...shared, PORT }), serve(folders[1], shared)]);
  return { a, b, command: (...args) => starpunk(folders[1], args, shared) };
}

const pathOf = (url) => new URL(url).pathname;

describe.skipIf(lacksPostgres)('two nodes', () => {
  test('share edits, media, sessions and revocations', async () => {
    const { a, b, command } = await startNodes();
    const url = await a.create(formOf(['content', 'Before'], ['video', video()]));
    expect(await b.text(pathOf(url))).toContain('Before');
    expect(await b.status(pathOf((await b.source(url)).video[0]))).toBe(200);
    await a.update(url, { replace: { content: ['After'] } });
    await expect.poll(() => b.text(pathOf(url))).toContain('After');

    let node = a;
    const owner = visitorOf({ url: a.url, get: (...args) => node.get(...args) });
    await owner.submit('auth/link', new URL((await command('login-link')).stdout).searchParams);
    node = b;
    expect(await owner.isIn()).toBe(true);
    await owner.submit('admin/logout');
    node = a;
    expect(await owner.isIn()).toBe(false);
    await command('token', 'revoke', a.token);
    for (const { post } of [a, b]) expect((await post('content=No', a.token)).status).toBe(403);
  });

  test('run each queued job once', async () => {
    const { a, b } = await startNodes();
    const web = await startWeb({ '/': '<link rel="webmention" href="/endpoint">' });
    const urls = await Promise.all(
      Array.from({ length: 20 }, (_, i) => [a, b][i % 2].create(`content=${web.url}`)),
    );
    await expect.poll(() => web.posts().length).toBeGreaterThanOrEqual(20);
    await Promise.all([a, b].map(({ stop }) => stop('SIGTERM')));
    expect(
      web
        .posts()
        .map(({ form }) => form.source)
        .sort(),
    ).toEqual(urls.sort());
  });

  test('lose no acknowledged post when one is killed under load', async () => {
    const { a, b, command } = await startNodes();
    const acknowledged = [];
    async function write({ url, token }) {
      while (acknowledged.length < 150) {
        const response = await clientOf(url, token)
          .post('content=The same words')
          .catch(() => undefined);
        if (!response) return;
        expect(response.status).toBe(201);
        if (acknowledged.push(response.headers.get('Location')) === 60) void a.stop('SIGKILL');
      }
    }
    await Promise.all([a, a, a, a, b, b, b, b].map(write));
    expect(new Set(acknowledged).size).toBe(acknowledged.length);
    for (const url of acknowledged) expect(await b.status(pathOf(url))).toBe(200);
    expect((await command('check')).code).toBe(0);
  });

  test('recover by themselves when the database restarts', async () => {
    const database = await startPostgres();
    onTestFinished(database.remove);
    const { a, b } = await startNodes({ DATABASE_URL: `${database.url}postgres` });
    const path = pathOf(await a.create('content=Before the restart'));
    await database.stop();
    for (const node of [a, b]) {
      const response = await node.post('content=Meanwhile');
      expect([response.status, await response.text()]).toEqual([
        503,
        expect.stringContaining('cannot be reached'),
      ]);
    }
    await database.start();
    for (const node of [a, b]) {
      await expect.poll(() => node.status(path)).toBe(200);
      await node.create('content=After the restart');
    }
  });
});
