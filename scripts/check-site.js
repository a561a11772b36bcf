// The part that the checks of an install share: start the site, publish a post and read it.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { freePort } from '../bench/free-port.js';

/** Runs a command to its end, and returns what it printed. */
export function run(command, args, options) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  return execFileSync(command, args, { encoding: 'utf8', stdio, ...options }).trim();
}

/**
 * `start` is the command line that serves the site, and `starpunk` the one that runs its commands. By default
 * they get a bare environment, which keeps the caller's own settings, and so their own data, out of reach.
 */
export async function checkSite({
  cwd,
  start,
  starpunk,
  env = { PATH: process.env.PATH },
  patienceMs = 30_000,
}) {
  const port = await freePort();
  const site = `http://127.0.0.1:${port}/`;
  const options = { cwd, env: { ...env, PORT: port, SITE_URL: site, DATA_PATH: join(cwd, 'data') } };
  const server = spawn(start[0], start.slice(1), { ...options, stdio: ['ignore', 2, 2] });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  try {
    await waitUntilHealthy(site, server, Date.now() + patienceMs);
    const token = run(starpunk[0], [...starpunk.slice(1), 'token', 'create', '--scope', 'create'], options);
    await publishAndRead(site, token);
  } finally {
    server.kill();
    await exited;
  }
}

async function waitUntilHealthy(site, server, deadline) {
  while (Date.now() < deadline && server.exitCode === null) {
    const response = await fetch(`${site}health`).catch(() => undefined);
    if (response?.ok) return;
    await pause(500);
  }
  assert.fail('The site did not come up.');
}

async function publishAndRead(site, token) {
  const created = await fetch(`${site}micropub`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}` },
    body: new URLSearchParams({ h: 'entry', content: 'Hello from an *installed* site' }),
  });
  assert.equal(created.status, 201, await created.text());
  const page = await (await fetch(created.headers.get('location'))).text();
  assert.match(page, /Hello from an <em>installed<\/em> site/);
  const stylesheet = /href="([^"]+)"/.exec(/<link[^>]*rel="stylesheet"[^>]*>/.exec(page)?.[0])?.[1];
  assert.ok(stylesheet && (await fetch(new URL(stylesheet, site))).ok, 'the stylesheet is not served');
}
