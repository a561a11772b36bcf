import { once } from 'node:events';
import { cp, mkdir, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/folders.js';
import { node } from '../support/node.js';
import { IS_SLOW } from '../support/suite.js';
import { starpunk } from './support/fixtures.js';

const ROOT = join(import.meta.dirname, '../..');

/** Another project, which holds a release's programs and has today's build as its `starpunk`. */
async function hostProject(release) {
  const cwd = await temporaryFolder();
  await cp(join(import.meta.dirname, 'programs', String(release)), cwd, { recursive: true });
  await writeFile(join(cwd, 'package.json'), '{ "type": "module" }');
  await mkdir(join(cwd, 'node_modules'));
  await symlink(ROOT, join(cwd, 'node_modules/starpunk'));
  for (const name of ['koa', 'express', 'hono', '@hono', '@types']) {
    await symlink(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  }
  return cwd;
}

/** A failure shows what the program printed. */
async function runNode(cwd, args) {
  const { code, stdout, stderr } = await node(args, { cwd });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** Starts a program that serves. `stop` resolves with its output only if it then ends by itself. */
async function startServer(path, settings = {}) {
  const [release, program] = path.split('/');
  const cwd = await hostProject(release);
  const token = await starpunk(['token', 'create'], { DATA_PATH: join(cwd, 'data') });
  const probe = await listen();
  const PORT = String(probe.address().port);
  await once(probe.close(), 'close');

  const running = node([program], { cwd, env: { PORT, ...settings } });
  let output = '';
  running.child.stdout.on('data', (chunk) => (output += chunk));
  onTestFinished(async () => {
    running.child.kill('SIGKILL');
    await running;
  });
  const origin = `http://localhost:${PORT}`;
  await expect.poll(() => fetch(origin), { timeout: 40_000 }).toBeDefined();
  return {
    origin,
    output: () => output,
    text: async (path) => (await fetch(origin + path)).text(),
    post: (path, form, bearer = token) =>
      fetch(origin + path, {
        method: 'POST',
        headers: { Authorization: `Bearer ${bearer}` },
        body: new URLSearchParams(form),
      }),
    async stop() {
      running.child.kill();
      const { code, stdout, stderr } = await running;
      expect(code, stderr).toBe(0);
      return stdout;
    },
  };
}

test.each([1, 2])('%i/core-alone.js prints its one public note', async (release) => {
  const output = await runNode(await hostProject(release), ['core-alone.js']);
  expect(output.trim()).toBe('hello-world <p>Hello, <em>world</em></p>');
});

test.each([1, 2])("%i/own-storage.js passes today's contract", async (release) => {
  const output = await runNode(await hostProject(release), ['--test-reporter=tap', 'own-storage.js']);
  expect(output).toMatch(/# pass [1-9]\d+\n# fail 0/);
});

// `npm test` has today's examples, which use the same features.
describe.runIf(IS_SLOW)('programs that serve or are compiled', () => {
  test.each(['1/in-koa.js', '1/in-express.js', '2/in-hono.js'])(
    '%s serves the site beside its own routes',
    async (program) => {
      const app = await startServer(program);
      const created = await app.post('/blog/micropub', 'content=Embedded');
      expect(created.headers.get('Location')).toBe(`${app.origin}/blog/note/embedded`);
      for (const path of ['/blog', '/blog/note/embedded', '/blog/feed.xml']) {
        expect(await app.text(path), path).toContain('Embedded');
      }
      expect(await app.text('/blogroll')).toBe("The host's page at /blogroll");
      await app.stop();
    },
  );

  test('2/micropub-alone.js takes a post and shows it', async () => {
    const app = await startServer('2/micropub-alone.js');
    await app.post('/micropub', 'content=*Alone*', app.output().trim());
    expect(await app.text('/note/alone')).toContain('<em>Alone</em>');
    await app.stop();
  });

  test("2/site-on-own-storage.js runs a site on the host's storage", async () => {
    const app = await startServer('2/site-on-own-storage.js');
    await app.post('/micropub', 'content=Kept by the host', /Token: (\S+)/.exec(app.output())[1]);
    expect(await app.text('/')).toContain('Kept by the host');
    await app.stop();
  });

  test('1/own-view.js replaces a view, and hears of a public note only', async () => {
    const app = await startServer('1/own-view.js');
    await app.post('/micropub', 'content=Hello');
    await app.post('/micropub', 'content=Hidden&visibility=private');
    expect(await app.text('/note/hello')).toContain('<p>hello has 5 characters.</p>');
    expect(await app.stop()).toBe(`Published: ${app.origin}/note/hello\n`);
  });

  test('1/guard-a-route.js lets only a token with the right scope through', async () => {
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

    const app = await startServer('1/guard-a-route.js', { ME: me });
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
      const cwd = await hostProject(1);
      const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
      const flags =
        '--strict --module nodenext --target es2023 --lib es2023 --types node --skipDefaultLibCheck';
      await runNode(cwd, [tsc, ...flags.split(' '), 'host.ts']);
      expect(await runNode(cwd, ['--test-reporter=tap', 'host.js'])).toMatch(/# pass [1-9]\d+\n# fail 0/);
    },
  );
});
