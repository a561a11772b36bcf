import { existsSync } from 'node:fs';
import { chmod, cp, readdir, rename, rm, utimes } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ifMissing, makeFolder, syncFolder, writeNewFile } from '#adapters-fs/disk/durable';
import { hasCode, messageOf } from '#core/errors';
import { DATABASE, type DataPaths } from './freeze.js';
import type { BackupTarget, Snapshot } from './target.js';
import { verified } from './verified.js';

export interface RestoreOptions {
  /** The newest complete one by default. */
  snapshot?: string;
  /** Moves what is there into a hidden folder in the data folder. */
  force?: boolean;
}

/** Touches the data only once every file has arrived with the right hash. */
export async function restore(
  source: BackupTarget,
  paths: DataPaths,
  options: RestoreOptions,
): Promise<{ name: string; setAside?: string }> {
  const { dataPath, notesPath, databasePath } = paths;
  const inTheWay = [
    ...new Set([
      ...(await entriesOf(dataPath)),
      notesPath,
      ...['', '-wal', '-shm'].map((end) => databasePath + end),
    ]),
  ].filter(existsSync);
  const isOccupied = inTheWay.some((path) => path !== notesPath) || (await entriesOf(notesPath)).length > 0;
  if (isOccupied && !options.force)
    throw new Error(`${dataPath} is not empty. Restore elsewhere, or add --force to set its contents aside.`);

  const name = options.snapshot ?? (await source.list()).findLast(({ complete }) => complete)?.name;
  if (!name) throw new Error('There is no complete snapshot there.');
  const staging = join(dataPath, '.restoring');
  const setAside = join(dataPath, `.replaced-${Date.now()}`);
  try {
    await rm(staging, { recursive: true, force: true });
    await download(source, await source.get(name), staging);
    // The notes folder itself stays: it may be a mount point, or hold a git repository.
    for (const path of await entriesOf(notesPath)) await move(path, join(setAside, 'notes', basename(path)));
    for (const path of inTheWay) if (path !== notesPath) await move(path, join(setAside, basename(path)));
    for (const path of await entriesOf(join(staging, 'notes')))
      await move(path, join(notesPath, basename(path)));
    for (const path of await entriesOf(staging)) {
      if (basename(path) !== 'notes')
        await move(path, basename(path) === DATABASE ? databasePath : join(dataPath, basename(path)));
    }
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
  return { name, setAside: isOccupied ? setAside : undefined };
}

async function download(source: BackupTarget, { files }: Snapshot, folder: string): Promise<void> {
  for (const { path, sha256, time, mode } of files) {
    const file = join(folder, path);
    try {
      await writeNewFile(file, verified(await source.openFile(sha256), sha256));
    } catch (cause) {
      throw new Error(
        `Nothing was restored, because of ${path}: ${messageOf(cause)} Try an older snapshot.`,
        { cause },
      );
    }
    await chmod(file, mode & 0o777);
    await utimes(file, new Date(time), new Date(time));
  }
  for (const parent of new Set(files.map(({ path }) => dirname(join(folder, path)))))
    await syncFolder(parent);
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
