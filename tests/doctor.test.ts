import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, serve, starpunk } from './support/command.js';
import { temporaryFolder } from './support/folders.js';

test('finds nothing wrong with a first start, which shows a login link', async () => {
  const folder = await temporaryFolder();
  const site = await serve(folder);
  expect(await site.status(/http\S+token=\S+/.exec(site.output())[0])).toBe(200);
  expect(await site.status((await starpunk(folder, ['login-link'], site.env)).stdout)).toBe(200);
  expect(await starpunk(folder, ['doctor'], site.env)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('header arrives'),
  });
});

test('says how to mend a proxy that drops headers, and an owner page that is down', async () => {
  const [folder, PORT] = [await temporaryFolder(), await freePort()];
  const proxy = createServer(({ url, headers: { authorization, ...headers } }, response) =>
    request(`http://127.0.0.1:${PORT}${url}`, { headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    ).end(),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  const site = await serve(folder, {
    PORT,
    SITE_URL: `http://127.0.0.1:${proxy.address().port}/`,
    ADMIN_ME: `http://127.0.0.1:${await freePort()}/`,
  });

  const { code, stdout } = await starpunk(folder, ['doctor'], site.env);
  expect(code).toBe(1);
  for (const remedy of [
    /Authorization header does not arrive.*\n.*pass it on/,
    /set X-Forwarded-For/,
    /check ADMIN_ME/,
  ])
    expect(stdout).toMatch(remedy);
});
