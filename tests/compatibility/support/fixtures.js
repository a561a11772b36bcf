// Unpacks what the release wrote, and opens it with today's build.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import { openSite } from 'starpunk/http-koa';
import { extract } from 'tar';
import { expect, onTestFinished } from 'vitest';
import { lacksPostgres } from '../../../bench/postgres.js';
import { starpunk as runCommand } from '../../support/command.js';
import { temporaryFolder } from '../../support/folders.js';
import { newDatabase } from '../../support/storages.js';
import { IS_SLOW } from '../../support/suite.js';
import { shareWorkers } from '../../support/workers.js';
import { serve } from './client.js';
import { MADE_AT, MINUTE, SETTINGS_BY_FORMAT, STORAGES } from './old-site.js';

/** Those of these fixtures that this suite opens. The slow one has all that are not of the default storage. */
export function inThisSuite(names) {
  const usable = names.filter((name) => !(lacksPostgres && name.startsWith('postgres')));
  return usable.filter((name) => ['hybrid', 'backup'].includes(name) !== IS_SLOW);
}

/** Runs a command that has to succeed, and resolves with what it printed. */
export async function starpunk(args, settings) {
  const { code, stdout, stderr } = await runCommand(await temporaryFolder(), args, settings);
  expect(code, stdout + stderr).toBe(0);
  return stdout.trim();
}

/**
 * A fresh copy of a fixture. `facts` holds the site's secrets and what the release answered about it. For a
 * backup or an export, `settings` name an empty data folder.
 */
export async function unpack(format, name) {
  const folder = await temporaryFolder();
  await extract({ file: join(import.meta.dirname, `../fixtures/${format}/${name}.tar.gz`), cwd: folder });
  const facts = JSON.parse(await readFile(join(folder, 'facts.json'), 'utf8'));
  const settings = { ...SETTINGS_BY_FORMAT[format], ...STORAGES[name], DATA_PATH: join(folder, 'data') };
  if (name.startsWith('postgres'))
    Object.assign(settings, STORAGES.postgres, { DATABASE_URL: await newDatabase() });
  if (name === 'postgres')
    await runSql(settings.DATABASE_URL, await readFile(join(folder, 'dump.sql'), 'utf8'));
  return { folder, facts, settings };
}

/** The same, but a backup is restored, and then has to hold all that a data folder does. */
export async function oldData(format, name) {
  const data = await unpack(format, name);
  if (name.endsWith('backup')) await starpunk(['restore', join(data.folder, name)], data.settings);
  return data;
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
export async function startSite(settings, ports, startAt = MADE_AT + 10 * MINUTE) {
  shareWorkers();
  let offset = startAt - Date.now();
  const complaints = [];
  const complain = (details, message) => complaints.push({ message, details });
  const site = await openSite({
    settings,
    clock: () => Date.now() + offset,
    ...ports,
    log: { info() {}, warn: complain, error: complain },
  });
  const client = await serve(site);
  onTestFinished(client.close);
  return { ...client, site, complaints, advance: (ms) => (offset += ms) };
}
