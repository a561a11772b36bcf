// Has a release write the archives in ../fixtures. Needs GNU tar and pg_dump.
// Usage: node make-fixtures.js <data format> <built checkout of its release> <URL of an empty PostgreSQL database>
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { serve } from '../support/client.js';
import { MADE_AT, MINUTE, SETTINGS_BY_FORMAT, STORAGES } from '../support/old-site.js';
import { runCommand, stopQueue } from './steps.js';

/** The further archives of each format: their name, the storage that they are of, and the command that makes them. */
const COPIES = {
  1: [
    ['backup', 'hybrid', 'backup'],
    ['export', 'hybrid', 'export'],
  ],
  2: [
    ['backup', 'hybrid', 'backup'],
    ['postgres-backup', 'postgres', 'backup'],
    ['export.zip', 'hybrid', 'export'],
  ],
};

const [format, checkoutPath, databaseUrl] = process.argv.slice(2);
assert.ok(
  databaseUrl,
  'Give a data format, a built checkout of its release, and the URL of an empty PostgreSQL database.',
);
const checkout = resolve(checkoutPath);
const { fillSite } = await import(`./${format}/fill-site.js`);
const { openRelease } = await import(`./${format}/release.js`);

function crash(settings) {
  const script = join(import.meta.dirname, 'crash.js');
  const { signal } = spawnSync(process.execPath, [script, format, checkout], {
    env: settings,
    stdio: 'inherit',
  });
  assert.equal(signal, 'SIGKILL');
  if (['hybrid', 'files'].includes(settings.STORAGE)) {
    assert.ok(statSync(join(settings.DATA_PATH, 'work/journal')).size > 0, 'The journal is finished.');
  }
}

/** Plain statements that any client can run: without psql's own commands, or settings of one server version. */
function dumpDatabase() {
  const flags = ['--inserts', '--no-owner', '--no-privileges'];
  const dump = execFileSync('pg_dump', [...flags, databaseUrl], { encoding: 'utf8' });
  return dump.replace(/^(\\(un)?restrict |SET \w+_timeout = ).*\n/gm, '');
}

/** What the release itself finds when it next starts. */
async function readBack(settings, { media }) {
  const { services, start } = await openRelease(checkout, settings, { now: MADE_AT + MINUTE });
  stopQueue(services);
  const client = await serve(start());
  const pages = (await client.page('note/photo')) + (await client.page('note/plain-words'));
  const shown = pages.match(/media\/[0-9a-f/]{60,}\.\w+/g);
  const mediaHashes = {};
  for (const url of [...Object.values(media), ...shown]) {
    mediaHashes[url.slice(url.indexOf('media/'))] = await client.hashOf(url);
  }
  const answers = { notes: await client.notes(), feedIds: await client.feedIds(), mediaHashes };
  await client.close();
  return answers;
}

/** An archive keeps the modes, times and empty folders that git would drop. */
function pack(name, folder, facts) {
  writeFileSync(join(folder, 'facts.json'), JSON.stringify(facts, null, 2));
  const archive = join(import.meta.dirname, '../fixtures', format, `${name}.tar.gz`);
  const neutral = ['--sort=name', '--owner=0', '--group=0', '--numeric-owner', `--mtime=@${MADE_AT / 1000}`];
  execFileSync('tar', ['-czf', archive, ...neutral, '-C', folder, '.']);
  console.log(`${name}: ${statSync(archive).size} bytes`);
}

for (const [name, storage] of Object.entries(STORAGES)) {
  const scratch = mkdtempSync(join(tmpdir(), 'starpunk-'));
  const folder = join(scratch, 'fixture');
  const database = name === 'postgres' ? { DATABASE_URL: databaseUrl } : {};
  const settings = {
    ...SETTINGS_BY_FORMAT[format],
    ...storage,
    ...database,
    DATA_PATH: join(folder, 'data'),
  };
  mkdirSync(settings.DATA_PATH, { recursive: true, mode: 0o700 });

  const given = await fillSite(checkout, settings, scratch);
  crash(settings);
  if (name === 'postgres') writeFileSync(join(folder, 'dump.sql'), dumpDatabase());

  // Opening the data finishes the journal, so the rest is done with a copy.
  const copy = { ...settings, DATA_PATH: join(scratch, 'copy') };
  execFileSync('cp', ['-a', settings.DATA_PATH, copy.DATA_PATH]);
  const facts = { ...given, ...(await readBack(copy, given)) };
  pack(name, folder, facts);

  for (const [archive, , command] of COPIES[format].filter(([, of]) => of === name)) {
    mkdirSync(join(scratch, archive));
    runCommand(checkout, copy, [command, join(scratch, archive, archive)]);
    pack(archive, join(scratch, archive), facts);
  }
  rmSync(scratch, { recursive: true });
}
