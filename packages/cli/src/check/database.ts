import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { ifMissing, syncFolder } from '#adapters-fs/disk';
import type { Settings } from '#config';
import { hasCode, messageOf } from '#core/errors';
import type { Storage } from '#core/storage';
import { isServerRunning } from '#http-koa';
import { printError } from '../output.js';

const SIDE_FILES = ['', '-wal', '-shm'];

export async function databaseFaults({ storage, databasePath }: Settings): Promise<string[]> {
  if (storage === 'files' || storage === 'postgres' || !existsSync(databasePath)) return [];
  const { damageOf } = await import('#adapters-sqlite');
  const lines = await damageOf(databasePath).catch((error: unknown) => {
    if (!hasCode(error, 'SQLITE_NOTADB', 'SQLITE_CORRUPT')) throw error;
    return [messageOf(error)];
  });
  return lines.map((line) => `${databasePath}: ${line}`);
}

export async function* recordFaults(storage: Storage): AsyncIterable<string> {
  for (const collection of await storage.collections()) {
    try {
      await storage.records(collection).list();
    } catch (error) {
      yield messageOf(error);
    }
  }
}

/** Puts a new database, with all that can still be read, in the place of a damaged one. Resolves with what is lost for good. */
export async function rebuildDatabase(settings: Settings): Promise<string[]> {
  const { databasePath, storage } = settings;
  if (await isServerRunning(settings)) {
    throw new Error('Stop the server before the database is rebuilt.');
  }
  const { salvageDatabase } = await import('#adapters-sqlite');
  const salvaged = `${databasePath}.salvaged`;
  await removeDatabase(salvaged);
  const { notes, records, incomplete, fromHistory } = await salvageDatabase(databasePath, salvaged);
  const lacksNotes = storage === 'sqlite' && incomplete.includes('notes');
  if (lacksNotes && notes + fromHistory.length === 0) {
    await removeDatabase(salvaged);
    throw new Error(
      'No post in this database can be read, and there are no files to rebuild it from. Restore a backup.',
    );
  }

  const aside = `${databasePath}.damaged-${Date.now()}`;
  for (const end of SIDE_FILES) await rename(databasePath + end, aside + end).catch(ifMissing);
  await rename(salvaged, databasePath);
  await syncFolder(dirname(databasePath));
  printError(`Salvaged ${notes} notes and ${records} records. The damaged database is now ${aside}`);
  if (incomplete.includes('records')) {
    printError(
      'Some records could not be read: tokens, sign-ins, mentions or the profile may be missing. A backup has them.',
    );
  }
  return [
    ...fromHistory.map((slug) => `note ${slug}: only an earlier version could be read, which is now a draft`),
    ...(lacksNotes ? [`${aside}: some posts in it could not be read; a backup has them`] : []),
  ];
}

async function removeDatabase(path: string): Promise<void> {
  for (const end of SIDE_FILES) await rm(path + end, { force: true });
}
