import { mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FolderLock, ifMissing } from '#adapters-fs/disk';
import { messageOf } from '#core/errors';
import { DataCopy, type DataSource } from './data-copy.js';
import type { DataPaths } from './data-paths.js';
import { acceptsWrites, isWriteRefused } from './disk-space.js';
import { isFolder } from './open-target.js';

const MAX_ATTEMPTS = 5;

/**
 * Calls `use` with a copy of the data as it was at one moment. The copy is made in the data folder, where hard links
 * make it quick. If that disk refuses, it is made among the temporary files, or else in the destination.
 */
export async function withFrozenData<T>(source: DataSource, use: (copy: DataCopy) => Promise<T>): Promise<T> {
  const { paths, storage, destination } = source;
  const isWritable = storage !== undefined && (await acceptsWrites(paths));
  const places = [
    ...(isWritable ? [inDataFolder(paths.dataPath)] : []),
    inNewFolder(tmpdir()),
    ...(isFolder(destination) ? [inNewFolder(destination)] : []),
  ];
  let refusal: unknown;
  for (const place of places) {
    let isFrozen = false;
    try {
      return await place(async (folder) => {
        const copy = await freeze(source, folder);
        isFrozen = true;
        return use(copy);
      });
    } catch (error) {
      if (isFrozen || !isWriteRefused(error)) throw error;
      refusal = error;
    }
  }
  throw new Error(
    `A working copy of the data cannot be made. Set TMPDIR to a folder with room. (${messageOf(refusal)})`,
    { cause: refusal },
  );
}

/** Lends `work` a folder of its own, and removes it afterwards. */
type TemporaryFolder = <T>(work: (folder: string) => Promise<T>) => Promise<T>;

function inDataFolder(dataPath: string): TemporaryFolder {
  const folder = join(dataPath, 'work', 'backup');
  const lock = new FolderLock(join(dataPath, 'work', 'backup-lock'), 'Another backup is running.');
  return (work) =>
    lock.run(() => work(folder).finally(() => remove(folder))).finally(() => lock.close().catch(() => {}));
}

function inNewFolder(parent: string): TemporaryFolder {
  return async (work) => {
    await mkdir(parent, { recursive: true, mode: 0o700 });
    const folder = await mkdtemp(join(parent, '.starpunk-copy-'));
    return work(folder).finally(() => remove(folder));
  };
}

async function freeze(source: DataSource, folder: string): Promise<DataCopy> {
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    await remove(folder);
    await mkdir(folder, { mode: 0o700 });
    const copy = new DataCopy(source, folder);
    // Uploads take no lock. Before and after together hold every file that the database can know of.
    await copy.addMedia();
    if (!(await withoutWrites(source, () => copy.addNotesAndRecords()))) continue;
    await copy.addMedia();
    await copy.finish();
    return copy;
  }
  throw new Error(
    'The site keeps changing, and cannot be paused while its disk is full or read-only. Try again.',
  );
}

/** Runs `work` with writes paused if the disk allows a lock. Resolves with false if a write got in between. */
async function withoutWrites({ storage, paths }: DataSource, work: () => Promise<void>): Promise<boolean> {
  if (storage?.liveFolder) {
    let hasLock = false;
    try {
      await storage.liveFolder.pauseWrites(() => {
        hasLock = true;
        return work();
      });
      return true;
    } catch (error) {
      if (hasLock || !isWriteRefused(error)) throw error;
    }
  } else if (storage) {
    // The database is all there is, and it is copied as of one moment.
    await work();
    return true;
  }
  const before = await writeFingerprint(paths);
  try {
    await work();
  } catch (error) {
    if (before === (await writeFingerprint(paths))) throw error;
  }
  return before === (await writeFingerprint(paths));
}

/** A text that changes with every write to a note or to the database. */
async function writeFingerprint({ dataPath, databasePath }: DataPaths): Promise<string> {
  const files = [databasePath, `${databasePath}-wal`, join(dataPath, 'work', 'journal')];
  const stats = await Promise.all(files.map((file) => stat(file).catch(ifMissing)));
  return stats.map((file) => `${file?.size} ${file?.mtimeMs}`).join();
}

function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}
