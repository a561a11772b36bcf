// The parts of a restore that go beyond the data folder: into PostgreSQL, and into a bucket.
import { createReadStream, existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { walk } from '#adapters-fs/disk';
import { S3BlobStore, type Bucket } from '#adapters-s3';
import type { Progress } from '#core/progress';
import { DATABASE, DUMP, postgresUrlOf, type DataPaths } from './data-paths.js';
import { FolderTarget } from './folder-target.js';
import { inBatches } from './in-batches.js';
import { manifestAt } from './manifest.js';
import type { Snapshot } from './target.js';

export async function holdsSiteInPostgres(paths: DataPaths): Promise<boolean> {
  const url = postgresUrlOf(paths);
  return url !== undefined && !(await (await import('#adapters-postgres')).isPostgresEmpty(url));
}

/** Throws unless the storage can take this snapshot, and the snapshot has the database that it cannot do without. */
export function checkFits({ name, files }: Snapshot, { storage }: DataPaths): void {
  const dump = files.find(({ path }) => path === DUMP);
  const refuse = (reason: string): never => {
    throw new Error(`Nothing was restored: ${reason}`);
  };
  if (!dump && storage === 'postgres') {
    refuse(
      `${name} is not from PostgreSQL. Restore it with the STORAGE that it had, and then use "starpunk move".`,
    );
  }
  if (dump && storage !== 'postgres' && storage !== 'sqlite') {
    refuse(`${name} is from PostgreSQL. Restore it with STORAGE=postgres or STORAGE=sqlite.`);
  }
  if (dump && !dump.arrived) {
    refuse(`the database in ${name} is damaged or missing. Name an older one with --snapshot.`);
  }
}

/** Throws if a fetched snapshot is of one embedded storage, and the site is set to another. */
export async function checkStorageOf(name: string, staging: string, { storage }: DataPaths): Promise<void> {
  if (existsSync(join(staging, DUMP))) return;
  const fitting = await storagesFor(staging);
  if (fitting.includes(storage ?? 'hybrid')) return;
  throw new Error(
    `Nothing was restored: ${name} is of a site with STORAGE=${fitting.join(' or ')}, not ${storage}. Restore it with that, and then use "starpunk move".`,
  );
}

async function storagesFor(staging: string): Promise<string[]> {
  const database = join(staging, DATABASE);
  if (existsSync(join(staging, 'records')) && !existsSync(database)) return ['files'];
  if (!existsSync(database)) {
    // It was damaged in the backup, which the restore reports.
    const hasNoteFiles = ['history', 'notes'].some((name) => existsSync(join(staging, name)));
    return hasNoteFiles ? ['hybrid'] : ['hybrid', 'sqlite'];
  }
  const { countNotesIn } = await import('#adapters-sqlite');
  const { notes, withFile } = await countNotesIn(database);
  if (notes === 0) return ['hybrid', 'sqlite'];
  return withFile > 0 || existsSync(join(staging, 'trash')) ? ['hybrid'] : ['sqlite'];
}

/** Moves the fetched media into a bucket. What that holds already stays. */
export async function moveMediaTo(bucket: Bucket, staging: string, progress?: Progress): Promise<void> {
  const blobs = await S3BlobStore.open(bucket);
  const media = join(staging, 'media');
  const paths: string[] = [];
  for await (const path of walk(media)) paths.push(path);
  let sent = 0;
  await inBatches(paths, async (path) => {
    await blobs.put(createReadStream(join(media, path)), extname(path));
    sent++;
    progress?.(`${sent} of ${paths.length} media files sent to the bucket`);
  });
  await rm(media, { recursive: true, force: true });
}

/** Turns a fetched dump into the site's database. What PostgreSQL held is first kept in `setAside`. */
export async function loadDump(paths: DataPaths, staging: string, setAside: string): Promise<void> {
  const dump = join(staging, DUMP);
  if (!existsSync(dump)) return;
  const url = postgresUrlOf(paths);
  if (url) {
    const { loadPostgres } = await import('#adapters-postgres');
    if (await holdsSiteInPostgres(paths)) await snapshotDatabase(url, join(setAside, 'database'));
    await loadPostgres(url, createReadStream(dump));
  } else {
    const { loadSqlite } = await import('#adapters-sqlite');
    await loadSqlite({ path: join(staging, DATABASE) }, createReadStream(dump));
  }
  await rm(dump);
}

/** Keeps a database by itself as a snapshot in a folder, from where `restore` can put it back. */
async function snapshotDatabase(url: string, folder: string): Promise<void> {
  const { dumpPostgres } = await import('#adapters-postgres');
  const target = new FolderTarget(folder);
  await dumpPostgres(url, async (dump) => {
    const { id: sha256, size } = await target.blobs.put(dump);
    const file = { path: DUMP, sha256, size, time: new Date().toISOString(), mode: 0o600 };
    await target.saveManifest(manifestAt(Date.now(), undefined, [file]));
  });
}
