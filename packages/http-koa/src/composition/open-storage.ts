import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FileBlobStore, openFileStorage, peekAtRecord, withDatabaseLossCheck } from '#adapters-fs';
import { replaceFile } from '#adapters-fs/disk';
import { CHOICES_KEY, withChoices, type Settings, type SiteChoices } from '#config';
import { messageOf } from '#core/errors';
import type { BlobStore } from '#core/media';
import type { Storage } from '#core/storage';

/** Loads only the adapter that is asked for. */
export async function openStorage(settings: Settings): Promise<Storage> {
  const { storage, dataPath, databasePath } = settings;
  if (storage === 'postgres') {
    const { openPostgresStorage } = await import('#adapters-postgres');
    return openPostgresStorage(settings.databaseUrl ?? '').catch(naming('DATABASE_URL'));
  }
  const hasDatabase = existsSync(databasePath);
  const hasRecordFiles = existsSync(join(dataPath, 'records'));
  if (storage === 'files') {
    if (hasDatabase && !hasRecordFiles) throw otherStorage(settings, 'hybrid or sqlite');
    // Opening takes in files that were edited meanwhile, and their dates may need the owner's time zone.
    const choices = await peekAtRecord<SiteChoices>(dataPath, 'site', CHOICES_KEY).catch(() => undefined);
    return openFileStorage(withChoices(settings, choices)).catch(naming('DATA_PATH and NOTES_PATH'));
  }
  if (hasRecordFiles && !hasDatabase) throw otherStorage(settings, 'files');
  return openWithSqlite(settings);
}

export async function openBlobs({ bucket, dataPath }: Settings): Promise<BlobStore> {
  return bucket
    ? (await import('#adapters-s3')).S3BlobStore.open(bucket)
    : new FileBlobStore(join(dataPath, 'media'));
}

async function openWithSqlite(settings: Settings): Promise<Storage> {
  if (settings.storage === 'sqlite') checkDatabaseIsThere(settings);
  const { openSqliteStorage } = await import('#adapters-sqlite');
  const database = await openSqliteStorage({
    path: settings.databasePath,
    driver: settings.sqliteDriver,
  }).catch(naming('DATA_PATH and DATABASE_PATH'));
  try {
    const [newest] = await database.notes.list({ limit: 1 });
    const found = newest?.file ? 'hybrid' : 'sqlite';
    if (newest && found !== settings.storage) throw otherStorage(settings, found);
    if (settings.storage === 'hybrid') {
      return await withDatabaseLossCheck(database, settings).catch(naming('DATA_PATH and NOTES_PATH'));
    }
    if (!existsSync(markerOf(settings))) await replaceFile(markerOf(settings), 'This site has a database.\n');
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** A database that holds everything has nothing to be rebuilt from, and a new one would pass for an empty site. */
function checkDatabaseIsThere(settings: Settings): void {
  const size = statSync(settings.databasePath, { throwIfNoEntry: false })?.size;
  if (size || !existsSync(markerOf(settings))) return;
  throw new Error(
    `The database ${settings.databasePath} is missing. Put it back or restore a backup. To start an empty site instead, remove ${markerOf(settings)}.`,
  );
}

function markerOf({ dataPath }: Settings): string {
  return join(dataPath, 'work', 'has-database');
}

function otherStorage({ storage, dataPath }: Settings, found: string): Error {
  return new Error(
    `STORAGE is ${storage}, but the site in ${dataPath} is kept as ${found}. Set it back; "starpunk move" copies a site to another storage.`,
  );
}

function naming(settings: string): (cause: unknown) => never {
  return (cause) => {
    // A driver that is not installed properly says what to do, and no setting is at fault.
    if (messageOf(cause).includes('npm rebuild')) throw cause;
    throw new Error(`${messageOf(cause)} (see ${settings})`, { cause });
  };
}
