// Real fediverse servers on loopback. Until their `install` in peers/ has run, their tests are skipped, except in CI.
import { execFileSync, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../bench/free-port.js';
import { loopbackOnly } from '../../bench/loopback-only.js';
import { temporaryFolder } from './folders.js';

const SNAC = resolve('peers/snac/snac');

export const lacksSnac = !existsSync(SNAC) && !process.env.CI;
export const lacksFedify = !existsSync('peers/fedify/node_modules') && !process.env.CI;

function endWithTest(child) {
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
}

/** snac2 with the user `alice`, who works through its web pages. */
export async function startSnac() {
  const folder = join(await temporaryFolder(), 'snac');
  const port = await freePort();
  const host = `127.0.0.1:${port}`;
  execFileSync(SNAC, ['init', folder], { input: `127.0.0.1\n${port}\n${host}\n\n\n` });
  const file = join(folder, 'server.json');
  const forLoopback = {
    protocol: 'http',
    num_threads: 16,
    disable_inbox_collection: true,
    disable_email_notifications: true,
  };
  await writeFile(file, JSON.stringify({ ...JSON.parse(await readFile(file, 'utf8')), ...forLoopback }));
  const [, password] = /password is (\S+)/.exec(execFileSync(SNAC, ['adduser', folder, 'alice']).toString());

  const child = spawn(SNAC, ['httpd', folder], { env: {}, stdio: ['ignore', 'ignore', 'pipe'] });
  endWithTest(child);
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));

  // snac closes each connection without saying so, and a request that reused one could meet that.
  const headers = { authorization: `Basic ${btoa(`alice:${password}`)}`, connection: 'close' };
  const timeline = async () => (await fetch(`http://${host}/alice/admin`, { headers })).text();
  async function submit(path, fields) {
    const body = new URLSearchParams(fields).toString();
    const form = { ...headers, 'content-type': 'application/x-www-form-urlencoded' };
    const response = await fetch(`http://${host}/alice/admin/${path}`, {
      method: 'POST',
      headers: form,
      body,
      redirect: 'manual',
    });
    expect(response.status).toBe(303);
  }
  await expect.poll(timeline).toContain('alice');
  return { timeline, submit, log: () => log };
}

/** Fedify with the user `fay`. `reports` are what it has received, and the answers to what it has sent. */
export async function startFedify() {
  const child = fork('peers/fedify/start.js', [await freePort()], {
    execArgv: [],
    env: loopbackOnly(process.env),
  });
  endWithTest(child);
  const [message] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
  if (message !== 'ready') throw new Error('Fedify did not start. Run peers/fedify/install.');
  const reports = [];
  child.on('message', (report) => reports.push(report));
  return { reports, ask: (task) => child.send(task) };
}
