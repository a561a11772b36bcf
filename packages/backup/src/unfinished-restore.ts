import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ifMissing, replaceFile, syncFolder } from '#adapters-fs/disk';
import type { DataPaths } from './data-paths.js';
import type { ReplacedSite } from './replaced-site.js';

/** Stands in the data folder from the first change that a restore makes until its last. */
export interface UnfinishedRestore {
  /** The name of the snapshot. */
  name: string;
  /** The folder that gets the data which is replaced. */
  setAside: string;
  /** Absent if there was no site, or none that could be read. */
  replaced?: ReplacedSite;
}

function pathOf({ dataPath }: Pick<DataPaths, 'dataPath'>): string {
  return join(dataPath, '.unfinished-restore.json');
}

/** Throws if the data folder holds parts of two sites, or of none. Opening it would make an empty site there. */
export function checkNoRestoreIsUnfinished(paths: Pick<DataPaths, 'dataPath'>): void {
  if (!existsSync(pathOf(paths))) return;
  throw new Error(
    `A restore into ${paths.dataPath} was cut short, or is still running. Run "starpunk restore" again.`,
  );
}

export async function readUnfinishedRestore(paths: DataPaths): Promise<UnfinishedRestore | undefined> {
  const text = await readFile(pathOf(paths), 'utf8').catch(ifMissing);
  return text === undefined ? undefined : (JSON.parse(text) as UnfinishedRestore);
}

export function beginRestore(paths: DataPaths, restore: UnfinishedRestore): Promise<void> {
  return replaceFile(pathOf(paths), JSON.stringify(restore));
}

export async function endRestore(paths: DataPaths): Promise<void> {
  await rm(pathOf(paths));
  await syncFolder(paths.dataPath);
}
