import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Settings } from '#config';
import { messageOf } from '#core/errors';
import type { BlobStore } from '#core/media';
import type { Storage } from '#core/storage';

export interface Finding {
  level: 'ok' | 'warning' | 'FAULT';
  text: string;
  remedy?: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const warning = (text: string, remedy: string): Finding => ({ level: 'warning', text, remedy });
export const fault = (text: string, remedy: string): Finding => ({ level: 'FAULT', text, remedy });

export function* checkSettings({ warnings, isLocalTrial, siteUrl }: Settings): Generator<Finding> {
  yield ok('The settings can be read.');
  for (const { text, remedy } of warnings) yield warning(text, remedy);
  if (isLocalTrial) {
    yield warning(
      'This is a local trial: apps and other sites cannot reach it.',
      'set SITE_URL to the public address.',
    );
  } else if (!siteUrl.startsWith('https:')) {
    yield fault(
      'SITE_URL is not HTTPS, so tokens would travel in the clear.',
      'put a proxy with a certificate in front.',
    );
  }
}

export async function* checkData(
  storage: Storage,
  blobs: BlobStore,
  { dataPath, bucket }: Settings,
): AsyncGenerator<Finding> {
  const storageFault = await tryStorage(storage).catch(messageOf);
  const bucketFault = bucket && (await tryBlobs(blobs).catch(messageOf));
  if (storageFault) {
    yield fault(storageFault, `see that this user owns ${dataPath}, and that its disk has room.`);
  }
  if (bucketFault) {
    yield fault(
      bucketFault,
      'check the settings that start with S3_, and that the key may list, read, write and delete.',
    );
  }
  if (!storageFault && !bucketFault) yield ok('The data can be read and written.');
  const folder = await stat(dataPath).catch(() => undefined);
  if (folder && folder.mode & 0o077) {
    yield warning('Other users can look into the data folder.', `chmod 700 ${dataPath}`);
  }
}

async function tryStorage(storage: Storage): Promise<undefined> {
  await storage.ping();
  await storage.records('site').delete('doctor');
}

async function tryBlobs(blobs: BlobStore): Promise<undefined> {
  const { path } = await blobs.put(Buffer.from(`A test by "starpunk doctor" at ${Date.now()}`), 'txt');
  await buffer(await blobs.open(path));
  await blobs.delete(path);
}
