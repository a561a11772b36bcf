import { join, resolve } from 'node:path';
import type { Bucket } from '#adapters-s3';
import type { Driver } from '#adapters-sqlite';
import type { SettingReader } from './setting-reader.js';

export interface StorageSettings {
  storage: 'hybrid' | 'files' | 'sqlite' | 'postgres';
  dataPath: string;
  notesPath: string;
  databasePath: string;
  frontMatter: boolean;
  sqliteDriver?: Driver;
  databaseUrl?: string;
  bucket?: Bucket;
}

export function readStorageSettings(read: SettingReader): StorageSettings {
  const storage = read.choice('STORAGE', ['hybrid', 'files', 'sqlite', 'postgres']) ?? 'hybrid';
  const dataPath = resolve(read.text('DATA_PATH') ?? 'data');
  const databaseUrl = read.text('DATABASE_URL');
  // The message does not quote it, since it holds a password.
  if (storage === 'postgres' && !/^postgres(ql)?:\/\//.test(databaseUrl ?? '')) {
    throw new Error(
      'DATABASE_URL must be set to a URL such as postgres://user:password@host/database, since STORAGE is postgres.',
    );
  }
  const s3 = read.text('S3_URL')
    ? read.together('S3_URL', 'S3_ACCESS_KEY_ID', 'S3_SECRET_ACCESS_KEY')
    : undefined;
  return {
    storage,
    dataPath,
    notesPath: resolve(read.text('NOTES_PATH') ?? join(dataPath, 'notes')),
    databasePath: resolve(read.text('DATABASE_PATH') ?? join(dataPath, 'starpunk.db')),
    frontMatter: read.flag('NOTES_FRONT_MATTER') ?? false,
    sqliteDriver: read.choice('SQLITE_DRIVER', ['sqlite3', 'better-sqlite3']),
    databaseUrl,
    bucket: s3 && {
      url: read.url('S3_URL') ?? s3[0],
      accessKeyId: s3[1],
      secretAccessKey: s3[2],
      region: read.text('S3_REGION'),
    },
  };
}

/** Throws if part of the site is outside the data folder, since a snapshot would be worthless without it. */
export function checkCanBackUp({ storage, bucket }: StorageSettings): void {
  if (storage !== 'postgres' && !bucket) return;
  throw new Error(
    'Snapshots do not cover PostgreSQL or a bucket. Use their own tools, or copy the site into a folder with "starpunk move".',
  );
}
