import { existsSync } from 'node:fs';
import { cp, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ifMissing, makeFolder, syncFolder } from '#adapters-fs/disk';
import { hasCode, messageOf } from '#core/errors';
import type { Progress } from '#core/progress';
import type { Storage } from '#core/storage';
import { CarryOver, type VisibleChanges } from './carry-over.js';
import { DATABASE, type DataPaths } from './data-paths.js';
import { download } from './download.js';
import { faultsOf } from './find-damage.js';
import { NO_SITE, readReplacedSite, type ReplacedSite } from './replaced-site.js';
import {
  checkFits,
  checkStorageOf,
  holdsSiteInPostgres,
  loadDump,
  moveMediaTo,
} from './restore-elsewhere.js';
import { markLostVersions, salvage } from './salvage.js';
import type { BackupTarget, Snapshot, SnapshotSummary } from './target.js';
import { beginRestore, endRestore, readUnfinishedRestore } from './unfinished-restore.js';

export interface RestoreOptions {
  /** By default the newest one that was not cut short. */
  snapshot?: string;
  /** Moves what is there into a hidden folder in the data folder. */
  force?: boolean;
}

/** The site that a snapshot is restored into. */
export interface RestoreSite {
  paths: DataPaths;
  openStorage: () => Promise<Storage>;
  now: number;
}

interface RestoreResult extends VisibleChanges {
  name: string;
  /** The folder that holds what was in the way. */
  setAside?: string;
  /** The newer snapshots that could not be used. */
  passedOver: SnapshotSummary[];
  /** A line for each thing that did not come back. */
  faults: string[];
  /** The paths of the files that did not come back. */
  lost: string[];
  /** What was put beside the site for the owner to look at, a line for each file. */
  salvaged: { folder: string; lines: string[] };
  /** Why the replaced data could not be read, if it could not. */
  unreadable?: string;
}

/** Brings back every sound file of a snapshot. It touches the data only once they have all arrived. */
export async function restore(
  source: BackupTarget,
  site: RestoreSite,
  options: RestoreOptions,
  progress?: Progress,
): Promise<RestoreResult> {
  const { paths } = site;
  const { dataPath, notesPath } = paths;
  const unfinished = await readUnfinishedRestore(paths);
  const mayReplace = options.force || unfinished !== undefined;
  const isOccupied = (await entriesInTheWay(paths)).length > 0 || (await entriesOf(notesPath)).length > 0;
  if (isOccupied && !mayReplace) {
    throw new Error(`${dataPath} is not empty. Restore elsewhere, or add --force to set its contents aside.`);
  }

  const hasDatabase = await holdsSiteInPostgres(paths);
  if (hasDatabase && !mayReplace) {
    throw new Error(
      'The PostgreSQL database is not empty. Restore into a new one, or add --force to set its contents aside.',
    );
  }

  progress?.('checking the snapshots');
  const { name, passedOver } = await choose(source, options.snapshot ?? unfinished?.name);
  const listed = await source.get(name);
  if (!listed.complete && !listed.files.some(({ arrived }) => arrived)) {
    throw new Error(`Nothing was restored: ${name} has no sound file. Try an older snapshot.`);
  }

  checkFits(listed, paths);

  const staging = join(dataPath, '.restoring');
  const setAside = join(dataPath, `.replaced-${Date.now()}`);
  const salvageFolder = join(dataPath, `.salvaged-${Date.now()}`);
  try {
    await rm(staging, { recursive: true, force: true });
    const snapshot: Snapshot = { ...listed, files: await download(source, listed.files, staging, progress) };
    checkFits(snapshot, paths);
    await checkStorageOf(name, staging, paths);
    if (paths.bucket) await moveMediaTo(paths.bucket, staging, progress);
    progress?.('putting the files in place');
    const lines = await salvage(source, snapshot, salvageFolder);
    await markLostVersions(snapshot, staging);
    const hasSite = !unfinished && (isOccupied || hasDatabase);
    const { replaced = unfinished?.replaced, unreadable } = hasSite ? await tryToRead(site) : {};

    await beginRestore(paths, { name, setAside: unfinished?.setAside ?? setAside, replaced });
    await loadDump(paths, staging, setAside);

    // The notes folder itself stays: it may be a mount point, or hold a git repository.
    for (const path of await entriesOf(notesPath)) await move(path, join(setAside, 'notes', basename(path)));
    for (const path of await entriesInTheWay(paths)) await move(path, join(setAside, basename(path)));
    await moveIntoPlace(staging, paths);
    const changes = await catchUp(site, snapshot, replaced);
    await endRestore(paths);
    return {
      name,
      setAside: [unfinished?.setAside, setAside].find((folder) => folder && existsSync(folder)),
      ...changes,
      unreadable,
      passedOver,
      // With one sound copy of the manifest, nothing is lost.
      faults: faultsOf(
        snapshot.manifestDamage === 'copy' ? { ...snapshot, manifestDamage: undefined } : snapshot,
      ),
      lost: snapshot.files.filter(({ arrived }) => !arrived).map(({ path }) => path),
      salvaged: { folder: salvageFolder, lines },
    };
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

/** The data may be damaged, which is often why it is replaced. */
async function tryToRead({
  openStorage,
}: RestoreSite): Promise<{ replaced?: ReplacedSite; unreadable?: string }> {
  try {
    const storage = await openStorage();
    return { replaced: await readReplacedSite(storage).finally(() => storage.close()) };
  } catch (error) {
    return { unreadable: messageOf(error) };
  }
}

/** Tells the restored site what has happened since its snapshot. */
async function catchUp(
  { paths, openStorage, now }: RestoreSite,
  { time }: Snapshot,
  replaced?: ReplacedSite,
): Promise<VisibleChanges> {
  // A snapshot holds no empty folders.
  if (paths.storage === 'hybrid' || paths.storage === 'files') await makeFolder(paths.notesPath);
  const storage = await openStorage();
  const carryOver = new CarryOver(storage, replaced ?? NO_SITE, { snapshot: Date.parse(time), now });
  return carryOver.run().finally(() => storage.close());
}

/**
 * Picks the snapshot to restore. A damaged one goes before an older complete one, which would lack later notes and
 * show those hidden since.
 */
async function choose(
  source: BackupTarget,
  wanted?: string,
): Promise<Pick<RestoreResult, 'name' | 'passedOver'>> {
  if (wanted) return { name: wanted, passedOver: [] };
  const snapshots = await source.list();
  const chosen =
    snapshots.findLast(({ complete, damaged, files }) => complete || (damaged && files > 0)) ??
    snapshots.at(-1);
  if (!chosen) throw new Error('There is no snapshot there.');
  return { name: chosen.name, passedOver: snapshots.slice(snapshots.indexOf(chosen) + 1) };
}

/** The site's existing files and folders, except for the notes folder. */
async function entriesInTheWay({ dataPath, notesPath, databasePath }: DataPaths): Promise<string[]> {
  const databaseFiles = ['', '-wal', '-shm'].map((ending) => databasePath + ending);
  const entries = new Set([...(await entriesOf(dataPath)), ...databaseFiles]);
  return [...entries].filter((path) => path !== notesPath && existsSync(path));
}

async function moveIntoPlace(
  staging: string,
  { dataPath, notesPath, databasePath }: DataPaths,
): Promise<void> {
  for (const path of await entriesOf(join(staging, 'notes'))) {
    await move(path, join(notesPath, basename(path)));
  }
  for (const path of await entriesOf(staging)) {
    const name = basename(path);
    if (name !== 'notes') await move(path, name === DATABASE ? databasePath : join(dataPath, name));
  }
}

async function entriesOf(folder: string): Promise<string[]> {
  const names = (await readdir(folder).catch(ifMissing)) ?? [];
  return names
    .filter((name) => !name.startsWith('.') && name !== 'lost+found')
    .map((name) => join(folder, name));
}

async function move(from: string, to: string): Promise<void> {
  await makeFolder(dirname(to));
  await rename(from, to).catch(async (error: unknown) => {
    if (!hasCode(error, 'EXDEV')) throw error;
    await cp(from, to, { recursive: true, preserveTimestamps: true });
    await rm(from, { recursive: true });
  });
  await syncFolder(dirname(to));
}
