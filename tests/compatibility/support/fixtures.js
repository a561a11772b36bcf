// Unpacks what the release wrote, and opens it with today's build.
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { openSite } from 'starpunk/http-koa';
import { inject, onTestFinished } from 'vitest';
import { serve } from './client.js';
import { Elsewhere, MADE_AT, MINUTE, OtherSites, SETTINGS, STORAGES } from './old-site.js';

export const ROOT = join(import.meta.dirname, '../../..');
export const execute = promisify(execFile);

/** Removed when the test ends. */
export async function temporaryFolder() {
  const path = await mkdtemp(join(tmpdir(), 'starpunk-'));
  onTestFinished(() => rm(path, { recursive: true, force: true }));
  return path;
}

/** Runs the built command, and resolves with what it printed. Rejects if it fails. */
export async function starpunk(args, settings) {
  const { bin } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'));
  const options = { cwd: await temporaryFolder(), env: settings };
  const { stdout } = await execute(process.execPath, [join(ROOT, bin.starpunk), ...args], options);
  return stdout.trim();
}

/**
 * A fresh copy of a fixture. `facts` holds the site's secrets and what the release answered about it. For a
 * backup or an export, `settings` name an empty data folder.
 */
export async function unpack(name) {
  const folder = await temporaryFolder();
  const archive = join(import.meta.dirname, '../fixtures', `${name}.tar.gz`);
  await execute('tar', ['-xzf', archive, '-C', folder]);
  const facts = JSON.parse(await readFile(join(folder, 'facts.json'), 'utf8'));
  const settings = { ...SETTINGS, ...STORAGES[name], DATA_PATH: join(folder, 'data') };
  if (name === 'postgres') settings.DATABASE_URL = await loadDump(join(folder, 'dump.sql'));
  return { folder, facts, settings };
}

/** Uses the PostgreSQL server that the test run has started. */
async function loadDump(path) {
  const server = inject('postgres');
  const name = `old_${randomBytes(6).toString('hex')}`;
  await runSql(`${server}postgres`, `create database ${name}`);
  onTestFinished(() => runSql(`${server}postgres`, `drop database ${name} with (force)`));
  await runSql(server + name, await readFile(path, 'utf8'));
  return server + name;
}

async function runSql(url, statements) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(statements).finally(() => client.end());
}

/**
 * Starts the site on a clock that runs on from `startAt`, so that the fixtures' tokens and sessions never expire.
 * `complaints` collects the warnings and errors that it logs.
 */
export async function startSite(settings, startAt = MADE_AT + 10 * MINUTE) {
  const offset = startAt - Date.now();
  const web = new OtherSites();
  const elsewhere = new Elsewhere();
  const complaints = [];
  const complain = (details, message) => complaints.push({ message, details });
  const site = await openSite({
    settings,
    clock: () => Date.now() + offset,
    http: web,
    syndicators: [elsewhere],
    log: { info() {}, warn: complain, error: complain },
  });
  const client = await serve(site);
  onTestFinished(client.close);
  return { ...client, web, elsewhere, complaints };
}
