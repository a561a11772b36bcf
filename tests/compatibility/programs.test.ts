import { once } from 'node:events';
import { cp, mkdir, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { execute, ROOT, starpunk, temporaryFolder } from './support/fixtures.js';

/** Another project, which holds the programs and has today's build as its `starpunk`. */
async function hostProject() {
  const cwd = await temporaryFolder();
  await cp(join(import.meta.dirname, 'programs'), cwd, { recursive: true });
  await writeFile(join(cwd, 'package.json'), '{ "type": "module" }');
  await mkdir(join(cwd, 'node_modules'));
  await symlink(ROOT, join(cwd, 'node_modules/starpunk'));
  for (const name of ['koa', 'express', '@types']) {
    await symlink(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  }
  return cwd;
}

/** A failure shows what the program printed. */
async function runNode(cwd, args) {
  const { code, stdout, stderr } = await execute(process.execPath, args, { cwd, env: {} }).catch(
    (error) => error,
  );
  expect(code, stdout + stderr).toBeUndefined();
  return stdout;
}

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** Starts a program that serves. `stop` resolves with its output only if it then ends by itself. */
async function startServer(program, settings = {}) {
  const cwd = await hostProject();
  const token = await starpunk(['token', 'create'], { DATA_PATH: join(cwd, 'data') });
  const probe = await listen();
  const PORT = String(probe.address().port);
  await once(probe.close(), 'close');

  const running = execute(process.execPath, [program], { cwd, env: { PORT, ...settings } });
  onTestFinished(async () => {
    running.child.kill('SIGKILL');
    await Promise.allSettled([running]);
  });
  const origin = `http://localhost:${PORT}`;
  await expect.poll(() => fetch(origin), { timeout: 40_000 }).toBeDefined();
  return {
    origin,
    text: async (path) => (await fetch(origin + path)).text(),
    post: (path, form, bearer = token) =>
      fetch(origin + path, {
        method: 'POST',
        headers: { Authorization: `Bearer ${bearer}` },
        body: new URLSearchParams(form),
      }),
    async stop() {
      running.child.kill();
      return (await running).stdout;
    },
  };
}

test('core-alone.js prints its one public note', async () => {
  const output = await runNode(await hostProject(), ['core-alone.js']);
  expect(output.trim()).toBe('hello-world <p>Hello, <em>world</em></p>');
});

test("own-storage.js passes today's contract", async () => {
  const output = await runNode(await hostProject(), ['--test-reporter=tap', 'own-storage.js']);
  expect(output).toMatch(/# pass [1-9]\d+\n# fail 0/);
});

test.each(['in-koa.js', 'in-express.js'])('%s serves the site beside its own routes', async (program) => {
  const app = await startServer(program);
  const created = await app.post('/blog/micropub', 'content=Embedded');
  expect(created.headers.get('Location')).toBe(`${app.origin}/blog/note/embedded`);
  for (const path of ['/blog', '/blog/note/embedded', '/blog/feed.xml']) {
    expect(await app.text(path), path).toContain('Embedded');
  }
  expect(await app.text('/blogroll')).toBe("The host's page at /blogroll");
  await app.stop();
});

test('own-view.js replaces a view, and hears of a public note only', async () => {
  const app = await startServer('own-view.js');
  await app.post('/micropub', 'content=Hello');
  await app.post('/micropub', 'content=Hidden&visibility=private');
  expect(await app.text('/note/hello')).toContain('<p>hello has 5 characters.</p>');
  expect(await app.stop()).toBe(`Published: ${app.origin}/note/hello\n`);
});

test('guard-a-route.js lets only a token with the right scope through', async () => {
  // A provider for which a token's text is its scope.
  const provider = await listen(({ url, headers }, response) => {
    const scope = headers.authorization?.replace('Bearer ', '');
    if (url === '/') {
      response.writeHead(200, { 'Content-Type': 'text/html' });
      response.end(
        '<link rel="authorization_endpoint" href="/auth"><link rel="token_endpoint" href="/token">',
      );
    } else {
      response.writeHead(scope === 'unknown' ? 401 : 200, { 'Content-Type': 'application/json' });
      response.end(JSON.stringify({ me, scope, client_id: 'https://app.example/' }));
    }
  });
  onTestFinished(() => provider.close().closeAllConnections());
  const me = `http://127.0.0.1:${provider.address().port}/`;

  const app = await startServer('guard-a-route.js', { ME: me });
  const answerTo = async (token) => (await app.post('/', '', token)).json();
  expect(await answerTo('read')).toEqual({ hello: 'https://app.example/' });
  expect(await answerTo('create')).toMatchObject({ error: 'insufficient_scope' });
  expect(await answerTo('unknown')).toMatchObject({ error: 'forbidden' });
  await app.stop();
});

test(
  'a TypeScript program that uses every export and port compiles and runs',
  { timeout: 180_000 },
  async () => {
    const cwd = await hostProject();
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const flags =
      '--strict --module nodenext --target es2023 --lib es2023 --types node --skipDefaultLibCheck';
    await runNode(cwd, [tsc, ...flags.split(' '), 'host.ts']);
    expect(await runNode(cwd, ['--test-reporter=tap', 'host.js'])).toMatch(/# pass [1-9]\d+\n# fail 0/);
  },
);
