import { inject, onTestFinished } from 'vitest';
import { createDatabase } from '../../bench/postgres.js';

/** The storage that test sites use unless they ask for another. */
export const STORAGE = process.env.TEST_STORAGE ?? 'hybrid';

/** The settings for a new, empty storage. PostgreSQL comes with a bucket. */
export async function storageSettings(storage = STORAGE) {
  if (storage !== 'postgres') return { STORAGE: storage };
  return { STORAGE: storage, DATABASE_URL: await newDatabase(), ...(await newBucket()) };
}

export async function newDatabase() {
  const { url, drop } = await createDatabase(inject('postgres'));
  onTestFinished(drop);
  return url;
}

export async function newBucket() {
  const s3 = (await import('fauxqs')).buildApp({ logger: false });
  const S3_URL = `${await s3.listen({ host: '127.0.0.1', port: 0 })}/site`;
  onTestFinished(() => (s3.server.closeAllConnections(), s3.close()));
  await fetch(S3_URL, { method: 'PUT' });
  return { S3_URL, S3_ACCESS_KEY_ID: 'key', S3_SECRET_ACCESS_KEY: 'secret' };
}
