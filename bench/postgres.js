// A PostgreSQL server on loopback, for the tests and the kill loop.
import { execFile, execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort } from './free-port.js';

const DEBIAN = '/usr/lib/postgresql';
const folders = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []),
  ...process.env.PATH.split(delimiter),
];
const bin = folders.find((folder) => existsSync(join(folder, 'initdb')));

/** Without PostgreSQL its tests are skipped, except in CI. */
export const lacksPostgres = !bin && !process.env.CI;

/** A PostgreSQL server of its own, on loopback. */
export async function startPostgres() {
  if (!bin) throw new Error('PostgreSQL is not installed: initdb was not found.');
  const [cwd, port] = [mkdtempSync(join(tmpdir(), 'starpunk-pg-')), await freePort()];
  // It refuses to run as root.
  const [uid, gid] =
    process.getuid() === 0 ? ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody']))) : [];
  if (uid) chownSync(cwd, uid, gid);
  const run = (program, ...args) =>
    promisify(execFile)(join(bin, program), ['-D', 'data', ...args], { cwd, uid, gid });
  await run('initdb', '--auth=trust', '--username=starpunk', '--encoding=UTF8', '--no-locale', '--no-sync');
  const start = () =>
    run('pg_ctl', 'start', '--wait', '--log=log', '-o', `-h 127.0.0.1 -p ${port} -k ${cwd}`);
  const stop = () => run('pg_ctl', 'stop', '--mode=immediate');
  await start();
  const remove = () => stop().finally(() => rmSync(cwd, { recursive: true }));
  return { url: `postgres://starpunk@127.0.0.1:${port}/`, start, stop, remove };
}

/** The URL of a new, empty database, and a function that drops it. */
export async function createDatabase(server) {
  const name = `test_${randomBytes(6).toString('hex')}`;
  async function ask(statement) {
    const client = new pg.Client(`${server}postgres`);
    await client.connect();
    await client.query(statement).finally(() => client.end());
  }
  await ask(`create database ${name}`);
  return { url: server + name, drop: () => ask(`drop database ${name} with (force)`) };
}
