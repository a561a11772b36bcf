// The servers that hosts put beside a site. Without their Debian packages their tests are skipped, except in CI.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AwsClient } from 'aws4fetch';
import { afterAll, beforeAll, expect, inject, onTestFinished } from 'vitest';
import { freePort, isListening } from '../../bench/free-port.js';
import { temporaryFolder } from './folders.js';

const PGBOUNCER = '/usr/sbin/pgbouncer';
const KEYS = { S3_ACCESS_KEY_ID: 'test:tester', S3_SECRET_ACCESS_KEY: 'secret' };

const lacks = (...paths) => !paths.every((path) => existsSync(path)) && !process.env.CI;
export const lacksPgBouncer = lacks(PGBOUNCER);
export const lacksSwift = lacks('/usr/bin/memcached', '/usr/lib/python3/dist-packages/swift');

/** Starts a server, and resolves with the function that ends it once its port is open. */
async function startListener(port, program, args, options) {
  const child = spawn(program, args, { stdio: ['pipe', 'ignore', 'ignore'], ...options });
  const exited = once(child, 'exit');
  while (!(await isListening(port))) {
    if (child.exitCode !== null) throw new Error(`${program} did not start.`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return () => (child.kill('SIGKILL'), exited);
}

/** Neither PgBouncer nor memcached runs as root. */
function unprivileged() {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  return { uid, gid };
}

/** The address of a database through PgBouncer. All but these settings are its defaults. */
export async function pooled(url, settings = '') {
  const [folder, port] = [await temporaryFolder(), await freePort()];
  await chmod(folder, 0o755);
  await writeFile(join(folder, 'users'), '"starpunk" ""\n');
  await writeFile(
    join(folder, 'pgbouncer.ini'),
    `[databases]\n* = host=127.0.0.1 port=${new URL(inject('postgres')).port}\n` +
      `[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\n` +
      `auth_type = trust\nauth_file = ${folder}/users\n${settings}\n`,
  );
  onTestFinished(await startListener(port, PGBOUNCER, [join(folder, 'pgbouncer.ini')], unprivileged()));
  return url.replace(/:\d+\//, `:${port}/`);
}

/** Runs OpenStack Swift, which checks signatures, for the tests of one file. Returns the function that makes a bucket. */
export function useSwift() {
  const stops = [];
  let folder, port;
  let buckets = 0;
  beforeAll(async () => {
    if (lacksSwift) return;
    folder = await mkdtemp(join(tmpdir(), 'starpunk-swift-'));
    const cachePort = await freePort();
    stops.push(
      await startListener(
        cachePort,
        'memcached',
        ['-l', '127.0.0.1', '-p', cachePort, '-U', '0'],
        unprivileged(),
      ),
    );
    port = await freePort();
    stops.push(
      await startListener(port, '/usr/bin/python3', ['peers/swift/start.py', folder, port, cachePort]),
    );
  });
  afterAll(async () => {
    for (const stop of stops) await stop();
    if (folder) await rm(folder, { recursive: true });
  });

  const client = new AwsClient({
    accessKeyId: KEYS.S3_ACCESS_KEY_ID,
    secretAccessKey: KEYS.S3_SECRET_ACCESS_KEY,
    service: 's3',
    region: 'us-east-1',
  });
  return async function newBucket() {
    const url = `http://127.0.0.1:${port}/bucket-${++buckets}`;
    const ask = (key, init) => client.fetch(`${url}/${key}`, init);
    expect((await ask('', { method: 'PUT' })).status).toBe(200);
    const keys = async () =>
      [...(await (await ask('?list-type=2')).text()).matchAll(/<Key>(.*?)<\/Key>/g)].map(([, key]) => key);
    return { url, ask, keys, access: KEYS, settings: { ...KEYS, S3_URL: url } };
  };
}
