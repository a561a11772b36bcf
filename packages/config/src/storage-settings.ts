import { join, resolve } from 'node:path';
import type { Bucket, BucketKeys } from '#adapters-s3';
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

/** The keys for the bucket that a backup or the static copy goes to: its own, or else those for the media. */
export function readBucketKeys(read: SettingReader, use: 'BACKUP' | 'PUBLISH'): BucketKeys | undefined {
  const own = read.together(`${use}_S3_ACCESS_KEY_ID`, `${use}_S3_SECRET_ACCESS_KEY`);
  const [accessKeyId, secretAccessKey] =
    own ?? ['S3_ACCESS_KEY_ID', 'S3_SECRET_ACCESS_KEY'].map((name) => read.text(name));
  const region = read.text(`${use}_S3_REGION`) ?? read.text('S3_REGION');
  return accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, region } : undefined;
}
