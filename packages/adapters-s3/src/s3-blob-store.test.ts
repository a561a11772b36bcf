import { once } from 'node:events';
import { createServer } from 'node:http';
import { sha256 } from '#core/crypto';
import { blobPath } from '#core/media/blob-store';
import { blobStoreContract } from 'starpunk/testing';
import { expect, onTestFinished, test } from 'vitest';
import { hurrySockets } from '../../../tests/support/hurry.js';
import { newBucket } from '../../../tests/support/storages.js';
import { S3BlobStore } from './s3-blob-store.js';

const open = (url) =>
  S3BlobStore.open({ url, accessKeyId: 'key', secretAccessKey: 'secret', region: 'us-east-1' });

blobStoreContract(test, async () => open((await newBucket()).S3_URL));

test('lists more blobs than one answer holds', async () => {
  const { S3_URL } = await newBucket();
  for (let i = 0; i < 1001; i++)
    await fetch(`${S3_URL}/media/${blobPath(sha256(`${i}`))}`, { method: 'PUT', body: Buffer.from(`${i}`) });
  const ids = new Set();
  for await (const { id } of (await open(S3_URL)).list()) ids.add(id);
  expect(ids.size).toBe(1001);
});

test('says so when there is no such bucket', async () => {
  const store = await open(`${(await newBucket()).S3_URL}-other`);
  await expect(store.put(Buffer.from('x'))).rejects.toThrow('The media bucket answered 404 NoSuchBucket.');
});

test('gives up on a bucket that falls silent in the middle of an answer', async () => {
  hurrySockets();
  const server = createServer((_, response) => response.write('<ListBucketResult>')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const store = await open(`http://127.0.0.1:${server.address().port}/`);
  await expect(store.get(sha256('x'))).rejects.toThrow('The media bucket cannot be reached');
});
